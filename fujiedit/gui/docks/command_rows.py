"""The commands as rows of a table, with exact values to read and to type."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from fujiedit.extraction.following import Followed
from fujiedit.formats.rows import is_number, to_number
from fujiedit.gui import dialogs, theme
from fujiedit.gui.command_faults import CommandFaults, notes_on
from fujiedit.gui.edits import Edits
from fujiedit.model import editing
from fujiedit.model.commands import ALPHA_LIMITS, BETA_LIMITS, AccentCommand, Command, PhraseCommand
from fujiedit.model.doubts import is_uncertain
from fujiedit.model.ordered_commands import shared_ends

Index = QModelIndex | QPersistentModelIndex

KIND, ONSET, OFFSET, SIZE, CONSTANT, LOCK, LINK, CERTAINTY = range(8)
_HEADINGS = ("", "T0, T1", "T2", "Ap, Aa", "α, β", "Lock", "Word", "Certainty")
_ROOT = QModelIndex()
# How far outside the utterance a typed time may lie, in seconds.
_FURTHEST = 60.0

_Role = Qt.ItemDataRole
_DISPLAY, _EDIT, _CHECK = int(_Role.DisplayRole), int(_Role.EditRole), int(_Role.CheckStateRole)
_ALIGNMENT, _COLOUR, _TIP = (
    int(_Role.TextAlignmentRole),
    int(_Role.ForegroundRole),
    int(_Role.ToolTipRole),
)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PLAIN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class CommandRows(QAbstractTableModel):
    """Phrase commands, then accent commands. Call `follow` when the document has changed."""

    said = Signal(str)

    def __init__(self, edits: Edits, faults: CommandFaults) -> None:
        super().__init__(edits.document)
        self._edits, self._document, self._faults = edits, edits.document, faults
        self.commands: tuple[Command, ...] = ()
        self._track = edits.document.shown.track

    def follow(self) -> None:
        shown = self._document.shown
        old, new = self.commands, shown.parameters.commands
        has_new_f0, self._track = self._track is not shown.track, shown.track
        if len(old) != len(new):
            self.beginResetModel()
            self.commands = new
            self.endResetModel()
            return
        self.commands = new
        # Only what changed is repainted, which keeps a drag quick.
        first, unchanged_after = (0, 0) if has_new_f0 else shared_ends(old, new)
        if (last := len(new) - unchanged_after - 1) >= first:
            self.dataChanged.emit(self.index(first, KIND), self.index(last, CERTAINTY))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.commands)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        is_heading = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        return _HEADINGS[section] if is_heading else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        command, column = self.commands[index.row()], index.column()
        if column == LOCK:
            return _PLAIN | Qt.ItemFlag.ItemIsUserCheckable
        is_editable = _value(command, column) is not None and not command.locked
        return _PLAIN | Qt.ItemFlag.ItemIsEditable if is_editable else _PLAIN

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        command, column = self.commands[index.row()], index.column()
        if role in (_DISPLAY, _EDIT):
            if column == KIND:
                doubt = " ?" if is_uncertain(command) else ""
                return _kind(command) + (" ▲" if self._fault(command) else doubt)
            if column == LINK:
                link = command.link
                return link and ("↗ " if link.kind == "boundary" else "") + link.text
            if column == CERTAINTY:
                return None if command.certainty is None else f"{command.certainty:.2f}"
            value = _value(command, column)
            if value is None:
                return None
            if column != CONSTANT:
                return f"{value:.3f}"
            return f"{round(value, 3):g}" if role == _EDIT else f"{value:.1f}"
        if role == _ALIGNMENT and column not in (KIND, LINK):
            return _RIGHT
        if role == _CHECK and column == LOCK:
            return Qt.CheckState.Checked if command.locked else Qt.CheckState.Unchecked
        if role == _COLOUR and column == KIND:
            return QColor(
                getattr(theme.colours(), "notice" if self._fault(command) else _kind(command))
            )
        if role == _TIP:
            return dialogs.plain_tip("\n".join(notes_on(command, self._fault(command))))
        return None

    def _fault(self, command: Command) -> str:
        return self._faults.of([command]).get(command, "")

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        old, column = self.commands[index.row()], index.column()
        if column == LOCK:
            name, new = "Unlock" if old.locked else "Lock", replace(old, locked=not old.locked)
        elif value == self.data(index, _EDIT):
            # The text is rounded, so taking it would change a value that nobody has typed over.
            return False
        elif (number := _number(value)) is None:
            self.said.emit(f"“{value}” is not a number.")
            return False
        else:
            name, new = "Type Value", *editing.pinned([old], [self._typed(old, column, number)])
            if not math.isclose(got := _value(new, column) or 0.0, number, abs_tol=1e-8):
                self.said.emit(f"The value stopped at {got:g}, because of a neighbour or a limit.")
        self._edits.place(name, Followed((old,), (new,)))
        return True

    def _typed(self, old: Command, column: int, number: float) -> Command:
        parameters = self._document.parameters
        if column == SIZE:
            return editing.with_size(old, number)
        time = _within(number, (-_FURTHEST, self._document.utterance.duration + _FURTHEST))
        if isinstance(old, PhraseCommand):
            if column == CONSTANT:
                return editing.changed(old, alpha=_within(number, ALPHA_LIMITS))
            return editing.shifted(parameters, [old], time - old.onset)[old]
        if column == CONSTANT:
            return editing.changed(old, beta=_within(number, BETA_LIMITS))
        return (editing.with_onset if column == ONSET else editing.with_offset)(
            parameters, old, time
        )


def _kind(command: Command) -> str:
    return "accent" if isinstance(command, AccentCommand) else "phrase"


def _value(command: Command, column: int) -> float | None:
    if column > LOCK:
        return None
    if isinstance(command, PhraseCommand):
        return (None, command.onset, None, command.magnitude, command.alpha, None)[column]
    return (None, command.onset, command.offset, command.amplitude, command.beta, None)[column]


def _number(text: str) -> float | None:
    is_finite = is_number(text.strip()) and math.isfinite(to_number(text))
    return to_number(text) if is_finite else None


def _within(number: float, limits: tuple[float, float]) -> float:
    return min(max(number, limits[0]), limits[1])
