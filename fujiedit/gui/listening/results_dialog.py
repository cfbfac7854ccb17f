"""An experiment's results: the plot, its table, and ways to take them away."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs, theme
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.results_figure import MEASURE_TITLES, results_picture, write_results_figure
from fujiedit.listening.summary import Estimate, summarize, write_summary

_PLOT_PIXELS = (780, 330)
_NARROWEST_COLUMN = 100
_COLUMNS = ("Stimulus", "Answer", "Trials", "Estimate", "95% CI", "p", "Median RT (s)")


class ResultsDialog(QDialog):
    """Raises FujieditError if there are no answers to show."""

    def __init__(self, parent: QWidget, experiment: Experiment) -> None:
        everybody = summarize(experiment)
        super().__init__(parent)
        self.summary = everybody
        self.setWindowTitle(f"Results of {experiment.path.stem}")
        self.resize(_PLOT_PIXELS[0], 640)
        self.who = QComboBox()
        self.who.setAccessibleName("Participant")
        self.who.addItems([f"Everybody ({len(everybody.participants)})", *everybody.participants])
        self.plot, self.notes = QLabel(), dialogs.plain_label(wrap=True)
        self.plot.setAccessibleName("Plot of the table below")
        self.table = QTableWidget(0, len(_COLUMNS))
        self.table.setAccessibleName("Results")
        self.table.setHorizontalHeaderLabels(_headings(experiment))
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setMinimumSectionSize(_NARROWEST_COLUMN)
        header.setStretchLastSection(True)
        is_naming = experiment.design.task == "identification"
        self.table.setColumnHidden(_COLUMNS.index("Answer"), not is_naming)
        self.table.setColumnHidden(_COLUMNS.index("p"), not experiment.task.compares)
        row = QHBoxLayout()
        row.addWidget(self.who)
        row.addStretch()
        for text, run in (
            ("Save Table…", lambda: self._save("Table", "CSV (*.csv)", ".csv")),
            ("Save Plot…", lambda: self._save("Plot", "Figures (*.pdf *.svg *.png)", ".pdf")),
            ("Close", self.reject),
        ):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(run)
            row.addWidget(button)
        layout = QVBoxLayout(self)
        for widget in (self.plot, self.table, self.notes):
            layout.addWidget(widget)
        layout.addLayout(row)
        self.who.currentIndexChanged.connect(self._choose)
        self._show()

    def _choose(self, index: int) -> None:
        self.summary = summarize(self.summary.experiment, self.who.currentText() if index else None)
        self._show()

    def _show(self) -> None:
        colours, scale = theme.colours(), self.devicePixelRatioF()
        picture = results_picture(
            self.summary, _PLOT_PIXELS, scale=scale, ink=colours.ink, paper=colours.paper
        )
        pixmap = QPixmap.fromImage(QImage.fromData(picture))
        pixmap.setDevicePixelRatio(scale)
        self.plot.setPixmap(pixmap)
        self.table.setRowCount(len(self.summary.estimates))
        for row, estimate in enumerate(self.summary.estimates):
            for column, text in enumerate(_cells(estimate)):
                self.table.setItem(row, column, QTableWidgetItem(text))
        notes = [f"{note}." for note in self.summary.notes[:4]]
        if len(self.summary.participants) > 1:
            notes.append("The intervals pool everybody's answers as if they were independent.")
        self.notes.setText(" ".join(notes))

    def _save(self, what: str, kinds: str, suffix: str) -> None:
        source = self.summary.experiment.path
        suggestion = source.with_name(f"{source.stem}-summary{suffix}")
        if path := dialogs.file_to_write(self, f"Save {what}", suggestion, kinds):
            try:
                if what == "Table":
                    write_summary(self.summary, path)
                elif notes := write_results_figure(self.summary, path):
                    dialogs.tell(self, f"The plot is saved, but {notes[0]}.")
            except FujieditError as error:
                dialogs.tell(self, dialogs.sentence(error))


def _headings(experiment: Experiment) -> list[str]:
    own = {
        "Stimulus": "Pair" if experiment.task.compares else "Stimulus",
        "Estimate": MEASURE_TITLES[experiment.design.task],
    }
    return [own.get(column, column) for column in _COLUMNS]


def _cells(estimate: Estimate) -> list[str]:
    p = estimate.p
    return [
        estimate.item,
        estimate.measure,
        str(estimate.n),
        f"{estimate.estimate:.2f}",
        "" if math.isnan(estimate.low) else f"{estimate.low:.2f} to {estimate.high:.2f}",
        "" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}",
        f"{estimate.median_reaction_time:.2f}",
    ]
