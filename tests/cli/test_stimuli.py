import csv
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from fujiedit.cli.main import main
from fujiedit.formats.audio import read_recording, write_wav
from fujiedit.formats.pac import write_pac
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.saving import save_utterance
from fujiedit.listening.experiment import Design, Experiment
from fujiedit.listening.experiment_file import read_experiment, write_experiment
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.summary import summarize
from fujiedit.model.contour import contour
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance
from fujiedit.pitch.tracker import measure_f0
from tests.audio_rigs import semitones_from

RATING = Design("rating")


@pytest.fixture(autouse=True)
def files(speech, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    samples = speech.recording.samples
    write_wav("in.wav", Recording(samples / abs(samples).max(), 16000))
    write_pac("model.PAC", speech.parameters, duration=3.3)
    write_pac("up.PAC", replace(speech.parameters, base_frequency=70 * 2 ** (4 / 12)), duration=3.3)


def stimuli(words, out="out"):
    return main(["stimuli", "in.wav", "model.PAC", "--out", out, *words.split()])


def manifest():
    return list(csv.DictReader(Path("out/manifest.csv").read_text("utf-8").splitlines()))


def test_a_morph_over_four_semitones_rises_by_one_a_step():
    assert stimuli("--morph-to up.PAC --steps 5") == 0
    f0 = np.array(
        [measure_f0(read_recording(path)).f0 for path in sorted(Path("out").glob("*.wav"))]
    )
    rises = np.median(np.diff(12 * np.log2(f0[:, f0.all(axis=0)]), axis=0), axis=1)
    assert rises == pytest.approx([1, 1, 1, 1], abs=0.15)


def test_a_grid_sorts_in_step_order_never_clips_and_repeats_exactly():
    for out in ("out", "again"):
        assert stimuli("--vary Fb 52 104 --vary aa:2 -0.1 0,5 --steps 10x2", out) == 0
    rows = manifest()
    assert [row["file"] for row in rows] == sorted(path.name for path in Path("out").glob("*.wav"))
    assert [rows[-2][name] for name in ("step", "step2", "Fb", "Aa:2")] == [
        "10",
        "1",
        "104",
        "-0.1",
    ]
    assert read_parameters(Path("out", rows[-2]["pac"])).accents[1].amplitude == -0.1
    sounds = [read_recording(Path("out", row["file"])).samples for row in rows]
    assert float(rows[0]["gain_db"]) < 0
    assert max(abs(sound).max() for sound in sounds) < 0.99
    assert np.ptp([20 * np.log10(sound.std()) for sound in sounds]) < 0.5
    for path in Path("out").iterdir():
        assert path.read_bytes() == Path("again", path.name).read_bytes()


def test_an_excerpts_pac_file_counts_from_its_start():
    assert stimuli("--vary position:2 -0.1 0.1 --steps 2 --start 1.5 --end 2.3 --name x") == 0
    sound, parameters = read_recording("out/x_02.wav"), read_parameters("out/x_02.PAC")
    assert sound.duration == pytest.approx(0.8)
    assert parameters.accents[-1].onset == pytest.approx(0.3)
    assert np.median(abs(semitones_from(partial(contour, parameters), sound))) < 0.25


def test_a_continuum_that_cannot_be_heard_is_warned_of(capsys):
    assert stimuli("--vary Aa:2 0 1 --steps 2 --end 1") == 0
    assert "do not differ" in capsys.readouterr().err


def contents():
    return {path.name: path.read_bytes() for path in Path("out").iterdir() if path.is_file()}


FIRST, SECOND = (f"--vary Fb 70 {top} --steps 2 --end 0.8" for top in (80, 90))


def test_a_second_sentence_gets_a_manifest_of_its_own(capsys):
    assert stimuli(FIRST) == 0
    before = contents()
    for _ in range(2):
        assert stimuli(f"{SECOND} --name two") == 0
    assert "manifest-two.csv" in capsys.readouterr().out
    assert before.items() < contents().items()
    assert len(contents()) == 2 * len(before)


def test_other_stimuli_of_the_same_names_go_only_when_told_and_leave_copies(capsys):
    assert stimuli(FIRST) == stimuli(FIRST) == 0
    before = contents()
    assert stimuli(SECOND) == 1
    assert "from another run" in capsys.readouterr().err
    assert contents() == before
    assert stimuli(f"{SECOND} --overwrite") == 0
    assert contents()["in_02.wav.bak"] == before["in_02.wav"] != contents()["in_02.wav"]


@pytest.mark.parametrize("place", ["out/x.toml", "x.toml", "beside/x.toml"])
def test_an_experiments_sounds_stay_even_when_the_commands_have_changed(place, speech, capsys):
    def with_accents(count):
        parameters = replace(speech.parameters, accents=speech.parameters.accents[:count])
        write_pac("model.PAC", parameters, duration=3.3)
        return stimuli(FIRST)

    assert with_accents(0) == with_accents(2) == 0
    write_experiment(Experiment(Path(place), (Path("out/in_02.wav").resolve().as_posix(),), RATING))
    before = contents()
    assert with_accents(0) == 1
    assert "belongs to the experiment x.toml" in capsys.readouterr().err
    Sitting(read_experiment(place), "P1").answer(1, 0.5)
    assert stimuli(f"{FIRST} --overwrite") == 1
    assert "never replaced" in capsys.readouterr().err
    assert with_accents(2) == 0
    assert contents() == before


def test_a_folders_versions_go_into_an_experiment_that_pools_the_sentences(speech, capsys):
    write_wav("short.wav", speech.recording.part(0, 1))
    fit = Utterance("", recording_path=Path("short.wav").resolve(), recording_duration=1.0)
    fit = fit.with_extraction(speech.parameters, "test")
    mine = fit.with_parameters(replace(speech.parameters, base_frequency=70 * 2 ** (3 / 12)))
    for name, utterance in {"a": mine, "sub/a": mine, "unedited": fit}.items():
        save_utterance(utterance, f"fits/{name}.fuji.json")
    words = ["stimuli", "fits", "--versions", "original", "automatic", "mine", "--out", "fits/out"]
    assert main(words) == main(words) == 1
    assert capsys.readouterr().err.count("unedited.fuji.json: there is no version 'mine'") == 2
    assert len(list(Path("fits/out").iterdir())) == 7
    higher = read_recording("fits/out/sub-a_mine.wav")
    rise = np.median(semitones_from(partial(contour, speech.parameters), higher))
    assert rise == pytest.approx(3, abs=0.2)

    Path("x.toml").write_text('task = "preference"\nstimuli = "fits/out"\npairing = "all"')
    sitting = Sitting(read_experiment("x.toml"), "P1")
    while sitting.trial:
        sitting.answer(1 + ("mine" in sitting.trial.sounds[1]), 0.5)
    rows = [(e.item, e.n, e.estimate) for e in summarize(sitting.experiment).estimates]
    assert rows[:4] == [
        ("all sentences: original vs automatic", 12, 0.5),
        ("all sentences: original vs mine", 12, 1),
        ("all sentences: automatic vs mine", 12, 1),
        ("a: original vs automatic", 6, 0.5),
    ]
    assert main([*words[:-1], "fits"]) == 1
    assert "give the stimuli their own" in capsys.readouterr().err


def test_an_input_is_never_replaced(capsys):
    Path("up.PAC").rename("in_02.PAC")
    assert stimuli("--morph-to in_02.PAC", ".") == 1
    assert "would replace it" in capsys.readouterr().err
    assert not Path("in_01.wav").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--vary Aa 0 1", "as in Aa:1"),
        ("--vary Aa:9 0 1", "model.PAC: there is no accent command 9"),
        ("--vary Aa:1 low high", "is not like"),
        ("--vary Fb 80 90 --steps 3x3", "needs --vary twice"),
        ("--vary Fb 80 90 --name ../x", "cannot be the start"),
        ("--morph-to up.PAC --steps 1", "at least 2 steps"),
    ],
)
def test_bad_requests_get_one_line_and_write_nothing(words, message, capsys):
    assert stimuli(words) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert not Path("out").exists()
