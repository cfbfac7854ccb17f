"""Finding octave errors by continuity: a high accent is reached gradually, an error by a leap."""

from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats, runs
from fujiedit.model.track import FRAME_STEP, F0Track

_SHIFTS = np.array([0.0, -1.0, 1.0])
# In octaves: no voice jumps this far from one frame to the next.
_LEAP = 0.3
# In octaves: the usual change across a gap is the first, plus the second for each second of it.
_USUAL_CHANGE, _USUAL_SPEED = 0.12, 1.5
# In octaves: how far F0 usually lies from the speaker's median.
_USUAL_SPREAD = 0.4
# The cost of shifting a piece, and of each second of it.
_SHIFT_COST, _SHIFT_COST_PER_SECOND = 4.0, 30.0
# Creak and consonants make leaps too, so none costs more than this.
_WORST_JOIN = 11.0
# A shift's cost per second counts only this much when likely errors are listed for the user. A
# person will judge each, so longer stretches are offered than a fit would shift unasked.
_SUSPECT_CAUTION = 0.5


@dataclass(frozen=True)
class OctaveSuspect:
    """The frames from `start` to `end`, and the factor (0.5 or 2) that would put them in line."""

    start: float
    end: float
    factor: float


def octave_suspects(track: F0Track) -> list[OctaveSuspect]:
    """Return the stretches that would fit their neighbours better an octave away, in time order."""
    times = track.voiced_times
    if not len(times):
        return []
    shifts = octave_shifts(times, track.voiced_log_f0, step=track.step, caution=_SUSPECT_CAUTION)
    suspects = [
        OctaveSuspect(float(times[first]), float(times[stop - 1]), 2.0**shift)
        for shift in (-1, 1)
        for first, stop in runs(shifts == shift)
    ]
    return sorted(suspects, key=lambda suspect: suspect.start)


def octave_shifts(
    times: Floats, log_f0: Floats, *, step: float = FRAME_STEP, caution: float = 1.0
) -> Floats:
    """Return for each voiced frame the octaves to add: 0, -1 or 1.

    The F0 is cut at gaps and leaps, and the pieces are shifted to the likeliest whole contour.
    """
    octaves = (log_f0 - np.median(log_f0)) / np.log(2)
    cuts = np.flatnonzero((np.diff(times) > 1.5 * step) | (abs(np.diff(octaves)) > _LEAP)) + 1
    firsts, lasts = np.append(0, cuts), np.append(cuts, len(times)) - 1
    lengths = lasts - firsts + 1
    levels = np.add.reduceat(octaves, firsts) / lengths
    own = 0.5 * ((levels[:, None] + _SHIFTS) / _USUAL_SPREAD) ** 2
    own += abs(_SHIFTS) * (_SHIFT_COST + caution * _SHIFT_COST_PER_SECOND * step * lengths[:, None])
    changes = octaves[cuts] - octaves[cuts - 1]
    usual = _USUAL_CHANGE + _USUAL_SPEED * (times[cuts] - times[cuts - 1])
    # By cut, shift after it, and shift before it.
    joins = (
        0.5 * ((changes[:, None, None] + _SHIFTS[:, None] - _SHIFTS) / usual[:, None, None]) ** 2
    )
    joins = np.minimum(joins, _WORST_JOIN)

    costs, origins = own[0], []
    for ways in joins + own[1:, :, None]:
        ways += costs
        origins.append(ways.argmin(axis=1))
        costs = ways.min(axis=1)
    path = [costs.argmin()]
    for origin in reversed(origins):
        path.append(origin[path[-1]])
    return _SHIFTS[path[::-1]].repeat(lengths)
