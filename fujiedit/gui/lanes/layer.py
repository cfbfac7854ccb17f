"""Parts of a lane's backdrop that are slow to paint, kept as pictures with a clear ground.

The backdrop is put together anew whenever the cursor or the selection moves, but these need not be.
"""

from collections.abc import Callable, Hashable, Mapping
from math import inf

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPixmap

from fujiedit.gui.lanes.canvas import Canvas

Span = tuple[float, float]
# In pixels: how far the marks of an item may reach beyond its times.
_OVERHANG = 24


class Layer:
    """A picture that stands until its inputs, or the lane's size, axes or colours, change."""

    def __init__(self, lane: Canvas) -> None:
        self._lane, self._picture = lane, QPixmap()
        self._inputs: object = None
        self._items: Mapping[Hashable, Span] = {}

    def paint(self, painter: QPainter, inputs: object, draw: Callable[[QPainter], None]) -> None:
        self.paint_items(painter, inputs, {}, lambda own, _: draw(own))

    def paint_items(
        self,
        painter: QPainter,
        inputs: object,
        items: Mapping[Hashable, Span],
        draw: Callable[[QPainter, Span], None],
    ) -> None:
        """Paint items, each with its times. Only the strip where they have changed is drawn anew.

        `draw` is given a stretch of time, and must paint all that touches it.
        """
        lane = self._lane
        frame = (lane.size(), lane.devicePixelRatioF(), lane.timeline.view, lane.value_range)
        inputs = (frame, lane.colours, lane.font(), inputs)
        if inputs != self._inputs:
            self._picture = self._drawn(lambda own: draw(own, (-inf, inf)))
        elif changed := items.keys() ^ self._items.keys():
            spans = [items.get(key) or self._items[key] for key in changed]
            left, right = self._pixels((min(map(min, spans)), max(map(max, spans))))
            needed = lane.time_at(left - _OVERHANG), lane.time_at(right + _OVERHANG)
            # Drawn whole and then cut, since Qt starts a dashed line anew at a clipped edge.
            patch = self._drawn(lambda own: draw(own, needed))
            with QPainter(self._picture) as own:
                own.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
                own.setClipRect(QRect(left, 0, right - left, lane.height()))
                own.drawPixmap(0, 0, patch)
        self._inputs, self._items = inputs, items
        painter.drawPixmap(0, 0, self._picture)

    def _pixels(self, span: Span) -> tuple[int, int]:
        first, last = (min(max(self._lane.x_of(time), 0), self._lane.width()) for time in span)
        return round(first) - _OVERHANG, round(last) + _OVERHANG

    def _drawn(self, draw: Callable[[QPainter], None]) -> QPixmap:
        ratio = self._lane.devicePixelRatioF()
        picture = QPixmap(self._lane.size() * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setFont(self._lane.font())
            draw(painter)
        return picture
