"""The smooth contour, and fitting to it, as the published methods share them.

Their smoothing stage leaves two contours: "smooth" in ln F0, and "speech", which is 1 within a
stretch of speech and 0 in a pause.
"""

from dataclasses import replace
from typing import Literal

import numpy as np

from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.smoothing import (
    CleaningSettings,
    bridged,
    piecewise_cubic,
    reliable_frames,
    stretches,
)
from fujiedit.extraction.stages import Curve, State
from fujiedit.model.arrays import Floats, Integers, runs
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour, rms_semitones
from fujiedit.model.oddities import SMALLEST_SIZE

# As a share of the fifth percentile of F0.
_LOWEST_BASE = 0.7
# Keeps a command from drifting where no frame has a say in it.
_STEADINESS = 0.3
_NEGLIGIBLE = SMALLEST_SIZE + 1e-3


def smoothed(state: State, contour: Floats, stretches: Integers) -> State:
    """Return the state after a smoothing stage, given the frames of each stretch of speech."""
    speech = np.zeros(len(contour))
    for first, stop in stretches:
        speech[first:stop] = 1.0
    state = replace(state, contours={**state.contours, "smooth": contour, "speech": speech})
    error = rms_semitones(state.track.voiced_log_f0 - contour[state.track.voiced])
    return replace(state, curves=(curve(state, "Smooth contour", contour),), error=error)


def smoothed_by_cubics(
    state: State, cleaning: CleaningSettings, *, piece: float, pause: float
) -> State:
    """Clean, bridge and fit cubics of `piece` seconds, as one smoothing stage."""
    kept = reliable_frames(state.track, cleaning)
    contour = bridged(state.track, kept, pause=pause)
    contour = piecewise_cubic(contour, kept, piece=piece, pause=pause)
    return smoothed(state, contour, stretches(kept, pause))


def speech_times(state: State) -> list[Floats]:
    """Return the frames' times for each stretch of speech."""
    return [state.track.times[first:stop] for first, stop in runs(state.contours["speech"] > 0)]


def curve(
    state: State, name: str, values: Floats, lane: Literal["f0", "accent", "phrase"] = "f0"
) -> Curve:
    """Return a contour for showing, from where the speech starts to where it ends."""
    speech = np.flatnonzero(state.contours["speech"])
    span = slice(speech[0], speech[-1] + 1)
    return Curve(name, state.track.times[span], values[span], lane)


def error_against(state: State, target: Floats, modelled: Floats) -> float:
    """Return the difference of two contours within the stretches of speech, in semitones."""
    return rms_semitones((target - modelled)[state.contours["speech"] > 0])


def with_base_under(state: State, contour: Floats, *, share: float = 0.02) -> Parameters:
    """Return the parameters with Fb under all but a share of a contour, unless Fb is locked."""
    if state.parameters.base_locked:
        return state.parameters
    bottom = np.quantile(contour[state.contours["speech"] > 0], share)
    base = float(np.clip(np.exp(bottom), *rules_for(state).base_range))
    return replace(state.parameters, base_frequency=base)


def rules_for(state: State) -> Rules:
    """Return the optimiser's rules, with Fb kept near the bottom of the speaker's range.

    Left free, Fb sinks without limit as ever larger phrase commands make up for it.
    """
    low, middle = np.exp(np.percentile(state.track.voiced_log_f0, [5, 45]))
    return Rules(base_range=(_LOWEST_BASE * float(low), float(middle)))


def fitted(
    state: State,
    start: Parameters,
    target: Floats,
    weights: Floats,
    *,
    move_base: bool = True,
    move_time_constants: bool = False,
    own_time_constants: float | None = None,
) -> Parameters:
    """Return the parameters with the least weighted square error against a contour in ln F0.

    Commands that the fit has shrunk to nothing are dropped.
    """
    found = optimise(
        start,
        state.track.times,
        target,
        weights,
        move_base=move_base,
        move_time_constants=move_time_constants,
        own_time_constants=own_time_constants,
        rules=rules_for(state),
        steadiness=_STEADINESS,
    )
    phrases = (p for p in found.phrases if p.is_fixed or abs(p.magnitude) > _NEGLIGIBLE)
    accents = (a for a in found.accents if a.is_fixed or abs(a.amplitude) > _NEGLIGIBLE)
    return found.with_commands([*phrases, *accents])


def against_smooth(state: State, parameters: Parameters) -> State:
    """Return the state with new parameters, shown and measured against the smooth contour."""
    smooth = state.contours["smooth"]
    error = error_against(state, smooth, log_contour(parameters, state.track.times))
    curves = (curve(state, "Smooth contour", smooth),)
    return replace(state, parameters=parameters, curves=curves, error=error)


def refine(state: State, *, move_time_constants: bool = False) -> State:
    """Fit all commands and Fb to the smooth contour."""
    smooth, speech = state.contours["smooth"], state.contours["speech"]
    estimate = move_time_constants or state.settings.estimate_time_constants
    found = fitted(state, state.parameters, smooth, speech, move_time_constants=estimate)
    return against_smooth(state, found)
