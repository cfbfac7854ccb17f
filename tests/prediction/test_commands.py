"""Linking commands to groups, keeping predictions sensible, placing phrases, and Fb."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.annotation.script import read_script
from fujiedit.collection.rules import key_of
from fujiedit.errors import FujieditError
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands
from fujiedit.model.utterance import Utterance
from fujiedit.prediction.methods.placing import Placing
from fujiedit.prediction.methods.teixeira import network_inputs
from fujiedit.prediction.outputs import accent_outputs, phrase_outputs, sensible
from fujiedit.prediction.settings import TeixeiraSettings
from fujiedit.prediction.voices import fit_voices


def script_of(text, step=0.5):
    """A group for each word, and a pause of one step for each `_`."""
    labels = (Label(i * step, (i + 1) * step, word) for i, word in enumerate(text.split()))
    return read_script([Tier("words", tuple(labels))])


def test_a_phrase_command_goes_to_the_group_after_a_break():
    parameters = Parameters(100, (PhraseCommand(-0.3, 0.5), PhraseCommand(0.45, 0.2)))
    outputs = phrase_outputs(script_of("a b, c d."), parameters)
    assert outputs.magnitude.tolist() == [0.5, 0, 0.2, 0]
    assert outputs.offset == pytest.approx([-0.3, 0, -0.55, 0])


def test_a_long_accent_is_shared_and_of_two_the_larger_counts():
    accents = [
        AccentCommand(0.1, 0.9, 0.3),
        AccentCommand(1.5, 1.55, 0.5),
        AccentCommand(1.6, 1.9, 0.2),
    ]
    outputs = accent_outputs(script_of("a b c d"), Parameters(100, (), tuple(accents)))
    assert outputs.amplitude.tolist() == [0.3, 0.3, 0, 0.2]
    assert outputs.onset == pytest.approx([0.1, -0.05, 0, 0.1])


_TIMES, _SIZES = st.floats(-5, 6), st.floats(-3, 3)


@given(
    st.lists(st.builds(PhraseCommand, _TIMES, _SIZES), max_size=8),
    st.lists(st.builds(AccentCommand, _TIMES, _TIMES, _SIZES), max_size=12),
    st.booleans(),
)
def test_whatever_is_predicted_ends_up_sensible(phrases, accents, signed):
    found = sensible(script_of("a b c d"), Parameters(100, signed=signed), phrases, accents)
    assert not odd_commands(found)
    assert all(-2 <= command.onset <= 2.3 for command in found.commands)


def test_marks_get_phrase_commands_unless_too_close_after_a_statement():
    def places(text):
        return np.flatnonzero(Placing(TeixeiraSettings()).flags(script_of(text))).tolist()

    assert places("a b, c. d e") == [0, 2]
    assert places("a b, c? d e.") == [0, 2, 3]


def test_the_score_is_equation_1_and_a_pause_wins_a_long_stretch():
    script, placing = script_of("a b c _ banana f g h."), Placing(TeixeiraSettings())

    def density(value, mean, deviation):
        return math.exp(-(((value - mean) / deviation) ** 2) / 2) / deviation / math.tau**0.5

    expected = density(2, 1.7, 0.53) * density(2, 1.94, 0.65) * (1 + math.log(5 * 1.2) + 0.2)
    assert placing.score(script, 3, 2.0, 2.0) == pytest.approx(expected)
    assert np.flatnonzero(placing.flags(script)).tolist() == [0, 3]
    assert placing.flags(script_of("a b c _ d e.")).sum() == 1


def test_the_papers_score_takes_a_long_distance_as_it_is(corpora):
    examples = corpora.examples(corpora.utterances(corpora.by_word_class, 4))
    papers, own = (Placing.fit(examples, TeixeiraSettings(own_statistics=s)) for s in (False, True))
    script = script_of("a b c _ d e f g h i j k l.")
    expected = math.exp(-(((4 - 1.94) / 0.65) ** 2) / 2) * papers.score(script, 3, 2, 1.94)
    assert papers.score(script, 3, 2, 4) == pytest.approx(expected)
    assert own.score(script, 3, 2, 4) == own.score(script, 3, 2, own.next.mean)


def test_statistics_come_from_the_corpus_unless_the_papers_are_asked_for(corpora):
    examples = corpora.examples(corpora.utterances(corpora.by_word_class, 20))
    own = Placing.fit(examples, TeixeiraSettings())
    assert own.shares["-"] < 0.5 < own.shares[","]
    assert (own.shares[";"], own.previous.mean) == (1, 1.7)
    assert Placing.fit(examples, TeixeiraSettings(own_statistics=False)).shares["-"] == 0.86


def test_the_twenty_features():
    rows = network_inputs(script_of("a b. c d, _ e f g?"), np.isin(range(7), [0, 2, 4]))
    assert rows[2].tolist() == [2, 1, 2, 1, 3, 3, 1, 2, 1, 0.5, 1, 0, 0, 0, 1.5, 2, 3, 1.5, 3, 4]


def test_a_speaker_gets_an_fb_for_a_style_that_only_others_used():
    def voice(speaker, style):
        return replace(script_of("a"), speaker=speaker, style=style)

    voices = fit_voices(
        [voice("m", "N"), voice("m", "W"), voice("f", "N")], np.log([100, 150, 200])
    )
    assert voices.of(voice("f", "W")) == pytest.approx(300)
    assert 100 < voices.of(voice("new", "N")) < 200


@pytest.mark.parametrize(
    ("rule", "key"),
    [
        ("name:6", "F"),
        ("name:3-5", "a02"),
        ("2", "03"),
        ("part:2", "x"),
        ("all", ""),
        ("tier:mood", "glad"),
        ("text", "so it is"),
        ("folder", "joy"),
    ],
)
def test_rules_find_a_style(tmp_path, rule, key):
    tiers = (Tier("Mood", (Label(0, 1, ""), Label(1, 2, "glad"))),)
    utterance = Utterance(
        "03a02Fc_x", None, tiers, text="So, it is!", labels_path=tmp_path / "joy/a"
    )
    assert key_of(utterance, rule) == key


@pytest.mark.parametrize("rule", ["name:0", "(", "name:40", "tier:none", "tier:"])
def test_a_useless_rule_is_refused(rule):
    with pytest.raises(FujieditError):
        key_of(Utterance("03a02Fc"), rule)
