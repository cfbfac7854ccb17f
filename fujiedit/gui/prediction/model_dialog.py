"""A model's trees and importances, drawn as they are for print."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from fujiedit.errors import FujieditError
from fujiedit.formats.figures import figure_style
from fujiedit.gui import dialogs
from fujiedit.gui.prediction.forms import notes_box
from fujiedit.prediction.figures import save_figures, text_of, tree_figure
from fujiedit.prediction.summary import describe_voices
from fujiedit.prediction.training import Model

_DPI = 96
# With this many levels the importances are in sight too, on a small screen.
_FIRST_LEVELS, _MOST_LEVELS = 3, 7


class ModelDialog(QDialog):
    def __init__(self, parent: QWidget, folder: Path, model: Model, notes: Sequence[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Model: {model.settings.method}, {len(model.utterances)} utterances")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._folder, self._trees = folder, model.trees()
        self.titles = QListWidget()
        self.titles.setAccessibleName("What is predicted")
        self.titles.setFixedWidth(180)
        self.titles.addItems(list(self._trees))
        self.levels = QSpinBox(minimum=1, maximum=_MOST_LEVELS, value=_FIRST_LEVELS)
        self.levels.setAccessibleName("Levels shown")
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.picture.setAccessibleName("Tree and importances")
        self.picture.setStyleSheet("background: white")
        self._lay_out([*describe_voices(model), *notes])
        self.titles.currentRowChanged.connect(self._draw)
        self.levels.valueChanged.connect(self._draw)
        self.titles.setCurrentRow(0)

    def _lay_out(self, notes: Sequence[str]) -> None:
        area = QScrollArea(widgetResizable=True)
        area.setWidget(self.picture)
        buttons, _ = dialogs.save_and_close(self, "Save Figures…", self._save)
        levels = QHBoxLayout()
        levels.addWidget(dialogs.plain_label("Levels shown"))
        levels.addWidget(self.levels)
        grid = QGridLayout(self)
        grid.addWidget(self.titles, 0, 0)
        grid.addWidget(area, 0, 1)
        grid.addWidget(notes_box(notes), 1, 0, 1, 2)
        grid.addLayout(levels, 2, 0)
        grid.addWidget(buttons, 2, 1)
        grid.setColumnStretch(1, 1)
        self.resize(1200, 690)

    def _draw(self) -> None:
        title, trees = list(self._trees.items())[self.titles.currentRow()]
        with dialogs.waiting(), figure_style(text_of({title: trees})):
            figure = tree_figure(title, trees, levels=self.levels.value())
            figure.set_dpi(_DPI * self.devicePixelRatio())
            pixels, (width, height) = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
        picture = QPixmap.fromImage(QImage(pixels, width, height, QImage.Format.Format_RGBA8888))
        picture.setDevicePixelRatio(self.devicePixelRatio())
        self.picture.setPixmap(picture)

    def _save(self) -> None:
        suggestion, kinds = self._folder / "trees.pdf", "Figures (*.pdf *.svg *.png)"
        if path := dialogs.file_to_write(self, "Save Figures", suggestion, kinds):
            try:
                with dialogs.waiting():
                    notes = save_figures(self._trees, path, levels=self.levels.value())
            except FujieditError as error:
                notes = [str(error)]
            for note in notes:
                dialogs.tell(self, dialogs.sentence(note))
