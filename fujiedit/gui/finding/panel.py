"""The Find panel, and the actions that lead to it."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractListModel, QEvent, QModelIndex, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QListView, QWidget

from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.docks.command_rows import Index
from fujiedit.gui.docks.panels import Panels, bring_forward
from fujiedit.gui.finding.finder import Finder
from fujiedit.gui.workspace import Workspace

_ROOT = QModelIndex()
_STEPS = {Qt.Key.Key_Return: 1, Qt.Key.Key_Enter: 1, Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}


class FindPanel(QWidget):
    """Return and the arrow keys go through the matches while the focus stays in the line."""

    def __init__(self, work: Workspace, files: FileList, panels: Panels) -> None:
        super().__init__()
        finder = Finder(work, files)
        self._work, self._files, self._finder = work, files, finder
        self.line = QLineEdit(placeholderText="Text to find", clearButtonEnabled=True)
        self.line.setAccessibleName("Text to find")
        self.line.installEventFilter(self)
        self.exact = QCheckBox("Whole labels, matching case")
        self.in_folder = QCheckBox("In all files of the list")
        self.count = dialogs.plain_label(wrap=True)
        self.rows = _MatchRows(finder)
        self.list = QListView(uniformItemSizes=True)
        self.list.setAccessibleName("Matches")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setModel(self.rows)
        dialogs.stack(self, self.line, self.exact, self.in_folder, self.count, self.list)
        self.setFocusProxy(self.line)
        self.line.textChanged.connect(self._ask)
        for box in (self.exact, self.in_folder):
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            box.toggled.connect(self._ask)
            box.toggled.connect(finder.read_folder)
        self.list.clicked.connect(lambda index: finder.go_to(index.row()))
        finder.changed.connect(self._follow)
        finder.moved.connect(self._show_current)
        files.changed.connect(self._follow_list)
        self._follow_list()
        self._dock, is_open = panels.add("find", self), work.needs.utterance
        work.actions.bind("find.text", self._begin, is_open)
        work.actions.bind("find.next", partial(finder.step, 1), is_open, finder.need_text)
        work.actions.bind("find.previous", partial(finder.step, -1), is_open, finder.need_text)

    def _begin(self) -> None:
        bring_forward(self._dock)
        self.line.setFocus()
        self.line.selectAll()

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        direction = _STEPS.get(Qt.Key(event.key()))
        if direction and not self._finder.need_text():
            is_back = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._finder.step(-1 if is_back else direction)
        return direction is not None

    def _ask(self) -> None:
        is_exact, in_folder = self.exact.isChecked(), self.in_folder.isChecked()
        self._finder.ask(self.line.text(), is_exact=is_exact, in_folder=in_folder)
        self._work.actions.refresh_soon()

    def _follow_list(self) -> None:
        obstacle = self._files.need_list()
        self.in_folder.setEnabled(obstacle is None)
        self.in_folder.setToolTip(obstacle or "")
        if obstacle:
            self.in_folder.setChecked(False)

    def _follow(self) -> None:
        self.rows.follow()
        self.count.setText("" if self._finder.need_text() else self._summary())
        self._show_current()

    def _summary(self) -> str:
        finder = self._finder
        number = len(finder.found)
        matches = "1 match" if number == 1 else f"{number or 'No'} matches"
        if not finder.in_folder:
            return f"{matches} in this utterance."
        if not finder.has_read_folder:
            return f"{matches} so far." + ("" if finder.is_busy else " Return searches all files.")
        files = counted(len({name for name, _ in finder.found}), "file")
        unread = f" {counted(finder.unreadable, 'file')} could not be read."
        found = f"{matches} in {files}." if number else f"{matches}."
        return found + (unread if finder.unreadable else "")

    def _show_current(self) -> None:
        current = self._finder.current
        self.list.setCurrentIndex(_ROOT if current is None else self.rows.index(current))


class _MatchRows(QAbstractListModel):
    def __init__(self, finder: Finder) -> None:
        super().__init__(finder)
        self._finder, self._found = finder, finder.found

    def follow(self) -> None:
        if self._found != self._finder.found:
            self.beginResetModel()
            self._found = self._finder.found
            self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._found)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        name, match = self._found[index.row()]
        place = [name] if self._finder.in_folder and name else []
        place += [match.tier_name] + ([] if match.tier is None else [f"{match.start:.2f} s"])
        return f"{match.context[:120]}\n    {', '.join(place)}"
