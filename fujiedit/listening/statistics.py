"""The few statistics that listening tests need."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

CONFIDENCE = 0.95
SIGNIFICANCE = 0.05


def guessing_probability(correct: int, trials: int) -> float:
    """Return the chance of so many right answers or more by coin toss: a one-sided binomial p."""
    from scipy.stats import binomtest

    return float(binomtest(correct, trials, alternative="greater").pvalue)


def proportion_interval(count: int, trials: int) -> tuple[float, float]:
    """Return the confidence interval of a proportion (Wilson 1927), which holds near 0 and 1."""
    from scipy.stats import binomtest

    low, high = binomtest(count, trials).proportion_ci(CONFIDENCE, method="wilson")
    return float(low), float(high)


def mean_interval(values: Sequence[float]) -> tuple[float, float]:
    """Return the confidence interval of a mean by Student's t; NaN for a single value."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return math.nan, math.nan
    t = float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))
    half = t * stdev(values) / math.sqrt(len(values))
    return fmean(values) - half, fmean(values) + half
