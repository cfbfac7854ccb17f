from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujiedit.annotation.accents import accented_labels
from fujiedit.annotation.pauses import spoken
from fujiedit.errors import FujieditError
from fujiedit.extraction.guidance import POLARITIES, guide_from
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands


def tier(texts, name="labels", length=0.25):
    """Make labels of equal length from words; `_` is a pause."""
    labels = (Label(k * length, (k + 1) * length, text) for k, text in enumerate(texts.split()))
    return Tier(name, tuple(labels))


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
    assert guide_from([words], "", Settings()).sources == ("words",)
    assert guide_from([words], "", Settings(tier="")) is None
    assert guide_from([tier("1 2 4")], "", Settings(signed=True, tier="")) is None
    assert guide_from([], "one two", Settings()) is None


def test_labels_of_the_melody_guide_only_when_named():
    words, tobi = tier("one two three four", "words"), tier("H* L- L+H* L%", "ToBI")
    assert guide_from([tobi], "", Settings()) is None
    assert guide_from([words, tobi], "", Settings()) == guide_from([words], "", Settings())
    named = guide_from([words, tobi], "", Settings(tier="ToBI"))
    assert [place.link.text for place in named.accent_places] == ["one", "three"]


@pytest.mark.parametrize(
    ("name", "message"), [("words", "no tier 'words'"), ("labels", "no labels")]
)
def test_a_missing_or_empty_tier_is_reported(name, message):
    with pytest.raises(FujieditError, match=message):
        guide_from([tier("_ _")], "", Settings(tier=name))


@pytest.mark.parametrize("texts", ["1 2 5 3 4", "ma1 ma2 ma5 ma3 ma4", "m a1 m a2 a5 m a3 sh i4"])
def test_tone_numbers_guide_a_tone_language_unasked(texts):
    guide = guide_from([tier("经 广 州"), tier(texts)], "", Settings(signed=True))
    assert [target.sign for target in guide.targets] == [1, -1, 1, -1, 1, -1]


def test_breaks_are_where_speech_resumes():
    guide = guide_from([tier("_ well, I _ go on.", "words")], "", Settings())
    assert [(p.link.start, p.strength) for p in guide.phrase_places] == [
        (0.25, 1.0),
        (0.5, 0.8),
        (1.0, 1.0),
        (1.25, 0.0),
    ]


def test_break_indices_leave_accents_free():
    points = Tier("breaks", (Label(1, 1, "1"), Label(2, 2, "4")), is_points=True)
    guide = guide_from([points], "", Settings(tier="breaks"))
    assert not guide.is_strict
    assert [place.link.start for place in guide.phrase_places] == [2.0]


@settings(max_examples=20)
@given(st.lists(st.sampled_from(["accented", "plain", "plain"]), min_size=16, max_size=16))
def test_accents_lie_only_on_the_chosen_labels(sentence, speak, texts):
    words = tier(" ".join(texts))
    found = extract(speak(sentence, tiers=[words]), Settings(tier="labels"))
    hosts = [label for label in words.labels if label.text == "accented"]
    assert all(any(overlap(a, host) > 0.01 for host in hosts) for a in found.accents)
    assert not odd_commands(found)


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


def test_tones_get_their_polarities_even_where_the_f0_is_flat(speak):
    tones = tier("_ 1 4 2 3 2 4 3 1")
    utterance = speak(Parameters(200.0, [PhraseCommand(-0.2, 0.2)]), seconds=2.3, tiers=[tones])
    found = extract(utterance, Settings(signed=True))
    for label in spoken(tones):
        wide = replace(label, start=label.start - 0.05)
        signs = iter(np.sign(a.amplitude) for a in found.accents if overlap(a, wide) > 0.03)
        assert all(sign in signs for sign in POLARITIES[label.text])
