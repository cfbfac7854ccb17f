"""Timing from the stressed syllable, commands at a limit, and the commands of tones."""

from dataclasses import replace

import pytest

import fujiedit
from fujiedit.collection.reports import folded
from fujiedit.model.commands import AccentCommand, Link, Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import LARGEST_SIZE, SMALLEST_SIZE


def tier(name, *edges_and_texts):
    edges, texts = edges_and_texts[::2], edges_and_texts[1::2]
    return Tier(name, tuple(map(Label, edges, edges[1:], texts)))


def cells(row, names):
    return [row[name] for name in names.split()]


@pytest.mark.parametrize("is_linked", [True, False])
def test_timing_is_from_the_stressed_syllable_wherever_the_command_lies(utterance, is_linked):
    words = tier("words", 0.2, "never", 0.9)
    phones = tier("phones", 0.2, "N", 0.3, "EH1", 0.4, "V", 0.5, "ER0", 0.9)
    late = AccentCommand(0.38, 0.8, 0.4, link=Link("word", 0.2, 0.9) if is_linked else None)
    fit = Parameters(100, [PhraseCommand(-0.1, 0.3)], [late])
    said = replace(utterance, tiers=(words, phones), versions=()).with_parameters(fit)
    phrase, accent = fujiedit.table(said)
    assert phrase["t0_from_phrase"] == -0.3
    assert cells(accent, "phones_label syllable vowel") == ["ER0", "N EH1", "EH1"]
    times = "t1_from_syllable t2_from_syllable_end t1_from_vowel t2_from_vowel_end"
    assert cells(accent, times) == [0.18, 0.4, 0.08, 0.4]
    means = {row["quantity"]: row["mean"] for row in fujiedit.table(said, "group")}
    assert cells(means, f"t0_from_phrase {times}") == [-0.3, 0.18, 0.4, 0.08, 0.4]


def test_commands_at_a_limit_are_marked_and_stay_out_of_means(utterance):
    sizes = (SMALLEST_SIZE, 0.4, LARGEST_SIZE, -0.2)
    accents = [AccentCommand(0.4 * n, 0.4 * n + 0.2, aa, certainty=1) for n, aa in enumerate(sizes)]
    phrases = [PhraseCommand(-0.2, 0.4), PhraseCommand(0.9, 0.001)]
    said = utterance.with_parameters(Parameters(100, phrases, accents, signed=True))
    stuck = [row for row in fujiedit.table(said) if row["at_limit"]]
    assert [row["amplitude"] for row in stuck] == [SMALLEST_SIZE, LARGEST_SIZE, 0.001]
    assert all(row["odd"] for row in stuck)
    (row,) = fujiedit.table(said, "utterance")
    assert cells(row, "accents at_limit mean_ap mean_aa mean_aa_negative") == [4, 3, 0.4, 0.4, -0.2]
    with pytest.warns(UserWarning, match="leave out 3 commands whose size is at a limit"):
        means = {row["quantity"]: row["mean"] for row in fujiedit.table(said, "group")}
    assert cells(means, "ap aa aa_negative") == [0.4, 0.4, -0.2]
    with pytest.warns(UserWarning, match="left out 3 commands|without a certainty"):
        assert len(fujiedit.table(said, min_certainty=0.5)) == 3


def test_tones_have_their_errors_and_a_merger_is_none(utterance):
    tones = tier("syllables", 0.1, "ma1", 0.4, "ma1", 0.7, "ma2", 1.1, "ma3", 1.5, "ma4", 1.9)
    accents = [
        AccentCommand(0.05, 0.65, 0.3),  # both first tones
        AccentCommand(0.68, 0.85, -0.2),
        AccentCommand(0.9, 1.05, 0.4),
        AccentCommand(1.1, 1.2, -0.5),  # the third tone, in two parts
        AccentCommand(1.22, 1.32, -0.3),
        AccentCommand(1.33, 1.43, 0.1),  # not asked for
        AccentCommand(1.5, 1.65, 0.6),
        AccentCommand(1.7, 1.9, -SMALLEST_SIZE),  # as good as missing
    ]
    said = replace(utterance, tiers=(tones,), versions=())
    said = said.with_parameters(Parameters(100, (), accents, signed=True))
    with pytest.warns(UserWarning, match="at a limit"):
        rows = {(row["tone"], row["polarity"][0]): row for row in fujiedit.table(said, "tone")}
    names = "required deletions insertions splits n aa"
    assert cells(rows["1", "p"], names) == [2, 0, 0, 0, 1, 0.3]
    assert cells(rows["2", "n"], names) == [1, 0, 0, 0, 1, -0.2]
    assert cells(rows["3", "n"], names) == [1, 0, 0, 1, 2, -0.4]
    assert cells(rows["3", "p"], names) == [0, 0, 1, 0, 1, 0.1]
    assert cells(rows["4", "n"], names) == [1, 1, 0, 0, 0, None]
    second = fujiedit.table(said, "label")[2]
    assert cells(second, "aa_negative t1_negative aa_positive") == [-0.2, 0.68, 0.4]


def test_a_brief_table_has_the_same_columns_whatever_the_tiers(save, utterance, command):
    save(utterance, "a")
    save(replace(utterance, tiers=(tier("syllables", 0.2, "x", 0.9),)), "b")
    header = command("table . --brief")[1].partition("\n")[0].split(",")
    assert len(header) == 20
    assert {"amplitude", "linked_text", "t1_from_vowel"} <= set(header)


def test_many_warnings_of_one_kind_are_one_line():
    gaps = [f"in/{n}.wav: no F0 at {n}.10-{n}.25 s{', 9.1-9.2 s' * (n % 2)}" for n in range(8)]
    others = ["a.wav: no partner", "b.wav: no partner", "left out 2 utterances"]
    assert folded([*gaps, *others, others[0]]) == [
        "in/0.wav: no F0 at 0.10-0.25 s (likewise 1.wav, 2.wav, 3.wav, 4.wav, 5.wav and 2 more)",
        *others,
    ]
