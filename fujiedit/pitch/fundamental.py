"""Noticing that a voice has lost its fundamental, as on a telephone, and giving it back.

The harmonics that remain beat against one another, so their envelope rises and falls at F0.
"""

import numpy as np

from fujiedit.model.arrays import Floats, Mask, nearest
from fujiedit.pitch.autocorrelation import quick_f0
from fujiedit.pitch.low_band import LowBand

# In Hz: slower changes of the envelope are those of syllables, and the envelope's gain goes on
# rising gently up to the second frequency.
_SLOWEST_BEAT, _FULL_BEAT = 70.0, 100.0
# With less, one harmonic near a formant still wins. With more, F0 is measured less precisely.
_ENVELOPE_GAIN = 1.7
# The sound's lower cut-off is taken to be where this share of the power lies below. From there the
# spectrum is faded in over this many Hz.
_BELOW_EDGE, _EDGE_WIDTH = 0.0003, 40.0
# In seconds: how often a short frame, a "sample", is tested for the fundamental, and its length.
_SAMPLE_STEP, _SAMPLE_LENGTH = 0.08, 0.04
# A short sound is sampled more often.
_FEWEST_SAMPLES = 40
# A sample needs this share of the peak level.
_SAMPLE_LEVEL = 0.03
# A fundamental with less than this share of the sound's amplitude is missing.
_WEAKEST_FUNDAMENTAL = 0.08
# Each moment goes by the majority of this many samples around it, or of all if there are fewer.
# With less than the second number, the fundamental is taken to be there.
_VOTERS, _FEWEST_VOTERS = 41, 3
# In Hz: a telephone lets a higher fundamental through, and a shout has a weak one anyway. So a
# sample with a higher F0 has no vote, unless its F0 is no higher than the median.
_HIGHEST_VOTER = 250.0


def with_fundamental(band: LowBand, share: Floats | float = 1.0) -> LowBand:
    """Add the beats of the harmonics to a sound, or a share of them at each sample."""
    hertz, spectrum = band.spectrum()
    # A steep filter rings at its edge, which would pass for a voice unless the edge is softened.
    power = np.cumsum(abs(spectrum) ** 2 * (hertz > _SLOWEST_BEAT), dtype=np.float64)
    edge = hertz[power.searchsorted(_BELOW_EDGE * power[-1])]
    spectrum *= np.sin(np.pi / 2 * ((hertz - edge) / _EDGE_WIDTH).clip(0, 1)) ** 2
    envelope = abs(np.fft.ifft(2 * spectrum, 2 * len(spectrum) - 2, norm="ortho"))
    gain = -np.expm1(-(np.square(hertz / _SLOWEST_BEAT) ** 2)) * hertz / np.hypot(hertz, _FULL_BEAT)
    beats = np.fft.rfft(envelope, norm="ortho") * (_ENVELOPE_GAIN * gain)
    whole = band.with_spectrum(spectrum + beats).samples
    return band.with_samples(share * whole + (1 - share) * band.samples)


def lacks_fundamental(band: LowBand, times: Floats) -> Mask:
    """Say for each time whether the speech around it lacks its first harmonic."""
    seconds = len(band.samples) / band.rate
    sampled = band.start + np.arange(0, seconds, min(_SAMPLE_STEP, seconds / _FEWEST_SAMPLES))
    levels = band.levels(sampled)
    sampled = sampled[levels >= _SAMPLE_LEVEL * levels.max()]
    f0 = quick_f0(with_fundamental(band), sampled)
    votes = (f0 > 0) & (f0 <= max(np.median([0, *f0[f0 > 0]]), _HIGHEST_VOTER))
    voiced, f0 = sampled[votes], f0[votes]
    if len(voiced) < _FEWEST_VOTERS:
        return np.zeros(len(times), bool)
    frames = band.around(voiced, round(_SAMPLE_LENGTH / 2 * band.rate))
    window = np.hanning(frames.shape[1])
    waves = np.exp(2j * np.pi * np.outer(f0, np.arange(len(window)) / band.rate).astype(np.float32))
    whole = np.sqrt(frames**2 @ window * window.sum() / 2)
    missing = abs((frames * waves) @ window) < _WEAKEST_FUNDAMENTAL * whole
    voters = min(_VOTERS, len(missing))
    votes = np.convolve(missing, np.ones(voters), "valid") >= voters / 2
    return np.pad(votes, (voters // 2, (voters - 1) // 2), "edge")[nearest(voiced, times)]
