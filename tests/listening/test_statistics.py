import numpy as np
import pytest
from scipy import stats

from fujiedit.listening.abx import AbxCheck
from fujiedit.listening.statistics import (
    group_mean,
    group_probability,
    group_proportion,
    mean_interval,
    proportion_interval,
)


def test_group_intervals_hold_for_listeners_who_differ():
    random, held, pooled = np.random.default_rng(0), [], []
    for _ in range(200):
        counts = random.binomial(20, random.beta(2, 2, 12)).tolist()
        held.append(group_proportion([(count, 20) for count in counts])[1:])
        pooled.append(proportion_interval(sum(counts), 240))
    honest, narrow = (np.mean([a <= 0.5 <= b for a, b in found]) for found in (held, pooled))
    assert 0.91 < honest < 0.99
    assert narrow < 0.8


def test_listeners_who_agree_are_no_surer_than_their_trials():
    assert group_proportion([(4, 4)] * 3) == (1, *proportion_interval(12, 12))
    assert group_probability([(4, 4)] * 3) == pytest.approx(0.5**12)
    assert group_mean([[1, 3], [1, 3]]) == (2, *mean_interval([1, 3, 1, 3]))


def test_one_listener_with_many_trials_does_not_speak_for_the_group():
    assert group_probability([(100, 100), (5, 10), (4, 10)]) > 0.2
    assert group_mean([[5] * 100, [1], [3]])[0] == 3


def test_means_agree_with_scipy():
    values = [1, 4, 2, 2, 5]
    assert mean_interval(values) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )
    assert np.isnan(mean_interval([3])).all()


def test_a_blind_check_scores_its_answers():
    check = AbxCheck(10, seed=1)
    while not check.is_finished:
        check.answers.append(check.x if check.answers else 1 - check.x)
    assert "9 of 10 right, p = 0.011" in check.verdict()
    assert "you probably hear" in check.verdict()
