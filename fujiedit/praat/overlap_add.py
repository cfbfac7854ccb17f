"""Pitch-synchronous overlap-add (PSOLA; Moulines and Charpentier 1990).

The pulses are placed, and the windows shaped, as Praat does it. Praat's own routine computes a
cosine for every sample, which is too slow to follow an edit.
"""

from functools import lru_cache

import numpy as np

from fujiedit.model.arrays import Floats, Integers, Samples, nearest, runs

# In seconds. As in Praat, pulses that are further apart have voicelessness between them.
_LONGEST_PERIOD = 0.02


class OverlapAdd:
    """A sound with its glottal pulses, whose times count in seconds from its start."""

    def __init__(self, samples: Samples, rate: int, pulses: Floats) -> None:
        self._samples, self._rate, self._pulses = samples, rate, pulses
        periods = np.diff(pulses)
        is_voiced = periods <= _LONGEST_PERIOD
        # Each run of pulses is voiced from half a period before it to half a period after it.
        first, last = runs(is_voiced).T
        starts, ends = pulses[first] - periods[first] / 2, pulses[last] + periods[last - 1] / 2
        self._voicing_edges = np.column_stack([starts, ends]).ravel()
        self._sources = self._indices(pulses)
        # How far a window may reach from each pulse: to the next one, or else to the sound's end.
        room = np.where(is_voiced, np.diff(self._sources), len(samples))
        self._before = np.minimum(np.append(len(samples), room), self._sources)
        self._after = np.minimum(np.append(room, len(samples)), len(samples) - self._sources)

    def with_f0(self, f0: Floats, step: float) -> Samples:
        """Return the sound with an F0 that is given every `step` seconds from its start."""
        samples, result = self._samples, self._samples.copy()
        cycles = (np.cumsum(f0) - f0 / 2) * step
        times = np.interp(np.arange(0.5, cycles[-1]), cycles, step * np.arange(len(f0)), left=-1)
        times = times[self._voicing_edges.searchsorted(times) % 2 == 1]
        chosen = nearest(self._pulses, times)
        found = (
            self._indices(times),
            self._sources[chosen],
            self._before[chosen],
            self._after[chosen],
        )
        marks, sources, before, after = (each.tolist() for each in found)
        for first, last in runs(np.diff(times) <= _LONGEST_PERIOD).tolist():
            start = max(2 * marks[first] - marks[first + 1], 0)
            stop = min(2 * marks[last] - marks[last - 1], len(samples))
            # The original fades out over the period before a run, and in over the one after it.
            result[start : marks[first]] *= _halves(marks[first] - start)[1]
            result[marks[first] : marks[last]] = 0
            result[marks[last] : stop] *= _halves(stop - marks[last])[0]
            for n in range(first, last + 1):
                mark, source = marks[n], sources[n]
                rise = min(before[n], mark - (marks[n - 1] if n > first else start))
                fall = min(after[n], (marks[n + 1] if n < last else stop) - mark)
                result[mark - rise : mark] += samples[source - rise : source] * _halves(rise)[0]
                result[mark : mark + fall] += samples[source : source + fall] * _halves(fall)[1]
        return result

    def _indices(self, times: Floats) -> Integers:
        return (times * self._rate).round().astype(np.intp).clip(0, len(self._samples))


@lru_cache(2048)
def _halves(length: int) -> tuple[Samples, Samples]:
    """Return the rising and the falling half of a Hann window, each of this length."""
    rising = np.sin(np.pi / 2 * (np.arange(length, dtype=np.float32) + 0.5) / length) ** 2
    return rising, 1 - rising
