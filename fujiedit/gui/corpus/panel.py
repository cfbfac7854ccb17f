"""The file list's dock: filter, table, what is doubtful in the open file, and a run's progress."""

from collections import Counter

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QMainWindow,
    QProgressBar,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.batch import Batch
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.rows import (
    ACCENTS,
    CONDITIONS,
    FILTERS,
    NAME,
    NOTE,
    PHRASES,
    RMSE,
    STATUS,
    Index,
    Rows,
)
from fujiedit.gui.docks.panels import Panels
from fujiedit.gui.workspace import Workspace
from fujiedit.model.arrays import runs

# The spaces are for the arrow of a sorted column.
_WIDEST_TEXTS = {STATUS: "automatic", RMSE: "RMSE  ", PHRASES: "Phr  ", ACCENTS: "Acc  "}
_MOVING_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Home, Qt.Key.Key_End)
_EXTENDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_COUNT_EVERY_MS = 200
_PADDING = 11
# In characters.
_WIDEST_CONDITION = 14
# Of the window's width: the most that the list takes for the columns of the metadata.
_WIDEST_SHARE = 0.4
# Of the room that the names share with the notes.
_MOST_FOR_NAMES = 0.65
# In pixels. In a narrow panel the list scrolls rather than give the names less.
_LEAST_FOR_NAMES = 110


class _NameCell(QStyledItemDelegate):
    """Long names in a corpus mostly differ at their ends, so it is the start that is cut."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideLeft


class FileTable(QTableView):
    """A click or an arrow key opens a file. With Shift or Ctrl, it only chooses."""

    wanted = Signal(int)

    def __init__(self, rows: Rows) -> None:
        super().__init__()
        self._name_width = 0
        self.setModel(rows)
        self.setItemDelegateForColumn(NAME, _NameCell(self))
        self.setAccessibleName("Files")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(NOTE, QHeaderView.ResizeMode.Stretch)
        header.setMinimumSectionSize(20)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        for column, text in _WIDEST_TEXTS.items():
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(text) + _PADDING)

    def make_room_for(self, name: str) -> None:
        """Give the names the width of this one, as far as the notes can spare it."""
        # The open file's name is bold.
        self._name_width = round(1.15 * self.fontMetrics().horizontalAdvance(name)) + _PADDING
        self._share_width()

    def arrange_conditions(self, rows: Rows) -> None:
        """Put the columns of the metadata before the notes, as wide as they need to be."""
        header, metrics = self.horizontalHeader(), self.fontMetrics()
        header.moveSection(header.visualIndex(NOTE), header.count() - 1)
        for column, name in enumerate(rows.conditions, CONDITIONS):
            longest = max((str(row.value(column) or "") for row in rows.all), key=len)
            width = max(map(metrics.horizontalAdvance, (f"{name}  ", longest[:_WIDEST_CONDITION])))
            self.setColumnWidth(column, width + _PADDING)
        # With many columns the list scrolls, and the notes must not be squeezed away.
        mode = QHeaderView.ResizeMode
        header.setSectionResizeMode(NOTE, mode.Interactive if rows.conditions else mode.Stretch)
        if rows.conditions:
            self.setColumnWidth(NOTE, metrics.horizontalAdvance("0" * 2 * _WIDEST_CONDITION))

    def width_for_conditions(self) -> int:
        """Return the width that shows all columns up to the start of the notes."""
        others = self.horizontalHeader().length() - self.columnWidth(NAME) - self.columnWidth(NOTE)
        return others + self._name_width + 6 * _PADDING

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_width()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End) and not event.modifiers() & _EXTENDING:
            self.selectRow(0 if event.key() == Qt.Key.Key_Home else self.model().rowCount() - 1)
        else:
            super().keyPressEvent(event)
        if event.key() in _MOVING_KEYS:
            self._want_current(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._want_current(event)

    def selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection()
        spans = (ranges.at(number) for number in range(ranges.count()))
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})

    def _share_width(self) -> None:
        room = self.viewport().width() - sum(map(self.columnWidth, _WIDEST_TEXTS))
        self.setColumnWidth(
            NAME, min(self._name_width, max(_LEAST_FOR_NAMES, round(_MOST_FOR_NAMES * room)))
        )

    def _want_current(self, event: QKeyEvent | QMouseEvent) -> None:
        if not event.modifiers() & _EXTENDING and len(rows := self.selected_rows()) == 1:
            self.wanted.emit(rows[0])


class FilePanel(QWidget):
    def __init__(self, work: Workspace, files: FileList, batch: Batch, panels: Panels) -> None:
        super().__init__()
        self._work, self._files, self._rows = work, files, files.rows
        self.search = QLineEdit(placeholderText="Name or note", clearButtonEnabled=True)
        self.search.setAccessibleName("Filter by name or note")
        self.kind = QComboBox()
        self.kind.setAccessibleName("Filter by status")
        self.kind.addItems(list(FILTERS))
        self.table = FileTable(self._rows)
        self.setFocusProxy(self.table)
        self.details, self.counts = dialogs.plain_label(wrap=True), dialogs.plain_label(wrap=True)
        for label in (self.details, self.counts):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        # A height that followed the text would make the list jump from file to file.
        self.details.setFixedHeight(3 * self.fontMetrics().lineSpacing())
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.progress = QProgressBar()
        self.progress.setAccessibleName("Progress of Auto PAC")
        self.progress.hide()
        self._filter_row, self._button_row, self._run_row = (QHBoxLayout() for _ in range(3))
        self._filter_row.addWidget(self.search, 1)
        self._filter_row.addWidget(self.kind)
        self._run_row.addWidget(self.progress, 1)
        column_of_parts = QVBoxLayout(self)
        column_of_parts.setContentsMargins(6, 4, 2, 4)
        column_of_parts.setSpacing(4)
        column_of_parts.addLayout(self._filter_row)
        column_of_parts.addWidget(self.table, 1)
        column_of_parts.addWidget(self.details)
        column_of_parts.addLayout(self._button_row)
        column_of_parts.addLayout(self._run_row)
        column_of_parts.addWidget(self.counts)
        self._counting = QTimer(self, singleShot=True, interval=_COUNT_EVERY_MS)
        self._dock = panels.add("files", self, left=True)
        self._add_buttons()
        self._connect()
        self._count()
        batch.advanced.connect(self._show_run)
        work.actions.bind("corpus.worst_first", files.worst_first, files.need_list)
        work.actions.bind("corpus.find", self._begin_filter, files.need_list)
        work.actions.bind("corpus.refresh", files.refresh, files.need_list)
        work.actions.bind("corpus.close", self._close, files.need_list, batch.need_idle)
        # The layout of last time may show the dock, which has nothing in it yet.
        QTimer.singleShot(0, self, lambda: self._dock.setVisible(bool(files.rows.all)))

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 52), 400)

    def _begin_filter(self) -> None:
        self._dock.show()
        self.search.setFocus()
        self.search.selectAll()

    def _close(self) -> None:
        self._files.close()
        self._dock.hide()

    def _add_buttons(self) -> None:
        self._filter_row.addWidget(self._work.actions.button("corpus.worst_first"))
        for name in ("corpus.check", "corpus.flag", "corpus.note", "corpus.batch"):
            button = self._work.actions.button(name)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            self._button_row.addWidget(button)
        self.stop_button = self._work.actions.button("corpus.stop")
        self._run_row.addWidget(self.stop_button)
        self.stop_button.hide()

    def _show_run(self, text: str | None, fraction: float) -> None:
        """Show how far a batch run is; None says that there is none."""
        self._work.actions.refresh_soon()
        self.progress.setVisible(text is not None)
        self.stop_button.setVisible(text is not None)
        self.progress.setFormat(text or "")
        self.progress.setValue(round(100 * fraction))

    def _connect(self) -> None:
        files, table = self._files, self.table
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._go_to_matches)
        self.kind.currentTextChanged.connect(self._filter)
        table.wanted.connect(lambda number: files.open(self._rows.shown[number]))
        table.selectionModel().selectionChanged.connect(self._note_choice)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(
            lambda place: self._work.actions.pop_up("file", table.mapToGlobal(place))
        )
        self._rows.modelReset.connect(self._restore_choice)
        self._counting.timeout.connect(self._count)
        files.loaded.connect(self._start_over)
        files.ranked.connect(self._forget_sorting)
        files.moved.connect(self._show_current)
        files.changed.connect(self._count_soon)

    def _start_over(self) -> None:
        self._dock.show()
        self._work.actions.refresh()
        self.search.clear()
        self.kind.setCurrentIndex(0)
        self._forget_sorting()
        self.table.arrange_conditions(self._rows)
        # By then the dock is shown, and has a width.
        QTimer.singleShot(0, self, self._widen)
        self.search.setPlaceholderText(
            "Name or column=value" if self._rows.conditions else "Name or note"
        )
        self.table.make_room_for(max((row.entry.name for row in self._rows.all), key=len))
        self._count()

    def _widen(self) -> None:
        window = self._dock.parentWidget()
        if self._rows.conditions and isinstance(window, QMainWindow):
            most = round(_WIDEST_SHARE * window.width())
            width = max(min(self.table.width_for_conditions(), most), self._dock.width())
            window.resizeDocks([self._dock], [width], Qt.Orientation.Horizontal)

    def _forget_sorting(self) -> None:
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def _filter(self) -> None:
        self._rows.set_filter(self.kind.currentText(), self.search.text())
        self._work.actions.refresh()

    def _go_to_matches(self) -> None:
        """Open a match, or the next Return would check a file that the list does not show."""
        self.table.setFocus()
        row = self._rows.current
        if self._rows.shown and not (row and row.is_shown):
            self._files.open(self._rows.shown[0])

    def _note_choice(self) -> None:
        self._files.chosen = [self._rows.shown[number] for number in self.table.selected_rows()]

    def _restore_choice(self) -> None:
        chosen, selection = set(self._files.chosen), QItemSelection()
        is_chosen = np.array([row in chosen for row in self._rows.shown], dtype=bool)
        for first, stop in runs(is_chosen).tolist():
            selection.select(
                self._rows.index(first, 0), self._rows.index(stop - 1, self._rows.columnCount() - 1)
            )
        self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
        if selection.count():
            no_change = QItemSelectionModel.SelectionFlag.NoUpdate
            self.table.setAutoScroll(False)
            self.table.selectionModel().setCurrentIndex(selection.at(0).topLeft(), no_change)
            self.table.setAutoScroll(True)
        self._note_choice()
        self._count_soon()

    def _show_current(self) -> None:
        row = self._rows.current
        if row is not None and row.is_shown:
            self.table.setCurrentIndex(index := self._rows.index(row.number, 0))
            self.table.scrollTo(index)
        elif row is None:
            self.table.clearSelection()
        self._show_details()

    def _show_details(self) -> None:
        row, lines = self._rows.current, []
        if row and row.note:
            lines.append(f"Note: {row.note}")
        if row and row.reasons:
            lines.append(f"{'Error' if row.error else 'To check'}: {row.reasons}")
        self.details.setText("\n".join(lines))
        self.details.setToolTip(dialogs.plain_tip(self.details.text()))

    def _count_soon(self) -> None:
        self._show_details()
        if not self._counting.isActive():
            self._counting.start()

    def _count(self) -> None:
        rows = self._rows
        statuses = Counter(row.status for row in rows.all)
        of_all = f"{len(rows.shown)} of " if len(rows.shown) < len(rows.all) else ""
        parts = [of_all + counted(len(rows.all), "file"), f"{statuses['checked']} checked"]
        parts += [f"{statuses['flagged']} flagged"] if statuses["flagged"] else []
        parts += [counted(statuses["error"], "error")] if statuses["error"] else []
        parts += [f"{statuses['']} still to read"] if statuses[""] else []
        self.counts.setText(" · ".join(parts) if rows.all else "Open a folder to list its files.")
