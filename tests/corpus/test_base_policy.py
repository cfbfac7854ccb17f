"""One policy for Fb, what tables say of it, and the methods paragraph."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fujiedit
from fujiedit.extraction.base_frequency import common_base_frequency
from fujiedit.formats.reading import read_track

BASES = {"f_calm": 170, "f_angry": 230, "m_calm": 90, "m_angry": 120}


@pytest.fixture
def fit(speak, command):
    for name, base in BASES.items():
        speak(f"in/{name}.f0_ascii", base)
    Path("sheet.csv").write_text("file,speaker\n" + "".join(f"{n},{n[0]}\n" for n in BASES))

    def fit(options=""):
        status, _, errors = command(f"extract in --out out --jobs 1 {options}")
        assert status == 0, errors
        return [fujiedit.load(f"out/{name}.PAC").parameters.base_frequency for name in BASES]

    return fit


def test_a_held_fb_lies_under_all_of_its_speakers_speech(fit, command):
    calm, angry, *men = fit("--speaker 1")
    assert calm == angry == pytest.approx(170, rel=0.15)
    assert men[0] == men[1] < read_track("in/m_calm.f0_ascii").f0.min()
    assert command("extract in --out out --speaker 1")[1].endswith("4 up to date\n")
    assert fit("--speaker ^(.)_ --fb f=160") == [160, 160, *men]


def test_an_octave_error_does_not_lower_a_speakers_fb():
    assert common_base_frequency([50, 95, 100, 105, 160], signed=False) == 95
    assert common_base_frequency([200, 220, 250], signed=True) == 220


def test_the_command_line_and_python_have_one_policy(fit):
    for options, given, metadata in [
        ("", {}, None),
        ("--metadata sheet.csv", {}, "sheet.csv"),
        ("--fb hirose --speaker 1", {"fb": "hirose", "speaker": "1"}, None),
    ]:
        corpus = fujiedit.extract(fujiedit.load_corpus("in", metadata=metadata), **given)
        bases = {each.name: each.parameters.base_frequency for each in corpus}
        assert [bases[name] for name in BASES] == fit(options)
        assert len(set(bases.values())) == (2 if options else 4)


def test_hiroses_rule_is_for_each_speaker_and_style(fit):
    log_f0 = [np.log(read_track(f"in/{name}.f0_ascii").f0) for name in BASES]
    expected = [np.exp(each.mean() - 3 * each.std()) for each in log_f0]
    assert fit("--fb hirose --speaker 1 --style part:2") == pytest.approx(expected, abs=0.01)


def test_an_fb_that_does_not_suit_the_speech_is_pointed_out(fit, command):
    assert (
        "lies under the Fb of 125 Hz"
        in command("extract in/m_calm.f0_ascii --out a --fb 125")[2][0]
    )
    assert "an octave or more" in command("extract in --out b --fb hirose --jobs 1")[2][0]


@pytest.mark.parametrize(
    ("options", "setting", "warning"),
    [
        ("", "estimated per utterance", "Ap is compared across Fb that differs"),
        ("--speaker 1", "held per speaker", "Fb was held in fitting"),
        ("--speaker 1 --style part:2", "held per speaker and style", "Ap is compared across"),
    ],
)
def test_a_table_by_groups_says_how_fb_was_set(fit, command, options, setting, warning):
    fit(options)
    _, table, errors = command("table out --by part:2 --speaker 1")
    assert {line.rpartition(",")[2] for line in table.splitlines()} == {"fb_set", setting}
    assert [warning in line for line in errors if "Fb" in line] == [True]


def test_the_methods_paragraph_says_what_was_done(fit, command):
    fit("--speaker 1 --alpha 3 --detail 0.7")
    one = fujiedit.load("out/f_calm.fuji.json")
    changed = one.with_parameters(replace(one.parameters, base_frequency=150.0))
    fujiedit.save(replace(changed, status="checked"), "out/f_calm.fuji.json")
    paragraph = command("methods out")[1]
    for words in (
        f"4 utterances with fujiedit {one.result.made.release}.",
        "taken from existing tracks",
        "Search method (detail 0.7)",
        "No labels guided",
        "α was 3/s and β 20/s, and the ceiling γ was 0.9",
        "held per speaker [3 of 4] or set by hand [1 of 4]",
        "1 was marked as checked, 1 was changed by hand and none was flagged",
    ):
        assert words in paragraph
    assert fujiedit.methods("out") == paragraph.strip()
    assert "3 further utterances did not count" in command("methods out --status checked")[1]


def test_a_script_without_a_guard_fits_in_several_processes(speak, tmp_path):
    for number in range(12):
        speak(f"in/{number}.f0_ascii", 100 + number)
    script = tmp_path / "study.py"
    script.write_text(
        "import fujiedit\n"
        "fits = fujiedit.extract(fujiedit.load_corpus('in'), speaker='all', jobs=2)\n"
        "print(len(fits), len({each.parameters.base_frequency for each in fits}))\n"
    )
    run = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("12 1\n", "")


def test_autofuji_says_when_it_takes_words_for_accent_groups(utterance):
    with pytest.warns(UserWarning, match="gave every word an accent command"):
        fitted = fujiedit.extract(utterance, method="autofuji")
    assert fitted.result.guided_by == ("each word as an accent group",)
