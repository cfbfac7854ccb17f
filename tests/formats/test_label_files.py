import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.labels.textgrid import textgrid_text, write_textgrid
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.reading import read_file, read_tiers
from fujiedit.model.labels import Label, Tier

SHORT = """File type = "ooTextFile"
Object class = "TextGrid"

0 1 <exists> 1
"IntervalTier" "syl" 0 1 2
0 5e-01 "a"
0.5 1 "b"
"""

ELAN = """<?xml version="1.0" encoding="UTF-8"?>
<ANNOTATION_DOCUMENT><TIME_ORDER>
<TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="500"/><TIME_SLOT TIME_SLOT_ID="t2"/>
<TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="1500"/></TIME_ORDER>
<TIER TIER_ID="parts">
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a4" ANNOTATION_REF="a1" PREVIOUS_ANNOTATION="a3">
<ANNOTATION_VALUE>ten</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>
<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a3" ANNOTATION_REF="a1">
<ANNOTATION_VALUE>gu</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="words">
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t2">
<ANNOTATION_VALUE>guten</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="t2" TIME_SLOT_REF2="t3">
<ANNOTATION_VALUE>Tag &amp; so</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
</ANNOTATION_DOCUMENT>
"""


def labels(path, **options):
    tiers = read_tiers(path, ReadOptions(**options))
    return {tier.name: [(x.start, x.end, x.text) for x in tier.labels] for tier in tiers}


@pytest.mark.parametrize(
    ("name", "text", "tier"),
    [
        ("a.lab", SHORT, "syl"),
        ("a", SHORT.replace("0.5", "0,5"), "syl"),
        ("a", SHORT.replace("0.5 1", "0.50001 1").replace('"b"', '"b" ! "c" 3'), "syl"),
        ("a.lab", "separator ;\nfields 1\n#\n0.5 26 a\n1.0 26 b\n", "labels"),
        ("a.LAB", "signal x\r\n#\r\n\t0,5\t125\ta\r\n\r\n\t1\t125\tb\r\n", "labels"),
        ("a.words", "#\n0.5 26 a\n1.0 26 b\n", "words"),
        ("a.lab", "0 5000000 a\n5000000 10000000 b\n", "phones"),
        ("a.rec", '#!MLF!#\n"*/a.rec"\n0 5000000 a -3.5\n5000000 10000000 b -9.0\n.\n', "phones"),
        ("a.lab", "0 0.5 a\n0.5 1 b\n", "labels"),
        ("a.txt", "0.000000\t0.500000\ta\n\\\t100.0\t900.0\n0.500000\t1.000000\tb\n", "labels"),
        ("a.txt", "My labels\n\n0;0,5;a\n0,5;1;b\n", "labels"),
        ("a.csv", "label,End (ms),Start (ms)\na,500,0\nb,1000,500\n", "labels"),
        ("a.txt", "tmin\ttier\ttext\ttmax\n0\tsyl\ta\t0.5\n0.5\tsyl\tb\t1\n", "syl"),
    ],
)
def test_two_labels_in_every_format(file_of, name, text, tier):
    assert labels(file_of(name, text)) == {tier: [(0, 0.5, "a"), (0.5, 1, "b")]}


def test_labels_that_are_numbers_are_not_f0(file_of):
    path = file_of("a.tones", "0.2\t0.5\t2\n0.5\t0.7\t4\n")
    assert labels(path) == {"tones": [(0.2, 0.5, "2"), (0.5, 0.7, "4")]}


def test_only_the_first_hash_ends_an_xwaves_header(file_of):
    path = file_of("a.lab", "#\n0.1 26 #\n0.3 26 guten Tag\n0.4 26\n")
    assert labels(path) == {"labels": [(0, 0.1, "#"), (0.1, 0.3, "guten Tag"), (0.3, 0.4, "")]}


def test_htk_words_run_to_the_next_word_or_pause(file_of):
    rows = ["sil !SIL", "j ja", "a", "sp", "n nein", "aI"]
    text = "".join(f"{i}000000 {i + 1}000000 {row}\n" for i, row in enumerate(rows))
    read = labels(file_of("a.lab", text))
    assert [label[2] for label in read["phones"]] == ["sil", "j", "a", "sp", "n", "aI"]
    assert read["words"] == [(0, 0.1, "!SIL"), (0.1, 0.3, "ja"), (0.4, 0.6, "nein")]


def test_hts_states_become_phones_and_contexts(file_of):
    rows = ["x^x-sil+a=x@1/A:0-1+2[2]", "x^x-sil+a=x@1/A:0-1+2[3]", "x^sil-a+x=x@1/A:0-1+2[2]"]
    text = "".join(f"{i}000000 {i + 1}000000 {row}\n" for i, row in enumerate(rows))
    read = labels(file_of("a.lab", text))
    assert read["phones"] == [(0, 0.2, "sil"), (0.2, 0.3, "a")]
    assert read["contexts"][1] == (0.2, 0.3, "x^sil-a+x=x@1/A:0-1+2")


def test_times_in_samples_are_not_taken_for_htk(file_of):
    path = file_of("a.PHN", "0 3200 h#\n3200 4800 sh\n")
    with pytest.raises(AmbiguousFileError) as caught:
        read_tiers(path)
    unit = caught.value.choices[0][0]
    assert labels(path, time_unit=unit) == {"phones": [(0, 0.2, "h#"), (0.2, 0.3, "sh")]}


def test_overlapping_labels_go_into_a_second_tier(file_of):
    read = labels(file_of("a.txt", "0\t2\tlong one\n0.5\t1\tinner\n2\t3\tnext\n"))
    assert read == {"labels": [(0, 2, "long one"), (2, 3, "next")], "labels 2": [(0.5, 1, "inner")]}


def test_elan_annotations_without_times_share_those_around_them(file_of):
    assert labels(file_of("a.xml", ELAN)) == {
        "parts": [(0.5, 0.75, "gu"), (0.75, 1, "ten")],
        "words": [(0.5, 1, "guten"), (1, 1.5, "Tag & so")],
    }


def test_backslash_codes_become_ipa_but_x_sampa_stays(file_of):
    path = file_of("a", SHORT.replace('"a"', r'"\sh\sw"').replace('"b"', r'"r\ a j\"'))
    assert [label[2] for label in labels(path)["syl"]] == ["ʃə", "r\\ a j\\"]


@pytest.mark.parametrize(
    ("name", "text", "sentence"),
    [
        ("a.txt", "In 1455, 42 lines; no more.\n", "In 1455, 42 lines; no more."),
        ("a.txt", "1, 2 und 3: fertig!", "1, 2 und 3: fertig!"),
        ("a.lab", "{breath} hello there\n", "{breath} hello there"),
        ("a.TXT", "0 46797 She had a suit.\n", "She had a suit."),
    ],
)
def test_a_sentence_is_not_taken_for_labels(file_of, name, text, sentence):
    assert read_file(file_of(name, text)).contents.text == sentence


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHORT.replace("1 2\n", "1 2000000000\n"), "line 7: the file ends before"),
        (SHORT[:-2], "line 7: .* closing quote"),
        (SHORT.replace('"a"', '"say "a""'), "line 6: .* not doubled"),
        (SHORT.replace("0.5 1", "0.5 0.2"), "line 7: the interval ends at 0.2 s, before"),
        (SHORT.replace("0.5 1", "0.5 --undefined--"), "line 7: .* undefined"),
        ("#\n0.5 26 a\n0.4 26 b\n", "line 3: the label ends at 0.4 s"),
        ("0 5000000 a\n5000000 9000000 b\n90000", "line 3: a row should hold"),
        ("NaN\t0.5\ta\n0.5\t1\tb\n", "line 1: the start should be a number"),
        (ELAN[:400], "line 8: the XML is broken"),
        (ELAN.replace('REF="a1"', 'REF="a9"'), "'a4' has no time"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_labels(file_of, text, message):
    with pytest.raises(FileError, match=message):
        read_tiers(file_of("a", text))


TEXTS = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\r\\\ufeff"))


@given(TEXTS, st.lists(TEXTS, min_size=1, max_size=5), st.integers(-5, 0))
def test_any_text_survives_a_textgrid(tmp_path, name, texts, start):
    spans = [Label(start + i, start + i + 1, text) for i, text in enumerate(texts)]
    end = spans[-1].end
    points = Tier(name, tuple(Label(x.end, x.end, x.text) for x in spans), is_points=True)
    write_textgrid(tmp_path / "a", [Tier(name, tuple(spans)), points], duration=end)
    assert read_tiers(tmp_path / "a") == (Tier(name, tuple(spans)), points)


def test_a_textgrid_has_no_gaps_and_loses_no_text(file_of):
    tier = Tier("a", (Label(0.2, 0.4, "x"), Label(0.4, 0.4, "click"), Label(0.4, 0.6, "y")))
    assert labels(file_of("a", textgrid_text([tier], duration=1))) == {
        "a": [(0, 0.2, ""), (0.2, 0.4, "x"), (0.4, 0.6, "click y"), (0.6, 1, "")]
    }
