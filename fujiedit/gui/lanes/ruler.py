"""The time axis under the lanes, with the times of the cursor or the selection."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from fujiedit.gui.lanes.canvas import AXIS_WIDTH, round_ticks
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.lane import Lane

_PIXELS_PER_TICK = 70


class Ruler(Lane):
    title = "Time"
    shows_boundaries = False

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self.setFixedHeight(self.fontMetrics().height() + 8)

    def paint_axis(self, painter: QPainter) -> None:
        painter.setPen(self.colours.faint)
        painter.drawText(
            QRectF(0, 0, AXIS_WIDTH, self.height()), Qt.AlignmentFlag.AlignCenter, "Time (s)"
        )

    def backdrop_inputs(self) -> tuple[object, ...]:
        return (self.timeline.passage,)

    def paint_backdrop(self, painter: QPainter) -> None:
        if passage := self.timeline.passage:
            left, right = (min(max(self.x_of(time), 0), self.width()) for time in passage)
            painter.fillRect(QRectF(left, 0, right - left, 3), self.colours.selection)
        painter.setPen(self.colours.faint)
        for time, text in round_ticks(*self.timeline.view, self.width() / _PIXELS_PER_TICK):
            x = round(self.x_of(time))
            painter.drawLine(QLineF(x, 0, x, 3))
            if AXIS_WIDTH + 12 < x < self.width() - 12:
                painter.drawText(
                    QRectF(x - 40, 3, 80, self.height() - 3), Qt.AlignmentFlag.AlignCenter, text
                )
        if stretch := self.timeline.selection:
            start, end = stretch
            text = f"{start:.3f} – {end:.3f}  ({end - start:.3f} s)"
            self.paint_badge(painter, text, stretch)
