import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit

from fujiedit.listening.boundary import find_turns

VALUES = np.linspace(0, 0.6, 7)


def turn_of(counts, trials=10, values=VALUES):
    return find_turns(values, {"P": (counts, [trials] * len(values))})[1]


def chance(boundary, slope=15):
    return 1 / (1 + np.exp(-slope * (VALUES - boundary)))


def holds(interval, value):
    return interval[0] <= value <= interval[1]


def test_the_interval_holds_a_simulated_listeners_boundary():
    random = np.random.default_rng(1)
    answers = {n: (random.binomial(20, chance(0.26)), [20] * 7) for n in range(60)}
    found = find_turns(VALUES, answers)[0].values()
    assert len(found) == 60
    assert np.mean([turn.boundary for turn in found]) == pytest.approx(0.26, abs=0.01)
    assert np.mean([turn.slope for turn in found]) == pytest.approx(15, rel=0.05)
    assert np.mean([holds(turn.boundary_interval, 0.26) for turn in found]) >= 0.88
    assert max(np.ptp(turn.boundary_interval) for turn in found) < 0.15


def test_the_groups_interval_holds_the_boundary_of_listeners_who_differ():
    random, held = np.random.default_rng(2), []
    for _ in range(30):
        own = random.normal(0.3, 0.07, 10)
        answers = {b: (random.binomial(10, chance(b, 25)), [10] * 7) for b in own}
        held.append(holds(find_turns(VALUES, answers)[1].boundary_interval, 0.3))
    assert np.mean(held) >= 0.85


@pytest.mark.parametrize("order", [1, -1])
def test_a_clean_flip_lies_midway_between_its_steps(order):
    turn = turn_of([0, 0, 10, 10, 10, 10, 10][::order], 10, VALUES[::order])
    assert turn.boundary == pytest.approx(0.15, abs=0.003)
    assert turn.boundary_interval == pytest.approx((0.1, 0.2), abs=0.003)
    assert 30 < turn.slope < 100


@pytest.mark.parametrize("counts", [[0, 0, 0, 3, 3, 3, 3], [0, 1, 0, 2, 2, 3, 3]])
def test_the_slope_is_that_of_the_best_penalised_likelihood(counts):
    design = np.column_stack([np.ones(7), VALUES])

    def cost(weights):
        odds = design @ weights
        information = design.T * (3 * expit(odds) * expit(-odds)) @ design
        fit = counts @ odds - 3 * np.logaddexp(0, odds).sum()
        return -fit - np.linalg.slogdet(information)[1] / 2

    assert turn_of(counts, 3).slope == pytest.approx(minimize(cost, [0, 0]).x[1], rel=1e-3)


def test_listeners_who_agree_exactly_get_an_interval_all_the_same():
    same = ([0, 0, 5, 5, 5, 5, 5], [5] * 7)
    mean = find_turns(VALUES, {"a": same, "b": same})[1]
    assert mean.boundary_interval == pytest.approx((0.1, 0.2), abs=0.003)


@pytest.mark.parametrize("counts", [[5, 4, 6, 5, 4, 6, 5], [0] * 7, [0, 0, 0, 0, 1, 2, 3]])
def test_there_is_no_boundary_without_a_turn(counts):
    assert turn_of(counts) is None
