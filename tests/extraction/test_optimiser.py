from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import log_contour
from fujiedit.model.oddities import odd_commands

TIMES = np.arange(400) * 0.01
TRUTH = Parameters(
    100.0,
    (PhraseCommand(-0.3, 0.5), PhraseCommand(1.9, 0.3)),
    (AccentCommand(0.3, 0.6, 0.4), AccentCommand(1.1, 1.3, -0.3), AccentCommand(2.6, 3.0, 0.25)),
    signed=True,
)


def disturbed(parameters, shift=0.04):
    return replace(
        parameters,
        base_frequency=parameters.base_frequency * 1.05,
        phrases=[replace(p, onset=p.onset - 2 * shift, magnitude=0.2) for p in parameters.phrases],
        accents=[
            replace(a, onset=a.onset + shift, offset=a.offset - shift, amplitude=a.amplitude / 2)
            for a in parameters.accents
        ],
    )


def assert_close(found, truth):
    assert found.base_frequency == pytest.approx(truth.base_frequency, rel=1e-3)
    np.testing.assert_allclose(found.phrase_table, truth.phrase_table, atol=2e-3)
    np.testing.assert_allclose(found.accent_table, truth.accent_table, atol=2e-3, rtol=2e-3)


@pytest.mark.parametrize("convention", ["pulse", "step"])
def test_finds_the_commands_of_a_contour(convention):
    truth = replace(TRUTH, convention=convention)
    assert_close(optimise(disturbed(truth), TIMES, log_contour(truth, TIMES)), truth)


def test_finds_the_commands_of_a_contour_of_many_blocks():
    truth = TRUTH.with_commands(
        [replace(p, onset=p.onset + 4 * k) for k in range(15) for p in TRUTH.phrases]
        + [
            replace(a, onset=a.onset + 4 * k, offset=a.offset + 4 * k)
            for k in range(15)
            for a in TRUTH.accents
        ]
    )
    times = np.arange(6000) * 0.01
    assert_close(optimise(disturbed(truth), times, log_contour(truth, times)), truth)


def test_finds_the_time_constants():
    truth = TRUTH.with_commands(
        [replace(p, alpha=3.0) for p in TRUTH.phrases]
        + [replace(a, beta=25.0) for a in TRUTH.accents]
    )
    found = optimise(TRUTH, TIMES, log_contour(truth, TIMES), move_time_constants=True)
    assert_close(found, truth)
    assert (found.alpha, found.beta) == (found.phrases[0].alpha, found.accents[0].beta)


@pytest.mark.parametrize("left_out", [["phrases"], ["accents"], ["phrases", "accents"]])
def test_fits_without_a_kind_of_command(left_out):
    truth = replace(TRUTH, **dict.fromkeys(left_out, ()))
    assert_close(optimise(disturbed(truth), TIMES, log_contour(truth, TIMES)), truth)


def test_frames_without_weight_do_not_count():
    target, weights = log_contour(TRUTH, TIMES), np.ones(len(TIMES))
    target[::7], weights[::7] = np.nan, 0.0
    assert_close(optimise(disturbed(TRUTH), TIMES, target, weights), TRUTH)


def test_what_is_not_free_stays_exactly():
    start = disturbed(TRUTH)
    locked = replace(start.accents[0], locked=True)
    start = replace(start, accents=(locked, *start.accents[1:]), base_locked=True)
    found = optimise(start, TIMES, log_contour(TRUTH, TIMES), commands=start.accents[:2])
    assert found.accents[1] != start.accents[1]
    assert replace(found, accents=found.accents[::2]) == replace(start, accents=start.accents[::2])


def test_sizes_alone():
    start = disturbed(TRUTH, shift=0.0)
    found = optimise(start, TIMES, log_contour(TRUTH, TIMES), move_times=False)
    assert_close(found, TRUTH)
    assert (found.accent_table[:, :2] == TRUTH.accent_table[:, :2]).all()


def test_keeps_to_a_span_and_a_range_of_fb():
    start = disturbed(TRUTH)
    found = optimise(
        start,
        TIMES,
        log_contour(TRUTH, TIMES),
        spans={start.accents[0]: (0.33, 0.58)},
        rules=Rules(base_range=(102.0, 110.0)),
    )
    assert found.accent_table[0, :2] == pytest.approx([0.33, 0.58])
    assert found.base_frequency == pytest.approx(102.0)


def test_touching_commands_move_their_common_edge():
    def touching(edge):
        return Parameters(100.0, (), (AccentCommand(0.5, edge, 0.5), AccentCommand(edge, 1.6, 0.2)))

    assert_close(optimise(touching(1.1), TIMES, log_contour(touching(1.0), TIMES)), touching(1.0))


def test_a_command_without_room_between_locked_ones_does_not_move_them():
    walls = (AccentCommand(0.3, 0.6, 0.4, locked=True), AccentCommand(0.62, 0.9, 0.4, locked=True))
    start = Parameters(100.0, (), (*walls, AccentCommand(0.55, 0.7, 0.1)))
    found = optimise(start, TIMES, log_contour(TRUTH, TIMES))
    assert found.accents[::2] == walls
    assert found.accents[1].duration > 0.05


@given(st.integers(0, 10**6))
def test_any_start_and_target_end_in_a_sensible_labelling(seed):
    random = np.random.default_rng(seed)
    start = Parameters(
        100.0,
        [PhraseCommand(time, random.uniform(0, 2)) for time in random.uniform(-1, 4, 3)],
        [
            AccentCommand(time, time + random.uniform(-0.1, 0.5), random.uniform(0, 2))
            for time in random.uniform(0, 4, 8)
        ],
    )
    target = 4.6 + random.normal(0, 0.03, len(TIMES)).cumsum()
    assert not odd_commands(optimise(start, TIMES, target, iterations=8))
