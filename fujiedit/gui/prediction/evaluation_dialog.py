"""The table of a cross-validation."""

import math
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fujiedit.corpus.tables import check_table_path
from fujiedit.errors import FujieditError
from fujiedit.formats.spreadsheet import write_csv
from fujiedit.gui import dialogs
from fujiedit.gui.forms import flat_list
from fujiedit.gui.prediction.forms import notes_box
from fujiedit.prediction.evaluation import Evaluation


class EvaluationDialog(QDialog):
    def __init__(self, parent: QWidget, folder: Path, evaluation: Evaluation) -> None:
        super().__init__(parent)
        self.setWindowTitle("Evaluation")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._folder, self._evaluation = folder, evaluation
        self.table = flat_list("Measures", ["", *evaluation.columns])
        self.table.setAlternatingRowColors(True)
        self.table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        items = [self.table.headerItem()]
        for row in evaluation.rows:
            items.append(QTreeWidgetItem(self.table, [_cell(value) for value in row]))
        for item in items:
            for column in range(1, len(evaluation.header)):
                right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                item.setTextAlignment(column, right)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        save = buttons.addButton("Save as CSV…", QDialogButtonBox.ButtonRole.ActionRole)
        save.clicked.connect(self._save)
        layout = QVBoxLayout(self)
        for widget in (self.table, notes_box(evaluation.notes), buttons):
            layout.addWidget(widget)
        self.resize(920, 640)

    def _save(self) -> None:
        suggestion = self._folder / "evaluation.csv"
        if path := dialogs.file_to_write(self, "Save as CSV", suggestion, "Tables (*.csv)"):
            try:
                check_table_path(path)
                write_csv(path, self._evaluation.header, self._evaluation.rows)
            except FujieditError as error:
                dialogs.tell(self, dialogs.sentence(error))


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "–" if math.isnan(value) else f"{value:g}"
