"""Typing a label's text, in a line over the label."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from fujiedit.gui.workspace import Workspace

_HINT = "Type the label's text. Return keeps it, Tab goes on to the next, and Esc drops it."


class LabelEditor(QLineEdit):
    """A line over a label. Return or a click elsewhere keeps the text, and Esc drops it."""

    tabbed = Signal(int)  # the text was kept by Tab (1) or by Shift+Tab (-1)

    def __init__(self, text: str, work: Workspace, lanes: QWidget) -> None:
        super().__init__(text, lanes)
        self._work, self._lanes, self._is_over = work, lanes, False
        self.setAccessibleName("Label text")

    def open_at(self, place: QRect, keep: Callable[[str], None]) -> None:
        document = self._work.document
        tiers = document.utterance.tiers

        def finish() -> None:
            # The label may be gone or renumbered once the tiers have changed.
            self._close(keep if self.isModified() and document.utterance.tiers is tiers else None)

        self.editingFinished.connect(finish)
        self._work.timeline.view_changed.connect(self.editingFinished)
        self.setGeometry(place)
        self.selectAll()
        self.show()
        self.setFocus()
        self._work.notices.say(_HINT)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close(None)
        else:
            super().keyPressEvent(event)
            event.accept()

    def focusNextPrevChild(self, is_forward: bool) -> bool:
        self.editingFinished.emit()
        self.tabbed.emit(1 if is_forward else -1)
        return True

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        # An input method's or the line's own menu takes the focus only for a moment.
        if event.reason() not in (
            Qt.FocusReason.PopupFocusReason,
            Qt.FocusReason.ActiveWindowFocusReason,
        ):
            self.editingFinished.emit()

    def _close(self, keep: Callable[[str], None] | None) -> None:
        if not self._is_over:
            self._is_over = True
            # With the focus still here, hiding would pass it on as Tab does.
            self._lanes.setFocus()
            self.hide()
            self.deleteLater()
            if keep is not None:
                keep(self.text())
