"""Where along a continuum listeners turn from one of two answers to the other."""

import re
from dataclasses import dataclass

import numpy as np

from fujiedit.listening.summary import Summary
from fujiedit.model.arrays import Floats

_ONE_VALUE = re.compile(r"(\w+) (-?\d+(?:\.\d+)?)")
_FEWEST_STEPS = 3
# The 95% point of chi-square with one degree of freedom.
_CRITICAL_DEVIANCE = 3.841
# The curves that are tried. Slopes are in log odds over the whole continuum.
_MIDDLES = np.linspace(-0.25, 1.25, 601)
_SLOPES = np.geomspace(0.25, 2000, 120)


@dataclass(frozen=True)
class Boundary:
    """The `value` of a `quantity` that gets either answer equally often, and its 95% interval.

    `place` is the same point in steps, counted from 0.
    """

    quantity: str
    value: float
    low: float
    high: float
    place: float

    def __str__(self) -> str:
        value, low, high = (f"{round(v, 3):.4g}" for v in (self.value, self.low, self.high))
        return f"Boundary at {self.quantity} {value} (95% CI {low} to {high})"


def category_boundary(summary: Summary) -> Boundary | None:
    """Return the 50% point of a logistic curve through a two-way identification's answers.

    The interval is by profile likelihood, which also holds where the answers flip between two
    steps. None unless the stimuli vary in one value, and the interval lies within their range.
    """
    experiment = summary.experiment
    if experiment.design.task != "identification" or len(experiment.answer_labels) != 2:
        return None
    rows = summary.estimates[::2]
    found = [match for row in rows if (match := _ONE_VALUE.fullmatch(row.item))]
    if len(found) < max(len(rows), _FEWEST_STEPS) or len({match[1] for match in found}) > 1:
        return None
    values = np.array([float(match[2]) for match in found])
    if abs(np.sign(np.diff(values)).sum()) < len(values) - 1:
        return None
    shares = (values - values[0]) / (values[-1] - values[0])
    trials = np.array([float(row.n) for row in rows])
    deviance = _deviance_by_middle(shares, trials * [row.estimate for row in rows], trials)
    plausible = _MIDDLES[deviance <= _CRITICAL_DEVIANCE]
    if plausible[0] < 0 or plausible[-1] > 1:
        return None
    # With few answers the single best curve is often a vertical one, placed anywhere between two
    # steps or right on one, so the points are averaged by their likelihood.
    middle = float(np.average(_MIDDLES, weights=np.exp(-deviance / 2)))
    value, *ends = values[0] + np.array([middle, *plausible[[0, -1]]]) * (values[-1] - values[0])
    place = np.interp(middle, shares, np.arange(len(shares)))
    return Boundary(found[0][1], float(value), float(min(ends)), float(max(ends)), float(place))


def _deviance_by_middle(shares: Floats, counts: Floats, trials: Floats) -> Floats:
    """Return how much worse than the best curve is the best one through each of `_MIDDLES`."""
    distances, best = shares - _MIDDLES[:, None], np.full(len(_MIDDLES), -np.inf)
    for slope in (*_SLOPES, *-_SLOPES):
        odds = slope * distances
        best = np.maximum(best, (counts * odds - trials * np.logaddexp(0, odds)).sum(axis=1))
    deviance: Floats = 2 * (best.max() - best)
    return deviance
