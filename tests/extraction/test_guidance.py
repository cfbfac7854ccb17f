from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujiedit.annotation.accents import accented_labels
from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.slots import POLARITIES
from fujiedit.errors import FujieditError
from fujiedit.extraction.running import extract
from fujiedit.extraction.search.guidance import labels_for
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands
from fujiedit.model.utterance import Utterance


def tier(texts, name="labels", length=0.25):
    """Make labels of equal length from words; `_` is a pause."""
    labels = (Label(k * length, (k + 1) * length, text) for k, text in enumerate(texts.split()))
    return Tier(name, tuple(labels))


def labels(tiers, text, settings):
    return labels_for(Utterance("u", tiers=tuple(tiers), text=text), settings)


def overlap(accent, label):
    return min(accent.offset, label.end) - max(accent.onset, label.start)


@pytest.mark.parametrize(
    ("texts", "wanted", "chosen"),
    [
        ("plain accented plain", "", "accented"),
        ("plain plain", "", ""),
        ("pes 'ki za ˈmu", "", "'ki ˈmu"),
        ("P R IH1 N T IH0 NG", "", "IH1"),
        ("W S W", "", "S"),
        ("0.4 2.5 0 1", "", "2.5 1"),
        ("H* L- L+H* L%", "", "H* L+H*"),
        ("don't _ go", "", "don't go"),
        ("The cat, the (dog) sat.", "Cat, sat", "cat, sat."),
        ("noun1 verb noun2 (x", "noun*, (x", "noun1 noun2 (x"),
    ],
)
def test_which_labels_take_accents(texts, wanted, chosen):
    assert [label.text for label in accented_labels(tier(texts), wanted)] == chosen.split()


def test_labels_guide_unless_told_not_to():
    words = tier("one two", "words")
    assert labels([words], "", Settings()).cues.sources == ("words",)
    assert labels([words], "", Settings(tier="")) is None
    assert labels([tier("1 2 4")], "", Settings(signed=True, tier="")) is None
    assert labels([], "one two", Settings()) is None


def test_labels_of_the_melody_guide_only_when_named():
    words, tobi = tier("one two three four", "words"), tier("H* L- L+H* L%", "ToBI")
    assert labels([tobi], "", Settings()) is None
    assert labels([words, tobi], "", Settings()).cues == labels([words], "", Settings()).cues
    named = labels([words, tobi], "", Settings(tier="ToBI"))
    assert named.has_choice and named.chosen_starts.tolist() == [0.0, 0.5]


@pytest.mark.parametrize(
    ("name", "message"), [("words", "no tier 'words'"), ("labels", "no labels")]
)
def test_a_missing_or_empty_tier_is_reported(name, message):
    with pytest.raises(FujieditError, match=message):
        labels([tier("_ _")], "", Settings(tier=name))


@pytest.mark.parametrize("texts", ["1 2 5 3 4", "ma1 ma2 ma5 ma3 ma4", "m a1 m a2 a5 m a3 sh i4"])
def test_tone_numbers_guide_a_tone_language_unasked(texts):
    guide = labels([tier("经 广 州"), tier(texts)], "", Settings(signed=True))
    assert guide.accents.signs.tolist() == [1, -1, 1, -1, 1, -1]


def test_the_text_tells_pauses_punctuation_and_function_words():
    found = labels([tier("_ well, I _ uh go. On", "words")], "", Settings()).text_columns
    assert found["pause"].tolist() == [np.inf, 0, 0.25, 0, 0]
    assert found["comma"].tolist() == [0, 1, 0, 0, 1]
    assert found["stop"].tolist() == [0, 0, 0, 0, 1]
    assert found["function_word"].tolist() == [0, 1, 0, 0, 1]
    assert found["hesitation"].tolist() == [0, 0, 1, 0, 0]


def test_break_indices_leave_accents_free():
    points = Tier("breaks", (Label(1, 1, "1"), Label(2, 2, "4")), is_points=True)
    guide = labels([points], "", Settings(tier="breaks"))
    assert not guide.has_choice
    assert guide.phrases.starts.tolist() == [2.0]


@settings(max_examples=20)
@given(st.lists(st.sampled_from(["accented", "plain", "plain"]), min_size=16, max_size=16))
def test_every_chosen_label_gets_an_accent_and_no_other(sentence, speak, texts):
    words = tier(" ".join(texts))
    found = extract(speak(sentence, tiers=[words]), Settings(tier="labels"))
    hosts = [label for label in words.labels if label.text == "accented"]
    assert all(any(overlap(a, host) > 0.01 for host in hosts) for a in found.accents)
    accents = [a for a in found.accents if a.link.kind != "boundary"]
    linked = [link.start for a in accents for link in (a.link, a.second_link) if link]
    assert linked == [host.start for host in hosts]
    assert not odd_commands(found)


def test_the_search_decides_about_words_whose_accent_is_unknown(sentence, speak):
    words = tier("unknown unknown unknown plain plain" + " unknown" * 11)
    found = extract(speak(sentence, tiers=[words]), Settings(tier="labels"))
    accented = [accent.link.start for accent in found.accents]
    assert {0.25, 2.5, 3.25} <= set(accented) and not {0.75, 1.0, 2.0, 3.75} & set(accented)


def test_true_labels_lead_to_the_true_commands(sentence, speak, assert_recovered):
    syllables = Tier("s", tuple(Label(a.onset + 0.05, a.offset, "'ta") for a in sentence.accents))
    words = tier("a b c d e f g h, i j k l m n o p")
    for name in ("s", "labels"):
        found = extract(speak(sentence, tiers=[syllables, words]), Settings(tier=name))
        assert_recovered(found, sentence)


def test_a_break_draws_a_phrase_command_that_the_f0_only_hints_at(sentence, speak):
    faint = replace(sentence, phrases=(sentence.phrases[0], PhraseCommand(2.0, 0.08)))
    utterance = speak(faint, tiers=[tier("a b c d e f g h i, j k l m n o p")])
    assert len(extract(utterance, Settings(detail=0.3, tier="")).phrases) == 1
    guided = extract(utterance, Settings(detail=0.3, tier="labels"))
    assert guided.phrase_table[1:, 0] == pytest.approx([2.0], abs=0.3)


def test_tones_get_their_polarities_where_the_f0_only_hints_at_them(speak):
    tones = tier("_ 1 4 2 3 2 4 3 1")
    faint = [
        AccentCommand(onset, onset + 0.25 / len(signs) - 0.02, 0.1 * sign)
        for label in spoken(tones)
        for signs in [POLARITIES[label.text]]
        for at, sign in enumerate(signs)
        for onset in [label.start - 0.04 + at * 0.125]
    ]
    truth = Parameters(200.0, [PhraseCommand(-0.2, 0.05)], faint)
    utterance = speak(truth, seconds=2.3, tiers=[tones])

    def tones_met(settings):
        found, met = extract(utterance, settings), 0
        for label in spoken(tones):
            wide = replace(label, start=label.start - 0.05)
            signs = iter(np.sign(a.amplitude) for a in found.accents if overlap(a, wide) > 0.03)
            met += all(sign in signs for sign in POLARITIES[label.text])
        return met

    assert tones_met(Settings(signed=True)) > tones_met(Settings(signed=True, tier=""))
