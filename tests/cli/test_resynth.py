import shutil
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import fujiedit
from fujiedit.cli.main import main
from fujiedit.formats.audio import read_recording, write_wav
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.pac import write_pac
from fujiedit.formats.reading import read_tiers
from fujiedit.formats.saving import save_utterance
from fujiedit.model.commands import AccentCommand, Parameters
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label
from fujiedit.model.recording import Recording
from tests.audio_rigs import semitones_from, voice


@pytest.fixture(autouse=True)
def files(speech, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_wav("in.wav", speech.recording)
    write_pac("model.PAC", speech.parameters, duration=3.3)


def resynth(words):
    return main(["resynth", *words.split()])


def test_it_writes_the_recording_with_the_models_f0(speech):
    assert resynth("in.wav model.PAC --out out.wav") == 0
    result = read_recording("out.wav")
    assert len(result.samples) == len(speech.recording.samples)
    assert np.median(abs(semitones_from(partial(contour, speech.parameters), result))) < 0.25


def test_it_writes_an_excerpt_of_another_source():
    assert resynth("in.wav model.PAC --out out.wav --source flat --start 1 --end 2") == 0
    result = read_recording("out.wav")
    assert result.duration == 1
    errors = semitones_from(np.ones_like, result)
    assert np.median(abs(errors - np.median(errors))) < 0.1


def test_a_projects_corrections_are_used_for_its_own_recording_only(speech, tmp_path):
    track = speech.track.with_corrections(np.arange(160), 0.0)
    utterance = replace(open_utterance("in.wav").utterance, track=track)
    save_utterance(utterance.with_parameters(speech.parameters), tmp_path / "fit" / "in.fuji.json")
    shutil.copy("in.wav", "other.wav")
    for words, is_untouched in [
        ("in.wav fit/in.fuji.json", True),
        ("in.wav fit/in.PAC", True),
        ("other.wav fit/in.fuji.json", False),
        ("in.wav fit/in.fuji.json --f0 in.wav", False),
    ]:
        assert resynth(f"{words} --out out.wav") == 0
        change = read_recording("out.wav").samples - speech.recording.samples
        assert (abs(change[:24000]).max() < 1e-4) == is_untouched, words


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("in.wav model.PAC --out in.wav", "in.wav: this is the source recording"),
        ("in.wav model.PAC --out model.PAC", "model.PAC: sound is written as WAV"),
        ("model.PAC model.PAC --out out.wav", "model.PAC: this is not a recording"),
        ("in.wav in.wav --out out.wav", "in.wav: this holds no commands"),
        ("in.wav model.PAC --out out.wav --start 9", "no sound from 9"),
        ("silent.wav model.PAC --out out.wav", "silent.wav: the recording is silent"),
        ("short.wav model.PAC --out out.wav", "short.wav: the recording lasts 20 ms"),
        ("noise.wav model.PAC --out out.wav", "noise.wav: there is no voiced frame"),
    ],
)
def test_bad_requests_get_one_line(words, message, capsys, tmp_path):
    noise = np.diff(np.random.default_rng(0).normal(0, 0.1, 2000)).astype(np.float32)
    for name, samples in [("silent", 0 * noise), ("short", voice(100, 0.02)), ("noise", noise)]:
        write_wav(f"{name}.wav", Recording(samples, 16000))
    assert resynth(words) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (tmp_path / "out.wav").exists()


def test_the_melody_of_another_reading_follows_the_labels(speech, tmp_path, capsys):
    labels = speech.path.with_suffix(".TextGrid")
    shutil.copy(labels, "in.TextGrid")
    rate = speech.recording.rate
    write_wav("late.wav", Recording(np.pad(speech.recording.samples, (rate // 2, 0)), rate))
    tiers = [
        replace(tier, labels=tuple(Label(s.start + 0.5, s.end + 0.5, s.text) for s in tier.labels))
        for tier in read_tiers(labels)
    ]
    fit = Parameters(110.0).with_commands(
        [replace(p, onset=p.onset + 0.5) for p in speech.parameters.phrases]
        + [
            AccentCommand(a.onset + 0.5, a.offset + 0.5, a.amplitude)
            for a in speech.parameters.accents
        ]
    )
    other = replace(open_utterance("late.wav").utterance, tiers=tuple(tiers)).with_parameters(fit)
    save_utterance(other, tmp_path / "late.fuji.json")
    write_pac("in.PAC", Parameters(80.0), duration=3.3)

    def distance(path, base):
        wanted = partial(contour, replace(speech.parameters, base_frequency=base))
        return np.percentile(abs(semitones_from(wanted, read_recording(path))), 80)

    assert resynth("in.wav late.fuji.json --out out.wav") == 0
    assert "the commands of late were carried over" in capsys.readouterr().err
    assert distance("out.wav", 110) < 0.3
    assert resynth("in.wav late.PAC --out own.wav --keep fb") == 0
    assert distance("own.wav", 80) < 0.3
    morph = "stimuli in.wav in.PAC --morph-to late.PAC --keep fb --steps 2 --out morph"
    assert main(morph.split()) == 0
    assert distance("morph/in_02.wav", 80) < 0.3
    with pytest.warns(UserWarning, match="carried over"):
        fujiedit.resynthesize("in.wav", "python.wav", melody_of=other, keep="fb")
    assert distance("python.wav", 80) < 0.3

    capsys.readouterr()
    assert resynth("in.wav morph/in_01.PAC --out step.wav") == 0
    assert "another recording" not in capsys.readouterr().err
    (tmp_path / "in.TextGrid").unlink()
    assert resynth("in.wav late.PAC --out bare.wav") == 0
    assert "wrong syllables: in has no labelled words" in capsys.readouterr().err
