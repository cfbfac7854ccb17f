import pytest

from fujiedit.annotation.pauses import pause_before, spoken
from fujiedit.annotation.words import require_words, word_tier
from fujiedit.errors import FujieditError
from fujiedit.model.labels import Label, Tier


def tier(name, texts, duration=0.1):
    parts = enumerate(texts.split())
    return Tier(name, tuple(Label(i * duration, (i + 1) * duration, text) for i, text in parts))


def words(*tiers, **options):
    found = word_tier(tiers, **options)
    return found and [(round(10 * w.start), round(10 * w.end), w.text) for w in spoken(found)]


@pytest.mark.parametrize("name", ["words", "Word", "Anna - words", "ORT-MAU"])
def test_a_tier_of_words_is_known_by_its_name(name):
    assert word_tier([tier("phones", "a b"), tier(name, "ab")]).name == name


def test_the_words_win_over_their_classes_unless_the_user_says_otherwise():
    tiers = [tier("Word", "C F C"), tier("Text", "cats and dogs")]
    assert word_tier(tiers).name == "Text"
    assert word_tier(tiers, name="word").name == "Word"


@pytest.mark.parametrize(
    ("phones", "expected"),
    [
        ("sil a_S sil t_B i_I p_E", [(1, 2, "a"), (3, 6, "tip")]),
        ("##d $a $s ##i $s", [(0, 3, "das"), (3, 5, "is")]),
        ("[SIL] zh e4 ai4 b u4", [(1, 3, "zhe4"), (3, 4, "ai4"), (4, 6, "bu4")]),
        ("DH AH0 K AE1 T", None),
    ],
)
def test_words_come_from_phones_that_show_their_boundaries(phones, expected):
    assert words(tier("phones", phones)) == expected


def test_words_come_from_full_contexts():
    places = [("h", 1, 1), ("iy", 1, 1), ("ax", 2, 1), ("g", 2, 2), ("ow", 2, 2)]
    contexts = " ".join(
        f"x^x-{p}+x=x@1_1/A:0/B:1-1-2@{b}-1&1/C:0/D:x/E:content+1@{word}/F:x/G:x/H:3=2"
        for p, word, b in places
    )
    assert words(tier("contexts", contexts)) == [(0, 2, "hiy"), (2, 5, "axgow")]


def test_spelled_syllables_are_joined_by_the_text():
    syllables = tier("syllables", "heu te a bend könn te")
    expected = [(0, 2, "Heute"), (2, 4, "Abend"), (4, 6, "könnte")]
    assert words(syllables, text="Heute Abend, könnte") == expected
    assert words(syllables, text="Something else altogether") is None


def test_a_lone_tier_counts_only_if_its_labels_are_as_long_as_words():
    assert words(tier("labels", "a b", 0.3)) == [(0, 3, "a"), (3, 6, "b")]
    with pytest.raises(FujieditError, match="the tiers are: 'labels'"):
        require_words([tier("labels", "a b", 0.07)])


def test_pauses_may_be_labelled_or_left_out():
    spans = [(0, 1, ""), (1, 2, "a"), (2, 2.5, "sil"), (2.5, 3, "b"), (3.001, 4, "c"), (5, 6, "d")]
    labels = Tier("words", tuple(Label(*span) for span in spans))
    assert pause_before(labels).tolist() == [0, 0.5, 0, 1]
