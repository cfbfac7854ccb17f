import math

import pytest

from fujiedit.annotation.cues import read_cues
from fujiedit.formats.reading import read_tiers


def spans(cues):
    return [(site.start, site.end, site.basis, site.link.text) for site in cues.sites]


def test_words_stress_pauses_and_punctuation_are_used_unasked(tier):
    tiers = [tier("words", "ago the _ cat", 0.5), tier("syllables", "ə ˈɡo ð ə _ _ ˈkæt s")]
    cues = read_cues(tiers, "Ago the, cat.")
    assert spans(cues) == [
        (0.25, 0.5, "stress", "ago"),
        (0.5, 1.0, "extent", "the"),
        (1.5, 1.75, "stress", "cat"),
    ]
    assert [(j.pause, j.mark) for j in cues.junctions] == [(math.inf, ""), (0, ""), (0.5, ",")]
    assert cues.sources == ("words", "stress", "pauses", "punctuation")


def test_labels_of_the_melody_count_only_when_named(tier):
    words, tones = tier("words", "a b c", 0.5), tier("ToBI", "H* L- _ L%", points=True)
    assert read_cues([words, tones]) == read_cues([words])
    assert read_cues([tier("accents", "plain accented")]) is None
    named = read_cues([words, tones], tier="tobi")
    assert spans(named) == [(0.15, 0.35, "named", "a")]
    assert [junction.is_break for junction in named.junctions] == [False, True, True]


def test_tone_numbers_follow_syllables_in_any_alphabet(tier):
    tiers = [tier("words", "你好", 0.5), tier("syllables", "ni2 xɑʊ3")]
    assert [site.tone for site in read_cues(tiers, tonal=True).sites] == ["2", "3"]
    assert [site.tone for site in read_cues(tiers).sites] == [""]


def test_japanese_accent_types_give_the_morae_that_people_labelled_high(outside_data):
    for path in sorted((outside_data / "tracks/japanese").glob("*.lab"))[:10]:
        rows = map(str.split, path.with_suffix(".key").read_text("ascii").splitlines())
        high = [float(time) for kind, *times in rows if kind == "high" for time in times]
        sites = read_cues(read_tiers(path)).sites
        assert [time for site in sites for time in (site.start, site.end)] == pytest.approx(high)
