"""What every lane is given, and the gestures that lanes leave to the window's features."""

from PySide6.QtCore import QObject, QPoint, Signal

from fujiedit.gui.command_faults import CommandFaults
from fujiedit.gui.statements import Statements
from fujiedit.gui.workspace import Workspace

HARMONICS, INTENSITY = "view.harmonics", "view.intensity"


class LaneContext(QObject):
    changed = Signal()  # anything that a lane might draw
    hinted = Signal(str)  # what the mouse would do where it is
    label_double_clicked = Signal(int, int)  # the index of a tier, and of a label in it
    menu_requested = Signal(
        str, QPoint
    )  # the kind of thing that was clicked, and a place on the screen

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self.document, self.timeline, self.overlays = work.document, work.timeline, work.overlays
        self.tiers, self.preferences = work.tiers, work.preferences
        self.edits, self.notices = work.edits, work.notices
        self.faults = CommandFaults(work.document)
        self.statements = Statements(work)
        self.mends_f0 = False
        for signal in (
            work.document.settled,
            work.timeline.view_changed,
            work.timeline.selection_changed,
            work.overlays.changed,
            work.tiers.changed,
        ):
            signal.connect(self._announce)
        work.preferences.changed.connect(lambda _: self._announce())

    def set_mends_f0(self, on: bool) -> None:
        """Only in this mode does the mouse touch F0 points, so that it cannot by accident."""
        self.mends_f0 = on
        self.changed.emit()

    def shows_aid(self, aid: str) -> bool:
        """The harmonics and the intensity are shown while F0 is mended, or else if asked for."""
        return self.preferences.get(self._preference_of(aid), self.mends_f0)

    def toggle_aid(self, aid: str) -> None:
        self.preferences.set(self._preference_of(aid), not self.shows_aid(aid))

    def _preference_of(self, aid: str) -> str:
        return f"{aid}_when_mending" if self.mends_f0 else aid

    def _announce(self) -> None:
        if not self.document.is_changing:
            self.changed.emit()
