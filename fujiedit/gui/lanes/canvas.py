"""How a lane is drawn: pyqtgraph curves between a cached backdrop and a painted foreground."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap, QResizeEvent

from fujiedit.gui import theme
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.model.arrays import Floats

# One width for all lanes keeps them aligned to the pixel.
AXIS_WIDTH = 66
# Beyond this many seconds in view the curves zigzag, and smooth thick lines become slow.
_WIDEST_SMOOTH_VIEW = 25.0
_PIXELS_PER_SAMPLE = 2
_LEAST_VISIBLE_PIXELS = 0.002
# In seconds: no curve of the model has a peak narrow enough to hide between such samples.
_RANGE_STEP = 0.02


class _Curve(pg.PlotCurveItem):
    """A curve that claims the lane's whole view, since finding its own bounds slows a drag.

    The lane tells it the view. pyqtgraph's `viewRect()` would not do: it is cached and goes
    stale, and Qt skips an item whose bounds are off the screen.
    """

    _view = QRectF()

    def cover(self, view: QRectF) -> None:
        if view != self._view:
            self.prepareGeometryChange()
            self._view = view

    def boundingRect(self) -> QRectF:
        return self._view


class Canvas(pg.GraphicsView):
    """A subclass lists what its layers depend on, and each is redrawn only when that changes."""

    title: ClassVar[str] = ""
    shows_boundaries: ClassVar[bool] = True
    # If so, a step of a drag repaints only the strip in which the curves have moved.
    foreground_follows_curves: ClassVar[bool] = False

    def __init__(self, context: LaneContext) -> None:
        self.box: Any = None
        super().__init__(background=None)
        self.context, self.document, self.timeline = context, context.document, context.timeline
        self.colours = theme.colours()
        self.value_range = (-1.0, 1.0)
        self._ground: QPixmap | None = None
        self._backdrop, self._backdrop_is_stale = QPixmap(), True
        self._range_inputs: tuple[object, ...] = ()
        self._ground_inputs: tuple[object, ...] = ()
        self._backdrop_inputs: tuple[object, ...] = ()
        self._content_inputs: tuple[object, ...] = ()
        self._curves: list[Any] = []
        self._plotted: list[tuple[Floats, Floats]] = []
        self._was_previewing = False
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.addItem(self.box)
        self.setAccessibleName(self.title)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        context.changed.connect(self.refresh)
        self.document.opened.connect(self._forget_range)

    def is_wanted(self) -> bool:
        """Say whether the lane has a place in the window now."""
        return True

    def fitted_range(self) -> tuple[float, float]:
        """Return the lowest and highest value to show. It is not asked for during a drag."""
        return 0.0, 1.0

    def ground_inputs(self) -> tuple[object, ...]:
        """Return what the image and the axis depend on. They outlast a change of the selection."""
        return ()

    def backdrop_inputs(self) -> tuple[object, ...]:
        return ()

    def content_inputs(self) -> tuple[object, ...]:
        return ()

    def ticks(self) -> Sequence[tuple[float, str]]:
        """Return the values and texts of the left axis."""
        return ()

    def paint_image(self, painter: QPainter) -> None:
        """Paint what lies beneath even the selection."""

    def paint_backdrop(self, painter: QPainter) -> None:
        """Paint what stays still while a command is dragged."""

    def paint_axis(self, painter: QPainter) -> None:
        painter.setPen(self.colours.faint)
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        for value, text in self.ticks():
            y = self.y_of(value)
            if 7 < y < self.height() - 7:
                painter.drawText(QRectF(0, y - 9, AXIS_WIDTH - 7, 18), right, text)
                painter.drawLine(QLineF(AXIS_WIDTH - 4, y, AXIS_WIDTH, y))
        painter.setPen(self.title_colour())
        painter.rotate(-90)
        place = QRectF(-self.height(), 2, self.height(), 20)
        title = self.axis_title()
        # In a low lane, the unit or symbol goes first, and then the letters get smaller.
        if painter.fontMetrics().horizontalAdvance(title) > self.height():
            title, font = title.split()[0], painter.font()
            share = (self.height() - 2) / painter.fontMetrics().horizontalAdvance(title)
            font.setPointSizeF(font.pointSizeF() * min(max(share, 0.6), 1))
            painter.setFont(font)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, title)

    def axis_title(self) -> str:
        return self.title

    def title_colour(self) -> str:
        return self.colours.faint

    def plot_curves(self) -> None:
        """Call `plot` for each curve."""

    def paint_foreground(self, painter: QPainter) -> None:
        """Paint what lies over the curves."""

    @property
    def plot_rect(self) -> QRectF:
        return QRectF(AXIS_WIDTH, 0, max(self.width() - AXIS_WIDTH, 1), max(self.height(), 1))

    @property
    def pixels_per_second(self) -> float:
        start, end = self.timeline.view
        return max(self.width() - AXIS_WIDTH, 1) / (end - start)

    def x_of(self, time: Any) -> Any:
        return AXIS_WIDTH + (time - self.timeline.view[0]) * self.pixels_per_second

    def y_of(self, value: Any) -> Any:
        low, high = self.value_range
        return (high - value) / (high - low) * self.height()

    def time_at(self, x: float) -> float:
        return self.timeline.view[0] + (x - AXIS_WIDTH) / self.pixels_per_second

    def value_at(self, y: float) -> float:
        low, high = self.value_range
        return high - y / max(self.height(), 1) * (high - low)

    def curve_times(self) -> Floats:
        """Return the times at which to sample a curve for this view."""
        count = int(self.plot_rect.width()) // _PIXELS_PER_SAMPLE + 2
        return np.linspace(*self.timeline.view, count)

    def in_view(self, times: Floats) -> slice:
        """Return the part of rising times that is in view, with one more on either side."""
        first, stop = times.searchsorted(self.timeline.view)
        return slice(max(int(first) - 1, 0), int(stop) + 1)

    def plot(self, times: Any, values: Any, pen: QPen, *, smooth: bool = True) -> None:
        """Draw a curve, reusing the items of the last frame."""
        if len(self._plotted) == len(self._curves):
            self._curves.append(_Curve())
            self.box.addItem(self._curves[-1], ignoreBounds=True)
        smooth = smooth and self.timeline.view[1] - self.timeline.view[0] < _WIDEST_SMOOTH_VIEW
        pen = theme.curve_pen(pen, self)
        if not smooth:
            pen.setWidth(1)
        curve = self._curves[len(self._plotted)]
        is_thick = pen.widthF() > 1 and pen.style() == Qt.PenStyle.SolidLine
        curve.setSegmentedLineMode("on" if is_thick else "off")
        curve.cover(self.box.viewRect())
        curve.setData(times, values, pen=pen, antialias=smooth, connect="finite")
        curve.show()
        self._plotted.append((times, values))

    def are_crowded(self, count: int) -> bool:
        """Say whether so many points are too many to be drawn one by one."""
        return count > 4 * self.width()

    def paint_points(self, painter: QPainter, times: Floats, values: Floats, pen: QPen) -> None:
        # A long recording has many points to a pixel, and one of them is enough.
        places = np.round(np.column_stack([self.x_of(times), self.y_of(values)]), 1)
        if self.are_crowded(len(places)):
            places = np.unique(np.round(places / 2).view(np.complex128)).view(float) * 2
            places = places.reshape(-1, 2)
        else:
            pen.setCapStyle(Qt.PenCapStyle.RoundCap)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen)
        if len(places):
            painter.drawPoints(_polygon(places))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def paint_strokes(self, painter: QPainter, xs: Floats, ys: Floats) -> None:
        """Join each pair of points by a line, quickly."""
        painter.strokePath(pg.arrayToQPath(xs, ys, connect="pairs"), painter.pen())

    def paint_area(self, painter: QPainter, xs: Floats, ys: Floats, colour: QColor) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon(_polygon(np.column_stack([xs, ys])))

    def paint_badge(self, painter: QPainter, text: str, span: tuple[float, float]) -> None:
        """Paint a text on a plate at the top of the lane, over a stretch of time."""
        left, right = (min(max(self.x_of(time), AXIS_WIDTH), self.width()) for time in span)
        metrics, room = painter.fontMetrics(), self.width() - AXIS_WIDTH - 16
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
        plate = QRectF(0, 1, metrics.horizontalAdvance(text) + 12, metrics.height() + 1)
        wanted = (left + right - plate.width()) / 2
        plate.moveLeft(max(AXIS_WIDTH + 2, min(wanted, self.width() - plate.width() - 2)))
        painter.setPen(theme.pen(self.colours.rule))
        painter.setBrush(theme.tint(self.colours.paper, 0.95))
        painter.drawRoundedRect(plate, 3, 3)
        painter.setPen(self.colours.ink)
        painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, text)

    def refresh(self) -> None:
        """Bring the lane up to date, doing only what has become necessary."""
        if self.isHidden():
            return
        self.colours = theme.colours()
        range_inputs = (self.document.viewed, self.document.recording, self.context.overlays.all)
        if range_inputs != self._range_inputs:
            self._range_inputs, self.value_range = range_inputs, self.fitted_range()
        ratio = self.devicePixelRatioF()
        frame = (self.size(), ratio, self.timeline.view, self.value_range, self.colours)
        shown = self.document.shown
        guide = self.context.tiers.guide if self.shows_boundaries else None
        ground = (frame, shown.start, shown.duration, guide, *self.ground_inputs())
        if ground != self._ground_inputs:
            self._ground = None
        backdrop = (ground, self.timeline.anchor, self.timeline.cursor, *self.backdrop_inputs())
        if backdrop != self._backdrop_inputs:
            self._backdrop_is_stale = True
            self.viewport().update()
        # Also kept if they are only equal, since the same objects compare at once next time.
        self._ground_inputs, self._backdrop_inputs = ground, backdrop
        content = (frame, *self.content_inputs())
        was_previewing, self._was_previewing = self._was_previewing, self.document.is_previewing
        if content == self._content_inputs:
            self._content_inputs = content
            return
        if content[:1] != self._content_inputs[:1]:
            self.box.setGeometry(self.plot_rect)
            self.box.setRange(xRange=self.timeline.view, yRange=self.value_range, padding=0)
        self._content_inputs, earlier, self._plotted = content, self._plotted, []
        self.plot_curves()
        for curve in self._curves[len(self._plotted) :]:
            curve.hide()
        is_step = was_previewing and self.document.is_previewing and self.foreground_follows_curves
        self.viewport().update(self._moved_strip(earlier) if is_step else self.rect())

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.box is not None:
            self.refresh()

    def event(self, event: QEvent) -> bool:
        # The window has moved to a screen with other pixels.
        if event.type() == QEvent.Type.DevicePixelRatioChange and self.box is not None:
            self.refresh()
        return super().event(event)

    def drawBackground(self, painter: QPainter, _: QRectF) -> None:
        if self._backdrop_is_stale:
            self._renew_backdrop()
        painter.drawPixmap(0, 0, self._backdrop)

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        painter.setClipRect(self.plot_rect, Qt.ClipOperation.IntersectClip)
        painter.setFont(self.font())
        self.paint_foreground(painter)

    def _moved_strip(self, earlier: list[tuple[Floats, Floats]]) -> QRect:
        """Return the part of the lane in which the curves differ from earlier ones, or else all."""
        if [len(times) for times, _ in earlier] != [len(times) for times, _ in self._plotted]:
            return self.rect()
        # Qt starts a dashed curve's pattern anew at the edge of what it repaints.
        pens = [curve.opts["pen"] for curve in self._curves[: len(self._plotted)]]
        if any(pen.style() != Qt.PenStyle.SolidLine for pen in pens):
            return self.rect()
        xs: list[float] = []
        for (_, old), (times, new) in zip(earlier, self._plotted, strict=True):
            moved = times[abs(self.y_of(new) - self.y_of(old)) > _LEAST_VISIBLE_PIXELS]
            xs += list(self.x_of(moved[[0, -1]])) if len(moved) else []
        if not xs:
            return self.rect()
        margin = 4 * _PIXELS_PER_SAMPLE
        return QRect(int(min(xs)) - margin, 0, int(max(xs) - min(xs)) + 2 * margin, self.height())

    def _forget_range(self) -> None:
        self._range_inputs, self.value_range = (), (0.0, 1e-6)

    def _painted_ground(self) -> QPixmap:
        pixmap = QPixmap(self.size() * self.devicePixelRatioF())
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        pixmap.fill(self.colours.paper)
        with QPainter(pixmap) as painter:
            painter.setFont(self.font())
            self._paint_in_plot(painter, self.paint_image, self._paint_time_marks)
            painter.setPen(self.colours.rule)
            painter.drawLine(AXIS_WIDTH - 1, 0, AXIS_WIDTH - 1, self.height())
            self.paint_axis(painter)
        return pixmap

    def _renew_backdrop(self) -> None:
        if self._ground is None:
            self._ground = self._painted_ground()
        self._backdrop, self._backdrop_is_stale = self._ground.copy(), False
        with QPainter(self._backdrop) as painter:
            painter.setFont(self.font())
            self._paint_in_plot(painter, self._paint_selection, self.paint_backdrop)

    def _paint_in_plot(self, painter: QPainter, *layers: Callable[[QPainter], None]) -> None:
        plot = self.plot_rect
        for layer in layers:
            painter.save()
            painter.setClipRect(plot)
            layer(painter)
            painter.restore()

    def _paint_time_marks(self, painter: QPainter) -> None:
        shown, faint = self.document.shown, self.colours.faint
        for outside in ((-np.inf, shown.start), (shown.duration, np.inf)):
            self._shade(painter, outside, theme.tint(faint, 0.07))
        if self.shows_boundaries:
            pen = theme.pen(theme.tint(faint, 0.22))
            self._rule(painter, self.visible_boundaries().tolist(), pen)

    def _paint_selection(self, painter: QPainter) -> None:
        if stretch := self.timeline.selection:
            self._shade(painter, stretch, theme.tint(self.colours.selection, 0.2))
            self._rule(painter, stretch, theme.pen(self.colours.selection))
        else:
            pen = theme.pen(self.colours.faint, 1, Qt.PenStyle.DashLine)
            self._rule(painter, [self.timeline.cursor], pen)

    def _shade(self, painter: QPainter, span: tuple[float, float], colour: QColor) -> None:
        left, right = (min(max(self.x_of(time), 0), self.width()) for time in span)
        painter.fillRect(QRectF(left, 0, right - left, self.height()), colour)

    def _rule(self, painter: QPainter, times: Sequence[float], pen: QPen) -> None:
        xs, width, height = self.x_of(np.array(times)).round().tolist(), self.width(), self.height()
        painter.setPen(pen)
        painter.drawLines([QLineF(x, 0, x, height) for x in xs if 0 < x < width])

    def visible_boundaries(self) -> Floats:
        """Return the guide tier's boundaries in view, unless they are too dense to use."""
        guide = self.context.tiers.guide
        times = guide.boundaries[self.in_view(guide.boundaries)] if guide else np.empty(0)
        return times if len(times) < self.width() / 8 else np.empty(0)


def _polygon(places: Floats) -> Any:
    polygon = pg.functions.create_qpolygonf(len(places))
    pg.functions.ndarray_from_qpolygonf(polygon)[:] = places
    return polygon


def range_times(start: float, end: float, most: int) -> Floats:
    """Return the times at which to sample a curve for its lowest and highest value."""
    return np.linspace(start, end, int(min(max((end - start) / _RANGE_STEP, 0) + 2, most)))


def steady_range(
    current: tuple[float, float], needed: tuple[float, float], margin: float
) -> tuple[float, float]:
    """Keep a lane's range while it holds what is needed and is not far too wide.

    A scale that changed after every drag would move the handles from under the pointer.
    """
    (low, high), (lowest, highest) = current, needed
    room = margin * (highest - lowest)
    holds = low <= lowest - room / 4 and highest + room / 4 <= high
    if holds and high - low < 1.5 * (highest - lowest + 2 * room):
        return current
    return lowest - room, highest + room


def round_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    """Return at most `most` round values between two limits, with their texts."""
    least_step = (high - low) / max(most, 1)
    decade = 10 ** np.floor(np.log10(least_step))
    step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least_step)
    values = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
    return [(float(value), f"{value + 0:g}".replace("-", "−")) for value in values]
