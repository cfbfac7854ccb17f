"""The part of the toolbar that says which version is on the screen, and which is the result."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QToolButton

from fujiedit.extraction.origins import in_plain_words
from fujiedit.gui import dialogs
from fujiedit.gui.window import MainWindow

# In pixels. Longer names are cut, so that the toolbar fits a small screen.
_WIDEST_CHOOSER, _WIDEST_NAME = 150, 90


class VersionBar(QObject):
    picked = Signal(str)  # the name of a version to look at

    def __init__(self, window: MainWindow, make_result: QAction) -> None:
        super().__init__(window)
        self._document, toolbar = window.document, window.toolbar
        self.chooser = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.setAccessibleName("Version on the screen")
        self.chooser.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.chooser.setMaximumWidth(_WIDEST_CHOOSER)
        self.chooser.textActivated.connect(self.picked)
        self.role = dialogs.plain_label()
        self.role.setContentsMargins(6, 0, 6, 0)
        self.button = QToolButton()
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.setDefaultAction(make_result)
        caption = toolbar.addWidget(dialogs.plain_label("  Version "))
        self._tools = [toolbar.insertSeparator(caption), caption]
        self._tools += [toolbar.addWidget(self.chooser), toolbar.addWidget(self.role)]
        self._offer = toolbar.addWidget(self.button)
        self._document.committed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        utterance, shown = self._document.utterance, self._document.viewed.result
        names = [version.name for version in utterance.versions]
        if names != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentIndex(names.index(shown.name) if shown else -1)
        self.chooser.setToolTip(dialogs.plain_tip(in_plain_words(shown.origin) if shown else ""))
        font = self.role.font()
        font.setBold(not self._document.shows_result)
        self.role.setFont(font)
        self.role.setText(self._role_text())
        for tool in self._tools:
            tool.setVisible(bool(names))
        self._offer.setVisible(not self._document.shows_result)

    def _role_text(self) -> str:
        result = self._document.utterance.result
        if result is None:
            return "No result yet"
        if self._document.shows_result:
            return "is the result"
        metrics = self.role.fontMetrics()
        name = metrics.elidedText(result.name, Qt.TextElideMode.ElideRight, _WIDEST_NAME)
        return f"The result is “{name}”"
