"""The panels beside the lanes."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMainWindow, QToolButton, QWidget

from fujiedit.gui import dialogs
from fujiedit.gui.actions import ActionTable

# Of the window's width: what the lanes keep when there are panels on both sides.
_LANES_SHARE = 0.55


class Panels:
    """`focus_after` gets the keys when a panel is closed."""

    def __init__(self, window: QMainWindow, actions: ActionTable, focus_after: QWidget) -> None:
        self._window, self._actions, self.focus_after = window, actions, focus_after

    def add(self, name: str, widget: QWidget, *, left: bool = False) -> QDockWidget:
        """Add a hidden dock, which the action `view.NAME` shows and focuses."""
        window, areas = self._window, Qt.DockWidgetArea
        dock = QDockWidget(self._actions[f"view.{name}"].text(), window)
        dock.setObjectName(name)
        dock.hide()
        dock.setWidget(widget)
        dock.setTitleBarWidget(_Title(dock))
        dock.setAllowedAreas(areas.LeftDockWidgetArea | areas.RightDockWidgetArea)
        area = areas.LeftDockWidgetArea if left else areas.RightDockWidgetArea
        others = [d for d in window.findChildren(QDockWidget) if window.dockWidgetArea(d) == area]
        window.addDockWidget(area, dock)
        if others:
            window.tabifyDockWidget(others[0], dock)

        def is_in_front() -> bool:
            return dock.isVisible() and (dock.isFloating() or dock.geometry().right() > 0)

        def toggle() -> None:
            wanted = not is_in_front()
            dock.setVisible(wanted)
            dock.raise_()
            (widget if wanted else self.focus_after).setFocus()

        self._actions.bind(f"view.{name}", toggle, checked=is_in_front)
        dock.visibilityChanged.connect(lambda _: self._actions.refresh())
        dock.visibilityChanged.connect(lambda _: QTimer.singleShot(0, dock, self._make_room))
        return dock

    def _make_room(self) -> None:
        window = self._window
        docks = [
            d for d in window.findChildren(QDockWidget) if d.isVisible() and not d.isFloating()
        ]
        docks = [dock for dock in docks if dock.geometry().right() > 0]
        lack = round(_LANES_SHARE * window.width()) - self.focus_after.width()
        if lack > 0 and len(docks) > 1:
            widths = [dock.width() - lack // len(docks) for dock in docks]
            window.resizeDocks(docks, widths, Qt.Orientation.Horizontal)


def bring_forward(dock: QDockWidget) -> None:
    dock.show()
    dock.raise_()


class _Title(QWidget):
    """Qt's own title bar has black buttons, which a dark theme hides."""

    def __init__(self, dock: QDockWidget) -> None:
        super().__init__(dock)
        title, close = dialogs.plain_label(dock.windowTitle()), QToolButton()
        close.setText("×")
        close.setAccessibleName(f"Close {dock.windowTitle()}")
        close.setAutoRaise(True)
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(dock.close)
        row = QHBoxLayout(self)
        row.setContentsMargins(9, 0, 4, 0)
        row.addWidget(title, 1)
        row.addWidget(close)
