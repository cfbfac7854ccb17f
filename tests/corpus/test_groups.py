"""A study: means by group, semitones from each speaker's own Fb, mean contours, and what counts."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from fujiedit.formats.reading import read_tiers
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track
from tests.item_rigs import talk  # noqa: F401 (a fixture)

# Fb in Hz. Anger is an octave up for both, who are an octave apart.
BASES = {"anna_calm": 200.0, "anna_angry": 400.0, "ben_calm": 100.0, "ben_angry": 200.0}
# Nearly every table of this study earns this warning, which has a test of its own.
DIFFERING_FB = "Ap is compared across Fb that differs"
STUDY = "in --metadata sheet.csv"


@pytest.fixture
def fit(utterance, save):
    """Save a fit whose F0 lies a semitone above its model, with a gap in the first word."""

    def fit(name, base=None, **changes):
        first, second = utterance.parameters.accents
        accents = (replace(first, certainty=0.9), replace(second, certainty=0.5))
        accents = accents if name == "ben_angry" else (first, second)
        made = replace(utterance.parameters, base_frequency=base or BASES[name], accents=accents)
        times = utterance.track.times
        f0 = contour(made, times) * 2 ** (1 / 12) * ((times < 0.515) | (times > 0.545))
        fitted = replace(utterance, track=F0Track.from_frames(times, f0))
        save(replace(fitted.with_extraction(made, "planted"), **changes), f"in/{name}")
        return made

    return fit


@pytest.fixture(autouse=True)
def study(fit, tmp_path):
    for name in BASES:
        fit(name)
    rows = [f"{name},{name.replace('_', ',')}" for name in BASES]
    (tmp_path / "sheet.csv").write_text("\n".join(["file,speaker,mood", *rows]))


@pytest.fixture
def table(command):
    def table(options, *said):
        status, out, errors = command(f"table {options}")
        errors = [line for line in errors if DIFFERING_FB not in line]
        assert (status, len(errors)) == (0, len(said)), errors
        assert all(words in line for words, line in zip(said, errors, strict=True)), errors
        return list(csv.DictReader(out.splitlines()))

    return table


def of(rows, quantity, *columns):
    return [tuple(row[c] for c in columns) for row in rows if row["quantity"] == quantity]


def texts_of(path):
    return [node.text.strip() for node in ElementTree.parse(path).iterfind(".//{*}text")]


def test_means_spreads_and_counts_by_a_column(table):
    rows = table(f"{STUDY} --by mood --order calm")
    assert of(rows, "fb", "mood", "mean", "sd", "median") == [
        ("calm", "150", "70.710678", "150"),
        ("angry", "300", "141.421356", "300"),
    ]
    assert of(rows, "fb_st", "mean", "sd") == [("-6", "0"), ("6", "0")]
    assert of(rows, "aa", "n", "utterances", "speakers", "mean") == [("4", "2", "2", "0.35")] * 2


def test_a_baseline_gives_each_speakers_own_fb(table):
    assert of(table(f"{STUDY} --by mood --baseline calm"), "fb_st", "mean") == [("12",), ("0",)]
    for path in Path("in").glob("ben_calm.*"):
        path.unlink()
    rows = table("in --per utterance --speaker part:1 --by part:2 --baseline calm", "ben_angry")
    assert [(r["group"], r["fb_st"]) for r in rows] == [
        ("angry", "12"),
        ("calm", "0"),
        ("angry", ""),
    ]


def test_speaker_and_style_group_together(table):
    rows = table("in --per group --speaker part:1 --style part:2")
    assert {
        f"{a}_{b}": float(fb) for a, b, fb in of(rows, "fb", "speaker", "style", "mean")
    } == BASES
    assert table(f"{STUDY} --by speaker,mood")[0]["mood"] == "angry"


def test_what_would_mislead_about_fb_is_said(table, fit):
    assert not of(table("in --by part:2", "pooled in Hz"), "fb_st")
    for speaker in ("anna", "ben"):
        fit(f"{speaker}_angry", BASES[f"{speaker}_calm"])
    table(f"{STUDY} --by mood", "Fb was held")


def test_flagged_files_are_named_and_can_be_left_out(table, fit):
    fit("anna_calm", status="flagged")
    fit("ben_calm", status="checked")
    assert len(table("in --per utterance", "1 flagged utterance (anna_calm)")) == 4
    assert len(table("in --per utterance --status unflagged", "left out 1 utterance")) == 3
    rows = table("in --per utterance --status checked,flagged", "left out 2 utterances")
    assert [row["utterance"] for row in rows] == ["anna_calm", "ben_calm"]


def test_uncertain_commands_are_left_out_but_the_model_stays_whole(table):
    options, said = "in/ben_angry.PAC --min-certainty 0.7", ("left out 1 command", "kept 1 command")
    assert [row["amplitude"] for row in table(options, *said)] == ["0.4", "0.4"]
    [row] = table(f"{options} --per utterance", *said)
    assert (row["accents"], row["mean_aa"], round(float(row["rmse"]), 2)) == ("1", "0.4", 1)
    last = table(f"{options} --per label --tier words", *said)[-1]
    assert (last["aa"], round(float(last["rmse"]), 2)) == ("", 1)
    assert of(table(f"{options} --per group", *said), "aa", "n") == [("1",)]
    rows = table("in --per contour --min-certainty 0.7", "left out 1 utterance with", "kept")
    assert rows[0]["n"] == "3"


def test_mean_contours_have_the_values_at_normalised_times(table, parameters):
    rows = table(f"{STUDY} --per contour --by mood --tier words --baseline calm")
    calm = [row for row in rows if row["mood"] == "calm"]

    def column(name):
        return np.array([float(row[name]) for row in calm])

    steps = np.arange(0.05, 1, 0.1)
    model = contour(parameters, np.concatenate([0.2 + 0.6 * steps, 1.1 + 0.9 * steps]))
    assert column("time") == pytest.approx(np.arange(0.05, 2, 0.1))
    assert column("model_f0") == pytest.approx(model * 2**0.5, rel=1e-4)
    assert column("model_f0_st") == pytest.approx(12 * np.log2(model / 100), abs=1e-3)
    assert column("f0_st") == pytest.approx(column("model_f0_st") + 1, abs=0.05)
    assert column("voiced").tolist() == [1] * 5 + [0] + [1] * 14
    assert {(row["label"], row["n"]) for row in calm} == {("'=ʃə", "2"), ("你好", "2")}


def test_unlike_sentences_are_taken_whole_or_by_label(table, fit):
    labels = (Label(0.2, 0.5, "你好"), Label(0.5, 1, "x"), Label(1, 2, "你好"))
    fit("anna_calm", tiers=(Tier("words", labels),))
    assert len(table("in --per contour", "from 2 to 3 intervals")) == 40
    rows = table("in --per contour --intervals order --points 2", "fewer")
    assert [row["n"] for row in rows[::2]] == ["4", "4", "1"]
    rows = table("in --per contour --intervals label --points 2")
    assert {row["label"]: row["n"] for row in rows} == {"'=ʃə": "3", "x": "1", "你好": "5"}


def test_figures_have_the_chosen_panels_order_and_counts(command):
    status, _, errors = command(
        f"plot {STUDY} --by mood --order calm --panels aa,fb_st --out a.svg"
    )
    assert (status, [DIFFERING_FB in line for line in errors]) == (0, [True])
    texts = texts_of("a.svg")
    assert texts.index("Aa") < texts.index("Fb (st re speaker)")
    assert texts.index("calm") < texts.index("angry")
    assert texts[texts.index("n") :][:3] == ["n", "4", "4"]
    assert "Ap" not in texts
    assert command(f"plot {STUDY} --by mood --out b.svg")[0] == 0
    assert {"Fb (st re speaker)", "Fb (Hz)"} & set(texts_of("b.svg")) == {"Fb (st re speaker)"}
    assert command(f"plot {STUDY} --by mood --contours --out c.svg")[::2] == (0, [])
    assert {"n: angry 2, calm 2", "你好", "measured", "model"} <= set(texts_of("c.svg"))


def test_a_folder_is_marked_as_its_files_are(command):
    status, out, _ = command("mark in --out marks")
    assert status == 0
    one = command("mark in/ben_calm.PAC in/ben_calm.TextGrid --out one.TextGrid")[1]
    assert f"ben_calm\t{one}" in out
    assert read_tiers("marks/ben_calm.TextGrid") == read_tiers("one.TextGrid")
    scored = command("mark in --reference-file marks --reference accents")[1].splitlines()
    assert scored[-1].split("\t") == ["accents", "both", "8", "8", "0", "0", "0", "100.0", "100.0"]
    assert command(f"mark {STUDY} --out marks.csv")[0] == 0
    rows = list(csv.DictReader(Path("marks.csv").read_text("utf-8-sig").splitlines()))
    assert [(r["mood"], r["accent"]) for r in rows[:2]] == [("angry", "a")] * 2
    labels = Path("in/ben_calm.TextGrid").read_bytes()
    assert command("mark in --out in")[0] == 1
    assert Path("in/ben_calm.TextGrid").read_bytes() == labels


def test_items_of_a_long_recording_make_a_study(request, table, command):
    shutil.rmtree("in")
    request.getfixturevalue("talk")
    items = "in/talk.wav --segments items"
    assert command(f"extract {items} --out in --jobs 1 --method mixdorff")[0] == 0
    rows = table(f"{items} --by tier:items --speaker all")
    assert of(rows, "fb", "items", "n") == [("no, thanks", "1"), ("yes", "2")]
    rows = table(f"{items} --per contour --by tier:items --speaker all")
    no, yes = ([float(r["f0"]) for r in rows if r["n"] == count] for count in "12")
    assert no == pytest.approx(np.array(yes) * 150 / np.sqrt(100 * 200), rel=0.02)
    assert command(f"mark {items} --out marks")[1].count("w1") == 3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"table {STUDY} --by column:sex", "no column 'sex'"),
        (f"table {STUDY} --by mood --order sad", "no group 'sad'; there are: angry, calm"),
        ("table in --by part:2 --baseline calm", "who the speakers are"),
        ("table in --status done", "no status 'done'"),
        ("table in --per contour --tier tones", "has points"),
        ("table in --per contour --tier no", "no tier 'no'"),
        ("plot in --panels pitch --out a.svg", "no panel 'pitch'"),
        ("plot in --panels fb_st --out a.svg", "name the speakers"),
        ("mark in --out a.TextGrid", "a folder or one .csv"),
    ],
)
def test_a_mistake_is_one_line(command, line, cause):
    status, _, [error] = command(line)
    assert status == 1
    assert cause in error
