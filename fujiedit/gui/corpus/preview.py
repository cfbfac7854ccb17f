"""A dialog's choices beside a picture of the figure that they give."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QPixmap, QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs
from fujiedit.gui.forms import scrolling
from fujiedit.gui.jobs import Jobs

_PICTURE = QSize(640, 470)
_TYPING_PAUSE_MS = 250
_DRAWING = "Drawing the preview"


class PreviewedForm(QWidget):
    """A subclass calls `lay_out` with its choices, and `redraw` whenever they change."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs, self._worker = jobs, jobs.spare_worker()
        self.picture = dialogs.plain_label("Drawing…", wrap=True)
        self.picture.setAccessibleName("Preview")
        self.picture.setFixedSize(_PICTURE)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notes = dialogs.plain_label(wrap=True)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._timer = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._timer.timeout.connect(self._start)

    def draw(self, pixels: int) -> None:
        """`submit` the job for a picture of so many pixels across, to end in `show_picture`."""
        raise NotImplementedError

    def lay_out(self, form: QWidget, *, lines_of_notes: int = 2) -> None:
        area = scrolling(form)
        area.setFixedWidth(form.minimumSizeHint().width() + 60)
        self.notes.setMinimumHeight(lines_of_notes * self.fontMetrics().lineSpacing())
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(area, 0, 0, 2, 1)
        grid.addWidget(self.picture, 0, 1)
        grid.addWidget(self.notes, 1, 1)
        self._start()

    def showEvent(self, event: QShowEvent) -> None:
        # Qt would keep the dialog to two thirds of a small screen, and cut the picture.
        self.window().setMinimumSize(self.window().minimumSizeHint())

    def redraw(self) -> None:
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        self._jobs.cancel(_DRAWING, gently=True)

    def submit(self, then: Callable[[Any], None], job: Callable[..., Any], *args: Any) -> None:
        self.stop()
        self._jobs.submit(
            _DRAWING,
            job,
            *args,
            then=then,
            failed=self._show_error,
            worker=self._worker,
            shown=False,
        )

    def show_picture(self, result: tuple[bytes, list[str]]) -> None:
        picture, ratio = QPixmap(), self.devicePixelRatioF()
        picture.loadFromData(result[0])
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaled(_PICTURE * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        picture.setDevicePixelRatio(ratio)
        self.picture.setPixmap(picture)
        self.notes.setText(" ".join(dialogs.sentence(n[:1].upper() + n[1:]) for n in result[1]))

    def _start(self) -> None:
        self.draw(round(2 * _PICTURE.width() * self.devicePixelRatioF()))

    def _show_error(self, error: FujieditError) -> None:
        self.picture.setText(dialogs.sentence(error))
        self.notes.clear()
