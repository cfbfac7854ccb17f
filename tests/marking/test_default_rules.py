from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.annotation.pauses import spoken
from fujiedit.errors import FujieditError
from fujiedit.marking.marks import RULES, MarkingSettings, mark
from fujiedit.model.commands import AccentCommand, Link, Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier


def test_a_peak_accents_its_word_and_a_very_high_one_is_major(marked):
    assert marked("default", accents=[(0.7, 0.85, 0.4), (1.8, 2.0, 0.9)]) == {"c": "a", "e": "aa"}


def test_the_settings_of_earlier_releases_are_accepted(marked):
    assert marked("default", accents=[(0.7, 0.85, 0.12)], least_prominence=20) == {"c": "a"}
    with pytest.raises(FujieditError, match="no setting"):
        marked("default", prominence=20)


EVEN = Tier("words", tuple(Label(0.3 * k, 0.3 * k + 0.3, str(k)) for k in range(9)))


def accented(*accents, words=EVEN):
    marks = mark(Parameters(100.0, accents=accents), words)
    return [index for index, level in enumerate(marks.accents) if level]


def test_a_command_between_two_words_accents_the_one_that_it_is_linked_to():
    for index in (3, 4):
        word = EVEN.labels[index]
        assert accented(
            AccentCommand(1.07, 1.25, 0.3, link=Link("word", word.start, word.end))
        ) == [index]


def test_a_hat_pattern_accents_the_rise_and_the_fall_but_not_the_word_between():
    hat = AccentCommand(
        0.35, 1.0, 0.3, link=Link("word", 0.3, 0.6), second_link=Link("word", 0.9, 1.2)
    )
    assert accented(hat) == [1, 3]


@pytest.mark.parametrize("kind", ["boundary", "extra"])
def test_a_boundary_rise_and_an_extra_command_are_no_accents(kind):
    first, last = AccentCommand(0.35, 0.5, 0.3), AccentCommand(2.5, 2.7, 0.3)
    assert accented(first, last) == [1, 8]
    assert accented(first, replace(last, link=Link(kind, 2.4, 2.7))) == [1]


def test_a_phrase_command_alone_accents_nothing(marked):
    assert marked("default", accents=[(1.8, 2.0, 0.4)], phrases=[(0.2, 1.0)]) == {"e": "a"}


@pytest.mark.parametrize(
    ("phrase", "expected"),
    [
        ((0.8, 0.1), {"a": "s", "d": "s"}),
        ((1.3, 0.4), {"a": "s", "e": "s"}),
        ((1.3, 0.6), {"a": "s", "e": "ss"}),
        ((2.8, 0.1), {"a": "s", "f": "ss"}),
        ((-0.3, 0.6), {"a": "ss"}),
    ],
)
def test_a_phrase_command_makes_a_break_and_pauses_make_it_major(marked, phrase, expected):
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
