"""The channel that the user has chosen, which also holds for the next recordings."""

from dataclasses import replace

from fujiedit.errors import FileError
from fujiedit.formats.audio import audio_info
from fujiedit.formats.opening import Opened
from fujiedit.gui.preferences import Preferences
from fujiedit.model.utterance import Utterance

_BY_FOLDER, _FOLDERS_KEPT = "files.channels", 50


class ChosenChannels:
    """A choice is remembered for its folder. Until the editor is closed it holds in others too."""

    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._latest: int | None = None

    def remember(self, utterance: Utterance) -> None:
        if utterance.recording_path is not None:
            self._latest, folder = utterance.channel, str(utterance.recording_path.parent)
            others = [pair for pair in self._known().items() if pair[0] != folder][-_FOLDERS_KEPT:]
            self._preferences.set(_BY_FOLDER, dict([*others, (folder, utterance.channel)]))

    def applied(self, opened: Opened) -> Opened:
        """Give an utterance the chosen channel, unless it has its own, or F0 from the mix."""
        utterance, path = opened.utterance, opened.utterance.recording_path
        if path is None or utterance.channel or (utterance.track and utterance.track.settings):
            return opened
        channel = self._known().get(str(path.parent), self._latest)
        if not isinstance(channel, int) or channel < 1:
            return opened
        try:
            has_it = audio_info(path).channels >= max(channel, 2)
        except FileError:
            # Reading the sound comes next, and reports the cause.
            return opened
        return replace(opened, utterance=replace(utterance, channel=channel)) if has_it else opened

    def _known(self) -> dict[str, object]:
        return self._preferences.get(_BY_FOLDER, {})
