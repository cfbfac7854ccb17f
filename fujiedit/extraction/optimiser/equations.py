"""The normal equations of a descent step, and their solution within the allowed region.

A command shares frames only with its neighbours in time, so most of the matrix J'J is a band around
the diagonal. Fb and the shared time constants act on all frames, and add a full border to it.
"""

from functools import cache
from typing import Any

import numpy as np

from fujiedit.extraction.optimiser.rules import Region
from fujiedit.model.arrays import Floats, Integers

# How much stiffer than the data the spring is that holds a value to a rule.
_STIFFNESS = 1e4
_RULE_ROUNDS = 4


class BandLayout:
    """Where the products of a block's Jacobian belong in the band. It serves for many steps."""

    def __init__(self, columns: Integers, inner: int) -> None:
        self.columns = columns
        distances = columns[:, None] - columns
        self.width = int(distances.max(initial=0))
        self.is_lower = distances >= 0
        self.places = (distances * inner + columns)[self.is_lower]


class NormalEquations:
    """J'J and J'r, where the first `inner` values each meet only those within `width` places."""

    def __init__(self, inner: int, border: int, width: int) -> None:
        self._inner = inner
        self._band = np.zeros((width + 1, inner))
        self._border = np.zeros((inner + border, border))
        self._gradient = np.zeros(inner + border)
        self._border_moves = False

    def add(self, layout: BandLayout, jacobian: Floats, residual: Floats) -> None:
        """Add a block of frames.

        `jacobian` has a row per column of the layout, then those of the border unless it is held.
        """
        products, rows, count = jacobian @ jacobian.T, layout.columns, len(layout.columns)
        self._band.reshape(-1)[layout.places] += products[:count, :count][layout.is_lower]
        if len(jacobian) > count:
            self._border_moves = True
            rows = np.concatenate([rows, np.arange(self._inner, len(self._gradient))])
            self._border[rows] += products[:, count:]
        self._gradient[rows] += jacobian @ residual

    def add_pull(self, stiffness: Floats, wanted: Floats) -> None:
        """Add a prior: `stiffness` times the square of the step's distance from `wanted`."""
        self._band[0] += stiffness[: self._inner]
        self._border[self._inner :] += np.diag(stiffness[self._inner :])
        self._gradient += stiffness * wanted

    def step(self, values: Floats, region: Region, damping: Floats, scaling: float) -> Floats:
        """Return the damped Gauss-Newton step that just about stays within the region.

        This is an active-set method with penalties. Each bound or least distance that the step
        breaks gets a steep quadratic cost, a "spring", and the step is solved for again, until
        the same rules are broken twice running. `Region.nearby` removes what little is left.
        """
        inner = self._inner
        diagonal = np.concatenate([self._band[0], self._border[inner:].diagonal()])
        damping = damping + scaling * diagonal
        stiffness = _STIFFNESS * (diagonal + damping)
        # Values too far apart for the band are also far from breaking a rule between them.
        close = region.later - region.earlier < len(self._band)
        earlier, later = region.earlier[close], region.later[close]
        lacking = region.least_steps[close] - values[later] + values[earlier]
        below, above = region.lows - values, region.highs - values
        springs = np.maximum(stiffness[earlier], stiffness[later])
        fixed = below == above
        held, bound, tied = fixed, np.zeros(len(values)), np.zeros(len(lacking), dtype=bool)
        for _ in range(_RULE_ROUNDS):
            # A bound is stiffer still, so that no spring drags a value over it.
            holding = stiffness * held * _STIFFNESS
            extra, right = damping + holding, self._gradient + holding * bound
            band = self._band.copy()
            if tied.any():
                first, second, spring = earlier[tied], later[tied], springs[tied]
                band[second - first, first] -= spring
                for ends, sign in ((first, -1.0), (second, 1.0)):
                    extra[ends] += spring
                    right[ends] += sign * spring * lacking[tied]
            step = self._solve(band, extra, right)
            now_held = fixed | (step < below) | (step > above)
            now_tied = step[later] - step[earlier] < lacking
            if (now_held == held).all() and (now_tied == tied).all():
                break
            held, tied, bound = now_held, now_tied, np.minimum(np.maximum(step, below), above)
        return step

    def _solve(self, band: Floats, extra: Floats, right: Floats) -> Floats:
        """Solve the band by Cholesky's method, and then the border by its Schur complement."""
        inner = self._inner
        side, solved = self._border[:inner], right[:inner, None]
        if self._border_moves:
            solved = np.column_stack([side, solved])
        if inner:
            band[0] += extra[:inner]
            _, solved, failed = _band_solver()(band, solved, lower=True, overwrite_ab=True)
            if failed:
                return np.zeros(len(right))
        if not self._border_moves:
            return np.concatenate([solved[:, 0], np.zeros(len(right) - inner)])
        corner = self._border[inner:] + np.diag(extra[inner:])
        reduced = side.T @ solved
        outer = np.linalg.solve(corner - reduced[:, :-1], right[inner:] - reduced[:, -1])
        return np.concatenate([solved[:, -1] - solved[:, :-1] @ outer, outer])


@cache
def _band_solver() -> Any:
    """Import it late, but only once: with Qt loaded, every import statement is slow."""
    from scipy.linalg.lapack import dpbsv

    return dpbsv
