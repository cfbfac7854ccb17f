"""The part of the toolbar that says which version is on the screen, and which is the result."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QToolBar, QToolButton

from fujiedit.extraction.origins import in_plain_words
from fujiedit.gui import dialogs
from fujiedit.gui.document import Document

# In pixels. Longer names are cut, so that the toolbar fits a small screen.
_WIDEST_CHOOSER, _WIDEST_NAME = 150, 90
_STATUSES = {"checked": "✓ checked", "flagged": "⚑ flagged"}


class VersionBar(QObject):
    """`show` is given the name of a version to look at."""

    def __init__(
        self, document: Document, toolbar: QToolBar, show: Callable[[str], None], choose: QAction
    ) -> None:
        super().__init__(toolbar)
        self._document = document
        self.chooser = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.setAccessibleName("Version on the screen")
        self.chooser.setMaximumWidth(_WIDEST_CHOOSER)
        self.chooser.textActivated.connect(show)
        self.role, self.status = dialogs.plain_label(), dialogs.plain_label()
        self.button = QToolButton()
        self.button.setDefaultAction(choose)
        for label in (self.role, self.status):
            label.setContentsMargins(6, 0, 6, 0)
        for control in (self.chooser, self.button):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tools = [toolbar.addSeparator()]
        self._tools += map(toolbar.addWidget, (self.role, self.chooser, self.status))
        self._offer = toolbar.addWidget(self.button)
        document.committed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        utterance, shown = self._document.utterance, self._document.viewed.result
        names, is_result = [v.name for v in utterance.versions], self._document.shows_result
        if names != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentIndex(names.index(shown.name) if shown else -1)
        self.chooser.setToolTip(dialogs.plain_tip(in_plain_words(shown.made) if shown else ""))
        font = self.role.font()
        font.setBold(not is_result)
        self.role.setFont(font)
        self.role.setText("Result:" if is_result else "Only viewing:")
        self.role.setToolTip("The result is the version that the PAC file and the tables give.")
        name = self.status.fontMetrics().elidedText(
            utterance.active, Qt.TextElideMode.ElideRight, _WIDEST_NAME
        )
        other = f"(the result is “{name}”)" if utterance.result else "(no result yet)"
        self.status.setText(_STATUSES.get(utterance.status, "") if is_result else other)
        for tool in self._tools:
            tool.setVisible(bool(names))
        self._offer.setVisible(not is_result)
