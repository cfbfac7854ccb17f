"""Praat itself reads what we write, and we read what it writes."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.errors import FileError
from fujiedit.formats.exporting import export
from fujiedit.formats.reading import read_file, read_tiers, read_track
from fujiedit.model.commands import AccentCommand
from fujiedit.model.labels import Label, Tier

pytestmark = pytest.mark.skipif(not shutil.which("praat"), reason="Praat is not installed")

SAVE_IN_ALL_FORMS = """
Save as text file: "long"
Save as short text file: "short"
Save as binary file: "binary"
"""
FORMS = ("long", "short", "binary")


def praat(folder, script):
    (folder / "script.praat").write_text(script, encoding="utf-8")
    words = ["praat", "--no-pref-files", "--no-plugins", "--utf8", "--run", "script.praat"]
    done = subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8", timeout=60)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_textgrids(tmp_path, made_up):
    odd = (AccentCommand(0.3, 0.5, -0.1), AccentCommand(0.95, 0.9, 0.2))
    parameters = made_up.parameters.with_commands((*made_up.parameters.commands, *odd))
    more = Tier("words", (Label(0.2, 0.3, "two\nlines 𠮷"),))
    utterance = replace(made_up.with_parameters(parameters), tiers=(*made_up.tiers, more))
    export(utterance, tmp_path / "ours.TextGrid")
    script = """
        Read from file: "ours.TextGrid"
        word$ = Get label of interval: 1, 4
        onset = Get time of point: 4, 1
        amplitude$ = Get label of interval: 5, 2
        overlapping$ = Get label of interval: 6, 2
        writeInfoLine: word$, "|", onset, "|", amplitude$, "|", overlapping$
        Save as chronological text file: "chronological"
    """
    assert praat(tmp_path, script + SAVE_IN_ALL_FORMS) == ['声调, "Tag"|-0.2|0.3500|-0.1000']
    for form in (*FORMS, "chronological"):
        assert read_tiers(tmp_path / form) == read_tiers(tmp_path / "ours.TextGrid")
    text = (tmp_path / "chronological").read_text(encoding="utf-16")
    (tmp_path / "cut").write_text(text[: text.rindex("\n\n")], encoding="utf-8")
    with pytest.raises(FileError, match="cut off"):
        read_tiers(tmp_path / "cut")


def test_pitchtiers(tmp_path, made_up):
    export(made_up, tmp_path / "ours.PitchTier")
    script = """
        Read from file: "ours.PitchTier"
        f0 = Get value at time: 0.3
        writeInfoLine: f0
        Save as PitchTier spreadsheet file: "spreadsheet"
        Save as headerless spreadsheet file: "headerless"
    """
    track = made_up.track
    assert float(praat(tmp_path, script + SAVE_IN_ALL_FORMS)[0]) == track.f0[30]
    for form in (*FORMS, "spreadsheet", "headerless"):
        read = read_track(tmp_path / form)
        assert np.array_equal([read.times, read.f0], [track.voiced_times, track.f0[track.voiced]])


def test_pitch(tmp_path):
    script = """
        Create Sound from formula: "s", 1, 0, 0.5, 8000, "(x > 0.2) * sin(2*pi*(150 + 50*x)*x)"
        To Pitch: 0.01, 75, 600
        voiced = Count voiced frames
        time = Get time from frame number: 35
        f0 = Get value in frame: 35, "Hertz"
        writeInfoLine: voiced, " ", time, " ", f0
    """
    expected = [float(word) for word in praat(tmp_path, script + SAVE_IN_ALL_FORMS)[0].split()]
    for form in FORMS:
        track = read_track(tmp_path / form)
        assert [track.voiced.sum(), track.times[34], track.f0[34]] == pytest.approx(expected)


def test_lab_and_csv(tmp_path, made_up):
    plain = Tier("syllables", (Label(0, 0.4, "gu"), Label(0.4, 1, "t@n")))
    export(replace(made_up, tiers=(plain,)), tmp_path / "ours.lab")
    export(made_up, tmp_path / "ours.csv", format="labels-csv")
    script = """
        Read IntervalTier from Xwaves: "ours.lab"
        Into TextGrid
        syllable$ = Get label of interval: 1, 2
        Read Table from comma-separated file: "ours.csv"
        word$ = Get value: 2, "label"
        tier$ = Get value: 2, "tier"
        writeInfoLine: syllable$, " ", word$, " ", tier$
    """
    assert praat(tmp_path, script) == ["t@n ɡuːtn̩ words"]


def test_real_textgrids_have_the_labels_that_praat_finds(outside_data, tmp_path):
    paths = sorted((outside_data / "files" / "labels").glob("*.TextGrid"))
    # Praat takes GBK for Latin-1.
    paths = [path for path in paths if path.stem != "gbk"]
    steps = 'Read from file: "{0}"\nConvert to Unicode\nSave as binary file: "{0.name}"\n'
    praat(tmp_path, "".join(map(steps.format, paths)))
    assert paths
    for path in paths:
        assert read_file(path).contents == read_file(tmp_path / path.name).contents, path.name
