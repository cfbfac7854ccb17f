"""The low frequencies of a recording, in which F0 is sought, and their filters."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.model.arrays import Floats, Integers, Samples
from fujiedit.model.recording import SoundSource

# In Hz: where F0 is sought unless the user asks for more.
WIDEST_RANGE = (50.0, 800.0)
# The filter of Praat's filtered autocorrelation: a Gaussian with this gain at the highest F0.
_GAIN_AT_TOP = 0.03
# Hardly anything above twice the highest F0 survives it, so few samples are needed.
_RATE_STEP, _SAMPLES_PER_TOP_PERIOD = 4000, 4
# In seconds: silence after a sound, in which its filters die away.
_RINGING = 0.25
# In seconds: holds a glottal pulse of any usual voice.
_LEVEL_WINDOW = 0.015


@dataclass(frozen=True, eq=False)
class LowBand:
    """Samples at a low `rate`, of which the first lies at `start` seconds."""

    samples: Samples
    rate: int
    start: int = 0

    @classmethod
    def of(cls, sound: SoundSource, start: int, end: int, ceiling: float) -> "LowBand":
        """Resample what there is of a piece. Whole seconds are whole samples at any rate."""
        rate = _RATE_STEP * math.ceil(_SAMPLES_PER_TOP_PERIOD * ceiling / _RATE_STEP)
        start = max(start, 0)
        piece = excerpt(sound, start * sound.rate, min(end, math.ceil(sound.duration)) * sound.rate)
        seconds = len(piece) // sound.rate
        spectrum = np.fft.rfft(piece, norm="forward")[: seconds * rate // 2]
        samples = np.fft.irfft(spectrum, seconds * rate, norm="forward")
        count = round((min(end, sound.duration) - start) * rate)
        return cls(samples[:count].astype(np.float32), rate, start)

    @classmethod
    def whole(cls, sound: SoundSource) -> "LowBand":
        return cls.of(sound, 0, math.ceil(sound.duration), WIDEST_RANGE[1])

    @property
    def times(self) -> Floats:
        return self.start + np.arange(len(self.samples)) / self.rate

    def spectrum(self) -> tuple[Samples, np.ndarray]:
        """Return frequencies in Hz and the complex amplitudes there."""
        size = quick_size(len(self.samples) + round(_RINGING * self.rate))
        spectrum = np.fft.rfft(self.samples, size, norm="ortho")
        return np.arange(len(spectrum), dtype=np.float32) * (self.rate / size), spectrum

    def with_spectrum(self, spectrum: np.ndarray) -> "LowBand":
        return self.with_samples(np.fft.irfft(spectrum, norm="ortho"))

    def with_samples(self, samples: np.ndarray) -> "LowBand":
        return replace(self, samples=samples[: len(self.samples)].astype(np.float32))

    def filtered(self, floor: float, ceiling: float) -> "LowBand":
        """Return the sound with its first harmonics brought out."""
        hertz, spectrum = self.spectrum()
        # Rumble below the lowest F0 resembles itself at every lag, and would pass for voice.
        no_rumble = -np.expm1(-(np.square(2 * hertz / floor) ** 2))
        return self.with_spectrum(spectrum * (filter_gain(hertz, ceiling) * no_rumble))

    def around(self, times: Floats, reach: int) -> Samples:
        """Return a row for each of the rising times: its sample, and `reach` on either side."""
        centres: Integers = np.rint((times - self.start) * self.rate).astype(np.intp)
        first, stop = int(centres[0]) - reach, int(centres[-1]) + reach + 1
        inside, before = self.samples[max(first, 0) : max(stop, 0)], max(-first, 0)
        padded = np.zeros(stop - first, np.float32)
        padded[before : before + len(inside)] = inside
        return np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)[centres - centres[0]]

    def levels(self, times: Floats) -> Floats:
        """Return the peak amplitude around each of the rising times."""
        peaks = abs(self.around(times, round(_LEVEL_WINDOW / 2 * self.rate))).max(axis=1)
        return np.asarray(peaks, dtype=np.float64)


def quick_size(least: int) -> int:
    """Return an even size of transform with no large prime factor."""
    return min(odd << max((least // odd).bit_length(), 1) for odd in (1, 3, 5, 9, 15, 25))


def filter_gain(hertz: Floats | Samples | float, ceiling: float) -> Floats:
    """Return what share of a frequency's amplitude the filter lets through."""
    return np.asarray(np.exp(math.log(_GAIN_AT_TOP) * (hertz / ceiling) ** 2))


def excerpt(sound: SoundSource, first: int, stop: int) -> Floats:
    """Return samples without their offset from zero, and silence beyond the recording's ends."""
    inside = sound.part(first / sound.rate, stop / sound.rate).samples.astype(np.float64)
    before = max(-first, 0)
    return np.pad(inside - inside.mean(), (before, stop - first - before - len(inside)))
