"""Hum, and speech that has lost its low frequencies."""

from functools import partial

import numpy as np
import pytest
import soundfile
from scipy import signal

from fujiedit.cli.main import main
from fujiedit.formats.measuring import measure_file
from fujiedit.model.contour import contour
from fujiedit.model.item import Item
from fujiedit.model.recording import Recording
from fujiedit.pitch.tracker import f0_candidates, measure_f0
from tests.audio_rigs import resynthesize, semitones_from, voice

RATE = 16000


def hum_for(samples, hertz, decibels, harmonics=1, drift=0.0):
    times = np.arange(len(samples)) / RATE
    phase = 2 * np.pi * np.cumsum(hertz * (1 + drift * np.sin(times))) / RATE
    hum = sum(np.sin(k * phase + k) / k for k in range(1, harmonics + 1))
    return (hum * samples.std() / hum.std() * 10 ** (decibels / 20)).astype(np.float32)


def by_telephone(samples):
    band = signal.butter(8, (300, 3400), "band", fs=RATE, output="sos")
    return signal.sosfiltfilt(band, samples).astype(np.float32)


def measured(samples):
    return measure_f0(Recording(samples, RATE))


def share_kept(f0, clean, within=0.02):
    return np.isclose(f0, clean, rtol=within)[clean > 0].mean()


@pytest.mark.parametrize(
    ("hertz", "decibels", "harmonics", "drift", "start"),
    [
        (50, 0, 1, 0, 0),
        (60, -15, 12, 0, 0),
        (100, -15, 5, 0.004, 0),
        (120, -15, 5, 0, 1.5),
        (173, -10, 3, 0, 0),
    ],
)
def test_hum_is_named_and_leaves_the_track_as_it_was(
    speech, hertz, decibels, harmonics, drift, start
):
    samples = speech.recording.samples
    hum = hum_for(samples, hertz, decibels, harmonics, drift)
    hum[: round(start * RATE)] = 0
    track = measured(samples + hum)
    assert (track.origin.hum, track.origin.lacks_low_band) == ((hertz,), False)
    assert share_kept(track.f0, speech.track.f0) > 0.95
    assert np.sum(track.voiced & ~speech.track.voiced) < 10
    assert np.median(abs(track.energy - speech.track.energy)[-20:]) < 0.3 * hum.std()


def test_clean_speech_has_nothing_to_report(speech):
    assert speech.track.provenance == "measured from the recording"


def test_hum_is_known_in_a_long_pause_before_the_speech(speech):
    samples = speech.recording.samples
    late = np.pad(samples, (32 * RATE, 0))
    track = measured(late + hum_for(late, 100, 0, 3))
    assert not track.voiced[:3200].any()
    assert share_kept(track.f0[3200:], speech.track.f0) > 0.95


@pytest.mark.parametrize(("hertz", "level"), [(60, 0.3), (100, 0.05), (120, 0.3)])
def test_a_held_vowel_beside_speech_is_no_hum(speech, hertz, level):
    held = voice(hertz, 1.5, level=level)
    track = measured(np.concatenate([held, speech.recording.samples, held]))
    assert track.origin.hum == ()
    assert track.f0[10:140] == pytest.approx(hertz, rel=0.01)


def test_nor_is_a_soft_note_between_louder_ones():
    notes = [(117, 0.35), (165, 0.2), (208, 0.35), (117, 0.08), (110, 0.15), (220, 0.1)]
    track = measured(np.concatenate([voice(hertz, 0.7, level=level) for hertz, level in notes]))
    assert track.origin.hum == ()
    assert track.f0[35::70] == pytest.approx([hertz for hertz, _ in notes], rel=0.01)


def test_a_held_vowel_is_told_from_the_hum_under_it():
    vowel = np.pad(voice(120, 2), RATE // 2)
    track = measured(vowel + hum_for(vowel, 50, -10))
    assert track.origin.hum == (50,)
    assert track.f0[60:240] == pytest.approx(120, rel=0.01)


def test_telephone_speech_keeps_its_f0(speech):
    samples = by_telephone(speech.recording.samples)
    track = measured(samples + hum_for(samples, 60, -15))
    assert track.provenance.endswith("hum at 60 Hz and missing low frequencies, as on a telephone")
    both = track.voiced & speech.track.voiced
    assert both.sum() > 0.8 * speech.track.voiced.sum()
    assert share_kept(track.f0[both], speech.track.f0[both], within=0.2) > 0.97


def test_a_caller_does_not_change_how_the_host_is_measured(speech):
    host = speech.recording.samples[: 325 * 160]
    track = measured(np.concatenate([host, host, by_telephone(host), by_telephone(host)]))
    turns, clean = track.f0.reshape(4, 325), speech.track.f0[:325]
    assert share_kept(turns[0], clean, within=0.001) > 0.99
    assert share_kept(turns[3], clean, within=0.2) > 0.8


def test_a_high_voice_lacks_nothing():
    assert not measured(voice(420, 1)).origin.lacks_low_band


def test_the_candidates_for_mending_are_those_of_the_speech(speech):
    samples = speech.recording.samples
    found = f0_candidates(Recording(samples + hum_for(samples, 60, -5), RATE), 1, 2)
    assert share_kept(found.f0[:, 0], speech.track.f0_at(found.times)) > 0.85


def test_the_hum_in_a_short_item_is_found_around_it(speech, tmp_path):
    samples = speech.recording.samples
    soundfile.write(tmp_path / "list.wav", samples + hum_for(samples, 100, -10, 4), RATE)
    track = measure_file(tmp_path / "list.wav", None, item=Item("words", 0.4, 0.8, "word"))
    assert track.origin.hum == (100,)
    assert share_kept(track.f0, speech.track.f0_at(track.times), within=0.05) > 0.85


def test_resynthesis_follows_the_melody_and_keeps_the_hum(speech):
    samples = speech.recording.samples
    hum = hum_for(samples, 50, -5, 3)
    changed = resynthesize(Recording(samples + hum, RATE), speech.track, speech.parameters).samples
    assert changed @ hum / (hum @ hum) == pytest.approx(1, abs=0.05)
    errors = semitones_from(partial(contour, speech.parameters), Recording(changed - hum, RATE))
    assert len(errors) > 0.9 * speech.track.voiced.sum()
    assert np.percentile(abs(errors), 95) < 0.5


def test_the_command_line_says_what_was_found_and_the_project_keeps_it(speech, tmp_path, capsys):
    samples, path = speech.recording.samples, tmp_path / "room.wav"
    soundfile.write(path, samples + hum_for(samples, 50, -10), RATE)
    said = "F0 measured from the recording, allowing for hum at 50 Hz\n"
    assert main(["extract", str(path), "--out", str(tmp_path), "--method", "mixdorff"]) == 0
    assert said in capsys.readouterr().out
    for arguments in (
        ["show", path],
        ["show", tmp_path / "room.fuji.json", "--part", "f0"],
        ["convert", path, tmp_path / "room.PitchTier"],
    ):
        assert main([*map(str, arguments)]) == 0
        assert capsys.readouterr().err.endswith(said)
