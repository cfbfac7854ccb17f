"""A dock's title bar. Qt's own has black buttons, which a dark theme hides."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QToolButton, QWidget

from fujiedit.gui import dialogs


class DockTitle(QWidget):
    def __init__(self, dock: QDockWidget) -> None:
        super().__init__(dock)
        title, close = dialogs.plain_label(dock.windowTitle()), QToolButton()
        dock.windowTitleChanged.connect(title.setText)
        close.setText("×")
        close.setAccessibleName(f"Close {dock.windowTitle()}")
        close.setAutoRaise(True)
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(dock.close)
        row = QHBoxLayout(self)
        row.setContentsMargins(9, 0, 4, 0)
        row.addWidget(title, 1)
        row.addWidget(close)
