"""Measuring F0 by filtered autocorrelation, the method that Praat recommends for intonation.

The sound is first cleaned. A rough pass then finds the pitch range and the loudness of the speech
at each moment, and a second measures within them. Work goes piece by piece, so the recording need
never be in memory as a whole.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats, runs
from fujiedit.model.recording import Recording, SoundSource
from fujiedit.model.track import FRAME_STEP, F0Track, PitchSettings
from fujiedit.pitch.autocorrelation import Candidates, best_path, find_candidates
from fujiedit.pitch.cleaning import CleanSound, clean
from fujiedit.pitch.hum import Hum, find_hums, hum_frequencies
from fujiedit.pitch.local_voice import LocalVoice, follow_voice
from fujiedit.pitch.low_band import WIDEST_RANGE, LowBand, excerpt, filter_gain

SHORTEST_RECORDING = 0.06

_FRAMES_PER_SECOND = round(1 / FRAME_STEP)
# The second pass takes this many steps to a frame, so that its choices hardly depend on where the
# frames happen to fall.
_STEPS_PER_FRAME = 2
# In seconds. The margins let the path settle before the part that is kept.
_PIECE, _MARGIN = 30, 1
# Each piece is read, cleaned, and passed over twice.
_STAGES = 4
# In seconds: shorter voicing comes and goes with the least change to the sound.
_SHORTEST_VOICING = 0.03
# A change of F0 from one step to the next that is beyond this share is a leap.
_LARGEST_STEP = 0.15
# The octave cost is reckoned from this far above the usual F0, as Praat does from its ceiling.
_TOP_OVER_USUAL = 2.5
# Candidates far from the usual F0 lose some merit. High ones lose less than the default octave cost
# gives them, or else a true high F0 would lose to its half, which is just as periodic.
_OCTAVES_FROM_USUAL = (-0.9, -0.4, 0.0, 1.3)
_COSTS_FROM_USUAL = (0.3, 0.0, 0.0, 0.06)
# Without its fundamental a voice is less periodic, and its nasals and closures are much quieter.
# The voicing threshold, the silence threshold and the octave cost are then lowered to these shares.
_WITHOUT_FUNDAMENTAL = (0.6, 0.12, 0.66)
# Each such frame also counts for less against the costs of jumps and of changes of voicing.
_RESTORED_WEIGHT = 0.5
# Sound with less than this share of a hum's level may be what is left of it, and no speaker is
# taken to be quieter than the second share.
_HUM_RESIDUE, _FAINTEST_BESIDE_HUM = 0.05, 0.25
# The autocorrelation of sound that is plainly periodic.
_PERIODIC = 0.8
# In Hz: from here upwards, the filter takes much of a voice's loudness.
_HIGH_VOICE = 300.0
# Speech was missed where this many periodic frames in a row have no F0, though they have this share
# of the local loudness.
_MISSED_FRAMES, _MISSED_LEVEL = 6, 0.25


def measure_f0(
    recording: SoundSource,
    settings: PitchSettings = PitchSettings(),  # noqa: B008 (frozen)
    *,
    progress: Callable[[float], None] | None = None,
    hums: list[Hum] | None = None,
) -> F0Track:
    """Return F0, energy and degree of voicing in frames centred on every 10 ms from 0.

    A floor or ceiling that the settings leave open follows the speech. `progress` is called with
    the fraction done, and may raise to cancel. Sound without voice gives an unvoiced track; sound
    that cannot be measured at all raises FujieditError. `hums` are given for an excerpt, if they
    have been sought in the sound around it.
    """
    _require_length(recording)
    floor, ceiling = _allowed_range(settings)
    widest = _widest_range(settings)
    seconds = math.ceil(recording.duration)
    pieces = [(start, min(start + _PIECE, seconds)) for start in range(0, seconds, _PIECE)]
    count = math.ceil(recording.duration * _FRAMES_PER_SECOND - 1e-6)

    def each_piece(stage: int) -> Iterator[tuple[int, int]]:
        for done, piece in enumerate(pieces, start=stage * len(pieces) + 1):
            yield piece
            if progress:
                progress(done / (_STAGES * len(pieces)))

    raw, energies, extremes = [], [], []
    for start, end in each_piece(0):
        samples = recording.part(start, end).samples
        extremes += [float(samples.min()), float(samples.max())]
        _require_numbers(extremes[-2:])
        band = LowBand.of(recording, start - _MARGIN, end + _MARGIN, widest[1])
        raw.append((band, find_hums(band) if hums is None else hums))
        energies.append(_energy(recording, start, end))
    _require_sound(extremes)
    sound = clean(raw, each_piece(1), seconds, widest)
    energy = np.sqrt(np.maximum(np.concatenate(energies) ** 2 - sound.lost_power, 0))[:count]

    rough = [_rough_pass(sound, *piece, settings) for piece in each_piece(2)]
    rough_f0, rough_strength, periodicity, levels = np.concatenate(rough, axis=1)[:, :count]
    hum_level = sound.hum_level[:count]
    rough_f0[levels < _HUM_RESIDUE * hum_level] = 0
    voice = follow_voice(rough_f0, rough_strength, levels, energy, floor, ceiling)
    if settings.floor:
        voice = replace(voice, floor=np.full(count, floor))
    if settings.ceiling:
        voice = replace(voice, ceiling=np.full(count, ceiling))
    # A high voice would pass for silence only because the filter weakens it.
    high = np.where(rough_strength >= _PERIODIC, rough_f0, 0.0).clip(min=_HIGH_VOICE)
    weakening = filter_gain(high, widest[1]) / filter_gain(_HIGH_VOICE, widest[1])
    voice = replace(
        voice, loudness=np.maximum(voice.loudness, _FAINTEST_BESIDE_HUM * hum_level) * weakening
    )
    fine = [_fine_pass(sound, *piece, voice, settings) for piece in each_piece(3)]
    f0, voicing = np.concatenate(fine, axis=1)[:, :count]

    times = np.arange(count) / _FRAMES_PER_SECOND
    track = F0Track.from_frames(
        times,
        f0.round(2),
        energy=energy.round(6),
        voicing=voicing.round(3),
        settings=settings,
    )
    missed = (f0 == 0) & (periodicity >= _PERIODIC)
    missed &= levels >= _MISSED_LEVEL * voice.loudness
    stretches = [run for run in runs(missed) if run[1] - run[0] >= _MISSED_FRAMES]
    lacks_low_band = bool(sound.restored[:count][f0 > 0].any())
    return replace(
        track,
        missed=tuple((float(times[a]), float(times[b - 1])) for a, b in stretches),
        origin=replace(
            track.origin, hum=hum_frequencies(sound.hums), lacks_low_band=lacks_low_band
        ),
    )


def f0_candidates(recording: SoundSource, start: float, end: float) -> Candidates:
    """Return what F0 could be in the frames from `start` to `end` seconds, over the widest range.

    Only that stretch of the recording is read.
    """
    first = max(math.ceil(start * _FRAMES_PER_SECOND - 1e-6), 0)
    last = math.floor(min(end, recording.duration - 1e-6) * _FRAMES_PER_SECOND + 1e-6)
    times = np.arange(first, last + 1) / _FRAMES_PER_SECOND
    if not len(times):
        return Candidates(times, *np.zeros((2, 0, 1)))
    first, stop = max(math.floor(start) - _MARGIN, 0), math.ceil(times[-1]) + _MARGIN
    band = LowBand.of(recording, first, stop, WIDEST_RANGE[1])
    sound = clean([(band, find_hums(band))], [(first, stop)], stop - first, WIDEST_RANGE)
    return _widest_candidates(sound.band, times, PitchSettings())


def require_measurable(recording: Recording) -> None:
    """Raise if a recording is too short, silent or broken for F0 to be measured."""
    _require_length(recording)
    extremes = [float(recording.samples.min()), float(recording.samples.max())]
    _require_numbers(extremes)
    _require_sound(extremes)


def _require_length(recording: SoundSource) -> None:
    if recording.duration < SHORTEST_RECORDING:
        raise FujieditError(
            f"the recording lasts {1000 * recording.duration:.0f} ms, too short to measure F0 "
            f"(at least {1000 * SHORTEST_RECORDING:.0f} ms are needed)"
        )


def _require_numbers(extremes: list[float]) -> None:
    if not np.isfinite(extremes).all():
        raise FujieditError("the recording has samples that are not numbers")


def _require_sound(extremes: list[float]) -> None:
    if min(extremes) == max(extremes):
        raise FujieditError("the recording is silent, so it has no F0 to measure")


def _allowed_range(settings: PitchSettings) -> tuple[float, float]:
    floor = settings.floor or min(WIDEST_RANGE[0], (settings.ceiling or math.inf) / 2)
    ceiling = settings.ceiling or max(WIDEST_RANGE[1], 2 * floor)
    if floor >= ceiling:
        raise FujieditError(
            f"the lowest F0 ({floor:g} Hz) must be below the highest ({ceiling:g} Hz)"
        )
    return floor, ceiling


def _widest_range(settings: PitchSettings) -> tuple[float, float]:
    """Wider than the user allows, so that speech outside their range is noticed as missed."""
    floor, ceiling = _allowed_range(settings)
    return min(floor, WIDEST_RANGE[0]), max(ceiling, WIDEST_RANGE[1])


def _widest_candidates(band: LowBand, times: Floats, settings: PitchSettings) -> Candidates:
    floors, ceilings = (np.full(len(times), limit) for limit in _widest_range(settings))
    return find_candidates(band, times, floors, ceilings, settings.octave_cost)


@dataclass(frozen=True)
class _Steps:
    """The times at which a piece is analysed, margins included, and which are its own frames."""

    times: Floats
    frames: slice

    @classmethod
    def of(cls, band: LowBand, start: int, end: int, per_frame: int) -> "_Steps":
        rate = _FRAMES_PER_SECOND * per_frame
        first, stop = max(start - _MARGIN, 0), min(end + _MARGIN, len(band.samples) // band.rate)
        frames = slice((start - first) * rate, (end - first) * rate, per_frame)
        return cls(np.arange(first * rate, stop * rate) / rate, frames)


def _rough_pass(sound: CleanSound, start: int, end: int, settings: PitchSettings) -> Floats:
    """Return rows of F0, its strength, the strength of any period, and the level of a piece.

    No sound is too quiet here, since it is not yet known how loud the speech around it is.
    """
    band, steps = sound.band, _Steps.of(sound.band, start, end, 1)
    threshold, _, octave_cost = _thresholds(sound, steps.times, settings)
    found = _widest_candidates(band, steps.times, settings)
    floor, ceiling = _allowed_range(settings)
    allowed = np.where((found.f0 >= floor) & (found.f0 <= ceiling), found.f0, 0.0)
    merit = _merit(found, np.full(len(allowed), ceiling), octave_cost)
    f0 = best_path(allowed, merit, threshold, FRAME_STEP, settings)
    rows = [f0, _strength_of(f0, found), found.strength.max(axis=1), band.levels(steps.times)]
    return np.array(rows)[:, steps.frames]


def _fine_pass(
    sound: CleanSound, start: int, end: int, voice: LocalVoice, settings: PitchSettings
) -> Floats:
    """Return a row of F0 and a row of its strength for the frames of a piece."""
    band = sound.band
    steps, step = _Steps.of(band, start, end, _STEPS_PER_FRAME), FRAME_STEP / _STEPS_PER_FRAME
    at = np.minimum(np.rint(steps.times / FRAME_STEP).astype(np.intp), len(voice.floor) - 1)
    # Boersma's equation 23: the quieter a frame, the stronger its period must be to count.
    threshold, silence, octave_cost = _thresholds(sound, steps.times, settings)
    silence = np.maximum(silence, 1e-9) / (1 + threshold)
    quietness = np.maximum(2 - band.levels(steps.times) / voice.loudness[at] / silence, 0)
    weight = np.where(sound.restored[at], _RESTORED_WEIGHT, 1)
    # Most of a pause is so quiet that no period could make up for it, and need not be analysed.
    beyond_hope = 1 + 2 * settings.voicing_change_cost * _STEPS_PER_FRAME / weight
    heard = threshold + quietness < beyond_hope
    some = find_candidates(
        band,
        steps.times[heard],
        voice.floor[at[heard]],
        voice.ceiling[at[heard]],
        settings.octave_cost,
    )
    found = Candidates(steps.times, *np.zeros((2, len(at), some.f0.shape[1])))
    found.f0[heard], found.strength[heard] = some.f0, some.strength
    usual = voice.usual_f0[at]
    hertz = np.maximum(found.f0, 1)
    away = np.log2(hertz / hertz.clip(voice.lowest_usual_f0[at, None], usual[:, None]))
    merit = _merit(found, _TOP_OVER_USUAL * usual, octave_cost)
    merit -= np.interp(away, _OCTAVES_FROM_USUAL, _COSTS_FROM_USUAL)
    merit, threshold = merit * weight[:, None], (threshold + quietness) * weight
    f0 = best_path(found.f0, merit, threshold, step, settings)
    for first, stop in runs(f0 > 0):
        if stop - first < round(_SHORTEST_VOICING / step):
            f0[first:stop] = 0
    return np.array([_averaged(f0), _strength_of(f0, found)])[:, steps.frames]


def _averaged(f0: Floats) -> Floats:
    """Let each step share in its neighbours, so that those between the frames count as well."""
    before, own, after = f0[:-2], f0[1:-1], f0[2:]
    smooth = (abs(before - own) < _LARGEST_STEP * own) & (abs(after - own) < _LARGEST_STEP * own)
    return np.concatenate([f0[:1], np.where(smooth, (before + 2 * own + after) / 4, own), f0[-1:]])


def _merit(found: Candidates, tops: Floats, octave_cost: Floats) -> Floats:
    """Favour high candidates, since a sound that repeats after one period does so after two."""
    return found.strength - octave_cost[:, None] * np.log2(tops[:, None] / np.maximum(found.f0, 1))


def _thresholds(sound: CleanSound, times: Floats, settings: PitchSettings) -> Floats:
    """Return rows of the voicing threshold, the silence threshold and the octave cost."""
    given = np.array([settings.voicing_threshold, settings.silence_threshold, settings.octave_cost])
    restored = sound.restored[(times / FRAME_STEP).astype(np.intp)]
    return np.where(restored[:, None], given * _WITHOUT_FUNDAMENTAL, given).T


def _strength_of(f0: Floats, found: Candidates) -> Floats:
    return np.asarray(np.where(found.f0 == f0[:, None], found.strength, 0.0).max(axis=1))


def _energy(recording: SoundSource, start: int, end: int) -> Floats:
    """Return the root mean square of the 30 ms around each frame of a piece."""
    frames = np.arange(start * _FRAMES_PER_SECOND - 1, end * _FRAMES_PER_SECOND + 2)
    edges = np.round((frames - 0.5) * FRAME_STEP * recording.rate).astype(np.intp)
    squares = excerpt(recording, int(edges[0]), int(edges[-1])) ** 2
    power = np.add.reduceat(squares, edges[:-1] - edges[0]) / np.maximum(np.diff(edges), 1)
    return np.sqrt(np.convolve(power, np.ones(3) / 3, mode="valid"))
