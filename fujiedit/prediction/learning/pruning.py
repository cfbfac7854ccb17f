"""How far to prune a tree: CART's cost-complexity rule (Breiman and colleagues 1984)."""

from typing import Any

import numpy as np

from fujiedit.model.arrays import Floats

_FOLDS = 10
# The prices of a leaf that are tried, as shares of the variance. The last leaves no split.
_PRICES = np.geomspace(1e-4, 1, 25)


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
