from pathlib import Path

import numpy as np
import pytest

from fujiedit.listening.boundary import category_boundary
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.results_figure import write_results_figure
from fujiedit.listening.summary import Estimate, Summary

VALUES = np.linspace(0, 0.6, 7)
LABELS = [f"Aa {value:g}" for value in VALUES]


def summary_of(counts, trials=10, labels=LABELS):
    estimates = [
        Estimate(label, answer, trials, share, share, share, None, 1.0)
        for label, count in zip(labels, counts, strict=True)
        for answer, share in (("no", 1 - count / trials), ("yes", count / trials))
    ]
    return Summary(Experiment(Path("x.toml"), answers=("no", "yes")), ("P",), tuple(estimates), ())


def test_the_interval_holds_a_simulated_listeners_boundary():
    random, chance = np.random.default_rng(1), 1 / (1 + np.exp(-15 * (VALUES - 0.26)))
    found = [category_boundary(summary_of(random.binomial(20, chance), 20)) for _ in range(60)]
    assert np.mean([each.value for each in found]) == pytest.approx(0.26, abs=0.01)
    assert np.mean([each.low <= 0.26 <= each.high for each in found]) >= 0.88
    assert max(each.high - each.low for each in found) < 0.15


@pytest.mark.parametrize("order", [1, -1])
def test_a_clean_flip_lies_midway_between_its_steps(order):
    boundary = category_boundary(
        summary_of([0, 0, 10, 10, 10, 10, 10][::order], 10, LABELS[::order])
    )
    assert boundary.value == pytest.approx(0.15, abs=0.003)
    assert (boundary.low, boundary.high) == pytest.approx((0.1, 0.2), abs=0.003)
    assert boundary.place == pytest.approx(3 - 1.5 * order, abs=0.03)


@pytest.mark.parametrize(
    ("counts", "labels"),
    [
        ([5, 4, 6, 5, 4, 6, 5], LABELS),
        ([0] * 7, LABELS),
        ([0, 0, 0, 0, 1, 2, 3], LABELS),
        ([0, 5, 10], ["low", "mid", "high"]),
        ([0, 5, 10], ["Aa 0.1", "Ap 0.2", "Aa 0.3"]),
        ([0, 5, 10], ["Aa 0.1", "Aa 0.3", "Aa 0.2"]),
    ],
)
def test_there_is_no_boundary_without_a_turn_along_one_value(counts, labels):
    assert category_boundary(summary_of(counts, 10, labels)) is None


def test_the_plot_gives_the_boundary(tmp_path):
    write_results_figure(summary_of([0, 1, 2, 5, 8, 9, 10]), tmp_path / "plot.svg")
    assert "Boundary at Aa 0.3 (95% CI" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
