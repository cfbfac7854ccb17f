"""The tracker's other candidates, drawn as rings in the F0 lane while F0 is mended."""

import math

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from fujiedit.gui import theme
from fujiedit.gui.lanes.drags import Pointer
from fujiedit.gui.lanes.lane import REACH, Lane
from fujiedit.model.arrays import Floats
from fujiedit.model.recording import Recording
from fujiedit.pitch.autocorrelation import Candidates
from fujiedit.pitch.candidates import WEAKEST_CANDIDATE
from fujiedit.pitch.tracker import f0_candidates

# In seconds. In a wider view the rings would run together.
_WIDEST_VIEW = 8.0
# Candidates are found, and kept, for pieces of so many seconds.
_PIECE = 2
# Rings are drawn in classes of strength: the least strength of each, and its opacity.
_CLASSES = ((WEAKEST_CANDIDATE, 0.2), (0.5, 0.45), (0.75, 0.9))
# A candidate within this share of a frame's F0 is that F0.
_SAME = 0.03


class PitchCandidates:
    def __init__(self, lane: Lane) -> None:
        self._lane, self._document = lane, lane.document
        self._recording: Recording | None = None
        self._pieces: dict[int, Candidates] = {}

    def are_shown(self) -> bool:
        start, end = self._lane.timeline.view
        has_sound = self._document.recording is not None
        return self._lane.context.mends_f0 and has_sound and end - start <= _WIDEST_VIEW

    def paint(self, painter: QPainter, stretch: tuple[float, float]) -> None:
        if not self.are_shown():
            return
        lane, (times, hertz, strength) = self._lane, self._in_view()
        is_needed = (times >= stretch[0]) & (times <= stretch[1])
        radius = float(np.clip(0.004 * lane.pixels_per_second, 1.2, 3.0))
        classes = np.digitize(strength, [least for least, _ in _CLASSES]) - 1
        places = np.column_stack([lane.x_of(times), lane.y_of(np.log(hertz))])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for number, (_, opacity) in enumerate(_CLASSES):
            painter.setPen(theme.pen(theme.tint(lane.colours.accent, opacity)))
            for x, y in places[is_needed & (classes == number)].tolist():
                painter.drawEllipse(QPointF(x, y), radius, radius)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def at(self, pointer: Pointer, reach: float = REACH) -> tuple[float, float, float] | None:
        """Return the time, F0 and strength of the nearest candidate within `reach` pixels."""
        lane, (times, hertz, strength) = self._lane, self._in_view()
        distances = np.hypot(lane.x_of(times) - pointer.x, lane.y_of(np.log(hertz)) - pointer.y)
        if not (distances <= reach).any():
            return None
        index = distances.argmin()
        return float(times[index]), round(float(hertz[index]), 2), float(strength[index])

    def _in_view(self) -> tuple[Floats, Floats, Floats]:
        recording, track = self._document.recording, self._document.shown.track
        if recording is not self._recording:
            self._recording, self._pieces = recording, {}
        start, end = self._lane.timeline.view
        if recording is None or track is None or not self.are_shown():
            return np.empty(0), np.empty(0), np.empty(0)
        start, end = max(start, recording.start), min(end, recording.duration)
        numbers = range(int(start // _PIECE), math.ceil(end / _PIECE))
        pieces = [self._piece(recording, number) for number in numbers]
        if not pieces:
            return np.empty(0), np.empty(0), np.empty(0)
        times = np.concatenate([piece.times for piece in pieces])
        f0 = np.concatenate([piece.f0 for piece in pieces])
        strength = np.concatenate([piece.strength for piece in pieces])
        low, high = np.exp(self._lane.value_range)
        shown = (strength >= WEAKEST_CANDIDATE) & (f0 > low) & (f0 < high)
        shown &= abs(f0 - track.f0_at(times)[:, None]) > _SAME * f0
        shown &= ((times >= start) & (times <= end))[:, None]
        return times[shown.nonzero()[0]], f0[shown], strength[shown]

    def _piece(self, recording: Recording, number: int) -> Candidates:
        if number not in self._pieces:
            start = number * _PIECE
            self._pieces[number] = f0_candidates(recording, start, start + _PIECE - 0.005)
        return self._pieces[number]
