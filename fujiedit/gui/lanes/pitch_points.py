"""The measured points in the F0 lane, and the mouse that mends them."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from fujiedit.gui import theme
from fujiedit.gui.document import Selection
from fujiedit.gui.lanes.drags import Drag, EditDrag, Pointer
from fujiedit.gui.lanes.lane import REACH, Lane
from fujiedit.gui.lanes.layer import Layer, Span
from fujiedit.gui.lanes.pitch_candidates import PitchCandidates
from fujiedit.model.arrays import Floats, Mask, nearest
from fujiedit.model.f0_mending import with_frames_between
from fujiedit.model.track import F0_LIMITS, F0Track
from fujiedit.model.utterance import Utterance

# In pixels: how far inside the lane a point beyond the axis is marked.
_EDGE = 4


class PitchPoints:
    """A point that the user has unvoiced stays as a pale dot, so that it can be restored.

    A point beyond the axis is a triangle at the lane's edge, and can be picked there.
    """

    def __init__(self, lane: Lane) -> None:
        self._lane, self._document = lane, lane.document
        self.box: QRectF | None = None
        self.candidates = PitchCandidates(lane)
        self._layer = Layer(lane)
        self._measurement: F0Track | None = None

    def paint(self, painter: QPainter) -> None:
        """After a correction or a new selection, only the points around it are drawn anew."""
        lane, document, track = self._lane, self._document, self._document.shown.track
        if track is None:
            return
        if self._measurement is None or not track.shares_measurement(self._measurement):
            self._measurement = track
        part, selected = lane.in_view(track.times), np.zeros(len(track.times), bool)
        selected[list(document.selection.frames)] = True
        inputs: tuple[object, ...] = document.recording, lane.context.mends_f0
        items: dict[Hashable, Span] = {}
        if lane.are_crowded(len(track.times[part])):
            inputs += track, document.selection.frames
        else:
            inputs += (self._measurement,)
            marked = part.start + np.flatnonzero(track.corrected[part] | selected[part])
            looks = (track.times, track.f0, track.corrected, selected)
            for look in zip(*(values[marked].tolist() for values in looks), strict=True):
                items[look] = look[0], look[0]
        self._layer.paint_items(painter, inputs, items, partial(self._draw, track, selected))

    def paint_box(self, painter: QPainter) -> None:
        if self.box is not None:
            painter.setPen(theme.pen(self._lane.colours.selection))
            painter.setBrush(theme.tint(self._lane.colours.selection, 0.12))
            painter.drawRect(self.box)

    def hover(self, pointer: Pointer) -> tuple[Qt.CursorShape, str]:
        if candidate := self._candidate_at(pointer):
            _, hertz, strength = candidate
            hint = f"Click to take this candidate: {hertz:.1f} Hz, of strength {strength:.2f}."
            return Qt.CursorShape.PointingHandCursor, hint
        if self._frame_at(pointer) is None:
            hint = "Drag a box around F0 points, or over a gap. A double click sets a point."
            return Qt.CursorShape.CrossCursor, hint
        return Qt.CursorShape.SizeVerCursor, "Drag to move the selected points up or down."

    def click(self, pointer: Pointer) -> None:
        if candidate := self._candidate_at(pointer):
            self._set_point("Take Candidate", *candidate[:2])
            return
        frame = self._frame_at(pointer)
        kept = set(self._document.selection.frames) if pointer.shift else set()
        self._lane.timeline.set_cursor(pointer.time)
        frames = kept if frame is None else kept ^ {frame}
        self._document.select(Selection(frames=tuple(sorted(frames))))

    def double_click(self, pointer: Pointer) -> None:
        utterance = self._document.utterance
        if (
            self._frame_at(pointer) is None
            and utterance.start <= pointer.time <= utterance.duration
        ):
            hertz = float(np.clip(round(math.exp(pointer.value), 2), *F0_LIMITS))
            self._set_point("Set F0 Point", pointer.time, hertz)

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

        return EditDrag(self._lane.context.edits, "Drag F0 Points", step)

    def _draw(self, track: F0Track, selected: Mask, painter: QPainter, stretch: Span) -> None:
        lane, colours, in_view = self._lane, self._lane.colours, self._lane.in_view(track.times)
        first, stop = track.times.searchsorted(stretch).tolist()
        part = slice(max(first, in_view.start), min(stop, in_view.stop))
        size = float(np.clip(2.2 + 0.5 * track.step * lane.pixels_per_second, 2.4, 5.5))
        f0, measured, corrected = track.f0[part], track.measured[part], track.corrected[part]

        def dots(which: Mask, hertz: Floats, colour: str, opacity: float, grow: float) -> None:
            if not (shown := which & (hertz > 0)).any():
                return
            pen = theme.pen(theme.tint(colour, opacity), size + grow)
            times, values = track.times[part][shown], np.log(hertz[shown])
            is_beyond = _drawn_at(lane, values) != values
            lane.paint_points(painter, times[~is_beyond], values[~is_beyond], pen)
            if is_beyond.any():
                self._paint_beyond(painter, times[is_beyond], values[is_beyond], pen)

        self.candidates.paint(painter, stretch)
        dots(selected[part], np.where(f0 > 0, f0, measured), colours.selection, 0.9, 6)
        dots(corrected, measured, colours.faint, 0.35, 0)
        dots(~corrected, f0, colours.ink, 0.85, 0)
        # Qt smooths wholly opaque dots in batches, which a strip would cut at other places.
        dots(corrected, f0, colours.notice, 0.99, 1)

    def _set_point(self, name: str, time: float, hertz: float) -> None:
        utterance = self._document.utterance
        if utterance.track is None:
            return
        reach = utterance.track.step / 2
        track = with_frames_between(utterance.track, time - reach, time + reach)
        frame = int(nearest(track.times, time))
        mended = replace(utterance, track=track.with_corrections(np.array([frame]), hertz))
        self._lane.context.edits.apply(name, mended, selection=Selection(frames=(frame,)))

    def _candidate_at(self, pointer: Pointer) -> tuple[float, float, float] | None:
        """A point comes first, so that a click to select one changes nothing."""
        is_free = not pointer.shift and self._frame_at(pointer) is None
        return self.candidates.at(pointer) if is_free else None

    def _paint_beyond(self, painter: QPainter, times: Floats, values: Floats, pen: QPen) -> None:
        lane, reach = self._lane, 1 + pen.widthF() / 2 / self._lane.devicePixelRatioF()
        places = np.column_stack([lane.x_of(times), lane.y_of(_drawn_at(lane, values))]).round()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(pen.color())
        for x, y in np.unique(places, axis=0).tolist():
            out = -reach if y < lane.height() / 2 else reach
            corners = (x, y + out), (x - reach, y - out), (x + reach, y - out)
            painter.drawPolygon([QPointF(*corner) for corner in corners])

    def _frame_at(self, pointer: Pointer) -> int | None:
        lane, track = self._lane, self._document.utterance.track
        if track is None:
            return None
        reach = REACH / lane.pixels_per_second
        frames = np.arange(*track.times.searchsorted([pointer.time - reach, pointer.time + reach]))
        frames = frames[_places(track)[frames] > 0]
        across = lane.x_of(track.times[frames]) - pointer.x
        distances = np.hypot(
            across, lane.y_of(_drawn_at(lane, np.log(_places(track)[frames]))) - pointer.y
        )
        return int(frames[distances.argmin()]) if (distances <= REACH).any() else None


class _BoxDrag:
    def __init__(self, points: PitchPoints, lane: Lane, track: F0Track, start: Pointer) -> None:
        self._points, self._lane, self._track, self._start = points, lane, track, start
        self._before = lane.document.selection
        self._span = (start.time, start.time)

    def move(self, pointer: Pointer) -> None:
        lane, start, track = self._lane, self._start, self._track
        corner = QPointF(lane.x_of(start.time), start.y)
        self._points.box = QRectF(corner, QPointF(pointer.x, pointer.y)).normalized()
        first, last = sorted((start.time, pointer.time))
        low, high = sorted((start.value, pointer.value))
        self._span, hertz = (first, last), _places(track)
        values = _drawn_at(lane, np.log(np.maximum(hertz, 1)))
        inside = (track.times >= first) & (track.times <= last) & (hertz > 0)
        inside &= (values >= low) & (values <= high)
        if start.shift:
            inside[list(self._before.frames)] = True
        lane.document.select(Selection(frames=tuple(np.flatnonzero(inside).tolist())))
        lane.viewport().update()

    def finish(self) -> None:
        self._remove_box()
        # A box over a gap selects that stretch of time, which can then be voiced.
        has_gap = not self._track.f0_at(np.linspace(*self._span)).all()
        if has_gap and not self._lane.document.selection.frames:
            self._lane.timeline.select(*self._span)

    def cancel(self) -> None:
        self._remove_box()
        self._lane.document.select(self._before)

    def _remove_box(self) -> None:
        self._points.box = None
        self._lane.viewport().update()


def _drawn_at(lane: Lane, values: Floats) -> Floats:
    """Return values of ln F0, with those beyond the axis brought to the lane's edge."""
    low, high = lane.value_range
    bottom, top = lane.value_at(lane.height() - _EDGE), lane.value_at(_EDGE)
    return np.where(values < low, bottom, np.where(values > high, top, values))


def _places(track: F0Track) -> Floats:
    """Return the frequency at which each frame can be picked, or 0."""
    return np.where(track.voiced, track.f0, track.measured)
