"""The few statistics that listening tests need."""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean, stdev

CONFIDENCE = 0.95
SIGNIFICANCE = 0.05


def guessing_probability(correct: int, trials: int) -> float:
    """Return the chance of so many right answers or more by coin toss: a one-sided binomial p."""
    ways, total = 1, 0
    for wrong in range(trials - correct + 1):
        total += ways
        ways = ways * (trials - wrong) // (wrong + 1)
    return total / 2**trials


def proportion_interval(count: int, trials: int) -> tuple[float, float]:
    """Return the confidence interval of a proportion (Wilson 1927), which holds near 0 and 1."""
    z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
    centre = (count + z**2 / 2) / (trials + z**2)
    half = z * math.sqrt(count * (trials - count) / trials + z**2 / 4) / (trials + z**2)
    return max(centre - half, 0.0), min(centre + half, 1.0)


def mean_interval(values: Sequence[float]) -> tuple[float, float]:
    """Return the confidence interval of a mean by Student's t; NaN for a single value."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return math.nan, math.nan
    t = float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))
    half = t * stdev(values) / math.sqrt(len(values))
    return fmean(values) - half, fmean(values) + half
