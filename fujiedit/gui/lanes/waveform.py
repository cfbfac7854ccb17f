"""The waveform, with the intensity over it and the name of its channel."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from fujiedit.gui import theme
from fujiedit.gui.lanes.canvas import round_ticks
from fujiedit.gui.lanes.context import INTENSITY, LaneContext
from fujiedit.gui.lanes.drags import Pointer
from fujiedit.gui.lanes.lane import Lane
from fujiedit.model.arrays import Floats
from fujiedit.model.spectrum import Envelope, intensity

# In dB: how far the lane reaches above the loudest moment, and its whole height.
_HEADROOM, _INTENSITY_RANGE = 4.0, 50.0
# In pixels from the left: where the pointer is on the channel's name.
_SIGN_REACH = 200


class WaveformLane(Lane):
    title = "Sound"
    share = 14

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self._envelope: Envelope | None = None
        self._intensity: tuple[Floats, Floats] | None = None
        self.channel_count = 1

    def is_wanted(self) -> bool:
        return self.document.recording is not None

    def fitted_range(self) -> tuple[float, float]:
        self._take_recording()
        reach = 1.08 * max(self._envelope.peak if self._envelope else 1.0, 1e-4)
        return -reach, reach

    def axis_title(self) -> str:
        return "dB" if self._shows_intensity() else self.title

    def title_colour(self) -> str:
        return self.colours.phrase if self._shows_intensity() else self.colours.faint

    def ticks(self) -> Sequence[tuple[float, str]]:
        if not self._shows_intensity():
            return ()
        top = self._top_level()
        levels = round_ticks(top - _INTENSITY_RANGE, top, max(self.height() / 18, 2.5))
        return [(float(self._place_of(np.array(level))), text) for level, text in levels]

    def ground_inputs(self) -> tuple[object, ...]:
        return (self._shows_intensity() and self._envelope,)

    def content_inputs(self) -> tuple[object, ...]:
        return self._envelope, self._shows_intensity(), self.channel_sign()

    def channel_sign(self) -> str:
        count, channel = self.channel_count, self.document.utterance.channel
        if count < 2:
            return ""
        return f"Mix of {count} channels" if channel is None else f"Channel {channel} of {count}"

    def paint_foreground(self, painter: QPainter) -> None:
        if sign := self.channel_sign():
            self.paint_badge(painter, sign, (-np.inf, -np.inf))

    def plot_curves(self) -> None:
        if self._envelope is not None:
            columns = round(self.plot_rect.width() * self.devicePixelRatioF())
            trace = self._envelope.trace(*self.timeline.view, columns)
            self.plot(*trace, theme.pen(self.colours.faint), smooth=False)
        if self._shows_intensity():
            times, levels = self.intensity_curve()
            part = self.in_view(times)
            stride = max(len(times[part]) // self.width(), 1)
            pen = theme.pen(self.colours.phrase, 2)
            self.plot(times[part][::stride], self._place_of(levels[part][::stride]), pen)

    def intensity_curve(self) -> tuple[Floats, Floats]:
        if self._intensity is None:
            assert self._envelope is not None
            self._intensity = intensity(self._envelope.recording)
        return self._intensity

    def hover(self, pointer: Pointer | None) -> tuple[Qt.CursorShape, str]:
        shape, hint = super().hover(pointer)
        usual = "Drag to select a stretch. The wheel scrolls, and with Ctrl it zooms."
        if pointer and pointer.x < _SIGN_REACH and self.channel_sign():
            usual = "Edit ▸ Pitch ▸ Channel chooses the channel that is shown, measured and played."
        elif pointer and self._shows_intensity() and len(self.intensity_curve()[0]):
            usual = f"Intensity {np.interp(pointer.time, *self.intensity_curve()):.1f} dB. {usual}"
        return shape, hint or (usual if pointer else "")

    def click(self, pointer: Pointer) -> None:
        self.deselect()
        super().click(pointer)

    def _shows_intensity(self) -> bool:
        return self._envelope is not None and self.context.shows_aid(INTENSITY)

    def _top_level(self) -> float:
        return float(self.intensity_curve()[1].max(initial=0)) + _HEADROOM

    def _place_of(self, levels: Floats) -> Floats:
        """Return the waveform's values at the height of some levels in dB."""
        low, high = self.value_range
        return high + (levels - self._top_level()) / _INTENSITY_RANGE * (high - low)

    def _take_recording(self) -> None:
        recording = self.document.recording
        if recording is not (self._envelope and self._envelope.recording):
            self._envelope = None if recording is None else Envelope(recording)
            self._intensity = None
