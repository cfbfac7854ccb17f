"""How far each voiced frame is to be believed."""

from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Mask, runs
from fujiedit.model.octaves import octave_shifts
from fujiedit.model.track import F0Track

# Consonants disturb F0 most at the edge of a voiced stretch: the weight there, and over how many
# frames it recovers.
_EDGE_WEIGHT, _EDGE_FRAMES = 0.8, 1.5
# In semitones: a second difference of this size marks F0 as rough, as in creak.
_ROUGH = 2.0
_ROUGHNESS_FRAMES = 5
_MENDED_WEIGHT = 0.2


@dataclass(frozen=True, eq=False)
class Evidence:
    """The voiced frames: rising times, ln F0 with octave errors mended, and weights up to 1."""

    times: Floats
    log_f0: Floats
    weights: Floats

    @property
    def trusted(self) -> Mask:
        """Which frames weigh at least half as much as the best: not creak, and not mended."""
        return self.weights >= 0.5 * self.weights.max()

    def between(self, start: float, end: float) -> "Evidence":
        frames = slice(*self.times.searchsorted([start, end]))
        return Evidence(self.times[frames], self.log_f0[frames], self.weights[frames])


def weigh(track: F0Track) -> Evidence:
    """Weigh a track that has a frame every 10 ms."""
    times, log_f0 = track.voiced_times, track.voiced_log_f0
    if not len(times):
        return Evidence(times, log_f0, np.ones(0))
    firsts, stops = runs(track.voiced).T
    frames, lengths = np.flatnonzero(track.voiced), stops - firsts
    depth = np.minimum(frames - firsts.repeat(lengths), stops.repeat(lengths) - 1 - frames)
    weights = 1 - (1 - _EDGE_WEIGHT) * np.exp(-depth / _EDGE_FRAMES)
    shifts = octave_shifts(times, log_f0)
    weights /= 1 + (_roughness(log_f0, depth > 0) / _ROUGH**2) ** 2
    weights[shifts != 0] *= _MENDED_WEIGHT
    return Evidence(times, log_f0 + shifts * np.log(2), weights)


def _roughness(log_f0: Floats, inside: Mask) -> Floats:
    """Return the mean square second difference around each frame, in semitones squared."""
    bends = np.diff(log_f0, 2, prepend=0.0, append=0.0) * SEMITONES_PER_LN * inside
    window, middle = np.ones(_ROUGHNESS_FRAMES), _ROUGHNESS_FRAMES // 2
    squares, counts = (np.convolve(x, window)[middle:-middle] for x in (bends**2, inside))
    return squares / np.maximum(counts, 1)
