from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.punctuation import marks_after
from fujiedit.annotation.script import read_script
from fujiedit.errors import FujieditError
from fujiedit.formats.reading import read_tiers
from fujiedit.model.labels import Label, Tier
from fujiedit.prediction.methods.hirose import group_rows
from fujiedit.prediction.methods.navas import pulse_rows
from fujiedit.prediction.text.context import point_context, point_times


def tier(name, texts, step=0.2):
    """Labels of equal length; `_` is a pause, and `+` continues the label before."""
    labels = []
    for index, text in enumerate(texts.split()):
        start, text = (labels[-1].start, labels.pop().text) if text == "+" else (index * step, text)
        labels.append(Label(start, (index + 1) * step, text))
    return Tier(name, tuple(labels))


def groups_of(script):
    return [" ".join(word.text for word in group.words) for group in script.groups]


@pytest.mark.parametrize(
    ("words", "text", "marks"),
    [
        ("well it rains does it", "Well, it rains. Does it?", ", - . - ?"),
        ("cold hearted men", 'Cold-hearted ("men")!', "- D !"),
        ("in fourteen sixty two he came", "In 1462, he came...", "- - - , - …"),
        ("maps etc were 3.5 cm", "Maps etc. were 3.5 cm", "- - - - -"),
        ("今天 下雨 了 吗", "今天，下雨了吗？", ", - - ?"),
        ("peskjza E u~ma", "Pesquisa, é uma.", ", - ."),
        ("/kore/ /wa/ _ /hon/", "これは、本ですね。", "- , ."),
        ("yes, quite.", "", ", ."),
    ],
)
def test_punctuation_reaches_the_words(words, text, marks):
    expected = [{"-": "", "D": "-"}.get(mark, mark) for mark in marks.split()]
    assert marks_after(spoken(tier("words", words)), text) == expected


def test_unstressed_words_lean_on_the_next_but_not_across_a_pause():
    words = tier("words", "the + cat + + saw + it + _ a dog + +", 0.1)
    phones = tier("phones", "DH AH0 K AE1 T S AO1 IH0 T sp AH0 D AO1 G", 0.1)
    script = read_script([words, phones], "The cat saw it, a dog.")
    assert groups_of(script) == ["the cat", "saw it", "a dog"]
    assert [group.accent for group in script.groups] == [2, 1, 2]
    first, _, last = script.groups
    assert (first.rise, first.fall, last.pause) == pytest.approx((0.2, 0.5, 0.1))
    assert last.mark == ","


def test_a_tier_of_accent_groups_decides():
    tiers = [tier("words", "a b c d"), tier("AG", "x + + y")]
    assert groups_of(read_script(tiers)) == ["a b c", "d"]
    tiers[1] = tier("feet of mine", "x y + +")
    assert groups_of(read_script(tiers, group_tier="feet of mine")) == ["a", "b c d"]


def test_syllables_with_graded_stress_make_groups_with_or_without_text():
    tiers = [tier("syllables", "am mitt woch ab ge ben"), tier("stress", "0.2 2.0 0.2 2.5 1.1 0")]
    script = read_script(tiers, "Am Mittwoch abgeben.")
    assert groups_of(script) == ["Am Mittwoch", "abgeben"]
    assert [group.accent for group in script.groups] == [2, 1]
    assert [len(group.syllables) for group in read_script(tiers).groups] == [3, 1, 2]


def test_words_alone_are_enough():
    script = read_script([tier("words", "a banana + + + fell + +", 0.1)])
    assert groups_of(script) == ["a banana", "fell"]
    assert [len(word.syllables) for word in script.words] == [1, 3, 1]
    assert script.sources == {"words"}


def test_without_units_the_message_says_which_tiers_would_do():
    with pytest.raises(FujieditError, match=r"needs a labelled tier of words.*'phones'"):
        read_script([tier("phones", "a b c d", 0.05)])


def test_further_tiers_become_features():
    depths = Tier("Boundary depth", (Label(0.4, 0.4, "3"),), is_points=True)
    tiers = [tier("words", "aa bb cc"), tier("POS", "N V N"), tier("mood", "1 2 x"), depths]
    rows = group_rows(read_script(tiers))
    assert rows[1]["part of speech of the first word"] == "V"
    assert rows[1]["preceding part of speech of the last word"] == "N"
    assert [row["mood at the accent"] for row in rows] == [1, 2, "x"]
    assert [row["boundary depth before the group"] for row in rows] == ["none", "none", 3]
    assert "mood at the accent" not in group_rows(read_script(tiers, ignored=["Mood"]))[0]


def test_navas_has_every_variable_of_table_2():
    tiers = [tier("words", "a + b + c +"), tier("syllables", "'a a b 'b 'c c")]
    rows = [
        row for _, row in pulse_rows(read_script([*tiers, tier("focus", "F + _ _ _ _")], "a b c?"))
    ]
    assert rows[1] == pytest.approx(
        {"msi": 0.4, "msi_rsn": 1 / 3, "msf": 0.8, "msf_rsn": 2 / 3, "dpal": 0.4, "dpal_rsn": 1 / 3}
        | {"tsn": "question", "tpul": "accent", "tacc": "marked", "df": 1.2, "ipul": 2, "pal": 2}
        | {"pal_rnpalsn": 2 / 3, "msi_acc": 0.2, "msi_acc_rp": 0.5, "msi_acc_rsn": 1 / 6, "acc": 2}
        | {"dgl": 0.4, "dgl_rsn": 1 / 3, "palsn": 2, "gl": 1, "gl_pal": -1}
    )
    assert [row["tpul"] for row in rows] == ["accent"] * 3 + ["final rise"]


def test_japanese_contexts_give_phrases_morae_and_accent_types(tmp_path):
    phrases = [(1, [("02", "ne ko"), ("13", "ga")]), (3, [("20", "a ru ki"), ("10", "ma su")])]
    lines = ["xx^xx-sil+xx=xx/A:xx+xx+xx/B:xx-xx_xx/C:xx_xx+xx"]
    for place, (accent, words) in enumerate(phrases, 1):
        morae = [(kind, mora) for kind, spelling in words for mora in spelling.split()]
        lines += [
            f"x^x-{phone}+x=x/A:{number - accent}+{number}+1/B:xx-xx_xx/C:{kind}_xx+xx/D:xx+xx_xx"
            f"/E:xx_xx!xx_xx-xx/F:{len(morae)}_{accent}#{place - 1}_xx@{place}_1|1_8"
            "/G:xx_xx%xx_xx_xx/H:xx_xx/I:2-8@1+1&1-2|1+8/J:xx_xx/K:1+2-8"
            for number, (kind, mora) in enumerate(morae, 1)
            for phone in mora
        ]
    path = tmp_path / "a.lab"
    path.write_text("".join(f"{i}000000 {i + 1}000000 {x}\n" for i, x in enumerate(lines)), "ascii")
    script = read_script(read_tiers(path))
    assert [(len(g.syllables), g.accent, len(g.words)) for g in script.groups] == [
        (3, 1, 2),
        (5, 3, 2),
    ]
    # Type 1 is high from its first mora, and the others from their second.
    anchors = [time for group in script.groups for time in (group.rise, group.fall)]
    assert anchors == pytest.approx([0.1, 0.3, 0.8, 1.2])
    assert group_rows(script)[0]["part of speech of the last word"] == "class 13"
    assert next(pulse_rows(script))[1]["tsn"] == "question"


def test_english_contexts_give_words_and_stress(outside_data):
    script = read_script(read_tiers(outside_data / "files/labels/hts_fullcontext.lab"))
    assert (len(script.words), sum(len(word.syllables) for word in script.words)) == (9, 13)
    assert {"stress", "part of speech"} <= script.sources


_LABELS = st.lists(
    st.tuples(
        st.sampled_from([-0.05, 0, 0, 0.3]),
        st.sampled_from([0, 0.01, 0.2, 0.5]),
        st.sampled_from(
            ["", "a", "'ta", "AH1", "2", "nan", "9" * 5000, "ma3", "x,", "?", "²", "语"]
        ),
    ),
    max_size=8,
)
_NAMES = ["words", "syllables", "phones", "stress", "groups", "accent type", "focus", "contexts"]


@given(st.dictionaries(st.sampled_from(_NAMES), _LABELS), st.text("a ta,.?语-", max_size=12))
def test_any_labels_give_ordered_units_or_a_message(drawn, text):
    tiers = []
    for name, items in drawn.items():
        labels, time = [], 0.0
        for gap, length, label in items:
            labels.append(Label(time + gap, time := time + gap + length, label))
        tiers.append(Tier(name, tuple(sorted(labels, key=lambda label: label.start))))
    try:
        script = read_script(tiers, text)
    except FujieditError as error:
        assert "needs a labelled tier" in str(error)
        return
    times = point_times(script)
    assert all(a <= b for a, b in pairwise(times))
    assert len(point_context(script)) == len(times)
    assert len(list(pulse_rows(script))) >= len(group_rows(script)) == len(script.groups)
