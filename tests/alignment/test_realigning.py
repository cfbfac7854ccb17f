from dataclasses import replace

import pytest

from fujiedit.alignment.aligning import align_utterance
from fujiedit.alignment.realigning import realign
from fujiedit.annotation.pauses import spoken
from fujiedit.errors import FujieditError
from fujiedit.model.label_doubts import WRONG_TEXT
from fujiedit.model.label_editing import with_boundary_moved, with_text, with_tier
from fujiedit.model.labels import Label


def word(utterance, text):
    return next(label for label in utterance.tiers[0].labels if label.text == text)


def moved(utterance, tier, time, by):
    return with_tier(utterance, tier, with_boundary_moved(utterance.tiers[tier], time, time + by))


def assert_nested(utterance):
    words, syllables, phones = utterance.tiers
    assert {*words.boundaries} <= {*syllables.boundaries} <= {*phones.boundaries}
    assert all(list(tier.starts[1:]) == list(tier.ends[:-1]) for tier in utterance.tiers)


@pytest.mark.parametrize(("tier", "by"), [(0, 0.0913), (0, -0.1), (1, 0.0913), (2, 0.0213)])
def test_a_boundary_moved_in_any_tier_is_held(aligned, tier, by):
    time = word(aligned, "man").start
    found = realign(moved(aligned, tier, time, by), time - 0.1, time + 0.2, "en")
    assert word(found, "young").end == word(found, "man").start == time + by
    assert_nested(found)
    first = word(aligned, "young").start
    for before, after in zip(aligned.tiers, found.tiers, strict=True):
        assert [x.text for x in spoken(before)] == [x.text for x in spoken(after)]
        assert [x for x in before.labels if x.end <= first] == [
            x for x in after.labels if x.end <= first
        ]


def test_a_word_mended_inside_is_left_alone(aligned):
    vowel = aligned.tiers[2].labels[-3]
    edited = moved(aligned, 2, vowel.start, 0.0137)
    found = realign(edited, 0, aligned.duration, "en")
    assert found.tiers[2].labels[-4:] == edited.tiers[2].labels[-4:]
    assert_nested(found)


def test_words_typed_into_a_label_get_their_own_labels(unlabelled, aligned):
    short = align_utterance(unlabelled, "He was not an ill-disposed", "en")
    typed = with_tier(short, 0, with_text(short.tiers[0], -1, "young man"))
    assert short.label_doubts and not typed.label_doubts
    found = realign(typed, 1.5, 2.9, "en")
    assert word(found, "man").start == pytest.approx(word(aligned, "man").start, abs=0.03)
    assert not found.label_doubts
    assert_nested(found)


def test_doubts_go_with_the_edits_that_touch_them(aligned):
    young, was = word(aligned, "young"), word(aligned, "was")
    doubts = (replace(was, text="badly aligned"), replace(young, text="badly aligned"))
    doubted = replace(aligned, label_doubts=doubts)
    assert moved(doubted, 0, young.end, 0.02).label_doubts == doubts[:1]
    assert realign(doubted, was.start, was.end, "en").label_doubts == doubts[1:]
    assert with_tier(doubted, 0, None).label_doubts == ()


def test_one_edit_does_not_clear_a_wrong_text(aligned):
    doubted = replace(aligned, label_doubts=(Label(0, aligned.duration, WRONG_TEXT),))
    assert moved(doubted, 0, word(aligned, "man").start, 0.02).label_doubts
    assert realign(doubted, 0.3, 1, "en").label_doubts
    assert not realign(doubted, 0, aligned.duration, "en").label_doubts


def test_a_selection_needs_words(aligned, unlabelled):
    with pytest.raises(FujieditError, match="no words in the selection"):
        realign(aligned, 0, 0.05, "en")
    with pytest.raises(FujieditError, match="needs the tiers"):
        realign(unlabelled, 0, 1, "en")
