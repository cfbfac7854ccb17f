from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fujiedit
from fujiedit.cli.main import main
from fujiedit.corpus.review import summarise
from fujiedit.errors import FujieditError
from fujiedit.formats import audio
from fujiedit.formats.sound.stream import RecordingInParts
from fujiedit.model.f0_mending import missed_speech
from fujiedit.model.recording import Recording
from tests.audio_rigs import voice


@pytest.fixture(autouse=True)
def recording(tmp_path, monkeypatch):
    """250 Hz, then from 1 to 1.5 s 100 Hz, then 250 Hz again."""
    monkeypatch.chdir(tmp_path)
    samples = np.concatenate([voice(250, 1), voice(100, 0.5), voice(250, 1)])
    audio.write_wav("a.wav", Recording(samples, 16000))


@pytest.fixture
def project():
    """A saved measurement, in which the frame at 0.5 s is corrected."""
    utterance = fujiedit.load("a.wav")
    track = utterance.track.with_corrections(np.array([50]), 260.0)
    fujiedit.save(replace(utterance, track=track), "a.fuji.json")


def assert_is_from_180_hz(track):
    assert track.settings.floor == 180
    assert track.f0[[50, 80, 125]] == pytest.approx([260, 250, 0], abs=1)


def test_load_measures_a_project_again_and_keeps_its_corrections(project):
    assert fujiedit.load("a.wav").track.f0[125] == pytest.approx(100, abs=1)
    assert_is_from_180_hz(fujiedit.load("a.wav", pitch_floor=180).track)
    assert fujiedit.load("a.wav", pitch_ceiling=150).track.f0[80] == pytest.approx(125, abs=1)


def test_convert_does_too(project):
    assert main(["convert", "a.fuji.json", "b.fuji.json", "--pitch-floor", "180"]) == 0
    assert_is_from_180_hz(fujiedit.load("b.fuji.json").track)


@pytest.mark.parametrize(("name", "highest"), [("a.wav", 250), ("a.fuji.json", 260)])
def test_show_does_too(project, capsys, name, highest):
    assert main(["show", name, "--part", "f0", "--pitch-floor", "180"]) == 0
    f0 = np.loadtxt(capsys.readouterr().out.splitlines(), skiprows=1)[:, 1]
    assert f0.min() > 180
    assert f0.max() == pytest.approx(highest, abs=5)


@pytest.mark.parametrize("out", [".", "out"])
def test_extract_fits_again_in_a_new_range_and_reports_missed_speech(project, capsys, out):
    def extract(*options):
        assert main(["extract", "a.wav", "--out", out, "--jobs", "1", *options]) == 0
        return "".join(capsys.readouterr())

    assert "without F0" not in extract()
    said = extract("--pitch-floor", "180")
    assert "refitted" in said
    assert "a.wav: speech without F0 at 1.0" in said
    fitted = fujiedit.load(Path(out, "a.fuji.json"))
    assert_is_from_180_hz(fitted.track)
    assert any(reason.startswith("speech without F0") for reason in summarise(fitted).reasons)
    assert "up to date" in extract("--pitch-floor", "180")
    assert "up to date" in extract()
    assert "refitted" in extract("--alpha", "3")
    assert_is_from_180_hz(fujiedit.load(Path(out, "a.fuji.json")).track)
    assert "refitted" in extract("--redo")
    assert fujiedit.load(Path(out, "a.fuji.json")).track.settings.floor is None


def test_a_range_takes_the_place_of_an_f0_file_unless_that_is_named():
    assert main(["convert", "a.wav", "a.f0_ascii"]) == 0
    assert fujiedit.load("a.wav", pitch_floor=180).track.f0[125] == 0
    with pytest.warns(UserWarning, match="do not apply"):
        assert fujiedit.load("a.f0_ascii", pitch_floor=180).track.f0[125] > 0


@pytest.mark.parametrize(("floor", "ceiling"), [(300, 200), (5, None), (None, "high")])
def test_a_senseless_range_is_refused(floor, ceiling):
    with pytest.raises(FujieditError, match="must be"):
        fujiedit.load("a.wav", pitch_floor=floor, pitch_ceiling=ceiling)


def test_missed_speech_shows_in_older_projects_too_until_it_is_corrected():
    track = replace(fujiedit.load("a.wav", pitch_floor=180).track, missed=None)
    [stretch] = missed_speech(track)
    assert stretch == pytest.approx((1, 1.5), abs=0.04)
    assert not missed_speech(track.with_corrections(np.arange(100, 150), 100.0))


def test_a_long_recording_is_measured_in_parts_as_it_is_whole(monkeypatch):
    audio.write_wav("a.wav", Recording(np.tile(audio.read_recording("a.wav").samples, 13), 16000))
    whole = fujiedit.load("a.wav").track
    monkeypatch.setattr(audio, "_MOST_SAMPLES_HELD", 1000)
    with audio.open_recording("a.wav") as source:
        assert isinstance(source, RecordingInParts)
    assert fujiedit.load("a.wav").track == whole


def test_parts_may_be_asked_for_in_any_order():
    whole = Recording(np.arange(1000, dtype=np.float32), 10)
    parts = RecordingInParts(
        lambda first: (whole.samples[at : at + 70] for at in range(first, 1000, 70)), 10, 1000
    )
    for start, length in np.random.default_rng(0).uniform((-5, 0), (105, 30), (200, 2)):
        span = start, start + length
        assert np.array_equal(parts.part(*span).samples, whole.part(*span).samples)
