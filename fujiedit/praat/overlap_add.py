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
        self._periods = np.concatenate([[1.0], np.where(is_voiced, periods, 1.0), [1.0]])

    def with_f0(self, f0: Floats, step: float) -> Samples:
        """Return the sound with an F0 that is given every `step` seconds from its start."""
        samples, rate, pulses = self._samples, self._rate, self._pulses
        cycles = (np.cumsum(f0) - f0 / 2) * step
        times = np.interp(np.arange(0.5, cycles[-1]), cycles, step * np.arange(len(f0)), left=-1)
        times = times[self._voicing_edges.searchsorted(times) % 2 == 1]
        result = samples.copy()
        for first, last in runs(np.diff(times) <= _LONGEST_PERIOD).tolist():
            new = times[first : last + 1]
            chosen = nearest(pulses, new)
            # One more period at either end fades from the original sound and back into it.
            before, after = 2 * new[0] - new[1], 2 * new[-1] - new[-2]
            marks = self._indices(np.concatenate([[before], new, [after]]))
            sources = self._indices(np.concatenate([[before], pulses[chosen], [after]]))
            # A window never reaches past the next pulse, neither the old one nor the new.
            falls = np.append(rate, self._periods[chosen + 1] * rate).round()
            rises = np.append(self._periods[chosen] * rate, rate).round()
            room = np.diff(marks)
            falls = np.minimum(np.minimum(falls, room), len(samples) - sources[:-1])
            rises = np.minimum(np.minimum(rises, room), sources[1:])
            result[marks[0] : marks[-1]] = 0
            rows = np.column_stack([marks[:-1], sources[:-1], falls, marks[1:], sources[1:], rises])
            for start, left, fall, stop, right, rise in rows.astype(np.intp).tolist():
                result[start : start + fall] = samples[left : left + fall] * _halves(fall)[1]
                result[stop - rise : stop] += samples[right - rise : right] * _halves(rise)[0]
        return result

    def _indices(self, times: Floats) -> Integers:
        return (times * self._rate).round().astype(np.intp).clip(0, len(self._samples))


@lru_cache(2048)
def _halves(length: int) -> tuple[Samples, Samples]:
    """Return the rising and the falling half of a Hann window, each of this length."""
    rising = np.sin(np.pi / 2 * (np.arange(length, dtype=np.float32) + 0.5) / length) ** 2
    return rising, 1 - rising
