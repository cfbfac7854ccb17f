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


def group_proportion(listeners: Sequence[tuple[int, int]]) -> tuple[float, float, float]:
    """Return the mean of listeners' proportions and its interval, from each one's count and trials.

    The interval is Student's over the listeners. Where they happen to agree, that would claim more
    than their trials can show, so it is widened to take in Wilson's for all trials together.
    """
    shares = [count / trials for count, trials in listeners]
    pooled = proportion_interval(*map(sum, zip(*listeners, strict=True)))
    low, high = _spanning(pooled, mean_interval(shares))
    return fmean(shares), max(low, 0.0), min(high, 1.0)


def group_mean(listeners: Sequence[Sequence[float]]) -> tuple[float, float, float]:
    """Return the mean of listeners' means and its interval, widened as in `group_proportion`."""
    means = [fmean(values) for values in listeners]
    pooled = mean_interval([value for values in listeners for value in values])
    return fmean(means), *_spanning(pooled, mean_interval(means))


def group_probability(listeners: Sequence[tuple[int, int]], *, two_sided: bool = False) -> float:
    """Return p against a coin toss: the larger of a t test over listeners and a binomial test."""
    from scipy.stats import binomtest, ttest_1samp

    side = "two-sided" if two_sided else "greater"
    p = float(binomtest(*map(sum, zip(*listeners, strict=True)), alternative=side).pvalue)
    shares = [count / trials for count, trials in listeners]
    if len(set(shares)) == 1:
        return p
    return max(p, float(ttest_1samp(shares, 0.5, alternative=side).pvalue))


def _spanning(pooled: tuple[float, float], other: tuple[float, float]) -> tuple[float, float]:
    if math.isnan(other[0]):
        return pooled
    return min(pooled[0], other[0]), max(pooled[1], other[1])
