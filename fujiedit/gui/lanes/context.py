"""What every lane is given, and the gestures that lanes leave to the window's features."""

from PySide6.QtCore import QObject, QPoint, Signal

from fujiedit.gui.command_faults import CommandFaults
from fujiedit.gui.document import Document
from fujiedit.gui.following import Follower
from fujiedit.gui.overlays import Overlays
from fujiedit.gui.preferences import Preferences
from fujiedit.gui.tier_choice import TierChoice
from fujiedit.gui.timeline import Timeline


class LaneContext(QObject):
    changed = Signal()  # anything that a lane might draw
    said = Signal(str)
    hinted = Signal(str)  # what the mouse would do where it is
    fit_clicked = Signal(float)  # a time in the F0 lane
    label_clicked = Signal(int, int)  # the index of a tier, and of a label in it
    label_double_clicked = Signal(int, int)
    label_marked = Signal(int, int, bool)  # as accented, or if True as the start of a phrase
    menu_requested = Signal(str, QPoint)  # the name of a menu, and a place on the screen

    def __init__(
        self,
        document: Document,
        timeline: Timeline,
        overlays: Overlays,
        tiers: TierChoice,
        preferences: Preferences,
    ) -> None:
        super().__init__(document)
        self.document, self.timeline, self.overlays = document, timeline, overlays
        self.tiers, self.preferences = tiers, preferences
        self.follower = Follower(document, preferences)
        self.faults = CommandFaults(document)
        self.mends_f0 = False
        for signal in (
            document.settled,
            timeline.view_changed,
            timeline.selection_changed,
            overlays.changed,
            tiers.changed,
        ):
            signal.connect(self._announce)
        preferences.changed.connect(lambda _: self._announce())

    def set_mends_f0(self, on: bool) -> None:
        """Only in this mode does the mouse touch F0 points, so that it cannot by accident."""
        self.mends_f0 = on
        self.changed.emit()

    def _announce(self) -> None:
        if not self.document.is_changing:
            self.changed.emit()
