"""The rules of a sensible labelling, and how values are kept within them."""

from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.oddities import (
    LARGEST_SIZE,
    LEAST_PHRASE_DISTANCE,
    SHORTEST_ACCENT,
    SMALLEST_SIZE,
)
from fujiedit.model.track import F0_LIMITS

# In seconds: enough for the rules to hold after a file has rounded the times.
ROUNDING_MARGIN = 1e-3


@dataclass(frozen=True)
class Rules:
    """What a fit must keep to. Commands also keep their order and their signs.

    Times are in seconds, `base_range` is in Hz, and `size_range` limits Ap and Aa without sign.
    """

    shortest_accent: float = SHORTEST_ACCENT + ROUNDING_MARGIN
    least_accent_gap: float = 0.0
    least_phrase_distance: float = LEAST_PHRASE_DISTANCE + ROUNDING_MARGIN
    size_range: tuple[float, float] = (SMALLEST_SIZE, LARGEST_SIZE)
    base_range: tuple[float, float] = F0_LIMITS
    alpha_range: tuple[float, float] = (0.5, 6.0)
    beta_range: tuple[float, float] = (8.0, 50.0)


class Region:
    """The allowed values of a vector: each lies within its bounds, and some must keep their order.

    A chain is the indices of values that must rise, such as T1, T2 and the next T1, with the least
    step from each to the next. Fixed values may leave no room for such a step, as when the user has
    locked two commands close together. The step then only has to stay as large as it is.
    """

    def __init__(
        self, values: Floats, lows: Floats, highs: Floats, chains: list[tuple[Integers, Floats]]
    ) -> None:
        self.lows, self.highs = lows.copy(), highs.copy()
        self._chains = []
        all_steps = []
        for members, wanted in chains:
            fixed = lows[members] == highs[members]
            present = np.minimum(wanted, np.diff(values[members]))
            steps = np.where(fixed[1:] & fixed[:-1], present, wanted)
            offsets, low, high = self._limits(members, steps)
            if (cramped := low > high + 1e-9).any():
                steps = np.where(cramped[1:] | cramped[:-1], present, steps)
                self.lows[members] = np.minimum(lows[members], values[members])
                self.highs[members] = np.maximum(highs[members], values[members])
                offsets, low, high = self._limits(members, steps)
            self._chains.append((members, offsets, low, high))
            all_steps.append(steps)
        self.earlier = np.concatenate([members[:-1] for members, _ in chains])
        self.later = np.concatenate([members[1:] for members, _ in chains])
        self.least_steps = np.concatenate(all_steps)

    def _limits(self, members: Integers, steps: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the running sum of the steps, and the bounds of each member less that sum.

        With the sum taken off, the rule is simply that no member lies under the one before. So a
        member's lower bound also holds for all later members, and its upper bound for all earlier
        ones.
        """
        offsets = np.concatenate([[0.0], steps.cumsum()])[: len(members)]
        low = np.maximum.accumulate(self.lows[members] - offsets)
        return offsets, low, _least_from_here(self.highs[members] - offsets)

    def nearby(self, values: Floats) -> Floats:
        """Return allowed values close to the given ones."""
        values = values.copy()
        for members, offsets, low, high in self._chains:
            level = values[members] - offsets
            # Order could be restored by pushing later members up, or earlier ones down. The mean of
            # the two shares the correction between the members that collide.
            level = (np.maximum.accumulate(level) + _least_from_here(level)) / 2
            values[members] = np.minimum(np.maximum(level, low), high) + offsets
        return np.minimum(np.maximum(values, self.lows), self.highs)


def _least_from_here(values: Floats) -> Floats:
    return np.minimum.accumulate(values[::-1])[::-1]
