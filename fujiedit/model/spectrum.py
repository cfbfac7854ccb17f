"""What is drawn of a recording: its envelope, its intensity and its spectrogram."""

import numpy as np

from fujiedit.model.arrays import Floats, Samples
from fujiedit.model.recording import Recording

_BLOCK = 256
# In seconds. The window holds three periods of the lowest voices, so the curve has no ripple.
_INTENSITY_STEP, _INTENSITY_WINDOW = 0.005, 0.06
# As in Praat, a sample of 1 counts as 1 Pa, and 0 dB is the threshold of hearing.
_HEARING_THRESHOLD = 2e-5


class Envelope:
    """The extremes of a recording, at a cost that follows the pixels and not the samples."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        starts = np.arange(0, len(recording.samples), _BLOCK)
        self._lows = np.minimum.reduceat(recording.samples, starts)
        self._highs = np.maximum.reduceat(recording.samples, starts)
        self.peak = float(max(-self._lows.min(initial=0), self._highs.max(initial=0)))

    def trace(self, start: float, end: float, columns: int) -> tuple[Floats, Samples]:
        """Return times and values of a line that looks like the waveform at this many pixels."""
        samples, rate = self.recording.samples, self.recording.rate
        origin = self.recording.start
        start, end = start - origin, end - origin
        first = min(max(0, int(start * rate)), len(samples))
        stop = max(first, min(len(samples), int(end * rate) + 2))
        stride = int((end - start) * rate / max(columns, 1))
        if stride < 3 or first == stop:
            return origin + np.arange(first, stop) / rate, samples[first:stop]
        unit, lows, highs = 1, samples, samples
        if stride >= 4 * _BLOCK:
            unit, lows, highs = _BLOCK, self._lows, self._highs
        stride, stop = stride // unit, -(-stop // unit)
        # Columns that start at fixed samples do not flicker as the view scrolls.
        starts = np.arange(first // unit // stride * stride, stop, stride)
        extremes = (
            np.minimum.reduceat(lows[:stop], starts),
            np.maximum.reduceat(highs[:stop], starts),
        )
        times = origin + (starts + stride / 2) * unit / rate
        return np.repeat(times, 2), np.column_stack(extremes).ravel()


def intensity(recording: Recording) -> tuple[Floats, Floats]:
    """Return times, and the intensity in dB in a Hann window around each. Silence has 0 dB."""
    size = max(round(_INTENSITY_STEP * recording.rate), 1)
    count = len(recording.samples) // size
    if not count:
        return np.empty(0), np.empty(0)
    blocks = recording.samples[: count * size].reshape(count, size)
    reach = round(_INTENSITY_WINDOW / _INTENSITY_STEP / 2)
    window = np.hanning(2 * reach + 1) / reach

    def smooth(sums: Samples) -> Floats:
        return np.convolve(np.pad(sums / size, reach, "edge"), window, "valid")

    power = smooth(np.einsum("ij,ij->i", blocks, blocks)) - smooth(blocks.sum(axis=1)) ** 2
    times = recording.start + (np.arange(count) + 0.5) * size / recording.rate
    return times, 10 * np.log10(np.maximum(power / _HEARING_THRESHOLD**2, 1))


def spectrogram(recording: Recording, times: Floats, frequencies: Floats, window: float) -> Floats:
    """Return levels in dB, a row per frequency and a column per time.

    The Hann window is `window` seconds long. The frequencies are free, so that they can follow a
    logarithmic axis.
    """
    samples, half = recording.samples, round(window * recording.rate / 2)
    offsets = np.arange(-half, half + 1)
    indices = np.round(times * recording.rate).astype(np.intp) - recording.first + offsets[:, None]
    frames = samples.take(indices, mode="clip") * ((indices >= 0) & (indices < len(samples)))
    phases = (2 * np.pi / recording.rate * np.outer(frequencies, offsets)).astype(np.float32)
    taper = np.hanning(len(offsets)).astype(np.float32)
    power = (np.cos(phases) * taper @ frames) ** 2 + (np.sin(phases) * taper @ frames) ** 2
    return 10 * np.log10(power.astype(np.float64) + 1e-12)
