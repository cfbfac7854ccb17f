import math
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour, log_contour, log_contour_after_edit, rmse
from fujiedit.model.oddities import odd_commands
from fujiedit.model.track import F0Track

TIMES = np.arange(-2, 25, 0.037)


def by_the_formula(parameters, time):
    def step(lag, beta):
        return 1 - (1 + beta * lag) * math.exp(-beta * lag) if lag > 0 else 0

    total, gamma = math.log(parameters.base_frequency), parameters.gamma
    for p in parameters.phrases:
        if time > p.onset:
            total += (
                p.magnitude * p.alpha**2 * (time - p.onset) * math.exp(p.alpha * (p.onset - time))
            )
    for a in parameters.accents:
        up, down = step(time - a.onset, a.beta), step(time - a.offset, a.beta)
        is_pulse = parameters.convention == "pulse"
        total += a.amplitude * (
            min(gamma, up - down) if is_pulse else min(gamma, up) - min(gamma, down)
        )
    return total


def test_the_contour_is_the_formula_in_both_conventions(parameters):
    backwards = AccentCommand(16.0, 15.5, 0.3)
    parameters = editing.exchanged(parameters, [], [backwards])
    expected = [by_the_formula(parameters, time) for time in TIMES]
    assert log_contour(parameters, TIMES) == pytest.approx(expected, abs=1e-5)


def test_a_phrase_response_peaks_one_time_constant_after_its_onset():
    f0 = contour(Parameters(100, (PhraseCommand(1.0, 0.5, 2.0),)), [0.9, 1.49, 1.5, 1.51])
    assert f0[0] == pytest.approx(100)
    assert f0[2] == pytest.approx(100 * math.exp(0.5 * 2 / math.e))
    assert f0[1] < f0[2] > f0[3]


def test_rmse_is_in_semitones_over_voiced_frames_only():
    track = F0Track.from_frames([0, 0.01, 0.02], [200, 0, 50])
    assert rmse(Parameters(100), track) == pytest.approx(12)
    assert math.isnan(rmse(Parameters(100), F0Track.from_frames([0], [0])))


def test_the_contour_after_an_edit_equals_a_fresh_one(parameters):
    old, known = parameters.accents[3], log_contour(parameters, TIMES)
    moved = editing.replaced(parameters, {old: editing.with_size(old, 1.0)})
    for new in (moved, replace(moved, base_frequency=77), replace(moved, gamma=0.8, phrases=())):
        assert log_contour_after_edit(known, parameters, new, TIMES) == pytest.approx(
            log_contour(new, TIMES)
        )


def test_odd_commands_are_named_with_their_fault():
    phrases = (PhraseCommand(0, 0.3), PhraseCommand(0.2, 0.3), PhraseCommand(2, 0.0))
    accents = (
        AccentCommand(0.1, 0.5, 0.3),
        AccentCommand(0.4, 0.7, 0.3),
        AccentCommand(1.0, 0.9, 0.3),
        AccentCommand(1.2, 1.4, -0.3),
        AccentCommand(1.5, 1.7, 5),
    )
    parameters = Parameters(100, phrases, accents)
    assert odd_commands(parameters) == {
        phrases[1]: "close to the previous phrase command",
        phrases[2]: "Ap is about zero",
        accents[1]: "overlaps the previous accent command",
        accents[2]: "T2 is not after T1",
        accents[3]: "Aa is negative",
        accents[4]: "Aa is very large",
    }
    assert accents[3] not in odd_commands(replace(parameters, signed=True))
