"""A bank of Kalman filters: what each hypothesis of the search believes about sizes.

Once the times of commands are chosen, the F0 of a step is linear in the unknown x:

    y = h'x + e

Here x holds Aa of the two newest accent commands, Ap of the three newest phrase commands, ln Fb
and the drift, and h holds their unit responses at that step. The true times lie between steps, so
x also holds a small shift of the newest T0, T1 and T2, each times its command's size, and h the
slopes of those responses. The drift is a small, slowly changing misfit that no command explains.
The jitter e is the misfit that is new at each step, and has variance r.

Each hypothesis has a mean m and a covariance P of x. The innovation is v = y - h'm, with variance
s = h'Ph + r. With Student's t of n degrees of freedom in place of the normal distribution:

    1. cost += (n + 1) / 2 * ln(n + v^2 / s) + ln(s) / 2
    2. s* = h'Ph + r * (n + v^2 / s) / (n + 1)
    3. m += Ph v / s*,  P -= Ph h'P / s*

Step 2 widens the jitter of an outlier, so that a wild frame moves the sizes little. It is one
reweighting step for the t distribution (Lange, Little and Taylor 1989, "Robust Statistical
Modeling Using the t Distribution"). For large n, steps 2 and 3 are the usual Kalman update.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from fujiedit.extraction.search.automaton import Singles
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.steps import STEP
from fujiedit.model.arrays import SEMITONES_PER_LN, Integers

_Number = TypeVar("_Number", bound=np.generic)

# The places in x. Newer commands come first. The three shifts are of the newest T0, T1 and T2.
ACCENTS, PHRASES = range(2), range(2, 5)
BASE, DRIFT, PHRASE_SHIFT, ONSET_SHIFT, OFFSET_SHIFT = range(5, 10)
SLOTS = 10

_DEGREES_OF_FREEDOM = 20.0
# In seconds: the time constant with which drift fades.
_DRIFT_TIME = 0.08
_LEAST_UNIT = 1e-6
# A Gaussian belief cannot rule out a negative size. So a hypothesis pays extra for each size whose
# mean is less than one standard deviation above this.
_SIZE_FLOOR = 0.05

# One array has a column for each hypothesis. Its rows are P, then m, then what each command has
# been charged for being small, and then a row of zeros.
_MEANS = SLOTS * SLOTS
_CHARGES = _MEANS + SLOTS
_ZERO = _CHARGES + BASE
# A dot product with these adds up the rows faster than `sum` does.
_ONES = np.ones(SLOTS, np.float32)
# The constants of steps 1 and 2: 1/2, 1, n, (n + 1) / 2 and 1 / (n + 1). They are made arrays once,
# since on arrays this short, converting a Python number takes as long as the arithmetic.
_HALF, _ONE, _FREEDOM, _T_EXPONENT, _PER_FREEDOM = (
    np.array(number, np.float32)
    for number in (
        0.5,
        1.0,
        _DEGREES_OF_FREEDOM,
        (_DEGREES_OF_FREEDOM + 1) / 2,
        1 / (_DEGREES_OF_FREEDOM + 1),
    )
)


def columns_at(table: NDArray[_Number], indices: Integers) -> NDArray[_Number]:
    # No index is out of range, but numpy copies twice as fast if it need not check that.
    return table.take(indices, axis=1, mode="wrap")


def _renewal(sizes: range, shift: int) -> Integers:
    """Return the order of rows that moves some sizes one place on, and clears a shift."""
    source = np.arange(SLOTS)
    source[sizes.start : sizes.stop] -= 1
    source[[sizes.start, shift]] = -1
    kept = source >= 0
    covariances = np.where(kept[:, None] & kept, source[:, None] * SLOTS + source, _ZERO)
    means, charges = (np.where(kept, first + source, _ZERO) for first in (_MEANS, _CHARGES))
    return np.concatenate([covariances.ravel(), means, charges[:BASE], [_ZERO]])


_NEW_PHRASE, _NEW_ACCENT = _renewal(PHRASES, PHRASE_SHIFT), _renewal(ACCENTS, ONSET_SHIFT)


def _variance_row(slot: int) -> int:
    return slot * (SLOTS + 1)


class FilterBank:
    """Starts as `count` filters with no commands, whose ln Fb is 0 to within `base_spread`."""

    def __init__(self, priors: Priors, base_spread: float, count: int) -> None:
        self._priors = priors
        drift_variance = (priors.misfit.drift / SEMITONES_PER_LN) ** 2
        self._fading = float(np.exp(-STEP / _DRIFT_TIME))
        self._new_drift, self._drift_unit = drift_variance * (1 - self._fading**2), 1.0
        self._rows: Singles = np.zeros((_ZERO + 1, count), np.float32)
        self._rows[_variance_row(BASE)] = base_spread**2
        self._rows[_variance_row(DRIFT)] = drift_variance
        self._rows[_MEANS : _MEANS + BASE] = 1.0

    @property
    def means(self) -> Singles:
        return self._rows[_MEANS:_CHARGES]

    def observe(self, responses: Singles, values: Singles, jitter: Singles) -> Singles:
        """Take in the F0 of one step, given h, y and r by hypothesis. Return what that costs.

        The drift's row of h is filled in here. So the drift stands still in a pause.
        """
        moments = self._rows[:_CHARGES].reshape(SLOTS + 1, SLOTS, -1)
        self._fade_drift(moments)
        responses[DRIFT] = self._drift_unit
        # Ph, and in the last row h'm, which then becomes -v.
        projected = np.einsum("ijk,jk->ik", moments, responses)
        covariances, negative_innovation = projected[:SLOTS], projected[SLOTS]
        negative_innovation -= values
        variance = _ONES.dot(covariances * responses)
        variance += jitter
        t_kernel = negative_innovation * negative_innovation / variance + _FREEDOM
        costs = np.log(t_kernel) * _T_EXPONENT + np.log(variance) * _HALF
        variance += (t_kernel * _PER_FREEDOM - _ONE) * jitter
        moments -= projected[:, None] * (covariances / variance)
        return costs

    def _fade_drift(self, moments: Singles) -> None:
        """Take the drift one step on, as an autoregressive process of the first order.

        It is quicker to shrink the unit that the drift is counted in than all of its moments.
        Those are only converted when they would soon grow too large for single precision.
        """
        self._drift_unit *= self._fading
        if self._drift_unit < _LEAST_UNIT:
            moments[:, DRIFT] *= self._drift_unit
            moments[DRIFT] *= self._drift_unit
            self._drift_unit = 1.0
        self._rows[_variance_row(DRIFT)] += self._new_drift / self._drift_unit**2

    def charge_small_sizes(self) -> Singles:
        """Return how much the cost of sizes that may be zero or less has grown since last time."""
        rows = self._rows
        deviations = np.sqrt(np.maximum(rows[: BASE * SLOTS : SLOTS + 1], 1e-6))
        charges = np.minimum((rows[_MEANS : _MEANS + BASE] - _SIZE_FLOOR) / deviations - _ONE, 0.0)
        charges *= charges * _HALF
        growth = _ONES[:BASE].dot(charges - rows[_CHARGES:_ZERO])
        rows[_CHARGES:_ZERO] = charges
        return growth

    def keep(self, parents: Integers) -> None:
        """Go on with copies of these filters."""
        self._rows = columns_at(self._rows, parents)

    def start_phrase(self, filters: slice) -> None:
        """Give some filters a new phrase command, in place of their oldest."""
        rows, (mean, deviation) = self._renewed(filters, _NEW_PHRASE), self._priors.magnitude
        rows[_MEANS + PHRASES[0]], rows[_variance_row(PHRASES[0])] = mean, deviation**2
        rows[_variance_row(PHRASE_SHIFT)] = (mean * self._priors.misfit.phrase_shift) ** 2

    def start_accent(self, filters: slice, rise: float) -> None:
        """Give some filters a new accent command, whose Aa should be about `rise`."""
        rows, (mean, deviation) = self._renewed(filters, _NEW_ACCENT), self._priors.amplitude
        rows[_MEANS + ACCENTS[0]], rows[_variance_row(ACCENTS[0])] = mean, deviation**2
        rows[_variance_row(ONSET_SHIFT)] = (rise * self._priors.misfit.edge_shift) ** 2

    def end_accent(self, filters: slice) -> None:
        """Give some filters a new unknown shift of T2, in place of that of the last T2."""
        rows = self._rows[:, filters]
        rows[OFFSET_SHIFT:_CHARGES:SLOTS] = 0.0
        rows[OFFSET_SHIFT * SLOTS : _MEANS] = 0.0
        rows[_variance_row(OFFSET_SHIFT)] = (rows[_MEANS] * self._priors.misfit.edge_shift) ** 2

    def _renewed(self, filters: slice, order: Integers) -> Singles:
        rows = self._rows[:, filters]
        rows[:] = rows.take(order, axis=0)
        return rows
