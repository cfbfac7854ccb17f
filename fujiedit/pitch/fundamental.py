"""Noticing that a voice has lost its fundamental, as on a telephone, and giving it back.

The harmonics that remain beat against one another, so their envelope rises and falls at F0.
"""

from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats, Mask, nearest
from fujiedit.pitch.autocorrelation import find_candidates
from fujiedit.pitch.low_band import WIDEST_RANGE, LowBand

# In Hz: slower changes of the envelope are those of syllables, and the envelope's gain goes on
# rising gently up to the second frequency.
_SLOWEST_BEAT, _FULL_BEAT = 70.0, 100.0
# With less, one harmonic near a formant still wins. With more, F0 is measured less precisely.
_ENVELOPE_GAIN = 1.7
# The lower edge of the sound has this share of the power below it, and is made this many Hz wide.
_BELOW_EDGE, _EDGE_WIDTH = 0.0003, 40.0
# In seconds: how often the voice is sampled, and how much sound each sample holds.
_SAMPLE_STEP, _SAMPLE_LENGTH = 0.05, 0.04
# A short sound is sampled more often.
_FEWEST_SAMPLES = 40
# A sample is of voice if it has this share of the peak level and is this periodic.
_SAMPLE_LEVEL, _SAMPLE_STRENGTH = 0.03, 0.55
# More than in measuring, since half of the true F0 would seem to be a missing fundamental.
_OCTAVE_COST = 0.1
# A fundamental with less than this share of the sound's amplitude is missing.
_WEAKEST_FUNDAMENTAL = 0.08
# The majority of this many samples decides, or of all that there are.
_VOTERS, _FEWEST_VOTERS = 61, 3
# In Hz: a telephone lets a higher fundamental through, and a shout has a weak one anyway. Samples
# above this have no vote, unless they are among the lower half.
_HIGHEST_VOTER = 250.0


@dataclass(frozen=True, eq=False)
class VoiceSamples:
    """The F0 and the peak level at some of the times at which a sound is clearly voiced."""

    times: Floats
    f0: Floats
    levels: Floats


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


def sample_voice(band: LowBand) -> VoiceSamples:
    """Take a quick look at the voice, in a way that works with or without its fundamental."""
    seconds = len(band.samples) / band.rate
    times = band.start + np.arange(0, seconds, min(_SAMPLE_STEP, seconds / _FEWEST_SAMPLES))
    levels = band.levels(times)
    loud = levels >= _SAMPLE_LEVEL * levels.max()
    whole = with_fundamental(band).filtered(*WIDEST_RANGE)
    floors, ceilings = (np.full(loud.sum(), limit) for limit in WIDEST_RANGE)
    found = find_candidates(whole, times[loud], floors, ceilings, _OCTAVE_COST)
    clear = found.strength[:, 0] >= _SAMPLE_STRENGTH
    return VoiceSamples(found.times[clear], found.f0[clear, 0], levels[loud][clear])


def lacks_fundamental(band: LowBand, times: Floats) -> Mask:
    """Say for each time whether the speech around it lacks its first harmonic."""
    voice = sample_voice(band)
    low = voice.f0 <= np.median(np.append(voice.f0, 0)).clip(min=_HIGHEST_VOTER)
    voiced, f0 = voice.times[low], voice.f0[low]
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
