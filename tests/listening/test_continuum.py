from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.errors import FujieditError
from fujiedit.listening.continuum import Axis, continuum, morph, overlap_note, present_value
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour

BASE = Parameters(
    100.0, (PhraseCommand(-0.2, 0.4),), (AccentCommand(0.3, 0.6, 0.3), AccentCommand(1.0, 1.4, 0.5))
)
TIMES = np.arange(200) / 100

sizes, onsets = st.floats(-0.8, 0.8), st.sampled_from([0.1, 0.4, 0.9, 1.3])
parameter_sets = st.builds(
    Parameters,
    st.floats(60, 300),
    st.lists(st.builds(PhraseCommand, onsets, sizes), max_size=2),
    st.lists(st.builds(lambda t, a: AccentCommand(t, t + 0.25, a), onsets, sizes), max_size=3),
)


@pytest.mark.parametrize(
    ("quantity", "command"), [("Aa", 2), ("T1", 2), ("T2", 1), ("Ap", 1), ("T0", 1), ("Fb", 1)]
)
def test_an_axis_changes_its_value_and_nothing_else(quantity, command):
    now = present_value(quantity, command, BASE)
    steps = continuum(BASE, Axis(quantity, now, now + 0.2, 3, command))
    assert steps[0].parameters == BASE
    assert present_value(quantity, command, steps[2].parameters) == pytest.approx(now + 0.2)
    assert len(set(steps[1].parameters.commands) - set(BASE.commands)) == (quantity != "Fb")


def test_fb_goes_in_equal_semitones():
    assert Axis("Fb", 100, 400, 3).values == [100, 200, 400]


def test_in_a_grid_a_move_carries_the_edge_that_the_other_axis_set():
    steps = continuum(BASE, Axis("position", -0.1, 0.5, 2), Axis("T2", 0.5, 0.7, 3))
    assert [step.numbers for step in steps[2:4]] == [(1, 3), (2, 1)]
    moved = steps[-1].parameters.accents[0]
    assert (moved.onset, moved.offset) == pytest.approx((0.8, 1.2))
    assert steps[-1].label == "position 0.5, T2 0.7"
    assert "2 of the 6" in overlap_note(BASE, steps)


@given(parameter_sets, parameter_sets)
def test_a_morph_has_equal_steps_that_its_commands_describe_exactly(first, last):
    steps = morph(first, last, 4)
    melodies = np.log([step.melody(TIMES) for step in steps])
    assert np.allclose(
        melodies, np.linspace(*np.log([contour(first, TIMES), contour(last, TIMES)]), 4)
    )
    assert np.allclose(melodies, np.log([contour(step.parameters, TIMES) for step in steps]))


def test_a_morph_between_conventions_is_still_even():
    melodies = np.log([s.melody(TIMES) for s in morph(BASE, replace(BASE, convention="step"), 5)])
    assert np.ptp(melodies, axis=0).max() > 0.01
    assert np.allclose(np.diff(melodies, 2, axis=0), 0)


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ([Axis("Aa", 0, 1, 3, command=3)], "no accent command 3"),
        ([Axis("Ap", 0, 1, 3, command=0)], "no phrase command 0"),
        ([Axis("T1", 0.3, 0.7, 3)], "must come before T2"),
        ([Axis("Fb", 0, 100, 3)], "Fb must be from"),
        ([Axis("Aa", 0, float("nan"), 3)], "Aa must be from"),
        ([Axis("Aa", 0, 1, 1)], "at least 2 steps"),
        ([Axis("Aa", 0, 1, 10**9), Axis("Ap", 0, 1, 10**30)], "at most 1000"),
        ([Axis("Aa", 0, 1, 3)] * 2, "twice"),
        ([Axis("beta", 0, 1, 3)], "cannot be varied"),
    ],
)
def test_impossible_requests_say_why(axes, message):
    with pytest.raises(FujieditError, match=message):
        continuum(BASE, *axes)


def test_all_commands_of_a_kind_are_scaled_at_once():
    accents = AccentCommand(0.2, 0.4, 0.5), AccentCommand(0.8, 1.0, -0.2)
    given = Parameters(100.0, (PhraseCommand(0.0, 0.4), PhraseCommand(1.0, 0.1)), accents)
    steps = continuum(given, Axis("Aa_scale", 0, 2, 3), Axis("Ap_scale", 0.5, 1, 2))
    assert steps[3].parameters == given
    assert steps[4].label == "Aa_scale 2, Ap_scale 0.5"
    assert steps[4].parameters.accent_table[:, 2].tolist() == [1.0, -0.4]
    assert steps[4].parameters.phrase_table[:, 1].tolist() == [0.2, 0.05]
    both = continuum(given, Axis("Aa_scale", 1, 2, 2), Axis("Aa", 0.1, 0.3, 2))
    assert both[-1].parameters.accent_table[:, 2].tolist() == [0.6, -0.4]
