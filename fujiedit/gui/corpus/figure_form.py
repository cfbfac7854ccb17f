"""The choices for a figure, beside a picture of what they give."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QPixmap, QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from fujiedit.corpus.figure_options import MOST_OVERLAYS, FigureOptions
from fujiedit.errors import FujieditError
from fujiedit.formats.figures import FIGURE_SUFFIXES
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.choices import NameChoice, Scope, combo_of, form_of
from fujiedit.gui.forms import SettingsForm, scrolling
from fujiedit.gui.window import MainWindow
from fujiedit.gui.worker import Job, Worker

_PICTURE = QSize(640, 470)
_TYPING_PAUSE_MS = 250
_PREFERENCE = "corpus.figure"


class FigureForm(QWidget):
    """It starts from what the window shows: the selected stretch, the tiers and the overlays."""

    def __init__(self, window: MainWindow, worker: Worker, scope: Scope) -> None:
        super().__init__()
        self._preferences, self._worker = window.preferences, worker
        self._utterance = utterance = window.document.utterance
        self._job: Job | None = None
        start, end = (
            (round(t, 2) for t in span) if (span := window.timeline.selection) else (None, None)
        )
        options = window.preferences.get_settings(_PREFERENCE, FigureOptions())
        self.looks = SettingsForm(replace(options, start=start, end=end))
        self.format = combo_of((suffix[1:].upper(), suffix) for suffix in FIGURE_SUFFIXES)
        names = [tier.name for tier in utterance.tiers]
        self.tiers = NameChoice(names, [names[index] for index in window.tiers.shown])
        others = [
            version.name for version in utterance.versions if version.name != utterance.active
        ]
        overlaid = [name for name, _ in window.overlays.versions if name in others]
        self.overlays = NameChoice(others, overlaid[:MOST_OVERLAYS])
        lists = [("Tiers", self.tiers), ("Overlay", self.overlays)]
        rows = [(label, choice) for label, choice in lists if choice.count()]
        form = form_of(("Files", scope), ("Format", self.format), *rows, ("", self.looks))
        area = scrolling(form)
        area.setFixedWidth(form.minimumSizeHint().width() + 60)
        self.picture = dialogs.plain_label("Drawing…", wrap=True)
        self.picture.setAccessibleName("Preview")
        self.picture.setFixedSize(_PICTURE)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notes = dialogs.plain_label(wrap=True)
        self.notes.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(area, 0, 0, 2, 1)
        grid.addWidget(self.picture, 0, 1)
        grid.addWidget(self.notes, 1, 1)
        self._timer = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._timer.timeout.connect(self._draw)
        for part in (self.looks, self.tiers, self.overlays):
            part.changed.connect(self._timer.start)
        self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        # Qt would keep the dialog to two thirds of a small screen, and cut the picture.
        self.window().setMinimumSize(self.window().minimumSizeHint())

    def options(self) -> FigureOptions:
        is_all = len(self.tiers.ticked()) == self.tiers.count()
        tiers = None if is_all else self.tiers.ticked()
        return replace(self.looks.value(), tiers=tiers, overlays=self.overlays.ticked())

    def remember(self) -> None:
        """Keep what belongs to the publication, and not what belongs to this utterance."""
        own: dict[str, Any] = dict.fromkeys(("start", "end", "lowest_f0", "highest_f0"))
        self._preferences.set_settings(_PREFERENCE, replace(self.looks.value(), title="", **own))

    def stop(self) -> None:
        self._timer.stop()
        if self._job is not None:
            self._job.abandon()

    def _draw(self) -> None:
        self.stop()
        pixels = round(2 * _PICTURE.width() * self.devicePixelRatioF())
        self._job = self._worker.submit(jobs.preview, self._utterance, self.options(), pixels)
        self._job.finished.connect(self._show)
        self._job.failed.connect(self._show_error)

    def _show(self, result: tuple[bytes, list[str]]) -> None:
        picture, ratio = QPixmap(), self.devicePixelRatioF()
        picture.loadFromData(result[0])
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaled(_PICTURE * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        picture.setDevicePixelRatio(ratio)
        self.picture.setPixmap(picture)
        self.notes.setText(" ".join(dialogs.sentence(n[:1].upper() + n[1:]) for n in result[1]))

    def _show_error(self, error: Exception) -> None:
        if not isinstance(error, FujieditError):
            raise error
        self.picture.setText(dialogs.sentence(error))
        self.notes.clear()
