import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fujiedit.listening.abx import AbxCheck
from fujiedit.listening.statistics import guessing_probability, mean_interval, proportion_interval


@given(st.integers(1, 300), st.floats(0, 1))
def test_proportions_agree_with_scipy(trials, share):
    count = round(share * trials)
    one_sided = stats.binomtest(count, trials, alternative="greater")
    assert guessing_probability(count, trials) == pytest.approx(one_sided.pvalue)
    wilson = stats.binomtest(count, trials).proportion_ci(method="wilson")
    assert proportion_interval(count, trials) == pytest.approx(tuple(wilson), abs=1e-9)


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
