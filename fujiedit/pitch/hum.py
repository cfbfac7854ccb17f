"""Finding hum and buzz, and subtracting them.

Hum is a steady tone, with its harmonics, that goes on while a voice does something else. A held
vowel or a sung note is steady too, but nothing is said over it. Speech hides the hum most of the
time, so each harmonic is measured where it is alone, and carried from there through the speech.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fujiedit.model.arrays import Floats, Integers, Mask, Samples
from fujiedit.model.recording import Recording
from fujiedit.pitch.autocorrelation import quick_f0
from fujiedit.pitch.low_band import LowBand, quick_size

# Complex amplitudes, with a row for each frame and a column for each frequency.
Phasors = NDArray[np.complex128]

# In seconds: the sound on either side that helps to find the hum in a short stretch.
SURROUNDINGS = 1.0

# In seconds. A frame fits into the closure of a stop, and still parts the harmonics of 50 Hz.
_FRAME, _HOP = 0.08, 0.02
# In frames: tones are sought in blocks of this length, in which they can hardly drift.
_BLOCK, _BLOCK_HOP = 50, 25
# A block's background is the level that each frequency exceeds in all but this share of the frames.
_QUIET_SHARE = 1 / 6
# In Hz: where tones are sought.
_LOWEST, _HIGHEST = 40.0, 1800.0
# A tone with less than this share of the sound's peak (-54 dB) does no harm.
_FAINTEST = 0.002
# The window spreads up to this share of a tone to other frequencies.
_LEAKAGE = 0.015
# A harmonic with this share of the strongest one's amplitude is heard in the hum's pitch.
_STRONG = 0.2
# A tone is seen in a frame that differs from it by at most this share of its amplitude, and is
# absent from a frame that has less than the second share.
_TOLERANCE, _ABSENT = 0.2, 0.4
# A tone must be seen in this many frames of a block, and a hum's tones the second number in all.
_TONE_FRAMES, _HUM_FRAMES = 7, 14
# A tone is a harmonic if it is within this share of its place, and within this many Hz.
_MISTUNING, _MOST_MISTUNING = 0.008, 3.0
# In harmonics: a tone further than this from the others is at a multiple by chance.
_WIDEST_GAP = 4
# A hum is still the same when its frequency has changed by this share, or its amplitude by this
# factor. No more than that amplitude is ever subtracted, so a voice at the same frequency stays.
_DRIFT, _SWELL = 0.035, 1.5
# To tell a hum from a held note, F0 is measured at some moments ("samples") while it sounds. A
# voice is heard over it if this many of them are further from its frequency than this share.
_VOICE_SAMPLES, _OTHER_PITCH = 5, 0.015
# So many samples of the voice are enough to tell.
_MOST_SAMPLES = 40
# From one sample to the next, speech changes its F0 by more than this share.
_STEADY_PITCH = 0.006
# Notes of one melody differ in level by less than this factor.
_FAR_LOUDER = 4.0
# In seconds: the time over which a hum's frequency and its amplitudes are smoothed.
_FREQUENCY_SMOOTHING, _AMPLITUDE_SMOOTHING = 0.15, 0.1
# No frame is trusted to within less than this share of a harmonic's amplitude.
_LEAST_ERROR = 0.05
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Hum:
    """A fundamental in Hz, and the frequencies and amplitudes of those harmonics that matter."""

    fundamental: float
    hertz: Floats
    amplitudes: Floats

    @property
    def pitch(self) -> float:
        """The frequency in Hz at which its strong harmonics repeat."""
        strong = self.hertz[self.amplitudes > _STRONG * self.amplitudes.max()]
        return self.fundamental * math.gcd(*(round(hertz / self.fundamental) for hertz in strong))

    def explains(self, hertz: Floats, amplitudes: Floats) -> Mask:
        """Say which of some tones are its harmonics."""
        is_near = abs(hertz[:, None] / self.hertz - 1) < _DRIFT
        return np.asarray((is_near & (amplitudes[:, None] < _SWELL * self.amplitudes)).any(axis=1))


@dataclass(frozen=True, eq=False)
class _SteadyTones:
    """The steady tones of a second of sound, how often each is seen, and the quiet spectrum."""

    hertz: Floats
    amplitudes: Floats
    seen: Integers
    background: Floats


def find_hums(band: LowBand, known: Sequence[Hum] = ()) -> list[Hum]:
    """Return the hums in a piece of sound. Those `known` from elsewhere need no voice over them."""
    frames = _frames(band)
    if len(frames) < _HUM_FRAMES:
        return []
    size = 2 * frames.shape[1]
    hertz = np.arange(size // 2 + 1.0) * band.rate / size
    spectra = np.fft.rfft(frames, size, norm="forward") * size
    faintest = _FAINTEST * float(abs(band.samples).max())
    starts = [*range(0, len(frames) - _BLOCK, _BLOCK_HOP), max(len(frames) - _BLOCK, 0)]
    blocks = [_steady_tones(spectra[first : first + _BLOCK], hertz, faintest) for first in starts]
    hums: list[Hum] = []
    refused: list[Hum] = []
    for block in sorted(blocks, key=lambda block: -block.seen.sum()):
        seen = block.seen.copy()
        for hum in hums + refused:
            seen[hum.explains(block.hertz, block.amplitudes)] = 0
        while seen.sum() >= _HUM_FRAMES:
            fundamental, own = _common_fundamental(block.hertz, seen)
            if seen[own].sum() >= _HUM_FRAMES:
                # Speech may have hidden some harmonics, up to the one above the highest seen.
                harmonics = fundamental * np.arange(1, block.hertz[own].max() / fundamental + 1.5)
                amplitudes = np.interp(harmonics, hertz, block.background)
                amplitudes[np.rint(block.hertz[own] / fundamental).astype(np.intp) - 1] = (
                    block.amplitudes[own]
                )
                matter = amplitudes > faintest / 2
                hum = Hum(fundamental, harmonics[matter], amplitudes[matter])
                is_known = any(
                    other.explains(block.hertz[own], block.amplitudes[own]).all() for other in known
                )
                (hums if is_known or _is_spoken_over(band, hum) else refused).append(hum)
            seen[own] = 0
    return sorted(hums, key=lambda hum: -hum.amplitudes.max())


def without_hums(band: LowBand, hums: Sequence[Hum]) -> LowBand:
    """Subtract each hum, in as far as it is there at each moment."""
    for hum in hums if len(band.samples) > 2 * _FRAME * band.rate else ():
        band = _subtracted(band, hum, _follow(band, hum)[1])
    return band


def hum_in(recording: Recording, first: int, stop: int) -> Samples:
    """Return the hum alone in a slice of a recording's samples, judged with the sound around."""
    rate, margin = recording.rate, round(SURROUNDINGS * recording.rate)
    before = min(first, margin)
    around = Recording(recording.samples[first - before : stop + margin], rate)
    band = LowBand.whole(around)
    if not (hums := find_hums(band)):
        return np.zeros(stop - first, np.float32)
    seconds = math.ceil(around.duration)
    hum = band.samples - without_hums(band, hums).samples
    spectrum = np.fft.rfft(hum, seconds * band.rate, norm="forward")
    samples = np.fft.irfft(spectrum, seconds * rate, norm="forward")
    return samples[before : before + stop - first].astype(np.float32)


def hum_frequencies(hums: Sequence[Hum]) -> tuple[float, ...]:
    """Return the hums' pitches to the nearest Hz, without those that are harmonics of another."""
    kept: list[float] = []
    for hertz in sorted(hum.pitch for hum in hums):
        if all(abs(round(hertz / lower) * lower / hertz - 1) > _DRIFT for lower in kept):
            kept.append(hertz)
    return tuple(float(round(hertz)) for hertz in kept)


def _frames(band: LowBand) -> Samples:
    """Return windowed frames, scaled so that their transform gives a tone's amplitude."""
    length, hop = round(_FRAME * band.rate), round(_HOP * band.rate)
    if len(band.samples) < length:
        return np.zeros((0, length), np.float32)
    window = (np.hanning(length + 1)[:-1] * 4 / length).astype(np.float32)
    return sliding_window_view(band.samples, length)[::hop] * window


def _steady_tones(spectra: Phasors, hertz: Floats, faintest: float) -> _SteadyTones:
    """Fit a sinusoid to each peak of a block's background, and keep those that fit often enough."""
    levels = abs(spectra)
    quiet = np.sort(levels, axis=0)[int(_QUIET_SHARE * len(levels))]
    bins = np.flatnonzero((quiet > faintest) & (hertz > _LOWEST) & (hertz < _HIGHEST))
    bins = bins[(quiet[bins] > quiet[bins - 1]) & (quiet[bins] >= quiet[bins + 1])]
    # A tone's own peak ends four bins away.
    bins = bins[quiet[bins] > 2 * np.minimum(quiet[bins - 4], quiet[bins + 4])]
    if not len(bins):
        return _SteadyTones(hertz[bins], quiet[bins], bins, quiet)
    leakage = _LEAKAGE * levels[:, hertz > _LOWEST].max(axis=1, keepdims=True)
    heard, levels = spectra[:, bins] / _turning(hertz[bins], len(spectra)), levels[:, bins]
    weights = _least_around(1 / ((levels / quiet[bins] - 1) ** 2 + _TOLERANCE**2))
    # A transform along the frames gives the exact frequency, and the amplitude and phase there.
    fits = np.fft.fft(weights * heard, quick_size(5 * _BLOCK), axis=0) / weights.sum(axis=0)
    best = abs(fits).argmax(axis=0)
    offsets, fitted = np.fft.fftfreq(len(fits), _HOP)[best], fits[best, np.arange(len(bins))]
    errors = abs(heard - fitted * _turning(offsets, len(spectra)))
    seen = ((errors < _TOLERANCE * abs(fitted)) & (levels > leakage)).sum(axis=0)
    absent = (levels < _ABSENT * abs(fitted)).sum(axis=0)
    good = (seen >= _TONE_FRAMES) & (4 * absent <= seen) & (abs(offsets) < hertz[1])
    good &= abs(fitted) > faintest / 2
    return _SteadyTones((hertz[bins] + offsets)[good], abs(fitted[good]), seen[good], quiet)


def _common_fundamental(hertz: Floats, seen: Integers) -> tuple[float, Mask]:
    """Return the highest fundamental that joins the clearest tone to most others, and its tones."""
    clearest = hertz[seen.argmax()]
    divisors = np.arange(1, max(clearest // _LOWEST, 1) + 1)[:, None]
    numbers = np.rint(hertz * divisors / clearest)
    mistuning = abs(numbers * clearest / divisors - hertz)
    fits = (mistuning < np.minimum(_MISTUNING * hertz, _MOST_MISTUNING)) & (seen > 0)
    choice = (fits @ seen - divisors[:, 0]).argmax()
    own, numbers = fits[choice], numbers[choice]
    groups = np.cumsum(np.diff(np.maximum.accumulate(numbers * own), prepend=0) > _WIDEST_GAP)
    own &= groups == groups[seen.argmax()]
    return float(hertz[own].sum() / numbers[own].sum()), own


def _is_spoken_over(band: LowBand, hum: Hum) -> bool:
    """Whether a louder voice of another pitch is heard while the hum goes on."""
    heard, fitted = _follow(band, hum)
    is_absent = _least_around(_ABSENT * hum.amplitudes - abs(heard)) > 0
    is_seen = abs(heard - fitted) < _TOLERANCE * hum.amplitudes
    is_seen &= _SWELL * abs(fitted) > hum.amplitudes
    # In each frame the harmonics vote by their amplitudes: for the hum if seen, against if absent.
    votes = (is_seen.astype(np.intp) - is_absent) @ hum.amplitudes
    strongest = hum.amplitudes.max()
    telling = np.flatnonzero(abs(votes) > strongest / 3)
    if not len(telling):
        return False
    frames, speech = np.arange(len(votes)), _subtracted(band, hum, fitted)
    times = band.start + _FRAME / 2 + _HOP * frames
    levels = speech.levels(times)
    # Where the hum is hidden, it goes on if it is seen both before and after.
    counts = (np.interp(frames, telling, votes[telling] > 0) == 1) & (levels >= strongest)
    # What remains of a tone that was followed badly is loud too, but adds nothing to the sound.
    counts &= band.levels(times) > hum.amplitudes.sum() + strongest / 2
    frames = frames[counts][:: 2 if counts.sum() > _MOST_SAMPLES else 1][:_MOST_SAMPLES]
    f0 = quick_f0(speech, times[frames])
    f0, levels = f0[f0 > 0], levels[frames[f0 > 0]]
    tone = hum.hertz[hum.amplitudes.argmax()]
    is_other = abs(tone - np.rint(tone / f0) * f0) > np.minimum(_OTHER_PITCH * tone, f0 / 10)
    # The F0 of a voice that has just lost its first harmonic may come out doubled.
    is_other &= abs(f0 / 2 - tone) > _STEADY_PITCH * tone
    if (votes[telling] < 0).any():
        # A tone that comes and goes among other steady pitches is a note of the same melody. A
        # loud one cannot be told from the notes next to it, so those say nothing.
        is_next = (abs(f0 - tone) < 1 / _FRAME) & (levels < _FAR_LOUDER * strongest)
        is_other[1:] &= abs(np.diff(f0)) > _STEADY_PITCH * f0[1:]
        is_other = is_other[~is_next]
    return bool(is_other.sum() >= max(_VOICE_SAMPLES, len(is_other) / 2))


def _follow(band: LowBand, hum: Hum) -> tuple[Phasors, Phasors]:
    """Return the sound at each harmonic in each frame, and how much of it is the hum.

    This is iteratively reweighted smoothing: the frames that speech disturbs count for little.
    """
    frames, hertz, amplitudes = _frames(band), hum.hertz, hum.amplitudes
    waves = np.exp(-2j * np.pi * np.outer(np.arange(frames.shape[1]) / band.rate, hertz))
    heard = frames @ waves.astype(np.complex64) / _turning(hertz, len(frames))
    # At first, a frame is believed if the harmonic has its usual amplitude there, or none.
    errors = np.minimum(abs(abs(heard) / amplitudes - 1), abs(heard) / amplitudes)
    turns = heard[1:] * heard[:-1].conj()
    drift = np.ones_like(heard)
    for _ in range(_ROUNDS):
        weights = _least_around(np.hypot(errors, _LEAST_ERROR) ** -3)
        # The harmonics drift together, so those that are clear carry those that are hidden.
        trust = np.minimum(weights[1:], weights[:-1]) * np.minimum(abs(turns), amplitudes**2)
        rates = _smoothed(
            (trust * np.angle(turns)) @ hertz, trust @ hertz**2 + 1e-30, _FREQUENCY_SMOOTHING
        )
        drift[1:] = np.exp(1j * np.outer(rates.real.cumsum(), hertz))
        fitted = drift * _smoothed(weights * heard / drift, weights, _AMPLITUDE_SMOOTHING)
        fitted /= np.maximum(abs(fitted) / (_SWELL * amplitudes), 1)
        errors = abs(heard - fitted) / amplitudes
    return heard, fitted


def _subtracted(band: LowBand, hum: Hum, fitted: Phasors) -> LowBand:
    """Take away the harmonics, whose amplitudes glide from the middle of one frame to the next."""
    before = round(_FRAME / 2 / _HOP)
    # Beyond the outermost frames, each harmonic goes on at the frequency that it had there.
    first, last = (np.angle(fitted[n] * fitted[n - 1].conj()) for n in (1, -1))
    head = fitted[0] * np.exp(1j * np.outer(np.arange(-before, 0), first))
    tail = fitted[-1] * np.exp(1j * np.outer(np.arange(1, before + 3), last))
    fitted = np.concatenate([head, fitted, tail])
    turning = _turning(hum.hertz, len(fitted) - 1)
    ramp = np.linspace(0, 1, round(_HOP * band.rate), endpoint=False)
    waves = np.exp(2j * np.pi * _HOP * np.outer(hum.hertz, ramp))
    rows = (fitted[:-1] * turning) @ (waves * (1 - ramp)) + (fitted[1:] * turning) @ (waves * ramp)
    return band.with_samples(band.samples - rows.real.ravel()[: len(band.samples)])


def _turning(hertz: Floats, count: int) -> Phasors:
    """Return how far each frequency has turned by the start of each frame."""
    return np.asarray(np.exp(2j * np.pi * _HOP * np.outer(np.arange(count), hertz)))


def _least_around(values: Floats) -> Floats:
    """Judge a frame with its neighbours, since speech can mimic or cancel a hum for a moment."""
    padded = np.concatenate([values[:1], values, values[-1:]])
    return np.minimum(np.minimum(padded[:-2], padded[2:]), values)


def _smoothed(weighted: Phasors | Floats, weights: Floats, seconds: float) -> Phasors:
    """Return a running weighted mean, whose long tails reach across any stretch of speech."""
    size = quick_size(2 * len(weights))
    lags = np.fft.fftfreq(size, 1 / size) * _HOP
    kernel = np.fft.fft(1 / (1 + (lags / seconds) ** 2) ** 2)
    sums = np.fft.ifft(np.fft.fft([weighted.T, weights.T], size) * kernel)[..., : len(weights)]
    return np.asarray(sums[0] / sums[1]).T
