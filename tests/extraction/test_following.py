from dataclasses import replace

import numpy as np
import pytest

from fujiedit.extraction import following as edits
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour, phrase_component, rmse
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

TIMES = np.arange(0, 14, 0.01)
PHRASES = tuple(PhraseCommand(t, 0.4) for t in (-0.2, 3.3, 6.8, 10.3))
ACCENTS = tuple(
    AccentCommand(p.onset + lag, p.onset + lag + 0.25, size)
    for p in PHRASES
    for lag, size in ((0.5, 0.4), (1.0, 0.3), (2.0, 0.35))
)
TRUTH = Parameters(90.0, PHRASES, ACCENTS)
TRACK = F0Track.from_frames(TIMES, contour(TRUTH, TIMES))


def beyond(parameters, time):
    return [command for command in parameters.commands if command.onset > time]


def fitted(parameters):
    return Utterance("u", TRACK).with_parameters(parameters)


def test_the_neighbours_take_over_from_a_deleted_phrase_command_and_the_rest_stays():
    spurious, weak = PhraseCommand(3.9, 0.15), replace(PHRASES[1], magnitude=0.25)
    wrong = editing.exchanged(TRUTH, [PHRASES[1]], [weak, spurious])
    mended = edits.exchange(fitted(wrong), [spurious], []).applied_to(wrong)
    assert rmse(mended, TRACK) < 0.05 < rmse(editing.exchanged(wrong, [spurious], []), TRACK) / 5
    assert beyond(mended, 6) == beyond(wrong, 6) and mended.accents[:2] == wrong.accents[:2]
    assert mended.base_frequency == wrong.base_frequency


def test_what_is_placed_and_what_is_locked_stay():
    locked = replace(ACCENTS[4], locked=True)
    given, new = editing.replaced(TRUTH, {ACCENTS[4]: locked}), PhraseCommand(4.0, 0.2)
    edit = edits.exchange(fitted(given), [], [new])
    result = edit.applied_to(given)
    assert edit.placed == (new,) and {new, locked} <= set(result.commands)
    assert rmse(result, TRACK) < rmse(editing.exchanged(given, [], [new]), TRACK) - 0.1


def test_commands_far_apart_are_deleted_together():
    gone = [ACCENTS[0], ACCENTS[-1]]
    result = edits.exchange(fitted(TRUTH), gone, []).applied_to(TRUTH)
    assert len(result.accents) == len(ACCENTS) - 2 and set(ACCENTS[4:8]) <= set(result.accents)


@pytest.mark.parametrize("cursor", [0.0, 4.2])
def test_a_split_finds_both_accents(cursor):
    whole = AccentCommand(ACCENTS[3].onset, ACCENTS[4].offset, 0.25)
    wrong = editing.exchanged(TRUTH, ACCENTS[3:5], [whole])
    result = edits.split(fitted(wrong), whole, cursor).applied_to(wrong)
    assert result.accent_table == pytest.approx(TRUTH.accent_table, abs=0.02)


def test_a_first_phrase_command_runs_through_the_valleys():
    bare, new = Parameters(90.0), PhraseCommand(-0.2, 0.1)
    result = edits.add(fitted(bare), new, edits.in_place(new)).applied_to(bare)
    times = TIMES[:300]
    assert phrase_component(result, times) == pytest.approx(
        phrase_component(TRUTH, times), abs=0.05
    )


def test_an_accent_command_that_only_wrong_f0_called_for_goes():
    wrong = editing.exchanged(TRUTH, [], [AccentCommand(2.5, 2.7, 0.7)])
    result = edits.after_mending(fitted(wrong), (2.55, 2.75)).applied_to(wrong)
    assert len(result.accents) == len(ACCENTS) and rmse(result, TRACK) < 0.02


def test_an_inverted_command_can_be_deleted_where_it_is_one_of_several():
    inverted = [AccentCommand(20 + i / 10, 19.95 + i / 10, 0.2) for i in range(4)]
    given = editing.exchanged(TRUTH, [], inverted)
    assert edits.exchange(fitted(given), inverted, []).applied_to(given) == TRUTH


def test_edits_where_there_is_no_f0_are_made_as_they_are():
    for command in (AccentCommand(30, 30.2, 0.3), PhraseCommand(30, 0.3)):
        assert edits.exchange(fitted(TRUTH), [], [command]).followers == ()
        (added,) = edits.add(fitted(TRUTH), command, edits.in_place(command)).placed
        assert added == command


def test_odd_commands_are_no_obstacle():
    odd = [AccentCommand(0.7, 0.4, 0.2), AccentCommand(0.9, 1.2, -3.0), PHRASES[0], ACCENTS[1]]
    given = editing.exchanged(TRUTH, [], odd)
    for command in given.commands[:10]:
        result = edits.exchange(fitted(given), [command], []).applied_to(given)
        assert len(result.commands) == len(given.commands) - 1
