from dataclasses import replace

import numpy as np
import pytest

from fujiedit.errors import FujieditError
from fujiedit.model import editing, label_editing
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

TWO = Parameters(100, accents=(AccentCommand(0.0, 0.2, 0.2), AccentCommand(0.4, 1.0, 0.6)))
WORDS = Tier("words", (Label(0, 1, "one"), Label(1.0001, 2, "two"), Label(3, 4, "four")))


def test_no_run_of_moves_makes_commands_overlap_or_change_order(parameters):
    random = np.random.default_rng(1)
    sizes = [editing.size_of(command) for command in parameters.commands]
    for _ in range(150):
        accent, time = parameters.accents[random.integers(20)], random.uniform(-3, 15)
        group = [parameters.commands[index] for index in random.choice(26, 3, replace=False)]
        changes = (
            {accent: editing.with_onset(parameters, accent, time)},
            {accent: editing.with_offset(parameters, accent, time)},
            editing.shifted(parameters, group, random.normal()),
        )[random.integers(3)]
        parameters = editing.replaced(parameters, changes)
        onsets, offsets = parameters.accent_table.T[:2]
        assert (offsets - onsets >= editing.LEAST_DURATION - 1e-8).all()
        assert (onsets[1:] >= offsets[:-1] - 1e-8).all()
        assert [editing.size_of(command) for command in parameters.commands] == sizes


def test_merging_undoes_splitting(parameters):
    accent = replace(parameters.accents[5], amplitude=0.25)
    parameters = editing.replaced(parameters, {parameters.accents[5]: accent})
    halves = editing.split(accent, accent.onset + 0.03)
    assert halves[0].offset == halves[1].onset == pytest.approx(accent.onset + 0.03)
    assert editing.merged(editing.exchanged(parameters, [accent], halves), halves) == accent


def test_merging_weighs_by_duration_and_takes_neighbours_only(parameters):
    assert editing.merged(TWO, TWO.accents) == AccentCommand(0.0, 1.0, 0.5)
    with pytest.raises(FujieditError, match="neighbouring"):
        editing.merged(parameters, parameters.accents[0:3:2])


def test_a_new_accent_is_cut_to_its_gap():
    assert editing.new_accent(TWO, -1, 2, 0.3, anchor=0.3) == AccentCommand(0.2, 0.4, 0.3)
    with pytest.raises(FujieditError, match="no room"):
        editing.new_accent(TWO, 0.5, 0.6, 0.3, anchor=0.5)


def test_a_shared_edge_moves_both_commands_unless_one_is_locked():
    first, second = AccentCommand(0.1, 0.4, 0.2), AccentCommand(0.4, 0.7, 0.3)
    both = TWO.with_commands([first, second])
    assert editing.with_shared_edge(both, second, 0.5, is_onset=True) == {
        first: replace(first, offset=0.5),
        second: replace(second, onset=0.5),
    }
    assert editing.with_shared_edge(both, first, 9, is_onset=False)[second].onset == 0.68
    locked = TWO.with_commands([first, replace(second, locked=True)])
    assert editing.with_shared_edge(locked, first, 0.5, is_onset=False) == {first: first}


def test_pasting_replaces_what_it_covers_unless_that_is_locked():
    result = editing.exchanged(
        TWO, *editing.pasted(TWO, [TWO.accents[0], PhraseCommand(-0.1, 0.3)], 0.5)
    )
    assert result.commands == (
        PhraseCommand(0.5, 0.3),
        TWO.accents[0],
        AccentCommand(0.6, 0.8, 0.2),
    )
    locked = TWO.with_commands(replace(accent, locked=True) for accent in TWO.accents)
    with pytest.raises(FujieditError, match="locked"):
        editing.pasted(locked, TWO.accents[:1], 0.5)


def test_the_first_hand_edit_leaves_the_automatic_version_alone():
    fitted = Utterance("a").with_extraction(TWO, "search")
    once = fitted.with_parameters(editing.with_base(TWO, 90))
    twice = once.with_parameters(editing.with_base(TWO, 80))
    assert [(v.name, v.parameters.base_frequency) for v in twice.versions] == [
        ("automatic", 100),
        ("mine", 80),
    ]
    assert (fitted.has_hand_work, twice.has_hand_work, twice.active) == (False, True, "mine")


def test_boundaries_that_nearly_meet_move_as_one_and_stop_at_the_next():
    moved = label_editing.with_boundary_moved(WORDS, 1.0, 1.5)
    assert moved.labels[:2] == (Label(0, 1.5, "one"), Label(1.5, 2, "two"))
    assert label_editing.with_boundary_moved(WORDS, 1.0, 9).labels[1] == Label(1.998, 2, "two")


def test_boundaries_are_added_in_labels_and_in_gaps_and_removed_with_no_text_lost():
    cut = label_editing.with_boundary(WORDS, 0.5, 5)
    assert cut.labels[:2] == (Label(0, 0.5, "one"), Label(0.5, 1, ""))
    assert label_editing.without_boundary(cut, 0.5) == WORDS
    assert label_editing.with_boundary(WORDS, 2.5, 5).labels[2:4] == (
        Label(2, 2.5, ""),
        Label(2.5, 3, ""),
    )
    assert label_editing.without_boundary(WORDS, 1.0).labels[0] == Label(0, 2, "one two")
    with pytest.raises(FujieditError, match="already"):
        label_editing.with_boundary(WORDS, 2.0005, 5)


def test_the_tables_that_an_edit_hands_on_are_those_of_its_commands(parameters):
    random = np.random.default_rng(2)
    for _ in range(40):
        commands = parameters.commands
        old = [commands[at] for at in random.choice(len(commands), 2, replace=False)]
        new = [replace(c, onset=random.uniform(-1, 12)) for c in old[: random.integers(1, 3)]]
        parameters = editing.exchanged(parameters, old, new + new[: random.integers(2)])
        afresh = parameters.with_commands(parameters.commands)
        assert np.array_equal(parameters.phrase_table, afresh.phrase_table)
        assert np.array_equal(parameters.accent_table, afresh.accent_table)
