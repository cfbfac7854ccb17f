"""Ensembles of trees, trained in folds so that each example also gets a held-out prediction."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from fujiedit.model.arrays import Floats, Integers
from fujiedit.prediction.learning.columns import Row, columns_of, matrix
from fujiedit.prediction.learning.trees import Trees, by_feature, constant, exported

# A learner returns scikit-learn's trees, each with its factor, and a constant to add.
Learner = Callable[[Floats, Floats, Floats, int], tuple[list[tuple[Any, float]], float]]

_DEEPEST = 30
# Leaves grow with the corpus, so that a model's size does not.
_MOST_LEAVES = 500


def forest(*, trees: int, leaf_size: int, share: float) -> Learner:
    """Extremely randomised trees (Geurts and colleagues 2006), trying a `share` of the columns."""

    def learn(table: Floats, target: Floats, weights: Floats, seed: int) -> Any:
        from sklearn.ensemble import ExtraTreesRegressor

        fitted = ExtraTreesRegressor(
            trees,
            min_samples_leaf=max(leaf_size, len(table) // _MOST_LEAVES),
            max_features=share,
            max_depth=_DEEPEST,
            random_state=seed,
        ).fit(table, target, weights)
        return [(tree, 1 / trees) for tree in fitted.estimators_], 0.0

    return learn


def boosting(*, trees: int, rate: float, depth: int, leaf_size: int, share: float) -> Learner:
    """Stochastic gradient boosting (Friedman 2002)."""

    def learn(table: Floats, target: Floats, weights: Floats, seed: int) -> Any:
        from sklearn.ensemble import GradientBoostingRegressor

        fitted = GradientBoostingRegressor(
            n_estimators=trees,
            learning_rate=rate,
            max_depth=depth,
            min_samples_leaf=leaf_size,
            subsample=0.6 if len(table) > leaf_size else 1.0,
            max_features=share,
            random_state=seed,
        ).fit(table, target, weights)
        return [(tree, rate) for tree in fitted.estimators_[:, 0]], fitted.init_.constant_.item()

    return learn


def fit_ensemble(
    rows: Sequence[Row],
    target: Floats,
    weights: Floats,
    parts: Integers,
    learners: Sequence[Learner],
) -> tuple[Trees, Floats]:
    """Run each learner once without each part of the rows, and average them all.

    Also return, for each row, the prediction of the trees that never saw its part. Rows without
    weight are predicted but not learnt from.
    """
    used, target = weights > 0, target.round(4)
    columns = columns_of(list(compress(rows, used)), least=max(3, int(used.sum()) // 100))
    table, unseen = matrix(rows, columns), np.zeros(len(rows))
    trees, offset = [], 0.0
    numbers = np.unique(parts).tolist()
    if not columns or min((used & (parts != part)).sum() for part in numbers) < 2:
        mean = constant(target[used])
        return mean, mean.predict(rows)
    share = 1 / (len(numbers) * len(learners))
    for part in numbers:
        own = parts == part
        seen, held = used & ~own, table[own].astype(np.float32)
        for learn in learners:
            fitted, start = learn(table[seen], target[seen], weights[seen], part)
            total = sum(factor * tree.predict(held, check_input=False) for tree, factor in fitted)
            unseen[own] += (start + total) / len(learners)
            trees += [(tree, factor * share) for tree, factor in fitted]
            offset += start * share
    gains = sum(f * tree.tree_.compute_feature_importances(normalize=False) for tree, f in trees)
    whole = exported(trees, columns, by_feature(columns, np.asarray(gains), np.sum))
    return replace(whole, offset=round(offset, 5)), unseen
