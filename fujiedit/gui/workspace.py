"""The state and the services that features share. It holds no lane, panel or other feature."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fujiedit.gui.actions import ActionTable
from fujiedit.gui.document import Document
from fujiedit.gui.edits import Edits
from fujiedit.gui.fit_settings import FitSettings
from fujiedit.gui.following import Follower
from fujiedit.gui.jobs import Jobs
from fujiedit.gui.notices import Notices
from fujiedit.gui.overlays import Overlays
from fujiedit.gui.preferences import Preferences
from fujiedit.gui.tier_choice import TierChoice
from fujiedit.gui.timeline import Timeline

RECENT_FILES = "files.recent"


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


class Workspace(QObject):
    closing = Signal()  # for certain: stop streams, timers and processes
    escaped = Signal()  # Esc, when there was no drag or job for it to cancel

    def __init__(self, dialog_parent: QWidget) -> None:
        super().__init__(dialog_parent)
        self.dialog_parent = dialog_parent
        self.preferences = Preferences(self)
        self.document = document = Document(self)
        self.notices = Notices(document)
        self.jobs = Jobs(document, self.notices, dialog_parent)
        self.edits = Edits(document, Follower(document, self.preferences), self.notices)
        self.timeline = Timeline(document)
        self.overlays = Overlays(self)
        self.tiers = TierChoice(document, self.preferences)
        self.needs = Needs(document, self.timeline)
        self.fit_settings = FitSettings(self.preferences)
        self.actions = ActionTable(dialog_parent, self.preferences)
        # Each may ask about unsaved work, and says whether the window may close.
        self.close_checks: list[Callable[[], bool]] = []
        self.actions.refused.connect(self.notices.say)
        self.actions.starting.connect(self.notices.start_afresh)
        for signal in (
            document.selected,
            document.saved,
            document.history.indexChanged,
            self.timeline.selection_changed,
            self.jobs.changed,
            self.notices.changed,
            self.tiers.changed,
            self.fit_settings.changed,
        ):
            signal.connect(self.actions.refresh_soon)

    @property
    def recent(self) -> list[Path]:
        names: list[object] = self.preferences.get(RECENT_FILES, [])
        return [Path(name) for name in names if isinstance(name, str)]

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        if self.document.project_path is not None:
            return self.document.project_path.parent
        latest = next(iter(self.recent), Path.home())
        return latest if latest.is_dir() else latest.parent
