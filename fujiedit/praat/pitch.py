"""Measuring F0 by filtered autocorrelation, the method that Praat recommends for intonation.

The Praat inside parselmouth predates that method, so the sound is filtered here and then given to
Praat's raw autocorrelation (Boersma 1993). Work goes piece by piece, which keeps memory bounded
and the cost in proportion to duration.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats, Samples
from fujiedit.model.recording import Recording
from fujiedit.model.track import FRAME_STEP, F0Track, PitchSettings

SHORTEST_RECORDING = 0.06

_WIDEST_RANGE = (50.0, 800.0)
_GAIN_AT_TOP = 0.03
# The second pass searches from 0.65 times the first one's lower quartile to twice its upper one.
_BELOW_QUARTILE, _ABOVE_QUARTILE = 0.65, 2.0
_FEWEST_FRAMES_FOR_RANGE = 10
# Nothing near half this rate survives the filter, and Praat is quicker on fewer samples.
_ANALYSIS_RATE = 8000
_FRAMES_PER_SECOND = round(1 / FRAME_STEP)
_PERIODS_PER_WINDOW = 3
# Whole seconds, so that a piece is a whole number of samples at any rate. The margins let the
# filter and Praat's path finder settle before the part that is kept.
_PIECE_SECONDS, _MARGIN_SECONDS = 30, 1


def measure_f0(
    recording: Recording,
    settings: PitchSettings = PitchSettings(),  # noqa: B008 (frozen)
    *,
    progress: Callable[[float], None] | None = None,
) -> F0Track:
    """Return F0, energy and degree of voicing in frames centred on every 10 ms from 0.

    A range that the settings leave open is taken from a first pass over the whole recording.
    `progress` is called with the fraction done, and may raise to cancel. Sound without voice
    gives an unvoiced track; sound that cannot be measured at all raises FujieditError.
    """
    require_measurable(recording)
    floor, ceiling = _first_range(settings)
    passes = 1 if settings.floor and settings.ceiling else 2
    pieces = list(_pieces(recording.duration))
    done = 0

    def advance() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done / (len(pieces) * (1 + passes)))

    low_band = np.empty(pieces[-1][1] * _ANALYSIS_RATE, dtype=np.float32)
    energy, peaks = [], []
    for start, end in pieces:
        kept = _low_pass(recording, start, end, top=max(ceiling, _WIDEST_RANGE[1]))
        low_band[start * _ANALYSIS_RATE : end * _ANALYSIS_RATE] = kept
        energy.append(_energy(recording, start, end))
        peaks.append(abs(kept).max())
        advance()
    # Not the very highest, lest one slammed door make an hour of speech count as silence.
    loud = float(np.percentile(peaks, 90, method="higher"))

    def run_pass(floor: float, ceiling: float) -> Floats:
        frames = []
        for start, end in pieces:
            frames.append(_autocorrelate(low_band, start, end, floor, ceiling, loud, settings))
            advance()
        return np.concatenate(frames, axis=1)

    f0, voicing = run_pass(floor, ceiling)
    if passes == 2:
        f0, voicing = run_pass(*_speaker_range(f0[f0 > 0], settings))
    count = math.ceil(recording.duration * _FRAMES_PER_SECOND - 1e-6)
    return F0Track.from_frames(
        np.arange(count) / _FRAMES_PER_SECOND,
        f0[:count].round(2),
        energy=np.concatenate(energy)[:count].round(6),
        voicing=voicing[:count].clip(0, 1).round(3),
        settings=settings,
    )


def require_measurable(recording: Recording) -> None:
    """Raise if a recording is too short, silent or broken for F0 to be measured."""
    if recording.duration < SHORTEST_RECORDING:
        raise FujieditError(
            f"the recording lasts {1000 * recording.duration:.0f} ms, too short to measure F0 "
            f"(at least {1000 * SHORTEST_RECORDING:.0f} ms are needed)"
        )
    lowest, highest = recording.samples.min(), recording.samples.max()
    if not np.isfinite([lowest, highest]).all():
        raise FujieditError("the recording has samples that are not numbers")
    if lowest == highest:
        raise FujieditError("the recording is silent, so it has no F0 to measure")


def _first_range(settings: PitchSettings) -> tuple[float, float]:
    floor = settings.floor or min(_WIDEST_RANGE[0], (settings.ceiling or math.inf) / 2)
    ceiling = settings.ceiling or max(_WIDEST_RANGE[1], 2 * floor)
    if floor >= ceiling:
        raise FujieditError(
            f"the lowest F0 ({floor:g} Hz) must be below the highest ({ceiling:g} Hz)"
        )
    return floor, ceiling


def _speaker_range(voiced_f0: Floats, settings: PitchSettings) -> tuple[float, float]:
    floor, ceiling = _first_range(settings)
    if len(voiced_f0) < _FEWEST_FRAMES_FOR_RANGE:
        return floor, ceiling
    lower, upper = np.percentile(voiced_f0, [25, 75]).tolist()
    return (
        settings.floor or max(floor, _BELOW_QUARTILE * lower),
        settings.ceiling or min(ceiling, _ABOVE_QUARTILE * upper),
    )


def _pieces(duration: float) -> Iterator[tuple[int, int]]:
    seconds = math.ceil(duration)
    for start in range(0, seconds, _PIECE_SECONDS):
        yield start, min(start + _PIECE_SECONDS, seconds)


def _excerpt(samples: Samples, first: int, stop: int) -> Floats:
    """Return samples without their offset from zero, and silence beyond the recording's ends."""
    inside = samples[max(first, 0) : stop].astype(np.float64)
    before = max(-first, 0)
    return np.pad(inside - inside.mean(), (before, stop - first - before - len(inside)))


def _low_pass(recording: Recording, start: int, end: int, *, top: float) -> Floats:
    """Return a piece through Praat's Gaussian filter, at the analysis rate."""
    first, stop = start - _MARGIN_SECONDS, end + _MARGIN_SECONDS
    sound = _excerpt(recording.samples, first * recording.rate, stop * recording.rate)
    count = (stop - first) * _ANALYSIS_RATE
    spectrum = np.fft.rfft(sound, norm="forward")[: count // 2]
    spectrum *= _GAIN_AT_TOP ** ((np.arange(len(spectrum)) / (stop - first) / top) ** 2)
    margin = _MARGIN_SECONDS * _ANALYSIS_RATE
    return np.fft.irfft(spectrum, count, norm="forward")[margin:-margin]


def _energy(recording: Recording, start: int, end: int) -> Floats:
    """Return the root mean square of the 30 ms around each frame of a piece."""
    frames = np.arange(start * _FRAMES_PER_SECOND - 1, end * _FRAMES_PER_SECOND + 2)
    edges = np.round((frames - 0.5) * FRAME_STEP * recording.rate).astype(np.intp)
    squares = _excerpt(recording.samples, int(edges[0]), int(edges[-1])) ** 2
    power = np.add.reduceat(squares, edges[:-1] - edges[0]) / np.maximum(np.diff(edges), 1)
    return np.sqrt(np.convolve(power, np.ones(3) / 3, mode="valid"))


def _autocorrelate(
    low_band: Samples,
    start: int,
    end: int,
    floor: float,
    ceiling: float,
    loud: float,
    settings: PitchSettings,
) -> Floats:
    """Return a row of F0 and a row of voicing strength for the frames of a piece."""
    import parselmouth

    # Praat centres as many windows in a sound as fit. With this much beyond a whole number of
    # seconds on either side, they fall on multiples of the frame step.
    overhang = round((_PERIODS_PER_WINDOW / floor + FRAME_STEP / 2) / 2 * _ANALYSIS_RATE)
    first = (start - _MARGIN_SECONDS if start else 0) * _ANALYSIS_RATE - overhang
    stop = min((end + _MARGIN_SECONDS) * _ANALYSIS_RATE, len(low_band)) + overhang + 1
    sound = _excerpt(low_band, first, stop)
    count = (end - start) * _FRAMES_PER_SECOND
    peak = float(abs(sound).max())
    if peak < 1e-6 * loud:
        return np.zeros((2, count))
    pitch = parselmouth.Sound(sound, _ANALYSIS_RATE, (first - 0.5) / _ANALYSIS_RATE).to_pitch_ac(
        time_step=FRAME_STEP,
        pitch_floor=floor,
        pitch_ceiling=ceiling,
        # Praat judges silence against the peak of what it is given, which is only this piece.
        silence_threshold=settings.silence_threshold * loud / peak,
        voicing_threshold=settings.voicing_threshold,
        octave_cost=settings.octave_cost,
        octave_jump_cost=settings.octave_jump_cost,
        voiced_unvoiced_cost=settings.voicing_change_cost,
    )
    skipped = round((start - pitch.x1) * _FRAMES_PER_SECOND)
    chosen = pitch.selected_array[skipped : skipped + count]
    voiced = (chosen["frequency"] > 0) & (chosen["frequency"] < ceiling)
    return np.array([chosen["frequency"], chosen["strength"]]) * voiced
