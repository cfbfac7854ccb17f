"""The state and the services that features share. It holds no lane, panel or other feature."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fujiedit.gui.actions import ActionTable
from fujiedit.gui.document import Document
from fujiedit.gui.edits import Edits
from fujiedit.gui.fit_settings import FitSettings
from fujiedit.gui.following import Follower
from fujiedit.gui.jobs import Jobs
from fujiedit.gui.needs import Needs
from fujiedit.gui.notices import Notices
from fujiedit.gui.overlays import Overlays
from fujiedit.gui.preferences import Preferences
from fujiedit.gui.tier_choice import TierChoice
from fujiedit.gui.timeline import Timeline

RECENT_FILES = "files.recent"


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
