"""The panel of exact values: Fb, α and β above a table of the commands."""

from dataclasses import replace

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSize
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs
from fujiedit.gui.command_faults import CommandFaults
from fujiedit.gui.docks.command_rows import (
    CERTAINTY,
    CONSTANT,
    KIND,
    LINK,
    LOCK,
    OFFSET,
    ONSET,
    SIZE,
    CommandRows,
    Index,
)
from fujiedit.gui.docks.panels import Panels, bring_forward
from fujiedit.gui.document import Selection
from fujiedit.gui.forms import NumberBox, combo_of, form_of
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import ALPHA_LIMITS, BETA_LIMITS, GAMMA_LIMITS, Parameters

_CONVENTIONS = {"pulse": "the whole pulse (PAC files)", "step": "each step (Fujisaki's papers)"}
# What each column must have room for. In a narrow panel the table scrolls.
_WIDEST = {KIND: "accent ▲", SIZE: "Ap, Aa", CONSTANT: "100.0", LOCK: "Lock", LINK: "a long word"}
_WIDEST |= {CERTAINTY: "Certainty"}
_PADDING = 8


class CommandTable(QWidget):
    def __init__(self, work: Workspace, panels: Panels, faults: CommandFaults) -> None:
        super().__init__()
        self._work, self._document = work, work.document
        self._is_following = False
        self.base = NumberBox("Fb", editing.BASE_LIMITS, unit="Hz", decimals=2)
        self.alpha = NumberBox("α", ALPHA_LIMITS, unit="/s", step=0.1)
        self.beta = NumberBox("β", BETA_LIMITS, unit="/s")
        row = QHBoxLayout()
        for box in (self.base, self.alpha, self.beta):
            row.addWidget(QLabel(box.accessibleName()))
            row.addWidget(box, 1)
            box.setMinimumWidth(box.fontMetrics().horizontalAdvance("000.00 Hz"))
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.lineEdit().returnPressed.connect(panels.focus_after.setFocus)
        row.addWidget(work.actions.button("commands.gamma"))
        self.rows = CommandRows(work.edits, faults)
        self.table = _table(self.rows)
        layout = QVBoxLayout(self)
        layout.addLayout(row)
        layout.addWidget(self.table, 1)
        self.setFocusProxy(self.table)
        self._connect()
        self._dock = panels.add("values", self)
        work.actions.bind("commands.type", self.start_typing, work.needs.utterance)
        work.actions.bind("commands.gamma", self.ask_gamma, work.needs.utterance)

    def ask_gamma(self) -> None:
        gamma, parameters = NumberBox("γ", GAMMA_LIMITS, step=0.05), self._document.parameters
        gamma.setValue(parameters.gamma)
        limited = combo_of((text, name) for name, text in _CONVENTIONS.items())
        limited.setCurrentText(_CONVENTIONS[parameters.convention])
        form = form_of(("γ", gamma), ("It limits", limited))
        if dialogs.confirm(self, "γ and Its Convention", form):
            chosen = replace(self._document.parameters, convention=limited.currentData())
            self._set("γ", replace(chosen, gamma=gamma.value()))

    def start_typing(self) -> None:
        bring_forward(self._dock)
        selected = self._document.selection.commands
        if selected:
            self.table.setFocus()
            cell = self.rows.index(self.rows.commands.index(selected[0]), ONSET)
            self.table.setCurrentIndex(cell)
            if not selected[0].locked:
                self.table.edit(cell)
        else:
            self.base.setFocus()
            self.base.selectAll()

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 61), 400)

    def showEvent(self, _: QShowEvent) -> None:
        self._follow()

    def _show_filled_columns(self) -> None:
        commands, table = self.rows.commands, self.table
        table.setColumnHidden(LINK, not any(command.link for command in commands))
        table.setColumnHidden(CERTAINTY, all(command.certainty is None for command in commands))
        latest = f"-{self._document.utterance.duration:.3f}0"
        for column in (ONSET, OFFSET):
            table.setColumnWidth(column, self.fontMetrics().horizontalAdvance(latest) + _PADDING)

    def _connect(self) -> None:
        document = self._document
        self.base.valueChanged.connect(
            lambda hertz: self._set("Fb", editing.with_base(document.parameters, hertz))
        )
        self.alpha.valueChanged.connect(self._set_alpha)
        self.beta.valueChanged.connect(self._set_beta)
        self.rows.said.connect(self._work.notices.say)
        self.table.selectionModel().selectionChanged.connect(self._select_rows)
        document.changed.connect(self._follow)

    def _set(self, name: str, parameters: Parameters) -> None:
        self._work.edits.set_parameters(f"Set {name}", parameters, repeats=True)

    # Auto PAC would otherwise put its own α and β back.
    def _set_alpha(self, alpha: float) -> None:
        self._set("α", editing.with_alpha(self._document.parameters, alpha))
        self._work.fit_settings.change(alpha=alpha)

    def _set_beta(self, beta: float) -> None:
        self._set("β", editing.with_beta(self._document.parameters, beta))
        self._work.fit_settings.change(beta=beta)

    def _select_rows(self) -> None:
        if self._is_following:
            return
        rows = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        commands = tuple(self.rows.commands[row] for row in rows)
        self._document.select(Selection(commands))
        if len(commands) == 1:
            self._work.timeline.reveal(*editing.span_of(commands[0]))

    def _follow(self) -> None:
        if not self.isVisible():
            return
        parameters, self._is_following = self._document.shown.parameters, True
        self.setEnabled(self._document.is_open)
        self.base.setEnabled(not parameters.base_locked)
        self.base.show_value(parameters.base_frequency)
        self.alpha.show_value(parameters.alpha)
        self.beta.show_value(parameters.beta)
        self.rows.follow()
        if not self._document.is_previewing:
            self._show_filled_columns()
            self._show_selection()
        self._is_following = False

    def _show_selection(self) -> None:
        chosen, model = set(self._document.selection.commands), self.table.selectionModel()
        rows = [row for row, command in enumerate(self.rows.commands) if command in chosen]
        if rows == sorted(index.row() for index in model.selectedRows()):
            return
        selection, flag = QItemSelection(), QItemSelectionModel.SelectionFlag
        for row in rows:
            selection.select(self.rows.index(row, KIND), self.rows.index(row, CERTAINTY))
        model.select(selection, flag.ClearAndSelect)
        if rows:
            model.setCurrentIndex(self.rows.index(rows[0], ONSET), flag.NoUpdate)


class _RoomyEditors(QStyledItemDelegate):
    """A cell is too narrow to type in, and would show only the end of its number."""

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, _: Index) -> None:
        place, viewport = option.rect, editor.parentWidget()
        assert viewport is not None
        width = max(place.width(), editor.fontMetrics().horizontalAdvance("-000.0000") + 8)
        left = min(place.left(), viewport.width() - width)
        editor.setGeometry(left, place.top(), width, place.height())


def _table(rows: CommandRows) -> QTableView:
    table = QTableView(showGrid=False, wordWrap=False)
    table.setAccessibleName("Commands")
    table.setModel(rows)
    table.setItemDelegate(_RoomyEditors(table))
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    header = table.horizontalHeader()
    header.setHighlightSections(False)
    for column, widest in _WIDEST.items():
        header.resizeSection(column, table.fontMetrics().horizontalAdvance(widest) + _PADDING)
    header.moveSection(LINK, ONSET)
    header.moveSection(header.visualIndex(LOCK), CERTAINTY)
    return table
