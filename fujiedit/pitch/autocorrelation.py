"""F0 candidates and the best path through them, by Praat's method (Boersma 1993).

Praat itself takes one pitch range and one loudness for a whole sound. Here each frame has its own.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fujiedit.model.arrays import Floats, Samples
from fujiedit.model.track import PitchSettings
from fujiedit.pitch.low_band import WIDEST_RANGE, LowBand

_PERIODS_PER_WINDOW = 3
_MOST_CANDIDATES = 6
# Lags are computed this much finer than the samples, so that a parabola fits a peak closely.
_OVERSAMPLING = 2
# In seconds: the costs in the settings are meant for frames this far apart.
_STEP_OF_COSTS = 0.01
# Frames that are analysed together, which bounds the memory needed.
_BATCH = 200
# With no path to guide it, a frame needs this strength, and high candidates are favoured more.
_QUICK_STRENGTH, _QUICK_OCTAVE_COST = 0.55, 0.16


@dataclass(frozen=True, eq=False)
class Candidates:
    """A row of possible F0 values in Hz for each time, the likeliest first, filled up with 0.

    `strength` is the autocorrelation at each one's period: 1 where the sound repeats exactly.
    """

    times: Floats
    f0: Floats
    strength: Floats


def find_candidates(
    band: LowBand, times: Floats, floors: Floats, ceilings: Floats, octave_cost: float
) -> Candidates:
    """Return the peaks of each frame's autocorrelation between its floor and its ceiling in Hz."""
    f0, strength = np.zeros((2, len(times), _MOST_CANDIDATES))
    for first in range(0, len(times), _BATCH):
        batch = slice(first, first + _BATCH)
        frames, lags, heights = _peaks(_autocorrelation(band, times[batch], floors[batch]))
        frames, hertz = frames + first, band.rate * _OVERSAMPLING / lags
        kept = np.flatnonzero((hertz >= floors[frames]) & (hertz <= ceilings[frames]))
        merit = heights[kept] + octave_cost * np.log2(hertz[kept])
        kept = kept[np.lexsort((-merit, frames[kept]))]
        ranks = np.arange(len(kept)) - frames[kept].searchsorted(frames[kept])
        kept, ranks = kept[ranks < _MOST_CANDIDATES], ranks[ranks < _MOST_CANDIDATES]
        f0[frames[kept], ranks], strength[frames[kept], ranks] = hertz[kept], heights[kept]
    return Candidates(times, f0, strength)


def quick_f0(unfiltered: LowBand, times: Floats) -> Floats:
    """Return the likeliest F0 at each of a few rising times, or 0 where none is likely."""
    floors, ceilings = (np.full(len(times), limit) for limit in WIDEST_RANGE)
    band = unfiltered.filtered(*WIDEST_RANGE)
    found = find_candidates(band, times, floors, ceilings, _QUICK_OCTAVE_COST)
    return np.where(found.strength[:, 0] >= _QUICK_STRENGTH, found.f0[:, 0], 0.0)


def best_path(
    f0: Floats, merit: Floats, unvoiced_merit: Floats, step: float, settings: PitchSettings
) -> Floats:
    """Return the F0 with the most merit, less the costs of its changes (Viterbi). 0 is unvoiced."""
    scale = _STEP_OF_COSTS / step
    change_cost = scale * settings.voicing_change_cost
    gains = np.where(f0 > 0, merit - unvoiced_merit[:, None], -np.inf)
    # A frame whose best candidate loses more than two changes of voicing would cost is unvoiced
    # whatever its neighbours are. To save time, only the first of several such frames is kept.
    hopeful = gains.max(axis=1) > -2 * change_cost
    frames = np.flatnonzero(hopeful | np.append(True, hopeful[:-1]))
    # State 0 is "unvoiced", and the others are the candidates.
    states, gains = (np.pad(values[frames], ((0, 0), (1, 0))) for values in (f0, gains))
    octaves = np.log2(np.maximum(states, 1))
    # By frame, its state, and the state before.
    costs = scale * settings.octave_jump_cost * abs(octaves[1:, :, None] - octaves[:-1, None, :])
    costs[:, 0, 1:] = costs[:, 1:, 0] = change_cost
    ways = gains[1:, :, None] - costs
    totals = gains[0]
    for way in ways:
        way += totals
        totals = np.maximum.reduce(way, axis=1)
    path = [int(totals.argmax())]
    for origins in reversed(ways.argmax(axis=2).tolist()):
        path.append(origins[path[-1]])
    chosen = np.zeros(len(f0))
    chosen[frames] = states[np.arange(len(frames)), path[::-1]]
    return chosen


def _autocorrelation(band: LowBand, times: Floats, floors: Floats) -> Samples:
    """Return each windowed frame's normalised autocorrelation, divided by that of its window."""
    reaches = np.rint(_PERIODS_PER_WINDOW / 2 * band.rate / floors).astype(np.intp)
    # Rounded up, so that few sizes of window table and of transform occur.
    widest = -(-int(reaches.max()) // 24) * 24
    windows, of_windows = _windows(widest)
    frames = band.around(times, widest)
    # Scaled to a peak of 1, since the squares of faint samples would vanish in single precision.
    frames = frames * windows[reaches] / (abs(frames).max(axis=1, keepdims=True) + 1e-30)
    return _correlate(frames) / of_windows[reaches]


@lru_cache(maxsize=8)
def _windows(widest: int) -> tuple[Samples, Samples]:
    """Return Hann windows that reach 0 to `widest` samples each way, and their autocorrelations."""
    places = np.arange(-widest, widest + 1) / np.arange(0.5, widest + 1)[:, None]
    windows = (np.cos(np.pi / 2 * places) ** 2 * (abs(places) < 1)).astype(np.float32)
    correlations = _correlate(windows)
    # Lags of over half a window are below its floor anyway, and too uncertain to divide by.
    return windows, np.where(correlations > 0.16, correlations, np.inf).astype(np.float32)


def _correlate(frames: Samples) -> Samples:
    """Return normalised autocorrelations, up to a lag of just over a third of the rows' length."""
    length = frames.shape[1] - 1
    size = length * 3 // 2
    # With this norm, and with complex input, numpy keeps to single precision and is twice as fast.
    spectra = np.fft.rfft(frames, size, norm="ortho")
    lags = np.fft.irfft(spectra * spectra.conj(), size * _OVERSAMPLING)
    lags = lags[:, : _OVERSAMPLING * (length // _PERIODS_PER_WINDOW + 2)]
    return np.asarray(lags / (lags[:, :1] + 1e-30), dtype=np.float32)


def _peaks(correlations: Samples) -> tuple[np.ndarray, Floats, Floats]:
    """Return the row, the lag and the height of each positive peak, refined by a parabola."""
    before, middle, after = correlations[:, :-2], correlations[:, 1:-1], correlations[:, 2:]
    rows, columns = np.nonzero((middle > before) & (middle >= after) & (middle > 0) & (after != 0))
    left, top, right = (part[rows, columns].astype(np.float64) for part in (before, middle, after))
    shifts = (right - left) / (2 * (2 * top - left - right))
    heights = top + (right - left) * shifts / 4
    # A quick change of loudness can give more than 1, which is no sign of a better period.
    return rows, columns + 1 + shifts, np.minimum(heights, 1 / heights)
