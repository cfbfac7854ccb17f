"""Mending F0 from the tracker's candidates: voicing a stretch, or taking the next up or down."""

import numpy as np

from fujiedit.model.arrays import Floats, nearest, runs
from fujiedit.model.track import FRAME_STEP, F0Track, PitchSettings
from fujiedit.pitch.autocorrelation import Candidates, best_path

# The user has said that there is voice, so a much weaker period will do than in measuring.
WEAKEST_CANDIDATE = 0.25
# In octaves: a candidate this close to the present F0 is that same one.
_SAME_CANDIDATE = 0.08
# The merit that a candidate loses for each octave from where F0 is expected.
_COST_PER_OCTAVE = 0.15
# Fewer frames in a row are periodic by chance.
_SHORTEST_RUN = 3


def voiced_from(candidates: Candidates, track: F0Track, times: Floats) -> Floats:
    """Return the smoothest F0 through the candidates at a run of frames, or 0 where there is none.

    It passes through the frames that are voiced already, and prefers the height of the F0 around.
    """
    f0, merit = _at(candidates, times)
    merit += PitchSettings().octave_cost * np.log2(np.maximum(f0, 1) / 100)
    if track.voiced.any():
        expected = np.exp(np.interp(times, track.voiced_times, track.voiced_log_f0))
        distances = abs(np.log2(np.maximum(f0, 1) / expected[:, None]))
        # The stretch may have been missed just because it is far from the rest.
        merit -= _COST_PER_OCTAVE / 2 * np.minimum(distances, 1)
    known = track.f0_at(times)
    f0[known > 0] = 0
    f0[known > 0, 0], merit[known > 0, 0] = known[known > 0], 2
    path = _path(f0, merit, np.full(len(times), WEAKEST_CANDIDATE))
    for first, stop in runs(path > 0):
        if stop - first < min(_SHORTEST_RUN, len(times)):
            path[first:stop] = 0
    return path


def next_candidates(candidates: Candidates, times: Floats, now: Floats, direction: int) -> Floats:
    """Return the smoothest F0 through the candidates above (1) or below (-1) the present F0.

    It is 0 at the frames that have none.
    """
    f0, merit = _at(candidates, times)
    octaves = direction * np.log2(np.maximum(f0, 1) / now[:, None])
    f0[octaves < _SAME_CANDIDATE] = 0
    # Every frame that has a candidate is to take one, and the nearer ones come first.
    return _path(f0, merit - 3 * _COST_PER_OCTAVE * octaves, np.full(len(times), -10.0))


def _at(candidates: Candidates, times: Floats) -> tuple[Floats, Floats]:
    """Return the F0 and strength of the candidates that count. A file's frames may lie between."""
    if not len(candidates.times):
        return np.zeros((len(times), 1)), np.zeros((len(times), 1))
    rows = nearest(candidates.times, times)
    is_near = abs(candidates.times[rows] - times)[:, None] <= FRAME_STEP
    counts = is_near & (candidates.strength[rows] >= WEAKEST_CANDIDATE)
    return candidates.f0[rows] * counts, candidates.strength[rows] * counts


def _path(f0: Floats, merit: Floats, unvoiced_merit: Floats) -> Floats:
    return best_path(f0, merit, unvoiced_merit, FRAME_STEP, PitchSettings()).round(2)
