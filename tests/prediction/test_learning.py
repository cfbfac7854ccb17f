import numpy as np
import pytest
from sklearn.tree import DecisionTreeRegressor

from fujiedit.prediction.learning.ensembles import boosting, fit_ensemble, forest
from fujiedit.prediction.learning.network import NodeLayer, fit_network, jacobian
from fujiedit.prediction.learning.trees import fit_tree


def rows_of(table):
    return [dict(zip("abc", row, strict=True)) for row in table]


def test_a_tree_as_arrays_predicts_as_scikit_learn_does():
    seen, new = np.random.default_rng(0).normal(size=(2, 400, 3)).round(3)
    target = (np.sin(2 * seen[:, 0]) + seen[:, 1]).round(4)
    theirs = DecisionTreeRegressor(min_samples_leaf=20).fit(seen, target).predict(new + 1e-4)
    ours = fit_tree(rows_of(seen), target, leaf_size=20).predict(rows_of(new + 1e-4))
    assert ours == pytest.approx(theirs, abs=1e-4)


def test_pruning_keeps_a_real_split_and_cuts_off_those_of_noise():
    table = np.random.default_rng(0).normal(size=(300, 4))
    rows, target = rows_of(table[:, :3]), (table[:, 0] > 0) + 0.3 * table[:, 3]
    grown, pruned = (fit_tree(rows, target, leaf_size=5, prune=prune) for prune in (False, True))
    assert len(grown.trees[0].column) > 50
    assert (len(pruned.trees[0].column), pruned.columns[0].feature) == (3, "a")


def test_categories_too_rare_for_a_leaf_are_split_off_together():
    rows = [{"phone": phone} for phone in "aeioptkb" * 10]
    trees = fit_tree(rows, [row["phone"] in "aeio" for row in rows], leaf_size=40)
    assert trees.predict([{"phone": "e"}, {"phone": "k"}]).tolist() == [1, 0]


def test_a_near_twin_of_the_chosen_feature_is_important_and_noise_is_not():
    table = np.random.default_rng(0).normal(size=(300, 3))
    table[:, 1] = table[:, 0] + 0.2 * table[:, 1]
    trees = fit_tree(rows_of(table), table[:, 0] > 0, leaf_size=40)
    assert [column.feature for column in trees.columns] == ["a"]
    assert trees.importances["a"] == 100
    assert 60 < trees.importances["b"] < 100
    assert trees.importances.get("c", 0) < 5


def test_an_ensemble_learns_and_its_held_back_predictions_have_not_seen_their_target():
    random = np.random.default_rng(0)
    table, noise = random.normal(size=(300, 3)), random.normal(size=300)
    learners = [
        forest(trees=5, leaf_size=1, share=1.0),
        boosting(trees=30, rate=0.2, depth=4, leaf_size=2, share=1.0),
    ]
    rows, ones, parts = rows_of(table), np.ones(300), np.arange(300) % 3
    trees, unseen = fit_ensemble(rows, noise, ones, parts, learners)
    assert np.corrcoef(trees.predict(rows), noise)[0, 1] > 0.8
    assert abs(np.corrcoef(unseen, noise)[0, 1]) < 0.2
    trees, unseen = fit_ensemble(rows, 5 + table[:, 0], ones, parts, learners)
    assert np.mean(abs(trees.predict(rows) - 5 - table[:, 0])) < 0.05


def test_the_jacobian_agrees_with_small_steps():
    random = np.random.default_rng(0)
    shapes = {"tanh": (4, 4), "logistic": (5, 2), "linear": (3, 1)}
    layers = [NodeLayer(kind, random.normal(size=shape)) for kind, shape in shapes.items()]
    inputs = random.normal(size=(6, 3))
    output, slopes = jacobian(layers, inputs)
    stepped = []
    for layer in layers:
        for index in np.ndindex(layer.weights.shape):
            layer.weights[index] += 1e-6
            stepped.append((jacobian(layers, inputs)[0] - output) / 1e-6)
            layer.weights[index] -= 1e-6
    assert slopes == pytest.approx(np.transpose(stepped), abs=1e-4)


def test_a_network_learns_a_curve_and_stops_before_it_learns_noise():
    random = np.random.default_rng(0)
    seen, new = random.uniform(-1, 1, (2, 100, 20))
    held_back, hidden = np.arange(100) % 5 == 0, [(4, "tanh"), (2, "logistic")]
    curve = fit_network(seen[:, :2], seen[:, 0] ** 2, held_back, hidden)
    assert np.corrcoef(curve.predict(new[:, :2]), new[:, 0] ** 2)[0, 1] > 0.99
    noise = random.normal(size=100)
    learnt = fit_network(seen, noise, held_back, hidden).predict(seen)
    assert np.std((learnt - noise)[~held_back]) > 0.4
