"""The preview of a continuum: every step's contour over the measured F0."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QPaintEvent

from fujiedit.gui import theme
from fujiedit.gui.timeline import Span
from fujiedit.listening.continuum import Step
from fujiedit.model.track import F0Track
from fujiedit.praat.resynthesis import HIGHEST_F0

_POINTS = 600
_MOST_CURVES = 60
_TICKS_HZ = (20, 30, 40, 50, 60, 70, 80, 100, 120, 150, 200, 250, 300, 400, 500, 700, 1000, 2000)


class Fan(pg.PlotWidget):
    def __init__(self, track: F0Track) -> None:
        colours = theme.colours()
        super().__init__(background=colours.paper, enableMenu=False)
        self.setAccessibleName("The contours of all steps")
        self.setMinimumSize(560, 220)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self._track, self._pen_ratio = track, 0.0
        for side, title in (("left", "F0 (Hz)"), ("bottom", "Time (s)")):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colours.rule)
            axis.setTextPen(colours.faint)
            axis.setLabel(title)
        self.getAxis("left").setTicks([[(np.log(hz), str(hz)) for hz in _TICKS_HZ]])
        self.measured = self.plot(
            pen=None, symbol="o", symbolSize=3, symbolPen=None, symbolBrush=colours.faint
        )
        self.curves, self.chosen = self.plot(antialias=True), self.plot(antialias=True)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Only now is it known which screen the dialog is on, and it may have moved since.
        if self._pen_ratio != self.devicePixelRatioF():
            self._pen_ratio, colours = self.devicePixelRatioF(), theme.colours()
            self.curves.setPen(theme.curve_pen(theme.pen(theme.tint(colours.phrase, 0.7)), self))
            self.chosen.setPen(theme.curve_pen(theme.pen(colours.model, 2), self))
        super().paintEvent(event)

    def show_steps(self, steps: Sequence[Step], chosen: int, span: Span) -> None:
        """Draw the steps, or an even sample of very many, with one of them standing out."""
        times = np.linspace(*span, _POINTS)
        shown = np.unique(np.linspace(0, len(steps) - 1, min(len(steps), _MOST_CURVES)).round())
        with np.errstate(over="ignore"):
            melodies = [steps[int(n)].melody(times) for n in (*shown, chosen) if steps]
        curves = np.log(np.reshape(melodies, (-1, _POINTS)).clip(1, 2 * HIGHEST_F0))
        fan = curves[:-1]
        joined = np.tile(times < times[-1], len(fan))
        self.curves.setData(np.tile(times, len(fan)), fan.ravel(), connect=joined)
        self.chosen.setData(times[: curves[-1:].size], curves[-1:].ravel())
        inside = slice(*self._track.voiced_times.searchsorted(span))
        self.measured.setData(self._track.voiced_times[inside], self._track.voiced_log_f0[inside])
        self.setXRange(*span, padding=0.01)
