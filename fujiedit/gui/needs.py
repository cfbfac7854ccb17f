"""The conditions that many actions share, each giving its reason when it is not met."""

from dataclasses import dataclass

from fujiedit.gui.document import Document
from fujiedit.gui.timeline import Timeline


@dataclass(frozen=True)
class Needs:
    _document: Document
    _timeline: Timeline

    def utterance(self) -> str | None:
        return None if self._document.is_open else "Open a recording first."

    def recording(self) -> str | None:
        if self._document.recording is None:
            return self.utterance() or "This utterance has no recording."
        return None

    def f0(self) -> str | None:
        track = self._document.utterance.track
        if track is None:
            return self.utterance() or "This utterance has no measured F0 yet."
        return None if len(track.voiced_times) else "This utterance has no voiced frame."

    def commands(self) -> str | None:
        parameters = self._document.parameters
        if not parameters.phrases and not parameters.accents:
            return self.utterance() or "There are no commands yet: press Auto PAC, or add some."
        return None

    def selected_commands(self) -> str | None:
        if not self._document.selection.commands:
            return self.commands() or "Select a command first."
        return None

    def unlocked_commands(self) -> str | None:
        if any(command.locked for command in self._document.selection.commands):
            return "A selected command is locked. Unlock it under Edit ▸ Commands."
        return self.selected_commands()

    def stretch(self) -> str | None:
        if self._timeline.selection is None:
            return (
                self.utterance() or "Select a stretch of time first, by dragging in the waveform."
            )
        return None

    def surroundings(self) -> str | None:
        if self._timeline.surroundings is None:
            return self.utterance() or "Select a stretch of time, a command or F0 points first."
        return None

    def labels(self) -> str | None:
        if not self._document.utterance.tiers:
            return self.utterance() or "This utterance has no labels."
        return None
