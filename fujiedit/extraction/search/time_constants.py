"""Estimating α and β.

Commands found with wrong time constants make up for them, so descent alone stays near its start.
Whole searches are compared first.
"""

from dataclasses import replace

import numpy as np

from fujiedit.extraction.search.problem import FitProblem, Found
from fujiedit.model.commands import Parameters

_FACTORS = (0.5, 0.7, 1.4, 2.0)
# The standard deviation of ln α and ln β around the given values.
_SPREAD = 0.35


def with_best_time_constants(problem: FitProblem, fixed: Parameters) -> Parameters:
    """Return `fixed` with commands added, all with the α and the β that explain the F0 best."""

    def cost(found: Found) -> float:
        ratios = found.parameters.alpha / fixed.alpha, found.parameters.beta / fixed.beta
        return found.cost + 0.5 * float(np.sum((np.log(ratios) / _SPREAD) ** 2))

    def tried(given: float, limits: tuple[float, float]) -> list[float]:
        return [given * factor for factor in _FACTORS if limits[0] <= given * factor <= limits[1]]

    best = problem.search(fixed)
    betas = tried(fixed.beta, problem.rules.beta_range)
    best = min([best, *(problem.search(replace(fixed, beta=beta)) for beta in betas)], key=cost)
    alphas = tried(fixed.alpha, problem.rules.alpha_range)
    start = replace(fixed, beta=best.parameters.beta)
    best = min([best, *(problem.search(replace(start, alpha=alpha)) for alpha in alphas)], key=cost)
    return problem.refine(best.parameters, move_time_constants=True)
