import csv
from dataclasses import replace
from pathlib import Path

import pytest


@pytest.fixture
def table(command):
    def table(options=""):
        status, printed, errors = command(f"table . {options}")
        assert (status, errors) == (0, [])
        return list(csv.DictReader(printed.splitlines(), strict=True))

    return table


def cells(row, names):
    return [row[name] for name in names.split()]


def test_a_row_per_command_has_its_labels_and_relative_times(save, utterance, table):
    save(utterance)
    phrase, first, second = table()
    assert cells(phrase, "command onset offset amplitude alpha") == [
        "phrase",
        "-0.2",
        "",
        "0.4",
        "2",
    ]
    assert cells(phrase, "words_label words_onset_from_start") == ["'=ʃə", "-0.4"]
    assert cells(first, "tones_label tones_all tones_onset_from_start") == ["H*", "H*", "-0.2"]
    assert cells(second, "number words_label tones_all") == ["2", "你好", ""]
    assert cells(second, "words_onset_from_start words_offset_from_end") == ["0.1", "-0.5"]
    assert float(second["words_offset_fraction"]) == pytest.approx(0.4 / 0.9, abs=1e-6)


def test_a_row_per_label(save, utterance, table):
    save(utterance)
    word, pause, last = table("--per label --tier words")
    assert cells(word, "accents aa t1 phrases ap rmse") == ["1", "0.4", "0.3", "1", "0.4", "0"]
    assert cells(pause, "pause accents aa") == ["TRUE", "0", ""]
    assert float(last["f0_max"]) == pytest.approx(utterance.track.f0[110:].max(), abs=0.01)
    point = table("--per label --tier tones")[0]
    assert float(point["f0_mean"]) == pytest.approx(utterance.track.f0[50], abs=0.01)


def test_a_row_per_utterance_and_version(save, speak, utterance, table):
    edited = utterance.with_parameters(replace(utterance.parameters, base_frequency=200.0))
    save(replace(edited, status="flagged", note='+1, "creak"'), "anna/a")
    speak("ben/a.f0_ascii")
    mine, new = table("--per utterance --speaker folder --status flagged,new")
    assert cells(mine, "utterance speaker version status") == ["anna/a", "anna", "mine", "flagged"]
    assert cells(mine, "rmse accents note") == ["12", "2", '\'+1, "creak"']
    assert cells(new, "status fb rmse accents") == ["new", "", "", ""]
    assert [row["fb"] for row in table("--per utterance --all-versions --status flagged,new")] == [
        "100",
        "200",
        "",
    ]


def test_files_with_different_or_repeated_tiers_share_one_header(save, utterance, table):
    save(replace(utterance, tiers=()), "a")
    save(replace(utterance, tiers=utterance.tiers[:1] * 2), "b")
    rows = table()
    assert cells(rows[2], "words_label words_2_label") == ["", ""]
    assert cells(rows[5], "words_label words_2_label") == ["你好", "你好"]


def test_a_bad_file_is_reported_and_the_rest_written(save, utterance, command):
    save(utterance)
    Path("b.PAC").write_text("no")
    status, _, errors = command("table . --out t.csv")
    assert (status, len(errors)) == (1, 1)
    assert len(Path("t.csv").read_text(encoding="utf-8-sig").splitlines()) == 4


def test_a_table_never_replaces_a_file_of_the_utterance(save, utterance, command):
    before = save(utterance).read_bytes()
    assert command("table . --out a.fuji.json")[0] == 1
    assert Path("a.fuji.json").read_bytes() == before
