"""Who gets a key: single keys drive the editor, unless the widget in focus has a use for them."""

import sys

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QTabBar,
    QTextEdit,
    QWidget,
)

from fujiedit.gui.actions import APPLICATION_ACTIONS, Action, ActionTable
from fujiedit.gui.digit_keys import digit_of
from fujiedit.gui.lanes.stack import LaneStack

_Key = Qt.Key
_TABS = {_Key.Key_Tab, _Key.Key_Backtab}
_ARROWS = {_Key.Key_Left, _Key.Key_Right, _Key.Key_Up, _Key.Key_Down, _Key.Key_Home, _Key.Key_End}
_RETURNS = {_Key.Key_Return, _Key.Key_Enter}
_TYPED_IN = (QLineEdit, QAbstractSpinBox, QPlainTextEdit, QTextEdit)


class KeyRouter(QObject):
    """Watches whichever widget has the focus. `claimed` says whether it took the latest key.

    Before a key runs an action, Qt sends a ShortcutOverride event to that widget and then to its
    parents. If one of them accepts it, the key arrives as an ordinary KeyPress instead.
    """

    def __init__(self, table: ActionTable) -> None:
        super().__init__(table)
        self._table, self.claimed = table, False
        self._digit_action: Action | None = None
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusObjectChanged.connect(self._follow)

    def _follow(self, focus: QObject | None) -> None:
        if isinstance(focus, QWidget):
            focus.installEventFilter(self)
            focus.window().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or not isinstance(watched, QWidget):
            return False
        if event.type() == QEvent.Type.KeyPress and self._digit_action is not None:
            action, self._digit_action = self._digit_action, None
            self._table.perform(action)
            return True
        if event.type() != QEvent.Type.ShortcutOverride:
            return False
        self._digit_action = None
        self._table.forget_opened_menu()
        if not self._table.serves(watched):
            is_taken = self._table.dialogs_share_menus and self._is_editors_key(event)
        elif watched.isWindow():
            # No widget on the way up has wanted the key.
            self._digit_action, self.claimed = self._action_by_place(event), False
            is_taken = self._digit_action is not None
        elif watched is QApplication.focusWidget():
            is_taken = self.claimed = _is_used_by(watched, event)
        else:
            return False
        if is_taken:
            event.accept()
        return is_taken

    def _is_editors_key(self, event: QKeyEvent) -> bool:
        """Say whether the menu bar would take this key from a dialog."""
        owner = self._table.owner_of(QKeySequence(event.keyCombination()))
        return owner is not None and owner.name not in APPLICATION_ACTIONS

    def _action_by_place(self, event: QKeyEvent) -> Action | None:
        """Return a digit's action, if its key types something else on this keyboard."""
        digit = digit_of(event)
        if digit is None or event.key() == _Key.Key_0 + digit:
            return None
        if self._table.is_users_choice(QKeySequence(event.keyCombination())):
            return None
        return self._table.owner_of(QKeySequence(str(digit)))


def _typed_text(event: QKeyEvent) -> str:
    """Return what a key types. The ShortcutOverride from the menus of macOS has only the key."""
    is_character = _Key.Key_Space <= event.key() <= sys.maxunicode
    return event.text() or (chr(event.key()).lower() if is_character else "")


def _is_used_by(widget: QObject, event: QKeyEvent) -> bool:
    key = event.key()
    if key in _TABS:
        return not isinstance(widget, LaneStack)
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
        return False
    if isinstance(widget, _TYPED_IN):
        return not _Key.Key_F1 <= key <= _Key.Key_F35
    if isinstance(widget, QAbstractItemView):
        is_editable = bool(widget.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable)
        starts_number = _typed_text(event) in set("0123456789-.,")
        return key in _ARROWS or (
            is_editable and (starts_number or key in {_Key.Key_F2, *_RETURNS})
        )
    if isinstance(widget, QAbstractButton):
        return key in {_Key.Key_Space, *_RETURNS}
    return isinstance(widget, QComboBox | QAbstractSlider | QTabBar) and key in _ARROWS
