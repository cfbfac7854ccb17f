"""A searchable list of actions: the palette, which does them, and a part of the key list."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QLineEdit,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs, theme
from fujiedit.gui.actions import Action, ActionTable
from fujiedit.gui.forms import flat_list

# Qt binds these as well, but hardly any keyboard has them.
_RARE_KEY = re.compile("F1[3-9]|F[23][0-9]|Undo|Redo|Cut|Copy|Paste|Open|Save|Close|Exit|Zoom .*")
# For the action and its menu. The keys take the rest.
_COLUMN_CHARACTERS = (42, 24)
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def keys_text(table: ActionTable, action: Action) -> str:
    native = QKeySequence.SequenceFormat.NativeText
    keys = [key for key in table.keys(action) if not _RARE_KEY.search(key.toString())]
    return "   ".join(key.toString(native) for key in keys)


class ActionListing(QWidget):
    """The arrow keys move through the list while the user goes on typing."""

    def __init__(
        self, table: ActionTable, entries: Sequence[tuple[str, Action]], *, dims: bool
    ) -> None:
        super().__init__()
        self._table, self._entries, self._dims = table, entries, dims
        self._listed: list[Action] = []
        self.search = QLineEdit(placeholderText="Type to search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the actions")
        self.search.installEventFilter(self)
        self.tree = flat_list("Actions", ["Action", "Menu", "Keys"])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.tree.header().setStretchLastSection(True)
        for column, characters in enumerate(_COLUMN_CHARACTERS):
            self.tree.setColumnWidth(column, characters * self.fontMetrics().averageCharWidth())
        self.hint = dialogs.plain_label(wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hint.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        dialogs.stack(self, self.search, self.tree, self.hint, has_margins=False)
        self.search.textChanged.connect(self._fill)
        self.tree.currentItemChanged.connect(self._explain)
        self._fill()

    @property
    def current(self) -> Action | None:
        row = self.tree.currentIndex().row()
        return self._listed[row] if 0 <= row < len(self._listed) else None

    def show_keys(self) -> None:
        for row, action in enumerate(self._listed):
            if item := self.tree.topLevelItem(row):
                item.setText(2, keys_text(self._table, action))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in _LIST_KEYS
        ):
            return QCoreApplication.sendEvent(self.tree, event)
        return False

    def _fill(self) -> None:
        words = self.search.text().casefold().split()

        def rank(entry: tuple[str, Action]) -> int | None:
            menu, action = entry
            texts = (action.text, f"{menu} {action.text}", f"{menu} {action.text} {action.hint}")
            return next(
                (i for i, text in enumerate(texts) if all(w in text.casefold() for w in words)),
                None,
            )

        found = sorted(
            (e for e in self._entries if rank(e) is not None), key=lambda e: rank(e) or 0
        )
        self._listed = [action for _, action in found]
        self.tree.clear()
        for menu, action in found:
            item = QTreeWidgetItem(self.tree, [action.text, menu.replace("/", " ▸ ")])
            for column in range(3) if self._dims and action.obstacle() else (1,):
                item.setForeground(column, theme.tint(theme.colours().faint, 0.9))
        self.show_keys()
        self.tree.setCurrentIndex(self.tree.model().index(0, 0))
        self._explain()

    def _explain(self) -> None:
        action = self.current
        obstacle = action.obstacle() if action and self._dims else None
        self.hint.setText(f"{action.hint}. {obstacle or ''}" if action else "Nothing matches.")


class Palette(QDialog):
    """Type part of any action's name, and press Return."""

    def __init__(self, parent: QWidget, table: ActionTable) -> None:
        super().__init__(parent, modal=True)
        self._table = table
        self.setWindowTitle("Find an Action")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.listing = ActionListing(table, table.entries(changing=True), dims=True)
        self.listing.search.returnPressed.connect(self._perform)
        self.listing.tree.itemActivated.connect(self._perform)
        QVBoxLayout(self).addWidget(self.listing)
        self.resize(640, 440)

    def _perform(self) -> None:
        action, table = self.listing.current, self._table
        if action is not None and action.obstacle() is None:
            self.accept()
            QTimer.singleShot(0, table, lambda: table.perform(action))
