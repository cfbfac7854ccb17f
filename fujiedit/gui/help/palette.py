"""The command palette: type part of any action's name, and press Return."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QVBoxLayout

from fujiedit.gui.help.listing import ActionListing
from fujiedit.gui.window import MainWindow


class Palette(QDialog):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, modal=True)
        self._window, table = window, window.action_table
        self.setWindowTitle("Find an Action")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.listing = ActionListing(table, table.entries(changing=True), dims=True)
        self.listing.search.returnPressed.connect(self._perform)
        self.listing.tree.itemActivated.connect(self._perform)
        QVBoxLayout(self).addWidget(self.listing)
        self.resize(640, 440)

    def _perform(self) -> None:
        action, table = self.listing.current, self._window.action_table
        if action is not None and action.obstacle() is None:
            self.accept()
            QTimer.singleShot(0, table, lambda: table.perform(action))
