from dataclasses import replace

import pytest

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.annotation.links import relinked, with_labels
from fujiedit.corpus.selection import EVERYTHING
from fujiedit.corpus.table_rows import command_rows, label_rows
from fujiedit.model import editing, label_editing
from fujiedit.model.commands import AccentCommand, Link, Parameters, PhraseCommand
from fujiedit.model.utterance import Utterance, Version


@pytest.fixture
def fit(tier):
    """The first accent lies mostly on "b", and yet belongs to "a"."""
    phrase = PhraseCommand(-0.2, 0.4, certainty=1.0, link=Link("phrase", 0, 0.5, "a"))
    late = AccentCommand(0.4, 0.7, 0.3, certainty=0.6, link=Link("word", 0, 0.5, "a"))
    rise = AccentCommand(2.3, 2.5, 0.3, certainty=0.9, link=Link("boundary", 2, 2.5, "d"))
    version = Version("automatic", Parameters(100, (phrase,), (late, rise)), guided_by=("words",))
    return Utterance("", tiers=(tier("words", "a b c _ d", 0.5),)).with_version(version)


def links(utterance):
    return [c.link and (c.link.kind, c.link.text) for c in utterance.parameters.commands]


def edited(utterance, changes):
    parameters = editing.replaced(utterance.parameters, changes)
    return relinked(utterance, utterance.with_parameters(parameters))


def test_a_link_stands_until_the_command_reaches_another_word(fit):
    phrase, late, rise = fit.parameters.commands
    nudged = edited(fit, editing.shifted(fit.parameters, [late, rise], 0.01))
    assert links(nudged) == links(fit)
    assert [c.certainty for c in nudged.parameters.commands] == [1.0, None, None]
    assert links(edited(fit, editing.shifted(fit.parameters, [late], 0.6)))[1] == ("word", "c")
    assert links(edited(fit, editing.shifted(fit.parameters, [rise], -0.3)))[2] == ("word", "d")
    assert links(edited(fit, editing.shifted(fit.parameters, [phrase], 1.9)))[0] == ("phrase", "d")


def test_every_change_of_a_value_drops_the_certainty(fit):
    parameters, (late, rise) = fit.parameters, fit.parameters.accents
    changed = [
        editing.with_size(late, 0.5),
        editing.with_onset(parameters, late, 0.3),
        editing.with_offset(parameters, late, 0.8),
        *editing.split(late, 0.5),
        editing.merged(parameters, [late, rise]),
        *editing.pasted(parameters, [late], 0.4)[1],
        *editing.with_beta(parameters, 30).accents,
        *editing.with_alpha(parameters, 3).phrases,
    ]
    assert {command.certainty for command in changed} == {None}
    assert editing.with_size(late, 0.3).certainty == 0.6


def test_new_commands_are_linked_unless_the_fit_was_blind(fit):
    def with_new(utterance):
        parameters = editing.exchanged(utterance.parameters, [], [AccentCommand(1.1, 1.3, 0.2)])
        return relinked(utterance, utterance.with_parameters(parameters))

    assert links(with_new(fit))[2] == ("word", "c")
    assert links(with_new(replace(fit, versions=()))) == [None]


def test_links_follow_the_labels(fit):
    (words,) = fit.tiers
    moved = with_labels(fit, [label_editing.with_boundary_moved(words, 0.5, 0.2)])
    assert moved.parameters.accents[0].link == Link("word", 0, 0.2, "a")
    assert moved.parameters.accents[0].certainty == 0.6
    renamed = with_labels(fit, [label_editing.with_text(words, 4, "e")])
    assert links(renamed)[2] == ("boundary", "e")
    assert links(with_labels(fit, [label_editing.with_text(words, 4, "")]))[2] == ("extra", "c")
    assert links(with_labels(fit, [])) == [None] * 3


def test_tables_go_by_the_link(fit, tier):
    late = fit.parameters.accents[0]
    syllables = tier("syllables", "a1 a2 b1 b2")
    assert LabelFinder(syllables).label_of(late).text == "a2"
    assert LabelFinder(syllables).label_of(replace(late, link=None)).text == "b1"
    row = list(command_rows(fit, fit.tiers, EVERYTHING))[1]
    assert (row["words_label"], row["linked_text"], row["certainty"]) == ("a", "a", 0.6)
    last = list(label_rows(fit, fit.tiers, EVERYTHING))[-1]
    assert (last["aa"], last["rise_aa"]) == (None, 0.3)
