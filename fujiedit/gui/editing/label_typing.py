"""Typing a label's text: in a line over the label, which a click and a letter also open."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

from fujiedit.gui.focus import typed_text
from fujiedit.gui.window import MainWindow

_COMMAND_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
TYPING_HINT = "Type the label's text. Return keeps it, Tab goes on to the next, and Esc drops it."


class TypingAfterClick(QObject):
    """In Praat, what is typed after a click on a label is its text. So it is here.

    Otherwise each letter of the word would run an action, and edit commands or F0.
    """

    def __init__(
        self, window: MainWindow, open_editor: Callable[[int, int], "LabelEditor"]
    ) -> None:
        super().__init__(window)
        self._window, self._open_editor = window, open_editor
        self._clicked: tuple[int, int] | None = None
        window.lanes.context.label_clicked.connect(self._remember)
        for signal in (
            window.timeline.selection_changed,
            window.document.selected,
            window.tiers.changed,
        ):
            signal.connect(self._forget)
        window.lanes.installEventFilter(self)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if self._clicked is None or not isinstance(event, QKeyEvent) or not self._is_text(event):
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        if event.type() == QEvent.Type.KeyPress:
            self._open_editor(*self._clicked).insert(event.text())
            self._window.say(TYPING_HINT)
            return True
        return False

    def _is_text(self, event: QKeyEvent) -> bool:
        text = typed_text(event)
        if not text.strip() or not text.isprintable():
            return False
        # Space, the signs that zoom, and shortcuts with Ctrl keep their actions.
        has_action = self._window.action_table.owner_of(QKeySequence(event.keyCombination()))
        if event.modifiers() & (_COMMAND_KEYS | Qt.KeyboardModifier.AltModifier):
            # AltGr and Option make letters of their own, while Alt with a plain one opens a menu.
            return not has_action and not text.isascii()
        return text.isalnum() or not has_action

    def _remember(self, tier_index: int, index: int) -> None:
        self._clicked = tier_index, index

    def _forget(self) -> None:
        self._clicked = None


class LabelEditor(QLineEdit):
    """A line over a label. Return or a click elsewhere keeps the text, and Esc drops it."""

    tabbed = Signal(int)  # the text was kept by Tab (1) or by Shift+Tab (-1)

    def __init__(self, text: str, window: MainWindow) -> None:
        super().__init__(text, window.lanes)
        self._window, self._is_over = window, False
        self.setAccessibleName("Label text")

    def open_at(self, place: QRect, keep: Callable[[str], None]) -> None:
        document = self._window.document
        tiers = document.utterance.tiers

        def finish() -> None:
            # The label may be gone or renumbered once the tiers have changed.
            self._close(keep if self.isModified() and document.utterance.tiers is tiers else None)

        self.editingFinished.connect(finish)
        self._window.timeline.view_changed.connect(self.editingFinished)
        self.setGeometry(place)
        self.selectAll()
        self.show()
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._drop()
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

    def _drop(self) -> None:
        self._close(None)

    def _close(self, keep: Callable[[str], None] | None) -> None:
        if not self._is_over:
            self._is_over = True
            # With the focus still here, hiding would pass it on as Tab does.
            self._window.lanes.setFocus()
            self.hide()
            self.deleteLater()
            if keep is not None:
                keep(self.text())
