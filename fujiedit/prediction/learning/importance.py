"""How much each feature matters to a tree."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fujiedit.model.arrays import Floats, Mask
from fujiedit.prediction.learning.columns import Column


def surrogate_gains(fitted: Any, table: Floats, target: Floats) -> Floats:
    """Return CART's importance of each column (Breiman and colleagues 1984).

    At every node a column is credited with the gain of its split that is most like the node's
    own. So a feature scores even where a near twin was chosen instead, as in the table 3 of Navas
    and colleagues.
    """
    nodes, reached = fitted.tree_, fitted.decision_path(table).tocsc()
    gains = np.zeros(table.shape[1])
    for node in np.flatnonzero(nodes.children_left >= 0):
        rows = reached.indices[reached.indptr[node] : reached.indptr[node + 1]]
        below = table[rows, nodes.feature[node]] <= nodes.threshold[node]
        gains += _gains_at_node(table[rows], target[rows], below)
    return gains


def by_feature(
    columns: Sequence[Column], gains: Floats, combine: Callable[[Floats], Any]
) -> dict[str, float]:
    """Combine the gains of each feature's columns. Return them in falling order from 100."""
    names = np.array([column.feature for column in columns])
    totals = {str(name): float(combine(gains[names == name])) for name in dict.fromkeys(names)}
    top = max(totals.values(), default=0.0)
    ranked = sorted(totals.items(), key=lambda item: -item[1])
    return {name: round(100 * gain / top, 2) for name, gain in ranked if gain > 1e-4 * top}


def _gains_at_node(table: Floats, target: Floats, below: Mask) -> Floats:
    count, order = len(target), table.argsort(axis=0)
    sizes = np.arange(1, count)[:, None]
    # Row k stands for the split after the k + 1 lowest values of each column.
    agreeing = 2 * below[order].cumsum(axis=0)[:-1] - sizes + count - below.sum()
    possible = np.diff(np.take_along_axis(table, order, axis=0), axis=0) > 0
    agreeing = np.maximum(agreeing, count - agreeing) * possible
    best, columns = agreeing.argmax(axis=0), np.arange(table.shape[1])
    sums = (target - target.mean())[order].cumsum(axis=0)[best, columns]
    gains = sums**2 * count / ((best + 1) * (count - best - 1))
    # A surrogate must do better than sending every row to the larger side.
    return gains * (agreeing[best, columns] > max(below.sum(), count - below.sum()))
