"""The pitch range and the loudness of whoever is speaking, at each moment of a recording.

Both are taken from a first, rough measurement. Only its clear runs count: F0 that goes on smoothly
in strongly periodic sound. Pauses cut the speech into stretches that are judged apart, so an
utterance is measured alike alone and among others. Within a stretch, each frame gets the most
lenient of the windows that hold it, which lets the voice change even without a pause.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fujiedit.model.arrays import Floats, Integers, Mask, nearest
from fujiedit.model.track import FRAME_STEP

# A clear run has this many frames of at least this strength, and no step of this many octaves.
_CLEAR_FRAMES, _CLEAR_STRENGTH, _LEAP = 5, 0.8, 0.2
# In seconds: a gap between clear runs that ends a stretch.
_PAUSE = 0.45
# In frames: longer than a consonant's closure, and shorter than such a pause.
_QUIET_FRAMES = 30
# In clear frames: a stretch with fewer says too little about a voice, and goes by the nearest one.
_SHORTEST_STRETCH = 12
# A fall starts above this share of the usual F0, and may go on for this many frames after the first
# pass, with its long window, has lost it.
_FALL_FROM, _FALL_FRAMES = 0.75, 8
# In clear frames: the length of a window, and how far apart windows start.
_WINDOW, _HOP = 200, 5
# A quiet speaker's short turn would pass for silence beside a loud one. So the loudness is never
# more than this factor above the peak of a shorter window, of this many clear frames.
_SHORT_WINDOW, _ABOVE_SHORT_PEAK = 50, 2.0
# In clear frames: the usual F0 is the median of this many around.
_USUAL_FRAMES = 41
# The range reaches from 0.55 times the lower quartile to twice the upper one,
_BELOW_QUARTILE, _ABOVE_QUARTILE = 0.55, 2.0
# and by these factors beyond clear runs that leave it gradually, as a question's rise does.
_BELOW_LOWEST, _ABOVE_HIGHEST = 0.85, 1.3
# In frames: a clear run this long may also lie wholly above it, or below it, where creak is common.
_LONG_HIGH_RUN, _LONG_LOW_RUN = 8, 25
# In Hz. A higher floor would gain little in time resolution, and lose the ends of steep falls.
_HIGHEST_FLOOR = 110.0
# The background is this percentile of the levels in this many frames around.
_BACKGROUND_PERCENTILE, _BACKGROUND_FRAMES = 5, 400
# Hum that nobody speaks over has not been taken out.
# A voice stands out from the background by this factor (12 dB),
_ABOVE_BACKGROUND = 4.0
# and does not stay within this factor of one F0 for this many frames,
_HUM_DRIFT, _HUM_FRAMES = 1.03, 50
# unless it has this share of the recording's loudness, as a sustained vowel does.
_SURELY_VOICE = 0.1
# Sound with less than this share of the recording's loudness (-60 dB) is nobody's speech.
_FAINTEST_VOICE = 0.001
# The filter cannot weaken any voice to this share of the recording's level. What is fainter is the
# filter's own ringing, which is periodic, in sound whose energy is an offset or a hiss.
_FAINTEST_LEVEL = 2e-5
# A run with less than this share of the loudness around it is an echo or a voiced closure.
_FAINTEST_RUN = 0.1
# In frames: the recording's loudness is that of the louder among pieces of this length.
_LOUDNESS_PIECE = 3000


@dataclass(frozen=True, eq=False)
class LocalVoice:
    """For each frame: the range to search in Hz, the usual F0 there, and the peak level.

    `lowest_usual_f0` is the usual F0 too, except that it goes down with a fall.
    """

    floor: Floats
    ceiling: Floats
    usual_f0: Floats
    lowest_usual_f0: Floats
    loudness: Floats


class _Frames:
    """Each frame's F0 and level, and the peak level, extremes of F0 and length of its run."""

    def __init__(self, f0: Floats, level: Floats) -> None:
        self.f0, self.level = f0, level
        self._starts = np.flatnonzero(abs(np.diff(np.log2(np.maximum(f0, 1)), prepend=-1)) > _LEAP)
        self._lengths = np.diff(self._starts, append=len(f0))
        self.run_length = self._lengths.repeat(self._lengths)
        self.run_level, self.run_highest = self.most_in_run(level), self.most_in_run(f0)
        self.run_lowest = -self.most_in_run(-f0)

    def most_in_run(self, values: Floats | Mask) -> Floats:
        return np.maximum.reduceat(values, self._starts, dtype=np.float64).repeat(self._lengths)


def follow_voice(
    f0: Floats, strength: Floats, levels: Floats, energy: Floats, floor: float, ceiling: float
) -> LocalVoice:
    """Describe the voice from a rough track with a frame every 10 ms, within the widest range.

    `levels` are the peaks of the filtered sound, and `energy` is that of the sound as it is.
    """
    loudness = _overall_loudness(levels)
    rough = _Frames(f0, levels)
    for frames in (_Frames(np.where(strength >= _CLEAR_STRENGTH, f0, 0.0), levels), rough):
        clear = _is_voice(frames, energy, loudness)
        if (found := _describe_all(frames, clear)) is not None:
            clear &= frames.run_level >= _FAINTEST_RUN * found[3]
            found = _describe_all(frames, clear)
        # A short reply in a rough voice has no clear stretch, and must go by all that have F0.
        if found is not None:
            break
    if found is None:
        rows = [[floor], [ceiling], [np.sqrt(floor * ceiling)], [floor], [loudness]]
        return LocalVoice(*np.repeat(rows, len(f0), axis=1))
    floors, ceilings, usual, loudness = found
    # A fall is followed however low it goes, if it leaves the usual F0 without a leap.
    numbers = np.arange(len(f0))
    first_high = -rough.most_in_run(np.where(f0 >= _FALL_FROM * usual, -numbers, -np.inf))
    falls = (rough.most_in_run(clear) > 0) & (numbers >= first_high)
    lows = np.pad(np.where(falls, f0, np.inf), (_FALL_FRAMES, 0), constant_values=np.inf)
    lows = sliding_window_view(lows, _FALL_FRAMES + 1).min(axis=1)
    rows = [
        np.minimum(floors, _BELOW_LOWEST * lows),
        ceilings,
        usual,
        np.minimum(usual, lows / _BELOW_LOWEST),
    ]
    floors, ceilings, usual, lows = np.clip(rows, floor, ceiling)
    return LocalVoice(floors, ceilings, usual, lows, loudness)


def _is_voice(frames: _Frames, energy: Floats, loudness: float) -> Mask:
    """Say which frames are in runs of F0 that are long and loud enough to be someone's speech."""
    # The filter weakens high voices much more than low ones, so voices are compared by energy.
    share = frames.most_in_run(energy) / _overall_loudness(energy)
    background = frames.most_in_run(_background(frames.level))
    hums = (frames.run_length >= _HUM_FRAMES) & (
        frames.run_highest < _HUM_DRIFT * frames.run_lowest
    )
    stands_out = (frames.run_level >= _ABOVE_BACKGROUND * background) & ~hums
    is_voice = share >= np.where(stands_out, _FAINTEST_VOICE, _SURELY_VOICE)
    is_voice &= frames.run_level >= _FAINTEST_LEVEL * loudness
    return (frames.f0 > 0) & (frames.run_length >= _CLEAR_FRAMES) & is_voice


def _overall_loudness(levels: Floats) -> float:
    """Not the very highest level, lest one slammed door make an hour of speech count as silence."""
    peaks = np.maximum.reduceat(levels, np.arange(0, len(levels), _LOUDNESS_PIECE))
    return max(float(np.percentile(peaks, 90, method="higher")), 1e-30)


def _background(levels: Floats) -> Floats:
    length = min(_BACKGROUND_FRAMES, len(levels))
    hop = _BACKGROUND_FRAMES // 4
    lows = _percentile(sliding_window_view(levels, length)[::hop], _BACKGROUND_PERCENTILE)[:, 0]
    return np.interp(np.arange(len(levels)), length / 2 + hop * np.arange(len(lows)), lows)


def _describe_all(frames: _Frames, is_clear: Mask) -> Floats | None:
    """Return rows of floor, ceiling, usual F0 and loudness, each as at the nearest clear frame."""
    clear = np.flatnonzero(is_clear)
    cuts = np.flatnonzero(np.diff(clear) > _PAUSE / FRAME_STEP) + 1
    stretches = [each for each in np.split(clear, cuts) if len(each) >= _SHORTEST_STRETCH]
    if not stretches:
        return None
    found = np.concatenate([_describe(frames, stretch) for stretch in stretches], axis=1)
    known = np.concatenate(stretches)
    sources = nearest(known.astype(np.float64), np.arange(len(is_clear)))
    # Between two stretches, one voice gives way to the other where it is quietest.
    for after in np.cumsum([len(stretch) for stretch in stretches[:-1]], dtype=np.intp):
        first, stop = known[after - 1] + 1, known[after]
        peaks = sliding_window_view(frames.level[first:stop], _QUIET_FRAMES).max(axis=1)
        turn = first + peaks.argmin() + _QUIET_FRAMES // 2
        sources[first:turn], sources[turn:stop] = after - 1, after
    return found[:, sources]


def _describe(frames: _Frames, stretch: Integers) -> Floats:
    """Return the same rows for the clear frames of one stretch."""
    windows = _windows(len(stretch), _WINDOW)
    held = stretch[windows]
    lower, upper = _percentile(frames.f0[held], 25), _percentile(frames.f0[held], 75)
    bottoms, tops = np.minimum(_BELOW_QUARTILE * lower, _HIGHEST_FLOOR), _ABOVE_QUARTILE * upper
    lowest, highest = frames.run_lowest[held], frames.run_highest[held]
    falls = (highest * _BELOW_LOWEST >= bottoms) | (frames.run_length[held] >= _LONG_LOW_RUN)
    rises = (lowest <= tops) | (frames.run_length[held] >= _LONG_HIGH_RUN)
    floors = np.minimum(bottoms, np.where(falls, _BELOW_LOWEST * lowest, np.inf)).min(axis=1)
    ceilings = np.maximum(tops, np.where(rises, _ABOVE_HIGHEST * highest, 0)).max(axis=1)
    short = _windows(len(stretch), _SHORT_WINDOW)
    loudness = np.minimum(
        _least_of(windows, frames.level[held].max(axis=1)),
        _least_of(short, _ABOVE_SHORT_PEAK * frames.level[stretch[short]].max(axis=1)),
    )
    usual = _running_median(frames.f0[stretch])
    return np.array([_least_of(windows, floors), -_least_of(windows, -ceilings), usual, loudness])


def _windows(count: int, length: int) -> Integers:
    """Return rows of consecutive indices that together cover `count` items."""
    length = min(length, count)
    starts = np.append(np.arange(0, count - length, _HOP), count - length)
    return starts[:, None] + np.arange(length)


def _least_of(windows: Integers, values: Floats) -> Floats:
    """Return for each item the least of the values of the windows that hold it."""
    least = np.full(windows[-1, -1] + 1, np.inf)
    np.minimum.at(least, windows.ravel(), values.repeat(windows.shape[1]))
    return least


def _running_median(f0: Floats) -> Floats:
    length = min(_USUAL_FRAMES, len(f0))
    medians = _percentile(sliding_window_view(f0, length), 50)[:, 0]
    return medians[(np.arange(len(f0)) - length // 2).clip(0, len(medians) - 1)]


def _percentile(rows: Floats, percent: float) -> Floats:
    """Return a column of what `np.percentile` gives for each row, at a fraction of its cost."""
    ordered, (below, share) = np.sort(rows), divmod(percent / 100 * (rows.shape[1] - 1), 1)
    pair = ordered[:, int(below) : int(below) + 2]
    return np.asarray(pair[:, :1] + share * (pair[:, -1:] - pair[:, :1]))
