"""The Fujisaki model: from commands to ln F0. Times are in seconds and must not decrease."""

from collections.abc import Sequence
from dataclasses import replace
from typing import overload

import numpy as np

from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, spread
from fujiedit.model.commands import DEFAULT_GAMMA, Convention, Parameters
from fujiedit.model.ordered_commands import differing
from fujiedit.model.track import F0Track

# After this many time constants a response is below 2e-6 of its size. Stopping there keeps the
# cost of a contour in proportion to frames plus commands.
REACH = 16.0


def phrase_response(lag: Floats, alpha: Floats | float) -> Floats:
    """Return Gp, the response to a unit impulse, `lag` seconds after it."""
    scaled = alpha * np.maximum(lag, 0.0)
    return alpha * scaled * np.exp(-scaled)


def step_response(lag: Floats, beta: Floats | float) -> Floats:
    """Return S, the response to a unit step without any ceiling, `lag` seconds after it."""
    scaled = beta * np.maximum(lag, 0.0)
    return 1.0 - (1.0 + scaled) * np.exp(-scaled)


def accent_response(
    onset_lag: Floats,
    offset_lag: Floats,
    beta: Floats | float,
    *,
    gamma: float = DEFAULT_GAMMA,
    convention: Convention = "pulse",
) -> Floats:
    """Return the response to a unit pedestal, given the times since its T1 and its T2."""
    rise, fall = step_response(onset_lag, beta), step_response(offset_lag, beta)
    if convention == "pulse":
        return np.minimum(gamma, rise - fall)
    return np.minimum(gamma, rise) - np.minimum(gamma, fall)


def phrase_component(parameters: Parameters, times: Floats) -> Floats:
    """Return the summed responses to the phrase commands, in ln units."""
    if not parameters.phrases:
        return np.zeros(len(times))
    onset, magnitude, alpha = parameters.phrase_table.T
    which, frames = spread(times.searchsorted(onset), times.searchsorted(onset + REACH / alpha))
    shares = magnitude[which] * phrase_response(times[frames] - onset[which], alpha[which])
    return np.bincount(frames, shares, len(times)).astype(np.float64, copy=False)


def accent_component(parameters: Parameters, times: Floats) -> Floats:
    """Return the summed responses to the accent commands, in ln units."""
    if not parameters.accents:
        return np.zeros(len(times))
    onset, offset, amplitude, beta = parameters.accent_table.T
    # Real PAC files hold commands with T2 before T1.
    first, last = np.minimum(onset, offset), np.maximum(onset, offset) + REACH / beta
    which, frames = spread(times.searchsorted(first), times.searchsorted(last))
    reached = times[frames]
    shares = amplitude[which] * accent_response(
        reached - onset[which],
        reached - offset[which],
        beta[which],
        gamma=parameters.gamma,
        convention=parameters.convention,
    )
    return np.bincount(frames, shares, len(times)).astype(np.float64, copy=False)


def log_contour(parameters: Parameters, times: Floats) -> Floats:
    """Return the model's ln F0."""
    components = phrase_component(parameters, times) + accent_component(parameters, times)
    return np.log(parameters.base_frequency) + components


@overload
def contour(parameters: Parameters, times: Floats | Sequence[float]) -> Floats: ...
@overload
def contour(parameters: Parameters, times: float) -> float: ...
def contour(parameters: Parameters, times: float | Floats | Sequence[float]) -> float | Floats:
    """Return the model's F0 in Hz at one time in seconds, or at many in any order and shape."""
    phrase, accent = components(parameters, np.asarray(times))
    hertz = np.exp(np.log(parameters.base_frequency) + (phrase + accent))
    return hertz if hertz.ndim else float(hertz)


def components(parameters: Parameters, times: Floats | Sequence[float]) -> tuple[Floats, Floats]:
    """Return the phrase and the accent component in ln units, at times in any order and shape.

    The model's F0 is Fb times the exponential of their sum.
    """
    given = np.asarray(times, dtype=np.float64)
    rising, places = np.unique(given, return_inverse=True)
    places = places.reshape(given.shape)
    return phrase_component(parameters, rising)[places], accent_component(parameters, rising)[
        places
    ]


def residual(parameters: Parameters, track: F0Track) -> Floats:
    """Return measured minus model ln F0 at each voiced frame."""
    return track.voiced_log_f0 - log_contour(parameters, track.voiced_times)


def log_contour_after_edit(
    known: Floats, old: Parameters, new: Parameters, times: Floats
) -> Floats:
    """Return the ln F0 of `new` from the `known` one of `old`, at the cost of what changed."""
    if (old.gamma, old.convention) != (new.gamma, new.convention):
        return log_contour(new, times)
    phrases, accents = differing(old.phrases, new.phrases), differing(old.accents, new.accents)
    if sum(map(len, (*phrases, *accents))) >= len(new.phrases) + len(new.accents):
        return log_contour(new, times)
    # Responses add up, so what has gone is taken away by adding it with the other sign.
    change = replace(
        new,
        base_frequency=new.base_frequency / old.base_frequency,
        phrases=(*(replace(p, magnitude=-p.magnitude) for p in phrases[0]), *phrases[1]),
        accents=(*(replace(a, amplitude=-a.amplitude) for a in accents[0]), *accents[1]),
    )
    model = known + np.log(change.base_frequency)
    if change.commands:
        reached = slice(*times.searchsorted(_reach(change)))
        model[reached] += log_contour(replace(change, base_frequency=1.0), times[reached])
    return model


def _reach(parameters: Parameters) -> tuple[float, float]:
    """Return the first and the last time at which any command acts."""
    t0, _, alpha = parameters.phrase_table.T
    t1, t2, _, beta = parameters.accent_table.T
    ends = np.concatenate([t0 + REACH / alpha, np.maximum(t1, t2) + REACH / beta])
    return np.concatenate([t0, t1, t2]).min(), ends.max()


def rms_semitones(differences: Floats) -> float:
    """Return the root mean square of differences in ln F0, in semitones; NaN if there are none."""
    if not len(differences):
        return float("nan")
    return SEMITONES_PER_LN * float(np.sqrt(np.mean(differences**2)))


def rmse(parameters: Parameters, track: F0Track) -> float:
    """Return the model's root mean square error over the voiced frames, in semitones."""
    return rms_semitones(residual(parameters, track))


def f0_mse(first: Parameters, second: Parameters, voiced_times: Floats) -> float:
    """Return F0MSE, the mean square difference in ln F0 over the voiced frames; NaN without any.

    This is equation 2 of Hirose and colleagues, who average it over sentences.
    """
    if not len(voiced_times):
        return float("nan")
    differences = log_contour(first, voiced_times) - log_contour(second, voiced_times)
    return float(np.mean(differences**2))
