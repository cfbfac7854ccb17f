"""Mixdorff's method: filter the smooth contour into two parts, and read commands off each.

For tone languages it follows section 2 of Mixdorff, Fujisaki, Chen and Hu, "Towards the Automatic
Extraction of Fujisaki Model Parameters for Mandarin". For others it smooths with Momel and uses
positive commands only (Mixdorff 2000, as Hussein and Hoffmann outline it). The two parts are the
high-frequency contour (HFC), for the accents, and the low-frequency one (LFC), for phrases and Fb.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fujiedit.extraction.fitting import (
    against_smooth,
    curve,
    error_against,
    fitted,
    smoothed,
    smoothed_by_cubics,
    speech_times,
    with_base_under,
)
from fujiedit.extraction.momel import MomelSettings, momel_targets, quadratic_spline
from fujiedit.extraction.placing import (
    PhrasePlacer,
    command_edges,
    flanks,
    frames_between,
    with_accents,
)
from fujiedit.extraction.settings import Settings
from fujiedit.extraction.smoothing import (
    CleaningSettings,
    low_pass,
    stretches,
)
from fujiedit.extraction.stages import Curve, Method, Stage, State
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import AccentCommand, Parameters
from fujiedit.model.contour import accent_component, log_contour, phrase_component, step_response
from fujiedit.model.oddities import SMALLEST_SIZE
from fujiedit.model.settings import setting


@dataclass(frozen=True)
class ExtremeSettings:
    """Section 2.4 names the option and gives no numbers. Short and high are Hussein's."""

    remove: bool = setting(False, "Remove extreme commands", "Long and low, or short and high")
    long: float = setting(0.4, "Long", unit="s", limits=(0.1, 5))
    low: float = setting(0.05, "Low Aa", limits=(0, 1))
    short: float = setting(0.08, "Short", unit="s", limits=(0.05, 1))
    high: float = setting(1.0, "High Aa", limits=(0.1, 2))


@dataclass(frozen=True)
class MixdorffSettings:
    """The first four are the Mandarin paper's, from its sections 2.1 to 2.3."""

    piece_duration: float = setting(
        0.1, "Cubic pieces", "The smoothing interval for tone languages", unit="s", limits=(0.05, 1)
    )
    split_frequency: float = setting(
        0.5, "Split frequency", "Faster movements are accents", unit="Hz", limits=(0.1, 3)
    )
    least_phrase_distance: float = setting(1.0, "Least phrase distance", unit="s", limits=(0.5, 10))
    major_pause: float = setting(
        0.4, "Major pause", "Phrase commands align with longer pauses", unit="s", limits=(0.1, 5)
    )
    phrase_lead: float = setting(
        0.25, "Phrase lead", "From an aligned command to the speech", unit="s", limits=(0, 1)
    )
    least_movement: float = setting(
        0.5, "Least movement", "Smaller rises and falls are ignored", unit="st", limits=(0, 12)
    )
    extremes: ExtremeSettings = setting(ExtremeSettings(), "Extreme commands")
    momel: MomelSettings = setting(MomelSettings(), "Momel smoothing")
    cleaning: CleaningSettings = setting(CleaningSettings(), "Cleaning for tone languages")


def _smooth_with_momel(state: State) -> State:
    options = state.settings.group(MixdorffSettings)
    times, f0 = momel_targets(state.track, options.momel)
    contour = np.log(quadratic_spline(state.track.times, times, f0))
    state = smoothed(state, contour, stretches(state.track.voiced, options.major_pause))
    targets = Curve("Momel targets", times, np.log(f0), as_points=True)
    return replace(state, curves=(*state.curves, targets))


def _smooth_with_cubics(state: State) -> State:
    options = state.settings.group(MixdorffSettings)
    return smoothed_by_cubics(
        state, options.cleaning, piece=options.piece_duration, pause=options.major_pause
    )


def _split(state: State) -> State:
    from scipy.signal import find_peaks

    frequency = state.settings.group(MixdorffSettings).split_frequency
    smooth, speech = state.contours["smooth"], np.flatnonzero(state.contours["speech"])
    span = slice(speech[0], speech[-1] + 1)
    margins = (span.start, len(smooth) - span.stop)
    low = low_pass(smooth[span], frequency)
    if not state.settings.signed:
        # The HFC swings about zero, and positive commands cannot reach below that. So the slow
        # line through its minima goes to the LFC.
        high = smooth[span] - low
        minima = find_peaks(np.pad(-high, 1, constant_values=-np.inf))[0] - 1
        minima = minima[high[minima] <= max(high.min(), 0.0)]
        low += low_pass(np.interp(np.arange(len(high)), minima, high[minima]), frequency)
    low = np.pad(low, margins, mode="edge")
    parameters = with_base_under(state, low, share=0)
    contours = {**state.contours, "low": low, "high": smooth - low}
    state = replace(state, parameters=parameters, contours=contours)
    curves = (curve(state, "LFC", low), _low_curve(state), _high_curve(state))
    return replace(state, curves=curves, error=error_against(state, smooth, low))


def _place_phrases(state: State) -> State:
    options = state.settings.group(MixdorffSettings)
    times, alpha = state.track.times, state.settings.alpha
    placer = PhrasePlacer(state.parameters, times, _low_above_base(state), alpha)
    for onset, following in pairwise([*_phrase_onsets(state, options), np.inf]):
        # Ap follows from the LFC's next maximum, sought where the response is large.
        frames = frames_between(times, onset + 0.5 / alpha, min(following, onset + 2 / alpha))
        if len(frames := frames[state.contours["speech"][frames] > 0]):
            placer.place(onset, frames[[state.contours["low"][frames].argmax()]])
    state = replace(state, parameters=placer.parameters)
    error = error_against(state, _low_above_base(state), phrase_component(state.parameters, times))
    return replace(state, curves=(_low_curve(state),), error=error)


def _phrase_onsets(state: State, options: MixdorffSettings) -> list[float]:
    """Return the LFC's minima, those near a major pause moved to its end.

    Two rules are ours, and each is marked below. The paper takes the minima as they come.
    """
    from scipy.signal import find_peaks

    times, distance = state.track.times, options.least_phrase_distance
    minima = times[find_peaks(-state.contours["low"], distance=distance / state.track.step)[0]]
    spans = speech_times(state)
    onsets: list[float] = []
    previous_ends = [-np.inf, *(span[-1] for span in spans)]
    for span, previous_end in zip(spans, previous_ends, strict=False):
        near = frames_between(minima, previous_end - distance / 2, span[0] + distance / 2)
        # Ours: a pause longer than the least distance gets a command even without a minimum. The
        # LFC is only interpolated there, and the last response has all but died away.
        if len(near) or span[0] - previous_end > distance:
            onsets.append(max(span[0] - options.phrase_lead, previous_end))
        # Ours: a minimum at the end of the speech is its final fall, and gets no command there.
        for minimum in minima[frames_between(minima, span[0], span[-1] - distance / 2)]:
            if minimum - onsets[-1] >= distance:
                onsets.append(minimum)
    return onsets


def _place_accents(state: State) -> State:
    options = state.settings.group(MixdorffSettings)
    times, high = state.track.times, state.contours["high"]
    source = state.contours["smooth"] if state.settings.signed else high
    guesses: list[AccentCommand] = []
    turns = []
    for span in speech_times(state):
        contour = source[times.searchsorted(span)]
        found = flanks(span, contour, least_height=options.least_movement / SEMITONES_PER_LN)
        guesses += _commands_between(found, span, state)
        turns += found[:, 0].tolist()
    parameters = with_accents(state.parameters, guesses)
    at = np.array(turns)
    points = Curve("Inflection points", at, np.interp(at, times, high), "accent", as_points=True)
    error = error_against(state, high, accent_component(parameters, times))
    return replace(state, parameters=parameters, curves=(_high_curve(state), points), error=error)


def _commands_between(found: Floats, span: Floats, state: State) -> Iterator[AccentCommand]:
    """A rise starts a positive command and a fall a negative one, where those are allowed."""
    if not len(found):
        return
    beta, times = state.settings.beta, state.track.times
    signs = np.sign([-found[0, 1], *found[:, 1]])
    edges = pairwise(command_edges(span, found, beta))
    for sign, (onset, offset) in zip(signs, edges, strict=True):
        frames = frames_between(times, max(onset + 1 / beta, span[0]), offset + 1 / beta)
        if len(frames) and (sign > 0 or state.settings.signed):
            # A short command's response does not get as far as the ceiling.
            reached = min(state.parameters.gamma, step_response(offset - onset + 1 / beta, beta))
            size = (sign * state.contours["high"][frames]).max() / reached
            yield AccentCommand(onset, offset, sign * max(size, 2 * SMALLEST_SIZE), beta)


def _optimise_apart(state: State) -> State:
    times, speech = state.track.times, state.contours["speech"]
    low, high = state.contours["low"], state.contours["high"]
    phrases = fitted(state, replace(state.parameters, accents=()), low, speech, move_base=False)
    on_base = high + np.log(state.parameters.base_frequency)
    accents = _without_extremes(
        replace(state.parameters, phrases=()),
        state,
        lambda start: fitted(state, start, on_base, speech, move_base=False),
    )
    parameters = replace(phrases, accents=accents.accents)
    error = error_against(state, low + high, log_contour(parameters, times))
    curves = (_low_curve(state), _high_curve(state))
    return replace(state, parameters=parameters, curves=curves, error=error)


def _optimise_jointly(state: State) -> State:
    smooth, speech = state.contours["smooth"], state.contours["speech"]
    parameters = _without_extremes(
        state.parameters, state, lambda start: fitted(state, start, smooth, speech)
    )
    return against_smooth(state, parameters)


def _fine_tune(state: State) -> State:
    track = state.track
    weights = track.voicing * np.maximum(track.energy, 0) * track.voiced
    if not weights.any():
        # Some files have nothing but zeros in these columns.
        weights = track.voiced.astype(np.float64)
    weights /= weights[track.voiced].mean()
    times, target = track.times, np.log(np.where(track.voiced, track.f0, 1.0))
    estimate = state.settings.estimate_time_constants
    parameters = _without_extremes(
        state.parameters,
        state,
        lambda start: fitted(state, start, target, weights, move_time_constants=estimate),
    )
    squares = np.average((target - log_contour(parameters, times)) ** 2, weights=weights)
    shown = curve(state, "Weight of each frame", 0.2 * weights / weights.max(), "phrase")
    error = SEMITONES_PER_LN * float(np.sqrt(squares))
    return replace(state, parameters=parameters, curves=(shown,), error=error)


def _without_extremes(
    start: Parameters, state: State, fit: Callable[[Parameters], Parameters]
) -> Parameters:
    """Fit; then, if the user wants it, remove extreme commands and refit until none is left."""
    limits = state.settings.group(MixdorffSettings).extremes

    def is_extreme(accent: AccentCommand) -> bool:
        long_and_low = accent.duration > limits.long and abs(accent.amplitude) < limits.low
        short_and_high = accent.duration < limits.short and abs(accent.amplitude) >= limits.high
        return limits.remove and not accent.is_fixed and (long_and_low or short_and_high)

    found = fit(start)
    while any(map(is_extreme, found.accents)):
        found = fit(replace(found, accents=tuple(a for a in found.accents if not is_extreme(a))))
    return found


def _low_above_base(state: State) -> Floats:
    return state.contours["low"] - np.log(state.parameters.base_frequency)


def _low_curve(state: State) -> Curve:
    return curve(state, "LFC less Fb", _low_above_base(state), "phrase")


def _high_curve(state: State) -> Curve:
    return curve(state, "HFC", state.contours["high"], "accent")


def _stages(settings: Settings) -> tuple[Stage, ...]:
    if settings.signed:
        smoothing = "Bridge the gaps and fit short cubic pieces", _smooth_with_cubics
        placing = "Place tone commands", "Of alternating sign, between the inflection points"
    else:
        smoothing = "Find Momel targets and join them with parabolas", _smooth_with_momel
        placing = "Place accent commands", "One between each two minima of the HFC"
    return (
        Stage("smooth", "Interpolate and smooth", *smoothing, prepares=True),
        Stage(
            "split",
            "Split into HFC and LFC",
            "Filter the fast movements from the slow ones; Fb is the lowest point of the LFC",
            _split,
            prepares=True,
        ),
        Stage(
            "phrases",
            "Place phrase commands",
            "At the minima of the LFC, aligned with major pauses",
            _place_phrases,
        ),
        Stage("accents", *placing, _place_accents),
        Stage(
            "apart",
            "Optimise the two apart",
            "Fit the phrase commands to the LFC and the others to the HFC",
            _optimise_apart,
        ),
        Stage(
            "joint",
            "Optimise jointly",
            "Fit all commands and Fb to the smooth contour",
            _optimise_jointly,
        ),
        Stage(
            "fine",
            "Fine-tune",
            "Fit to the measured F0, each frame weighted by its voicing and energy",
            _fine_tune,
        ),
    )


METHOD = Method(
    "mixdorff",
    "Mixdorff",
    "The method of FujiParaEditor: filters the contour into a phrase and an accent part.",
    _stages,
    MixdorffSettings,
)
