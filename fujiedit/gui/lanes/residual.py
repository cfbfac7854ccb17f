"""What the model leaves unexplained: measured minus model F0, in semitones."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QPainter

from fujiedit.gui import theme
from fujiedit.gui.lanes.lane import Lane
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.contour import log_contour

_REACH_SEMITONES = 3.5


class ResidualLane(Lane):
    title = "Residual"
    share = 12
    menu = "f0"

    def is_wanted(self) -> bool:
        is_on = self.context.preferences.get("view.residual", False)
        return is_on and self.document.utterance.track is not None

    def axis_title(self) -> str:
        return "Δ (st)"

    def fitted_range(self) -> tuple[float, float]:
        return -_REACH_SEMITONES, _REACH_SEMITONES

    def ticks(self) -> Sequence[tuple[float, str]]:
        return (-2, "−2"), (0, "0"), (2, "2")

    def content_inputs(self) -> tuple[object, ...]:
        return self.document.shown.track, self.document.shown.parameters

    def paint_foreground(self, painter: QPainter) -> None:
        track = self.document.shown.track
        if track is None:
            return
        part = self.in_view(track.voiced_times)
        stride = max(1, len(track.voiced_times[part]) // self.width())
        times, measured = track.voiced_times[part][::stride], track.voiced_log_f0[part][::stride]
        errors = SEMITONES_PER_LN * (measured - log_contour(self.document.shown.parameters, times))
        ends = np.column_stack([np.zeros(len(times)), np.clip(errors, *self.value_range)]).ravel()
        painter.setPen(theme.pen(self.colours.faint))
        self.paint_strokes(painter, np.repeat(self.x_of(times), 2), self.y_of(ends))
