import pytest

from fujiedit.model.label_search import Query, find_text
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

TEXTS = ["Straße", "", "cafe\u0301", "S", "s", "a.b", "banana"]
TIER = Tier("words", tuple(Label(n, n + 1, text) for n, text in enumerate(TEXTS)))
UTTERANCE = Utterance("u", tiers=(TIER,), text="Only in the sentence.")


@pytest.mark.parametrize(
    ("query", "spans"),
    [
        (Query("STRASSE"), [(0, 1)]),
        (Query("caf\u00e9"), [(2, 3)]),
        (Query(" straße  caf"), [(0, 3)]),
        (Query("an"), [(6, 7)]),
        (Query("."), [(5, 6)]),
        (Query("s"), [(0, 1), (3, 4), (4, 5)]),
        (Query("S", is_exact=True), [(3, 4)]),
        (Query("S s", is_exact=True), [(3, 5)]),
        (Query("banan", is_exact=True), []),
        (Query("banana", skipped_tiers={"words"}), []),
        (Query(" "), []),
    ],
)
def test_what_a_query_finds(query, spans):
    assert [(match.start, match.end) for match in find_text(UTTERANCE, query)] == spans


def test_the_sentence_is_searched_if_no_label_matches():
    [match] = find_text(UTTERANCE, Query("in the"))
    assert (match.tier, match.context) == (None, "Only [in the] sentence.")
