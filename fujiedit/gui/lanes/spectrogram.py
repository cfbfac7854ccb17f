"""Spectrograms: a broad-band lane, and the narrow-band picture behind the F0 points."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QImage, QPainter

from fujiedit.gui.lanes.canvas import Canvas, round_ticks
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.lane import Lane
from fujiedit.model.arrays import Floats
from fujiedit.model.spectrum import spectrogram

_BROAD_WINDOW = 0.006
_HIGHEST_HERTZ = 5000.0
_RANGE_DB = 45.0
_MOST_ROWS, _MOST_COLUMNS = 200, 1200
_REST_MS = 60


class SpectrogramPicture:
    """A lane's picture. While the view moves, the old one is stretched until the view rests."""

    def __init__(
        self, lane: Canvas, window: float, hertz_of: Callable[[Floats], Floats], opacity: float
    ) -> None:
        self._lane, self._window, self._hertz_of, self._opacity = lane, window, hertz_of, opacity
        self.image: QImage | None = None
        self._made_for: tuple[object, ...] = ()
        self._corners = (0.0, 0.0, 0.0, 0.0)
        self._timer = QTimer(lane, singleShot=True, interval=_REST_MS)
        self._timer.timeout.connect(self._make)

    def paint(self, painter: QPainter) -> None:
        lane = self._lane
        if self._made_for != self._wanted():
            self._timer.start()
        if self.image is not None and self._made_for[0] is lane.document.recording:
            start, end, low, high = self._corners
            place = lane.plot_rect
            place.setCoords(lane.x_of(start), lane.y_of(high), lane.x_of(end), lane.y_of(low))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(place, self.image)

    def put_away(self) -> None:
        """Do not make a picture that was asked for, since it is no longer shown."""
        self._timer.stop()

    @property
    def identity(self) -> int:
        return self.image.cacheKey() if self.image else 0

    def _wanted(self) -> tuple[object, ...]:
        lane = self._lane
        frame = lane.size(), lane.timeline.view, lane.value_range, lane.colours
        return lane.document.recording, *frame

    def _make(self) -> None:
        lane, recording = self._lane, self._lane.document.recording
        if recording is None:
            return
        (start, end), (low, high) = lane.timeline.view, lane.value_range
        rows, columns = min(lane.height(), _MOST_ROWS), min(lane.width(), _MOST_COLUMNS)
        times = start + (np.arange(columns) + 0.5) / columns * (end - start)
        hertz = self._hertz_of(high - (np.arange(rows) + 0.5) / rows * (high - low))
        # Speech falls by about 6 dB an octave, which would leave the upper formants unseen.
        tilt = 10 * np.log10(1 + (hertz[:, None] / 500) ** 2)
        levels = spectrogram(recording, times, hertz, self._window) + tilt
        darkness = np.clip(1 + (levels - max(levels.max(), -60)) / _RANGE_DB, 0, 1) ** 1.5
        pixels = np.empty((rows, columns, 4), np.uint8)
        ink = QColor(lane.colours.ink)
        pixels[..., :3] = ink.red(), ink.green(), ink.blue()
        pixels[..., 3] = 255 * self._opacity * darkness
        self.image = QImage(pixels.data, columns, rows, QImage.Format.Format_RGBA8888).copy()
        self._made_for, self._corners = self._wanted(), (start, end, low, high)
        lane.refresh()


class SpectrogramLane(Lane):
    title = "Spectrogram"
    share = 20

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self.picture = SpectrogramPicture(self, _BROAD_WINDOW, lambda hertz: hertz, 1.0)

    def is_wanted(self) -> bool:
        is_on = self.context.preferences.get("view.spectrogram", False)
        return is_on and self.document.recording is not None

    def fitted_range(self) -> tuple[float, float]:
        recording = self.document.recording
        return 0.0, min(_HIGHEST_HERTZ, recording.rate / 2) if recording else _HIGHEST_HERTZ

    def axis_title(self) -> str:
        return "kHz"

    def ticks(self) -> Sequence[tuple[float, str]]:
        kilohertz = round_ticks(0, self.value_range[1] / 1000, self.height() / 20)
        return [(1000 * value, text) for value, text in kilohertz]

    def ground_inputs(self) -> tuple[object, ...]:
        return self.document.recording, self.picture.identity

    def paint_image(self, painter: QPainter) -> None:
        self.picture.paint(painter)
