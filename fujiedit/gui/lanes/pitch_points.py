"""The measured points in the F0 lane, and the mouse that mends them."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from fujiedit.gui import theme
from fujiedit.gui.document import Selection
from fujiedit.gui.lanes.drags import Drag, EditDrag, Pointer
from fujiedit.gui.lanes.lane import REACH, Lane
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.track import F0_LIMITS, F0Track
from fujiedit.model.utterance import Utterance


class PitchPoints:
    """A point that the user has unvoiced stays as a pale dot, so that it can be restored."""

    def __init__(self, lane: Lane) -> None:
        self._lane, self._document = lane, lane.document
        self.box: QRectF | None = None

    def paint(self, painter: QPainter) -> None:
        lane, track = self._lane, self._document.shown.track
        if track is None:
            return
        part, colours = lane.in_view(track.times), lane.colours
        size = float(np.clip(2.2 + 0.5 * track.step * lane.pixels_per_second, 2.4, 5.5))
        selected = np.zeros(len(track.times), bool)
        selected[list(self._document.selection.frames)] = True

        def dots(which: Mask, hertz: Floats, colour: str, opacity: float, grow: float) -> None:
            shown = (which & (hertz > 0))[part]
            pen = theme.pen(theme.tint(colour, opacity), size + grow)
            lane.paint_points(painter, track.times[part][shown], np.log(hertz[part][shown]), pen)

        dots(selected, _places(track), colours.selection, 0.9, 6)
        dots(track.corrected, track.measured, colours.faint, 0.35, 0)
        dots(~track.corrected, track.f0, colours.ink, 0.85, 0)
        dots(track.corrected, track.f0, colours.notice, 1.0, 1)

    def paint_box(self, painter: QPainter) -> None:
        if self.box is not None:
            painter.setPen(theme.pen(self._lane.colours.selection))
            painter.setBrush(theme.tint(self._lane.colours.selection, 0.12))
            painter.drawRect(self.box)

    def hover(self, pointer: Pointer) -> tuple[Qt.CursorShape, str]:
        if self._frame_at(pointer) is None:
            return Qt.CursorShape.CrossCursor, "Drag a box around F0 points. Shift adds to them."
        return Qt.CursorShape.SizeVerCursor, "Drag to move the selected points up or down."

    def click(self, pointer: Pointer) -> None:
        frame = self._frame_at(pointer)
        kept = set(self._document.selection.frames) if pointer.shift else set()
        self._lane.timeline.set_cursor(pointer.time)
        frames = kept if frame is None else kept ^ {frame}
        self._document.select(Selection(frames=tuple(sorted(frames))))

    def grab_at(self, pointer: Pointer) -> Drag | None:
        utterance, frame = self._document.utterance, self._frame_at(pointer)
        track = utterance.track
        if track is None:
            return None
        if frame is None or pointer.shift:
            return _BoxDrag(self, self._lane, track, pointer)
        selection = self._document.selection
        if frame not in selection.frames:
            selection = Selection(frames=(frame,))
        frames = np.array(selection.frames)
        frames = frames[_places(track)[frames] > 0]

        def step(now: Pointer) -> tuple[Utterance, Selection]:
            hertz = _places(track)[frames] * math.exp(now.value - pointer.value)
            moved = track.with_corrections(frames, np.clip(hertz.round(2), *F0_LIMITS))
            return replace(utterance, track=moved), selection

        return EditDrag(self._document, "Drag F0 Points", step)

    def _frame_at(self, pointer: Pointer) -> int | None:
        lane, track = self._lane, self._document.utterance.track
        if track is None:
            return None
        reach = REACH / lane.pixels_per_second
        frames = np.arange(*track.times.searchsorted([pointer.time - reach, pointer.time + reach]))
        frames = frames[_places(track)[frames] > 0]
        across = lane.x_of(track.times[frames]) - pointer.x
        distances = np.hypot(across, lane.y_of(np.log(_places(track)[frames])) - pointer.y)
        return int(frames[distances.argmin()]) if (distances <= REACH).any() else None


class _BoxDrag:
    def __init__(self, points: PitchPoints, lane: Lane, track: F0Track, start: Pointer) -> None:
        self._points, self._lane, self._track, self._start = points, lane, track, start
        self._before = lane.document.selection

    def move(self, pointer: Pointer) -> None:
        lane, start, track = self._lane, self._start, self._track
        corner = QPointF(lane.x_of(start.time), start.y)
        self._points.box = QRectF(corner, QPointF(pointer.x, pointer.y)).normalized()
        first, last = sorted((start.time, pointer.time))
        low, high = np.exp(sorted((start.value, pointer.value)))
        hertz = _places(track)
        inside = (track.times >= first) & (track.times <= last) & (hertz >= low) & (hertz <= high)
        if start.shift:
            inside[list(self._before.frames)] = True
        lane.document.select(Selection(frames=tuple(np.flatnonzero(inside).tolist())))
        lane.viewport().update()

    def finish(self) -> None:
        self._points.box = None
        self._lane.viewport().update()

    def cancel(self) -> None:
        self.finish()
        self._lane.document.select(self._before)


def _places(track: F0Track) -> Floats:
    """Return the frequency at which each frame can be picked, or 0."""
    return np.where(track.voiced, track.f0, track.measured)
