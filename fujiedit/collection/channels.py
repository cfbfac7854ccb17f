"""A channel that has been chosen for a whole collection, in which some recordings may lack it."""

from dataclasses import dataclass, replace

from fujiedit.errors import FileError
from fujiedit.formats.audio import audio_info
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class PreferredChannel:
    """`number` counts from 1.

    With `replaces_mix`, F0 that was measured from the mix is dropped, unless a person has worked
    on it or on its commands.
    """

    number: int
    replaces_mix: bool = False

    def applied(self, utterance: Utterance) -> Utterance:
        """Give an utterance the channel, unless it has its own, or F0 from the mix that stays."""
        path, track = utterance.recording_path, utterance.track
        if path is None or utterance.channel:
            return utterance
        if track and track.settings:
            if not self.replaces_mix or utterance.has_hand_work or track.corrected.any():
                return utterance
            track = None
        try:
            has_it = audio_info(path).channels >= max(self.number, 2)
        except FileError:
            # Reading the sound comes next, and reports the cause.
            return utterance
        return replace(utterance, channel=self.number, track=track) if has_it else utterance
