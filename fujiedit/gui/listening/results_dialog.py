"""An experiment's results: the plot, its table, and ways to take them away."""

import math
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fujiedit.errors import counted
from fujiedit.gui import dialogs, theme
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.result_tables import (
    listeners_table,
    summary_table,
    trials_table,
    write_table,
)
from fujiedit.listening.results_figure import MEASURE_TITLES, results_picture, write_results_figure
from fujiedit.listening.summary import Estimate, summarize

_PLOT_PIXELS = (820, 330)
_NARROWEST_COLUMN = 80
_TABLES = {"Table": summary_table, "Trials": trials_table, "Listeners": listeners_table}
_MOST_NOTES = 3
_COLUMNS = ("Stimulus", "Answer", "Trials", "Listeners", "Estimate", "95% CI", "p", "Median RT (s)")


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
        for what in (*_TABLES, "Plot"):
            row.addWidget(dialogs.button(f"Save {what}…", partial(self._save, what)))
        row.addWidget(dialogs.button("Close", self.reject))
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
        self.table.setRowCount(len(self.summary.rows))
        for row, estimate in enumerate(self.summary.rows):
            for column, text in enumerate(_cells(estimate)):
                self.table.setItem(row, column, QTableWidgetItem(text))
        notes = [f"{note}." for note in self.summary.notes[:_MOST_NOTES]]
        if more := len(self.summary.notes[_MOST_NOTES:]):
            notes.append(f"Point here for {counted(more, 'more note')}.")
        self.notes.setToolTip(dialogs.plain_tip("\n".join(self.summary.notes)))
        if len(self.summary.participants) > 1:
            notes.append("The intervals treat the listeners as the sample.")
        self.notes.setText(" ".join(notes))

    def _save(self, what: str) -> None:
        suffix = ".csv" if what in _TABLES else ".pdf"
        kinds = "CSV (*.csv)" if what in _TABLES else "Figures (*.pdf *.svg *.png)"
        source = self.summary.experiment.path
        name = what.lower() if what in ("Trials", "Listeners") else "summary"
        suggestion = source.with_name(f"{source.stem}-{name}{suffix}")
        if path := dialogs.file_to_write(self, f"Save {what}", suggestion, kinds):
            with dialogs.telling_errors(self):
                if what in _TABLES:
                    write_table(self.summary, _TABLES[what], path)
                elif notes := write_results_figure(self.summary, path):
                    dialogs.tell(self, f"The plot is saved, but {notes[0]}.")


def _headings(experiment: Experiment) -> list[str]:
    own = {
        "Stimulus": "Pair" if experiment.task.compares else "Stimulus",
    }
    # Among an identification's proportions there may be boundaries and slopes.
    if experiment.design.task != "identification":
        own["Estimate"] = MEASURE_TITLES[experiment.design.task]
    return [own.get(column, column) for column in _COLUMNS]


def _cells(estimate: Estimate) -> list[str]:
    p, time = estimate.p, estimate.median_reaction_time
    figures = estimate.estimate, estimate.low, estimate.high
    digits = 3 if estimate.measure == "boundary" else 2
    value, low, high = ("?" if math.isnan(x) else f"{x:.{digits}f}" for x in figures)
    return [
        estimate.item,
        estimate.measure,
        str(estimate.n),
        str(estimate.listeners),
        value,
        "" if low == high == "?" else f"{low} to {high}",
        "" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}",
        "" if math.isnan(time) else f"{time:.2f}",
    ]
