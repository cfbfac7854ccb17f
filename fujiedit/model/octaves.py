"""Finding the stretches of an F0 track that look like octave errors."""

from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.model.track import F0Track

# In octaves: no voice jumps this far from one frame to the next.
_JUMP = 0.45
# In octaves: how far from the speech around it a stretch lies to be suspect, without a jump at
# its edge and with one.
_FAR, _FAR_AFTER_JUMP = 0.85, 0.55
_CONTEXT_SECONDS = 1.0
_LONGEST_ERROR_SECONDS = 0.5
_NEIGHBOUR_GAP_SECONDS = 0.06


@dataclass(frozen=True)
class OctaveSuspect:
    """The frames from `start` to `end`, and the factor (0.5 or 2) that would put them in line."""

    start: float
    end: float
    factor: float


def octave_suspects(track: F0Track) -> list[OctaveSuspect]:
    """Return the short stretches that lie about an octave from their context, in time order."""
    times, octaves = track.voiced_times, track.voiced_log_f0 / np.log(2)
    gaps, jumps = np.diff(times), abs(np.diff(octaves)) > _JUMP
    cuts = np.flatnonzero(jumps | (gaps > 1.5 * track.step)) + 1
    abrupt = np.concatenate([[False], jumps & (gaps < _NEIGHBOUR_GAP_SECONDS), [False]])
    suspects = []
    for first, stop in zip([0, *cuts], [*cuts, len(times)], strict=True):
        if first == stop or times[stop - 1] - times[first] > _LONGEST_ERROR_SECONDS:
            continue
        context = _context(times, octaves, first, stop)
        if len(context) <= stop - first:
            continue
        distance = np.median(octaves[first:stop]) - np.median(context)
        if abs(distance) > (_FAR_AFTER_JUMP if abrupt[first] or abrupt[stop] else _FAR):
            factor = 0.5 if distance > 0 else 2.0
            suspects.append(OctaveSuspect(float(times[first]), float(times[stop - 1]), factor))
    return suspects


def _context(times: Floats, octaves: Floats, first: int, stop: int) -> Floats:
    low = times.searchsorted(times[first] - _CONTEXT_SECONDS)
    high = times.searchsorted(times[stop - 1] + _CONTEXT_SECONDS)
    return np.concatenate([octaves[low:first], octaves[stop:high]])
