"""Where along a continuum listeners turn from one of two answers to the other, and how sharply."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fujiedit.listening.statistics import mean_interval
from fujiedit.model.arrays import Floats

FEWEST_STEPS = 3
# The 95% point of chi-square with one degree of freedom.
_CRITICAL_DEVIANCE = 3.841
# The curves that are tried. Slopes are in log odds over the whole continuum.
_MIDDLES = np.linspace(-0.25, 1.25, 601)
_SLOPES = np.geomspace(0.25, 2000, 120)
_NEWTON_STEPS, _LONGEST_STEP = 200, 2.0

Interval = tuple[float, float]


@dataclass(frozen=True)
class Crossover:
    """The `boundary` that gets either answer equally often, and the `slope` there.

    The slope is in log odds of the second answer per unit. An end of a 95% interval is NaN if it
    is unknown, or lies beyond the continuum.
    """

    boundary: float
    boundary_interval: Interval
    slope: float
    slope_interval: Interval = (math.nan, math.nan)


def find_turns(
    values: Floats, answers: Mapping[str, tuple[Floats, Floats]]
) -> tuple[dict[str, Crossover], Crossover | None]:
    """Return the turn of each listener who has one, and their mean.

    `values` rise or fall throughout. For each of them, `answers` says how often a listener gave
    the second answer, and how often any. A listener has a turn if a logistic curve fits better
    than a flat line (p < 0.05), and crosses 50% within the continuum.
    """
    counts, trials = (np.array(rows, dtype=float) for rows in zip(*answers.values(), strict=True))
    # The last row pools everybody.
    counts, trials = (np.vstack([rows, rows.sum(axis=0)]) for rows in (counts, trials))
    shares = (values - values[0]) / (values[-1] - values[0])
    rows = zip(_likelihoods(shares, counts, trials), counts, trials, strict=True)
    *found, pooled = (_turn(values, shares, *row) for row in rows)
    turns = {name: turn for name, turn in zip(answers, found, strict=True) if turn}
    if len(answers) == 1 or not turns:
        return turns, found[0]
    boundaries, slopes = zip(*((turn.boundary, turn.slope) for turn in turns.values()), strict=True)
    mean, (low, high) = float(np.mean(boundaries)), mean_interval(boundaries)
    # Listeners who happen to agree exactly do not make the boundary more certain than their trials.
    least = np.ptp(pooled.boundary_interval) / 2 if pooled else math.nan
    if least > (high - low) / 2:
        low, high = mean - float(least), mean + float(least)
    return turns, Crossover(mean, (low, high), float(np.mean(slopes)), mean_interval(slopes))


def _likelihoods(shares: Floats, counts: Floats, trials: Floats) -> Floats:
    """Return for each listener the log likelihood of the best curve through each of `_MIDDLES`."""
    distances, best = shares[:, None] - _MIDDLES, np.full((len(counts), len(_MIDDLES)), -np.inf)
    for slope in (*_SLOPES, *-_SLOPES):
        odds = slope * distances
        best = np.maximum(best, counts @ odds - trials @ np.logaddexp(0, odds))
    return best


def _turn(
    values: Floats, shares: Floats, likelihood: Floats, counts: Floats, trials: Floats
) -> Crossover | None:
    """The interval is by profile likelihood, which also holds where answers flip in one step."""
    share = counts.sum() / max(trials.sum(), 1)
    if share in (0, 1) or np.count_nonzero(trials) < FEWEST_STEPS:
        return None
    flat = trials.sum() * (share * math.log(share) + (1 - share) * math.log(1 - share))
    deviance = 2 * (likelihood.max() - likelihood)
    # With few answers the single best curve is often a vertical one, placed anywhere between two
    # steps or right on one, so the points are averaged by their likelihood.
    middle = np.average(_MIDDLES, weights=np.exp(-deviance / 2))
    if 2 * (likelihood.max() - flat) < _CRITICAL_DEVIANCE or not 0 <= middle <= 1:
        return None
    span = float(values[-1] - values[0])
    ends = _MIDDLES[deviance <= _CRITICAL_DEVIANCE][[0, -1] if span > 0 else [-1, 0]]
    low, high = np.where((ends < 0) | (ends > 1), np.nan, values[0] + ends * span).tolist()
    return Crossover(
        float(values[0] + middle * span), (low, high), _slope(shares, counts, trials) / span
    )


def _slope(shares: Floats, counts: Floats, trials: Floats) -> float:
    """Fit a logistic curve by Firth's (1993) method, whose slope is finite even for a clean flip.

    It is Newton's method for logistic regression, with each step's leverage added to its trials,
    half to either answer.
    """
    design, weights = np.column_stack([np.ones(len(shares)), shares - 0.5]), np.zeros(2)
    for _ in range(_NEWTON_STEPS):
        chance = 1 / (1 + np.exp(-(design @ weights).clip(-500, 500)))
        variance = chance * (1 - chance)
        inverse = np.linalg.pinv(design.T * (trials * variance) @ design)
        leverage = trials * variance * ((design @ inverse) * design).sum(axis=1)
        score = design.T @ (counts + leverage / 2 - (trials + leverage) * chance)
        step = np.linalg.pinv(design.T * ((trials + leverage) * variance) @ design) @ score
        weights += step * _LONGEST_STEP / max(abs(step).max(), _LONGEST_STEP)
        if abs(step).max() < 1e-6:
            break
    return float(weights[1])
