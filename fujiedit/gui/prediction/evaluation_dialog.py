"""The table of a cross-validation."""

import math
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QTreeWidgetItem,
    QWidget,
)

from fujiedit.corpus.tables import check_table_path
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
        buttons, _ = dialogs.save_and_close(self, "Save as CSV…", self._save)
        buttons.button(buttons.StandardButton.Close).setDefault(True)
        dialogs.stack(self, self.table, notes_box(evaluation.notes), buttons)
        self.resize(920, 640)

    def _save(self) -> None:
        suggestion = self._folder / "evaluation.csv"
        if path := dialogs.file_to_write(self, "Save as CSV", suggestion, "Tables (*.csv)"):
            with dialogs.telling_errors(self):
                check_table_path(path)
                write_csv(path, self._evaluation.header, self._evaluation.rows)


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "–" if math.isnan(value) else f"{value:g}"
