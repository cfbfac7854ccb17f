"""Regression trees, alone or summed. For a flag of 0 or 1 they choose as CART's Gini rule does."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fujiedit.model.arrays import Floats, Integers, Mask
from fujiedit.prediction.learning.columns import Column, Row, columns_of, matrix

LEAF = -1
_DEEPEST = 40
# Splits that gain less than this share of the variance only follow rounding errors.
_LEAST_GAIN = 1e-4
_FOLDS = 10
# The prices of a leaf that are tried, as shares of the variance. The last leaves no split.
_PRICES = np.geomspace(1e-4, 1, 25)


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes in depth-first order, with the mean `value` of the `examples` that reached each.

    A row goes on to the next node if its `column` is at most `threshold`, and else to `above`.
    `factor` is the tree's weight in a sum.
    """

    column: Integers
    threshold: Floats
    above: Integers
    value: Floats
    examples: Integers
    factor: float = 1.0

    def __post_init__(self) -> None:
        arrays = (self.column, self.threshold, self.above, self.value, self.examples)
        if any(array.shape != (len(self.column),) for array in arrays) or not len(self.column):
            raise ValueError("the lists of a tree differ in length")
        waiting = [(0, 0)]
        for node, (column, above) in enumerate(
            zip(self.column.tolist(), self.above.tolist(), strict=True)
        ):
            expected, depth = waiting.pop() if waiting else (LEAF, 0)
            if expected != node or depth > _DEEPEST or column < LEAF:
                raise ValueError("the nodes do not form a tree")
            if column != LEAF:
                waiting += [(above, depth + 1), (node + 1, depth + 1)]
        if waiting:
            raise ValueError("the nodes do not form a tree")


@dataclass(frozen=True, eq=False)
class Trees:
    """Predicts `offset` plus the weighted sum of its trees.

    `importances` are by feature, with 100 for the most important.
    """

    columns: tuple[Column, ...]
    trees: tuple[Tree, ...]
    offset: float = 0.0
    importances: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.trees or any(tree.column.max() >= len(self.columns) for tree in self.trees):
            raise ValueError("a tree is missing, or asks for a column that there is not")

    def predict(self, rows: Sequence[Row]) -> Floats:
        roots, column, threshold, above, value = self._joined
        table = matrix(rows, self.columns)
        nodes = np.tile(roots, len(rows))
        moving = np.flatnonzero(column[nodes] != LEAF)
        while len(moving):
            at = nodes[moving]
            below = table[moving // len(roots), column[at]] <= threshold[at]
            nodes[moving] = np.where(below, at + 1, above[at])
            moving = moving[column[nodes[moving]] != LEAF]
        return self.offset + value[nodes].reshape(-1, len(roots)).sum(axis=1)

    @cached_property
    def _joined(self) -> tuple[Integers, Integers, Floats, Integers, Floats]:
        """All trees end to end, so that they are walked at once."""
        trees = self.trees
        roots = np.cumsum([0, *(len(tree.column) for tree in trees[:-1])])
        return (
            roots,
            np.concatenate([tree.column for tree in trees]),
            np.concatenate([tree.threshold for tree in trees]),
            np.concatenate([tree.above + root for tree, root in zip(trees, roots, strict=True)]),
            np.concatenate([tree.factor * tree.value for tree in trees]),
        )


def fit_tree(
    rows: Sequence[Row], targets: ArrayLike, *, leaf_size: int, prune: bool = False
) -> Trees:
    """Grow one tree by CART, with at least `leaf_size` examples in every leaf.

    With `prune`, the branches that do not hold up under cross-validation are cut off.
    """
    from sklearn.tree import DecisionTreeRegressor

    target = np.asarray(targets, dtype=np.float64).round(4)
    columns = columns_of(rows, target=target)
    if not columns or len(rows) < 2 * leaf_size:
        return constant(target)
    table = matrix(rows, columns)
    fitted = DecisionTreeRegressor(
        min_samples_leaf=leaf_size,
        max_depth=_DEEPEST,
        min_impurity_decrease=_LEAST_GAIN * float(target.var()),
        random_state=0,
    )
    if prune:
        fitted.set_params(ccp_alpha=best_price(fitted, table, target))
    fitted.fit(table, target)
    gains = surrogate_gains(fitted, table, target)
    return exported([(fitted, 1.0)], columns, by_feature(columns, gains, np.max))


def constant(target: Floats) -> Trees:
    """Return a tree of one leaf: the mean, or 0 without examples."""
    mean = np.array([target.mean() if len(target) else 0.0]).round(5)
    leaf = np.array([LEAF])
    return Trees((), (Tree(leaf, np.zeros(1), leaf, mean, np.array([len(target)])),))


def exported(
    fitted: Sequence[tuple[Any, float]], columns: Sequence[Column], importances: Mapping[str, float]
) -> Trees:
    """Return scikit-learn's trees and their factors as arrays, with just the columns in use."""
    trees = [_as_arrays(estimator.tree_, factor) for estimator, factor in fitted]
    used = np.setdiff1d(np.concatenate([tree.column for tree in trees]), [LEAF])
    renumbered = (
        replace(tree, column=np.where(tree.column == LEAF, LEAF, used.searchsorted(tree.column)))
        for tree in trees
    )
    return Trees(tuple(columns[at] for at in used), tuple(renumbered), importances=importances)


def _as_arrays(nodes: Any, factor: float) -> Tree:
    is_leaf = nodes.children_left < 0
    return Tree(
        np.where(is_leaf, LEAF, nodes.feature),
        np.where(is_leaf, 0.0, nodes.threshold.round(5)),
        nodes.children_right.astype(np.intp),
        nodes.value[:, 0, 0].round(5),
        nodes.n_node_samples.astype(np.intp),
        factor,
    )


def best_price(tree: Any, table: Floats, target: Floats) -> float:
    """Return the price of a leaf, scikit-learn's `ccp_alpha`, with the least cross-validated error.

    `tree` is an estimator, which is fitted again for each fold.
    """
    prices, errors = _PRICES * target.var(), np.zeros(len(_PRICES))
    # Neighbouring rows come from one utterance and are alike, so they stay in one fold.
    for held in np.array_split(np.arange(len(target)), min(_FOLDS, len(target))):
        tree.fit(np.delete(table, held, axis=0), np.delete(target, held))
        errors += _errors_when_pruned(tree, table[held], target[held], prices)
    # Of prices that are equally good, the highest gives the smallest tree.
    return float(prices[errors <= errors.min() + 1e-12][-1])


def _errors_when_pruned(tree: Any, table: Floats, target: Floats, prices: Floats) -> Floats:
    """Return the square error on some rows of the best subtree at each price."""
    nodes = tree.tree_
    rows, reached = tree.decision_path(table).nonzero()
    squares = (target[rows] - nodes.value[reached, 0, 0]) ** 2
    # For each node and price: what the node costs as a leaf, and its error on the rows.
    costs = (nodes.impurity * nodes.n_node_samples / nodes.n_node_samples[0])[:, None] + prices
    errors = np.bincount(reached, squares, nodes.node_count)[:, None].repeat(len(prices), axis=1)
    # Children come after their parents, so going backwards settles them first.
    for node in np.flatnonzero(nodes.children_left >= 0)[::-1]:
        left, right = nodes.children_left[node], nodes.children_right[node]
        is_split = costs[left] + costs[right] < costs[node]
        costs[node, is_split] = (costs[left] + costs[right])[is_split]
        errors[node, is_split] = (errors[left] + errors[right])[is_split]
    return errors[0]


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
