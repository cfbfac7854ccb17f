"""Mel cepstra of a recording, measured as the acoustic model expects them."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.recording import SoundSource

FRAME_STEP = 0.01
# A row for each frame. Single precision halves the memory that an hour needs.
Frames = NDArray[np.float32]

# These are fixed by the model's file feat.params, and by Sphinx's defaults.
_WINDOW = 0.025625
# In 1/s. At 16 kHz this gives the usual factor of 0.97.
_PRE_EMPHASIS = 487.0
_BANDS = 25
_LOWEST, _HIGHEST = 130.0, 6800.0
_LIFTER = 22
_COEFFICIENTS = 13

_FRAMES_AT_ONCE = 500
# Seeded noise at this share of a loud band is added, since the model never heard digital silence.
_DITHER = 2e-7
# Steady noise is subtracted twice over, but this share of each band is always kept.
_OVERSUBTRACTION, _LEAST_KEPT = 2.0, 0.03
# The first coefficient rises by about 1.15 for each dB, so this is about 30 dB.
_SPEECH_RANGE = 35.0


def features(sound: SoundSource, start: float, end: float) -> Frames:
    """Return cepstra less their mean, with slopes and curvatures: 39 columns.

    The frame in row i stands for the time from `start` + i * FRAME_STEP until the next.
    """
    cepstra = _cepstra(_without_noise(_band_powers(sound, start, end)))
    cepstra -= cepstra[_near_speech(cepstra[:, 0])].mean(axis=0, dtype=float)
    padded = np.pad(cepstra, ((3, 3), (0, 0)), mode="edge")
    slopes = padded[4:] - padded[:-4]
    return np.hstack([cepstra, slopes[1:-1], slopes[2:] - slopes[:-2]])


def _cepstra(bands: Frames) -> Frames:
    level = _DITHER * np.percentile(bands, 99) + 1e-20
    bands += np.random.default_rng(0).gamma(4, level / 4, bands.shape)
    orders = np.arange(_COEFFICIENTS)
    cosines = np.cos(np.pi * np.outer(np.arange(_BANDS) + 0.5, orders) / _BANDS)
    scales = np.sqrt(np.where(orders, 2, 1) / _BANDS)
    scales *= 1 + _LIFTER / 2 * np.sin(np.pi * orders / _LIFTER)
    return np.log(bands) @ (cosines * scales).astype(np.float32)


def is_quiet(frames: Frames) -> Mask:
    """Mark the frames that are far too weak to be speech, whatever their spectrum."""
    return frames[:, 0] < -_SPEECH_RANGE


def _without_noise(bands: Frames) -> Frames:
    """Spectral subtraction. The weakest frames are taken for noise, and gains change slowly."""
    levels = bands.sum(axis=1)
    noise = bands[levels <= np.percentile(levels, 8)].mean(axis=0)
    padded = np.pad(bands, ((2, 2), (0, 0)), mode="edge")
    smooth = sliding_window_view(padded, 5, axis=0).mean(axis=2) + 1e-30
    return bands * np.maximum(1 - _OVERSUBTRACTION * noise / smooth, _LEAST_KEPT)


def _band_powers(sound: SoundSource, start: float, end: float) -> Frames:
    """Nothing is resampled. The rate's effect on a band is constant, and goes with the mean."""
    rate = sound.rate
    first, stop = (round(time * rate) for time in (start, min(end, sound.duration)))
    half = round(_WINDOW * rate / 2)
    offsets, taper = np.arange(-half - 1, half), np.hamming(2 * half)
    size = 1 << (2 * half - 1).bit_length()
    filters = _mel_filters(np.linspace(0, rate / 2, size // 2 + 1))
    count = max(1, math.floor((stop - first) / rate / FRAME_STEP + 1e-6))
    centres = first + np.rint((np.arange(count) + 0.5) * FRAME_STEP * rate).astype(np.intp)
    bands = np.empty((count, _BANDS), np.float32)
    for row in range(0, count, _FRAMES_AT_ONCE):
        block = centres[row : row + _FRAMES_AT_ONCE]
        low, high = max(first, block[0] - half - 1), min(stop, block[-1] + half)
        samples = sound.part(low / rate, high / rate).samples
        frames = samples.take(block[:, None] - low + offsets, mode="clip")
        emphasised = frames[:, 1:] - math.exp(-_PRE_EMPHASIS / rate) * frames[:, :-1]
        bands[row : row + len(block)] = abs(np.fft.rfft(emphasised * taper, size)) ** 2 @ filters
    return bands


def _near_speech(levels: Frames) -> Mask:
    """Mark the frames within 0.15 s of a loud one, so that long silences do not shift the mean."""
    quiet, loud = np.percentile(levels, [5, 99])
    is_loud = np.pad(levels >= max((quiet + loud) / 2, loud - _SPEECH_RANGE), 15)
    return np.convolve(is_loud, np.ones(31), "valid") > 0


def _mel_filters(frequencies: Floats) -> Floats:
    """Return triangles of equal area, a column for each band."""
    low, high = np.log1p(np.array([_LOWEST, _HIGHEST]) / 700)
    edges = 700 * np.expm1(np.linspace(low, high, _BANDS + 2))
    frequencies = frequencies[:, None]
    left, centre, right = edges[:-2], edges[1:-1], edges[2:]
    rising, falling = (
        (frequencies - left) / (centre - left),
        (right - frequencies) / (right - centre),
    )
    return np.maximum(0, np.minimum(rising, falling)) * 2 / (right - left)
