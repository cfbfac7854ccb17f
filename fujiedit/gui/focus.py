"""Who gets a key: single keys drive the editor, unless the widget in focus has a use for them."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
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

from fujiedit.gui.lanes.stack import LaneStack

_Key = Qt.Key
_TABS = {_Key.Key_Tab, _Key.Key_Backtab}
_ARROWS = {_Key.Key_Left, _Key.Key_Right, _Key.Key_Up, _Key.Key_Down, _Key.Key_Home, _Key.Key_End}
_RETURNS = {_Key.Key_Return, _Key.Key_Enter}
_TYPED_IN = (QLineEdit, QAbstractSpinBox, QPlainTextEdit, QTextEdit)


class KeyRouter(QObject):
    """Watches whichever widget has the focus. `claimed` says whether it took the latest key."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self.claimed = window, False
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, _: QWidget | None, new: QWidget | None) -> None:
        if new is not None and new.window() is self._window:
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        # The event also passes the parents of the widget in focus.
        if watched is not QApplication.focusWidget():
            return False
        self.claimed = _is_used_by(watched, event)
        if self.claimed:
            event.accept()
        return self.claimed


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
        starts_number = bool(event.text()) and event.text() in "0123456789-.,"
        return key in _ARROWS or (
            is_editable and (starts_number or key in {_Key.Key_F2, *_RETURNS})
        )
    if isinstance(widget, QAbstractButton):
        return key in {_Key.Key_Space, *_RETURNS}
    return isinstance(widget, QComboBox | QAbstractSlider | QTabBar) and key in _ARROWS
