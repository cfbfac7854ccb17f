"""Drawing the overlays, in the same way in every lane, with a legend."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from fujiedit.extraction.stages import Curve
from fujiedit.gui import theme
from fujiedit.gui.lanes.canvas import AXIS_WIDTH, Canvas
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters

_STYLES = (
    Qt.PenStyle.SolidLine,
    Qt.PenStyle.DashLine,
    Qt.PenStyle.DotLine,
    Qt.PenStyle.DashDotLine,
)
_LONGEST_NAME_PIXELS = 200

Legend = list[tuple[str, QPen]]


def version_pens(lane: Canvas) -> list[tuple[str, Parameters, QPen]]:
    """Return each overlaid version with its pen. Dashes tell them apart."""
    return [
        (name, parameters, theme.pen(lane.colours.ink, 1, _STYLES[1 + index % 3]))
        for index, (name, parameters) in enumerate(lane.context.overlays.versions)
    ]


def plot_versions(lane: Canvas, values_of: Callable[[Parameters, Floats], Floats]) -> Legend:
    times, versions = lane.curve_times(), version_pens(lane)
    for _, parameters, pen in versions:
        lane.plot(times, values_of(parameters, times), pen)
    return [(name, pen) for name, _, pen in versions]


def curves_in(lane: Canvas, kind: str) -> list[Curve]:
    return [curve for curve in lane.context.overlays.curves if curve.lane == kind]


def plot_stage_curves(lane: Canvas, kind: str) -> Legend:
    """Plot the lines among a lane's stage curves. `paint_stage_points` does the rest."""
    legend = []
    for index, curve in enumerate(c for c in curves_in(lane, kind) if not c.as_points):
        pen = theme.pen(lane.colours.notice, 1.5, _STYLES[index % len(_STYLES)])
        part = lane.in_view(curve.times)
        stride = max(1, len(curve.times[part]) // (2 * lane.width()))
        lane.plot(curve.times[part][::stride], curve.values[part][::stride], pen)
        legend.append((curve.name, pen))
    points = [curve for curve in curves_in(lane, kind) if curve.as_points]
    return legend + [(curve.name, dot_pen(lane.colours.notice, 7)) for curve in points]


def paint_stage_points(lane: Canvas, painter: QPainter, kind: str) -> None:
    for curve in curves_in(lane, kind):
        if curve.as_points:
            part = lane.in_view(curve.times)
            # Many dots are data, and must not hide the commands; few are landmarks.
            is_dense = len(curve.times[part]) > lane.width() / 20
            pen = dot_pen(lane.colours.notice, 2.5 if is_dense else 7)
            lane.paint_points(painter, curve.times[part], curve.values[part], pen)


def dot_pen(colour: str, diameter: float) -> QPen:
    pen = theme.pen(colour, diameter)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    return pen


def paint_legend(lane: Canvas, painter: QPainter, legend: Legend) -> None:
    """Paint names and samples in a row at the lane's top right. The first may find no room."""
    metrics, right = painter.fontMetrics(), lane.width() - 6.0
    height, middle = metrics.height() + 2, metrics.height() / 2 + 3
    for name, pen in reversed(legend):
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, _LONGEST_NAME_PIXELS)
        is_dot = pen.capStyle() == Qt.PenCapStyle.RoundCap
        sample, width = 8 if is_dot else 20, metrics.horizontalAdvance(text)
        left = right - width - sample - 5
        plate = QRectF(left - 6, 2, right - left + 12, height)
        if plate.left() < AXIS_WIDTH:
            return
        painter.fillRect(plate, theme.tint(lane.colours.paper, 0.8))
        painter.setPen(pen)
        if is_dot:
            painter.drawPoint(QPointF(left + sample / 2, middle))
        else:
            painter.drawLine(QLineF(left, middle, left + sample, middle))
        painter.setPen(lane.colours.faint)
        painter.drawText(
            QRectF(right - width, 2, width + 2, height), Qt.AlignmentFlag.AlignVCenter, text
        )
        right = left - 12
