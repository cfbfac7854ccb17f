from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.annotation.pauses import spoken
from fujiedit.errors import FujieditError
from fujiedit.marking.marks import RULES, MarkingSettings, mark
from fujiedit.model.commands import AccentCommand, Link, Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track

PAUSES = {"a": "s", "e": "s", "f": "ss"}


def test_a_peak_accents_its_word_and_a_very_high_one_is_major(marked):
    assert marked("default", accents=[(0.7, 0.85, 0.4), (1.8, 2.0, 0.9)]) == {"c": "a", "e": "aa"}


def test_a_small_peak_counts_only_among_small_ones(marked):
    small = (0.7, 0.85, 0.12)
    assert marked("default", accents=[small]) == {"c": "a"}
    assert marked("default", accents=[small, (1.8, 2.0, 0.7)], sparseness_weight=0) == {"e": "a"}
    assert marked("default", accents=[small], least_prominence=20) == {}


def test_a_hat_pattern_accents_the_rise_and_the_fall_but_not_the_word_between(marked):
    assert marked("default", accents=[(0.25, 0.75, 0.4)]) == {"a": "a", "c": "a"}


EVEN = Tier("words", tuple(Label(0.3 * k, 0.3 * k + 0.3, str(k)) for k in range(9)))


def accented(*accents, words=EVEN, track=None):
    marks = mark(Parameters(100.0, accents=accents), words, track=track)
    return [index for index, level in enumerate(marks.accents) if level]


def test_a_command_between_two_words_accents_the_one_that_it_is_linked_to():
    for index in (3, 4):
        word = EVEN.labels[index]
        assert accented(
            AccentCommand(1.07, 1.25, 0.3, link=Link("word", word.start, word.end))
        ) == [index]


def test_a_boundary_rise_is_no_accent():
    first, last = AccentCommand(0.35, 0.5, 0.3), AccentCommand(2.5, 2.7, 0.3)
    assert accented(first, last) == [1, 8]
    assert accented(first, replace(last, link=Link("boundary", 2.4, 2.7))) == [1]


def test_a_quiet_word_needs_more_of_a_peak():
    accents, times = (
        (AccentCommand(0.35, 0.5, 0.3), AccentCommand(1.55, 1.7, 0.2)),
        np.arange(270) / 100,
    )
    for level, expected in ((1.0, [1, 5]), (0.1, [1])):
        energy = np.where((times >= 1.5) & (times < 1.8), level, 1.0)
        track = F0Track.from_frames(times, np.full(270, 100.0), energy=energy)
        assert accented(*accents, track=track) == expected


def test_a_phrase_command_alone_accents_nothing(marked):
    assert marked("default", accents=[(1.8, 2.0, 0.4)], phrases=[(0.2, 1.0)]) == {"e": "a"}


@pytest.mark.parametrize(
    ("phrase", "expected"),
    [
        ((0.8, 0.1), PAUSES),
        ((0.85, 0.4), PAUSES | {"d": "s"}),
        ((0.5, 0.4), PAUSES | {"b": "s"}),
        ((1.3, 0.6), PAUSES | {"e": "ss"}),
        ((-0.3, 0.6), PAUSES | {"a": "ss"}),
        ((3.7, 0.6), PAUSES),
    ],
)
def test_breaks_are_at_pauses_and_after_large_phrase_commands(marked, phrase, expected):
    assert marked("default", phrases=[phrase]) == expected


TIMES, SIZES = st.floats(-1, 5), st.floats(-2, 2)


@pytest.mark.parametrize("rules", RULES)
@given(
    phrases=st.lists(st.builds(PhraseCommand, TIMES, SIZES), max_size=4),
    accents=st.lists(st.builds(AccentCommand, TIMES, TIMES, SIZES), max_size=6),
    count=st.integers(1, 7),
)
def test_any_commands_can_be_marked_and_the_texts_play_no_part(
    words, rules, phrases, accents, count
):
    parameters, settings = Parameters(100.0, phrases, accents), MarkingSettings(rules)
    some = Tier("words", spoken(words)[:count])
    marks = mark(parameters, some, settings)
    renamed = Tier("words", tuple(replace(word, text="accented") for word in some.labels))
    assert mark(parameters, renamed, settings).tiers == marks.tiers
    assert len(marks.accents) == len(marks.breaks) == count


def test_a_tier_of_pauses_is_refused():
    with pytest.raises(FujieditError, match="has no words"):
        mark(Parameters(100.0), Tier("words", (Label(0, 1, "sil"),)))
