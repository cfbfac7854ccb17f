"""After Kruschke and Lenz (2003): commands from the maxima of a wavelet transform.

The outline is the one that Hussein and Hoffmann give in their section 3.3. The authors'
thresholds are not known, so these are ours.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fujiedit.extraction.fitting import (
    against_smooth,
    curve,
    error_against,
    fitted,
    refine,
    smoothed_by_cubics,
    speech_times,
    with_base_under,
)
from fujiedit.extraction.placing import PhrasePlacer, frames_between, locked_part, with_accents
from fujiedit.extraction.smoothing import (
    CleaningSettings,
)
from fujiedit.extraction.stages import Curve, Method, Stage, State
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import AccentCommand
from fujiedit.model.contour import accent_component, accent_response, log_contour
from fujiedit.model.oddities import SHORTEST_ACCENT
from fujiedit.model.settings import setting
from fujiedit.model.track import FRAME_STEP

_SCALES = 10
# The Mexican hat's answer to a pedestal of height 1 that is twice as long as its scale.
_PEDESTAL_GAIN = 0.484
# How firmly a command's α or β is held to the utterance's. Doubling one costs as much as missing
# five frames by a semitone; left free, they would follow every ripple of the contour.
_TIME_CONSTANT_STEADINESS = 0.035


@dataclass(frozen=True)
class KruschkeSettings:
    piece_duration: float = setting(
        0.2, "Cubic pieces", "The smoothing interval", unit="s", limits=(0.05, 1)
    )
    pause: float = setting(
        0.33, "Pause", "Longer gaps part the stretches of speech", unit="s", limits=(0.1, 5)
    )
    finest_scale: float = setting(
        0.04, "Finest scale", "Half the shortest accent sought", unit="s", limits=(0.02, 0.1)
    )
    dividing_scale: float = setting(
        0.2, "Dividing scale", "Coarser scales show phrases", unit="s", limits=(0.1, 0.5)
    )
    coarsest_scale: float = setting(0.6, "Coarsest scale", unit="s", limits=(0.5, 2))
    least_accent: float = setting(
        1.0, "Least accent", "Lower wavelet maxima are ignored", unit="st", limits=(0.1, 12)
    )
    least_phrase: float = setting(
        0.5, "Least phrase", "Lower wavelet maxima are ignored", unit="st", limits=(0.1, 12)
    )
    refine_time_constants: bool = setting(True, "Refine α and β", "Start from the given values")
    own_time_constants: bool = setting(
        True, "Own α and β for each command", "Otherwise all commands of a kind share one"
    )
    cleaning: CleaningSettings = setting(CleaningSettings(), "Cleaning")


def wavelet_transform(contour: Floats, scales: Floats, *, mirrored: bool) -> Floats:
    """Return a row per scale in seconds of the Mexican-hat transform, as heights of pedestals.

    Beyond its ends the contour is `mirrored`, or else zero.
    """
    from scipy.ndimage import convolve1d

    rows = []
    for width in scales / FRAME_STEP:
        lags = np.arange(-round(4 * width), round(4 * width) + 1) / width
        hat = (1 - lags**2) * np.exp(-(lags**2) / 2) / (width * np.sqrt(2 * np.pi))
        rows.append(
            convolve1d(contour, hat - hat.mean(), mode="mirror" if mirrored else "constant")
        )
    return np.array(rows) / _PEDESTAL_GAIN


def _maxima(transform: Floats, times: Floats, scales: Floats, least: float) -> Floats:
    """Return a row (time, scale, height) for each maximum of at least `least` semitones."""
    from scipy.ndimage import maximum_filter

    is_peak = transform == maximum_filter(transform, (3, 7), mode="nearest")
    rows, frames = np.nonzero(is_peak & (transform * SEMITONES_PER_LN >= least))
    return np.column_stack([times[frames], scales[rows], transform[rows, frames]])


def _smooth(state: State) -> State:
    options = state.settings.group(KruschkeSettings)
    return smoothed_by_cubics(
        state, options.cleaning, piece=options.piece_duration, pause=options.pause
    )


def _subtract_base(state: State) -> State:
    smooth = state.contours["smooth"]
    parameters = with_base_under(state, smooth)
    curves = (curve(state, "Less Fb", smooth - np.log(parameters.base_frequency), "phrase"),)
    error = error_against(state, smooth, log_contour(parameters, state.track.times))
    return replace(state, parameters=parameters, curves=curves, error=error)


def _place_accents(state: State) -> State:
    options, times = state.settings.group(KruschkeSettings), state.track.times
    scales = np.geomspace(options.finest_scale, options.dividing_scale, _SCALES)
    rest = state.contours["smooth"] - accent_component(locked_part(state.parameters), times)
    strongest = np.zeros(len(times))
    guesses: list[AccentCommand] = []
    for span in speech_times(state):
        frames = times.searchsorted(span)
        transform = wavelet_transform(rest[frames], scales, mirrored=True)
        strongest[frames] = transform[abs(transform).argmax(axis=0), np.arange(len(span))]
        peaks = _maxima(transform, span, scales, options.least_accent)
        if state.settings.signed:
            troughs = _maxima(-transform, span, scales, options.least_accent)
            peaks = np.vstack([peaks, troughs * [1, 1, -1]])
        guesses += _fit_and_subtract(peaks, span, rest[frames], state)
    parameters = with_accents(state.parameters, guesses)
    curves = (curve(state, "Fine wavelet scales", strongest, "accent"),)
    # The phrase component is still missing, so the error is what the fine scales see of the rest.
    left = state.contours["smooth"] - accent_component(parameters, times)
    seen = wavelet_transform(left, scales[[_SCALES // 2]], mirrored=True)[0]
    error = error_against(state, seen, np.zeros(len(times)))
    return replace(state, parameters=parameters, curves=curves, error=error)


def _fit_and_subtract(
    peaks: Floats, times: Floats, rest: Floats, state: State
) -> list[AccentCommand]:
    """Give each peak, the strongest first, the command that best fits above a local line."""
    beta, model = state.settings.beta, state.parameters
    accents: list[AccentCommand] = []
    # Commands may begin before the speech does.
    grid = np.arange(times[0] - 1, times[-1] + 1, FRAME_STEP)
    taken = np.zeros(len(grid), dtype=bool)
    for time, scale, height in peaks[np.argsort(-abs(peaks[:, 2]), kind="stable")]:
        centre = time - 2 / beta
        reaches = np.linspace(0.3, 1.5, 5) * scale
        onsets, offsets = (
            edge.reshape(-1, 1) for edge in np.meshgrid(centre - reaches, centre + reaches)
        )
        spans = grid.searchsorted(np.hstack([onsets, offsets]))
        free = [not taken[first:stop].any() for first, stop in spans]
        allowed = free & (offsets - onsets >= SHORTEST_ACCENT)[:, 0]
        frames = frames_between(times, time - 2 * scale - 2 / beta, time + 2 * scale + 2 / beta)
        if not allowed.any() or len(frames) < 5:
            continue
        near = times[frames]
        responses = accent_response(
            near - onsets, near - offsets, beta, gamma=model.gamma, convention=model.convention
        )
        line = np.linalg.qr(np.vander(near - time, 2))[0]
        shapes = responses - responses @ line @ line.T
        # The small constant keeps a command that is mostly out of sight from growing huge.
        amplitudes = shapes @ rest[frames] / ((shapes**2).sum(axis=1) + 0.05)
        gains = np.where(
            allowed & (amplitudes * height > 0), amplitudes * (shapes @ rest[frames]), 0
        )
        if gains[best := gains.argmax()] > 0:
            accents.append(AccentCommand(onsets[best, 0], offsets[best, 0], amplitudes[best], beta))
            rest[frames] -= amplitudes[best] * responses[best]
            taken[slice(*spans[best])] = True
    return accents


def _place_phrases(state: State) -> State:
    options, alpha = state.settings.group(KruschkeSettings), state.settings.alpha
    times, smooth, speech = state.track.times, state.contours["smooth"], state.contours["speech"]
    without_accents = smooth - accent_component(state.parameters, times)
    target = without_accents - np.log(state.parameters.base_frequency)
    scales = np.geomspace(options.dividing_scale, options.coarsest_scale, _SCALES)
    transform = wavelet_transform(target * speech, scales, mirrored=False)
    peaks = np.sort(_maxima(transform, times, scales, options.least_phrase)[:, 0])
    placer = PhrasePlacer(state.parameters, times, target, alpha)
    # A phrase response has its weight a little after its peak, which is 1/α after T0.
    for onset, following in pairwise([*(peaks - 1.25 / alpha), np.inf]):
        frames = frames_between(
            times, onset, min(max(following, onset + 1 / alpha), onset + 3 / alpha)
        )
        placer.place(onset, frames[speech[frames] > 0])
    alone = replace(placer.parameters, accents=())
    phrases = fitted(state, alone, without_accents, speech, move_base=False).phrases
    parameters = replace(state.parameters, phrases=phrases)
    curves: tuple[Curve, ...] = (
        curve(state, "Less accents and Fb", target, "phrase"),
        curve(state, "Coarse wavelet scales", transform.max(axis=0), "phrase"),
    )
    error = error_against(state, smooth, log_contour(parameters, times))
    return replace(state, parameters=parameters, curves=curves, error=error)


def _refine(state: State) -> State:
    options = state.settings.group(KruschkeSettings)
    state = refine(state, move_time_constants=options.refine_time_constants)
    if not (options.refine_time_constants and options.own_time_constants):
        return state
    smooth, speech = state.contours["smooth"], state.contours["speech"]
    own = _TIME_CONSTANT_STEADINESS
    return against_smooth(
        state, fitted(state, state.parameters, smooth, speech, own_time_constants=own)
    )


_STAGES = (
    Stage(
        "smooth", "Smooth", "Clean, bridge the gaps and fit cubic pieces", _smooth, prepares=True
    ),
    Stage("base", "Subtract Fb", "Fb lies at the bottom of the smooth contour", _subtract_base),
    Stage(
        "accents",
        "Place accent commands",
        "At the maxima of the fine wavelet scales; each is fitted and subtracted",
        _place_accents,
    ),
    Stage(
        "phrases",
        "Place phrase commands",
        "At the maxima of the coarse scales of what the accents leave",
        _place_phrases,
    ),
    Stage(
        "refine",
        "Refine",
        "Fit Fb and all commands, each with its α or β, to the smooth contour",
        _refine,
    ),
)

METHOD = Method(
    "kruschke",
    "After Kruschke",
    "Finds accents and phrases at fine and coarse wavelet scales, and estimates α and β.",
    lambda _: _STAGES,
    KruschkeSettings,
)
