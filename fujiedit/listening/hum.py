"""A hum that carries a melody and nothing else."""

import numpy as np

from fujiedit.model.arrays import Floats, Samples
from fujiedit.model.recording import Recording
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.praat.resynthesis import HIGHEST_F0, LOWEST_F0, Melody

# Harmonics enough for small loudspeakers, which give nothing of a low voice's fundamental.
_HARMONICS = np.arange(1, 9) ** -1.2
_LEVEL_WITHOUT_RECORDING = 0.08
_EDGE = np.hanning(5)
_SYLLABLE = np.hanning(9)


def hum_levels(track: F0Track | None, recording: Recording | None, duration: float) -> Floats:
    """Return the hum's root mean square every 10 ms from 0.

    It sounds where the track is voiced, as loud as the recording is there. Without a track it
    sounds throughout.
    """
    times = FRAME_STEP * np.arange(np.ceil(duration / FRAME_STEP) + 1)
    voiced = np.ones(len(times)) if track is None else (track.f0_at(times) > 0).astype(np.float64)
    if recording is None:
        return _LEVEL_WITHOUT_RECORDING * _smoothed(voiced, _EDGE)
    # Before an item of a long recording there may be an hour without sound.
    power, skipped = np.zeros(len(times)), int(recording.start / FRAME_STEP)
    parts = (
        recording.part(t - FRAME_STEP / 2, t + FRAME_STEP / 2).samples
        for t in times[skipped:].tolist()
    )
    power[skipped:] = [part @ part / max(len(part), 1) for part in parts]
    return np.sqrt(_smoothed(power * voiced, _SYLLABLE)) * _smoothed(voiced, _EDGE) ** 0.25


def hum(melody: Melody, levels: Floats, rate: int, first: int, stop: int) -> Samples:
    """Return the samples from `first` up to `stop` of a hum that starts at time 0."""
    times = np.arange(first, stop) / rate
    frames = FRAME_STEP * np.arange(np.ceil(stop / rate / FRAME_STEP) + 2)
    with np.errstate(over="ignore"):
        f0 = melody(frames).clip(LOWEST_F0, HIGHEST_F0)
    # Cycles are counted from time 0, so that spans rendered apart join without a click.
    cycles_at_frames = np.concatenate([[0], np.cumsum(f0[:-1] + f0[1:]) * FRAME_STEP / 2])
    frame = (times / FRAME_STEP).astype(np.intp)
    lag = times - frames[frame]
    rise = np.diff(f0)[frame] * lag / FRAME_STEP
    cycles = cycles_at_frames[frame] + (f0[frame] + rise / 2) * lag
    phase = (2 * np.pi * (cycles % 1)).astype(np.float32)
    room = (rate / 2 / (f0[frame] + rise)).astype(np.float32)
    wave = np.zeros(len(times), dtype=np.float32)
    for number, weight in enumerate(_HARMONICS.tolist(), 1):
        # A harmonic fades out before it would pass half the rate.
        wave += weight * np.sin(number * phase) * (room - number).clip(0, 1)
    level = np.interp(times / FRAME_STEP, np.arange(len(levels)), levels)
    return (wave * level / np.sqrt(np.sum(_HARMONICS**2) / 2)).astype(np.float32)


def _smoothed(values: Floats, window: Floats) -> Floats:
    return np.convolve(values, window / window.sum())[len(window) // 2 :][: len(values)]
