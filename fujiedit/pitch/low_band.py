"""The low-passed sound in which F0 is sought, made piece by piece from the recording."""

import math
from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats, Integers, Samples
from fujiedit.model.recording import SoundSource

# The filter of Praat's filtered autocorrelation: a Gaussian with this gain at the highest F0.
_GAIN_AT_TOP = 0.03
# Hardly anything above twice the highest F0 survives it, so few samples are needed.
_RATE_STEP, _SAMPLES_PER_TOP_PERIOD = 4000, 4
# In seconds: lets the filter settle before the part that is kept.
_MARGIN = 1
# In seconds: holds a glottal pulse of any usual voice.
_LEVEL_WINDOW = 0.015


@dataclass(frozen=True, eq=False)
class LowBand:
    """Filtered samples at `rate`, of which the first lies at `start` seconds."""

    samples: Samples
    rate: int
    start: int = 0

    @classmethod
    def empty(cls, start: int, end: int, ceiling: float) -> "LowBand":
        """Make room for the whole seconds from `start` to `end`."""
        rate = _RATE_STEP * math.ceil(_SAMPLES_PER_TOP_PERIOD * ceiling / _RATE_STEP)
        return cls(np.zeros((end - start) * rate, np.float32), rate, start)

    def fill(self, sound: SoundSource, start: int, end: int, floor: float, ceiling: float) -> None:
        """Filter a piece of a recording. Whole seconds are whole samples at any rate."""
        first, stop = start - _MARGIN, end + _MARGIN
        seconds, count = stop - first, (stop - first) * self.rate
        piece = excerpt(sound, first * sound.rate, stop * sound.rate)
        spectrum = np.fft.rfft(piece, norm="forward")[: count // 2]
        hertz = np.arange(len(spectrum)) / seconds
        spectrum *= filter_gain(hertz, ceiling)
        # Rumble below the lowest F0 resembles itself at every lag, and would pass for voice.
        spectrum *= -np.expm1(-((2 * hertz / floor) ** 4))
        kept = np.fft.irfft(spectrum, count, norm="forward")[_MARGIN * self.rate :]
        place = self.samples[(start - self.start) * self.rate : (end - self.start) * self.rate]
        place[:] = kept[: len(place)]

    def around(self, times: Floats, reach: int) -> Samples:
        """Return a row for each of the rising times: its sample, and `reach` on either side."""
        centres: Integers = np.rint((times - self.start) * self.rate).astype(np.intp)
        first, stop = int(centres[0]) - reach, int(centres[-1]) + reach + 1
        inside, before = self.samples[max(first, 0) : max(stop, 0)], max(-first, 0)
        padded = np.pad(inside, (before, max(stop - first - before - len(inside), 0)))
        return np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)[centres - centres[0]]

    def levels(self, times: Floats) -> Floats:
        """Return the peak amplitude around each of the rising times."""
        peaks = abs(self.around(times, round(_LEVEL_WINDOW / 2 * self.rate))).max(axis=1)
        return np.asarray(peaks, dtype=np.float64)


def filter_gain(hertz: Floats | float, ceiling: float) -> Floats:
    """Return what share of a frequency's amplitude the filter lets through."""
    return np.asarray(_GAIN_AT_TOP ** ((hertz / ceiling) ** 2))


def excerpt(sound: SoundSource, first: int, stop: int) -> Floats:
    """Return samples without their offset from zero, and silence beyond the recording's ends."""
    inside = sound.part(first / sound.rate, stop / sound.rate).samples.astype(np.float64)
    before = max(-first, 0)
    return np.pad(inside - inside.mean(), (before, stop - first - before - len(inside)))
