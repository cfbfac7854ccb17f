"""The file list as Qt's model. Its order changes only when the user asks."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from fujiedit.collection.entry import Entry
from fujiedit.errors import FileError
from fujiedit.formats.rows import is_number, to_number
from fujiedit.gui import dialogs, theme
from fujiedit.gui.corpus.jobs import ListedSummary

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_NO_INDEX = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter

HEADINGS = {
    "Name": "The utterance, with its subfolder",
    "Status": "New, automatic, edited, checked or flagged",
    "RMSE": "In semitones",
    "Phr": "The number of phrase commands",
    "Acc": "The number of accent commands",
    "Note": "Your note, or in grey what is doubtful",
}
# The columns of the metadata follow ours, from CONDITIONS on.
NAME, STATUS, RMSE, PHRASES, ACCENTS, NOTE, CONDITIONS = range(len(HEADINGS) + 1)


@dataclass(eq=False)
class FileRow:
    """An utterance in the list. `saved` is None until it has been read.

    `unsaved` stands in for it while the utterance is open with changes.
    `is_fresh` says that `saved` is newer than whatever the list's worker may still report.
    `number` is the place among the rows that are shown.
    """

    entry: Entry
    saved: ListedSummary | None = None
    error: FileError | None = None
    is_shown: bool = True
    is_fresh: bool = False
    number: int = 0
    unsaved: ListedSummary | None = None

    @property
    def summary(self) -> ListedSummary | None:
        return self.unsaved or self.saved

    @property
    def status(self) -> str:
        summary = self.summary
        if self.error or summary is None:
            return "error" if self.error else ""
        is_judged = summary.status in ("checked", "flagged")
        return "edited" if summary.is_edited and not is_judged else summary.status

    @property
    def reasons(self) -> str:
        if self.error:
            return self.error.cause
        return "; ".join(self.summary.reasons) if self.summary else ""

    @property
    def note(self) -> str:
        return self.summary.note if self.summary else ""

    def value(self, column: int) -> str | float | None:
        """Return what a column shows and sorts by; None where there is nothing."""
        summary = self.summary
        if column >= CONDITIONS:
            return self.entry.conditions[column - CONDITIONS][1] or None
        if column in (NAME, STATUS, NOTE):
            texts = {NAME: self.entry.name, STATUS: self.status, NOTE: self.note or self.reasons}
            return texts[column] or None
        if summary is None or not summary.is_fitted:
            return None
        number = {RMSE: summary.rmse, PHRASES: summary.phrases, ACCENTS: summary.accents}[column]
        return None if math.isnan(number) else number


FILTERS: dict[str, Callable[[FileRow], bool]] = {
    "All": lambda row: True,
    "Unchecked": lambda row: row.status not in ("", "checked"),
    "Doubtful": lambda row: bool(row.summary and row.summary.reasons),
    "New": lambda row: row.status == "new",
    "Automatic": lambda row: row.status == "automatic",
    "Edited": lambda row: row.status == "edited",
    "Checked": lambda row: row.status == "checked",
    "Flagged": lambda row: row.status == "flagged",
    "Errors": lambda row: row.error is not None,
}


class Rows(QAbstractTableModel):
    """`all` holds every row in order, and `shown` those that the filter has let through."""

    def __init__(self) -> None:
        super().__init__()
        self.all: list[FileRow] = []
        self.shown: list[FileRow] = []
        self.current: FileRow | None = None
        self.conditions: list[str] = []
        self._kind, self._words = FILTERS["All"], list[str]()

    def rowCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else CONDITIONS + len(self.conditions)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        more = [
            (name, dialogs.plain_tip(f"From the metadata. Filter by {name}=VALUE"))
            for name in self.conditions
        ]
        title, hint = [*HEADINGS.items(), *more][section]
        answers: dict[int, object] = {
            _Role.DisplayRole: title,
            _Role.ToolTipRole: hint,
            _Role.TextAlignmentRole: _LEFT,
        }
        return answers.get(role)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        answer = _ANSWERS.get(role)
        return answer and answer(self, self.shown[index.row()], index.column())

    def set_rows(self, rows: list[FileRow]) -> None:
        self.current = None
        self._arrange(rows, refilter=True)

    def set_filter(self, kind: str, text: str) -> None:
        """Show the rows of one of `FILTERS` whose name, note, reasons or metadata hold every word.

        A word such as `emotion=joy` asks for just that value in a column of the metadata.
        """
        self._kind, self._words = FILTERS[kind], text.casefold().split()
        self._arrange(self.all, refilter=True)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        def key(row: FileRow) -> Any:
            value = row.value(column)
            if column >= CONDITIONS and isinstance(value, str):
                return (0, to_number(value), "") if is_number(value) else (1, 0, value.casefold())
            return value.casefold() if isinstance(value, str) else value

        if column >= 0:
            known = [row for row in self.all if row.value(column) is not None]
            known.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)
            blank = [row for row in self.all if row.value(column) is None]
            self._arrange(known + blank, refilter=True)

    def sort_worst_first(self) -> None:
        """What has not been read, or cannot be, goes with what has no fit."""
        unknown = (False, True, 0.0, 0.0)
        ranked = sorted(self.all, key=lambda row: row.summary.urgency if row.summary else unknown)
        self._arrange(ranked, refilter=True)

    def note_changes(self, rows: Iterable[FileRow]) -> None:
        """Show rows that now pass the filter. None is hidden or moved under the checker's hands."""
        changed = list(rows)
        appearing = [row for row in changed if not row.is_shown and self._passes(row)]
        for row in appearing:
            row.is_shown = True
        if appearing:
            self._arrange(self.all, refilter=False)
            return
        # Row by row, as most are out of sight and then cost no repaint.
        for number in (row.number for row in changed if row.is_shown):
            self.dataChanged.emit(
                self.index(number, NAME), self.index(number, self.columnCount() - 1)
            )

    def _arrange(self, rows: list[FileRow], *, refilter: bool) -> None:
        self.beginResetModel()
        for row in rows if refilter else ():
            row.is_shown = self._passes(row)
        self.conditions = [column for column, _ in rows[0].entry.conditions] if rows else []
        self.all, self.shown = rows, [row for row in rows if row.is_shown]
        for number, row in enumerate(self.shown):
            row.number = number
        self.endResetModel()

    def _passes(self, row: FileRow) -> bool:
        if not self._words:
            return self._kind(row)
        conditions = row.entry.conditions
        text = " ".join(
            [row.entry.name, row.note, row.reasons, *(value for _, value in conditions)]
        )
        # A space would end the word, so a name or value that has one is written without it.
        pairs = {"".join(f"{column}={value}".split()).casefold() for column, value in conditions}
        return self._kind(row) and all(w in pairs or w in text.casefold() for w in self._words)


def _text(_: Rows, row: FileRow, column: int) -> str:
    value = row.value(column)
    if column == NAME and row.unsaved:
        return f"{value}*"
    return "" if value is None else f"{value:.2f}" if column == RMSE else str(value)


def _tip(_: Rows, row: FileRow, column: int) -> str:
    return dialogs.plain_tip("\n".join(filter(None, [row.entry.name, row.note, row.reasons])))


def _colour(_: Rows, row: FileRow, column: int) -> QColor | None:
    if column == STATUS and row.status in ("flagged", "error"):
        return QColor(theme.colours().notice)
    is_faint = row.status == "checked" or (column == NOTE and not row.note)
    return QColor(theme.colours().faint) if is_faint else None


def _font(rows: Rows, row: FileRow, column: int) -> QFont | None:
    if row is not rows.current or column != NAME:
        return None
    font = QFont()
    font.setBold(True)
    return font


def _alignment(_: Rows, row: FileRow, column: int) -> Qt.AlignmentFlag:
    return Qt.AlignmentFlag.AlignCenter if column in (RMSE, PHRASES, ACCENTS) else _LEFT


_ANSWERS: dict[int, Callable[[Rows, FileRow, int], object]] = {
    _Role.DisplayRole: _text,
    _Role.ToolTipRole: _tip,
    _Role.ForegroundRole: _colour,
    _Role.FontRole: _font,
    _Role.TextAlignmentRole: _alignment,
}
