"""The channel that the user has chosen, which also holds for the next recordings."""

from dataclasses import replace
from pathlib import Path

from fujiedit.collection.entry import Entry, PreferredChannel
from fujiedit.formats.opening import Opened
from fujiedit.gui.preferences import Preferences
from fujiedit.model.utterance import Utterance

_BY_FOLDER = "files.channels"


class ChosenChannels:
    """A choice is remembered for its folder. Until the editor is closed it holds in others too."""

    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._latest: int | None = None

    def remember(self, utterance: Utterance) -> None:
        if utterance.recording_path is not None:
            self._latest, folder = utterance.channel, utterance.recording_path.parent
            self._preferences.set_for_place(_BY_FOLDER, folder, utterance.channel)

    def applied(self, opened: Opened) -> Opened:
        path = opened.utterance.recording_path
        channel = self.of_folder(path.parent) if path else None
        return replace(opened, utterance=channel.applied(opened.utterance)) if channel else opened

    def given_to(self, entry: Entry, *, replaces_mix: bool = False) -> Entry:
        """Return an entry that a worker opens on the chosen channel."""
        known = self._known()
        if not known:
            return entry
        # The entry may be named by a project or by labels, with its recording in a sibling folder.
        folders = [entry.path.parent, *(Path(name).parent for name in entry.partners)]
        channel = self.of_folder(next((f for f in folders if str(f) in known), folders[0]))
        if channel is None:
            return entry
        return replace(entry, channel=replace(channel, replaces_mix=replaces_mix))

    def of_folder(self, folder: Path) -> PreferredChannel | None:
        number = self._known().get(str(folder), self._latest)
        return PreferredChannel(number) if isinstance(number, int) and number >= 1 else None

    def _known(self) -> dict[str, object]:
        return self._preferences.get(_BY_FOLDER, {})
