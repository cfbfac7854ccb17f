"""The buttons that show the panels, out of the way at the toolbar's far end."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from fujiedit.gui.window import MainWindow


def install(window: MainWindow) -> None:
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    window.toolbar.addWidget(gap)
    panels = window.action_table.menu("View/Panels").actions()
    window.toolbar.addActions([action for action in panels if not action.icon().isNull()])
