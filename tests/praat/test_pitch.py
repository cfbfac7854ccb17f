import numpy as np
import pytest

from fujiedit.errors import FujieditError
from fujiedit.formats.audio import read_recording
from fujiedit.model.recording import Recording
from fujiedit.model.track import PitchSettings
from fujiedit.praat.pitch import measure_f0
from tests.audio_rigs import voice


@pytest.mark.parametrize("rate", [8000, 11025, 44100, 96000])
def test_frames_lie_at_their_true_times(rate):
    times = np.arange(round(1.234 * rate)) / rate
    # An octave a second, so that an error of 2 ms shows as 0.024 semitones.
    phase = 2 * np.pi * 100 * (2**times - 1) / np.log(2)
    track = measure_f0(Recording((0.3 * np.sin(phase)).astype(np.float32), rate))
    assert np.allclose(track.times, np.arange(124) / 100)
    errors = 12 * (np.log2(track.f0[5:-5] / 100) - track.times[5:-5])
    assert abs(errors.mean()) < 0.02
    assert abs(errors).max() < 0.1


@pytest.mark.parametrize("f0", [58, 120, 330, 700])
def test_any_voice_is_measured_without_a_range(f0):
    track = measure_f0(Recording(voice(f0, 0.5), 16000))
    assert np.median(track.f0) == pytest.approx(f0, rel=0.003)
    assert np.median(track.voicing) > 0.95
    assert np.median(track.energy) == pytest.approx(voice(f0, 0.5).std(), rel=0.1)


def test_a_given_range_is_kept_to():
    settings = PitchSettings(floor=60, ceiling=150)
    track = measure_f0(Recording(voice(200, 0.5), 16000), settings)
    assert np.median(track.f0) == pytest.approx(100, rel=0.01)
    assert track.settings == settings


def test_pieces_join_unseen_and_report_progress(speech):
    once = speech.recording.part(0, 3.25).samples
    fractions = []
    track = measure_f0(Recording(np.tile(once, 11), 16000), progress=fractions.append)
    repeats = track.f0.reshape(11, 325)
    assert np.allclose(repeats[9], repeats[1], atol=0.2)
    assert repeats[9].any()
    assert len(fractions) > 3
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_a_quiet_piece_is_judged_against_the_whole():
    samples = np.concatenate([voice(150, 1, 8000), voice(100, 34, 8000, level=0.001)])
    track = measure_f0(Recording(samples, 8000))
    assert track.voiced[10:90].all()
    assert not track.voiced[110:].any()


def test_noise_gives_an_unvoiced_track():
    noise = np.random.default_rng(0).normal(0, 0.1, 16000).astype(np.float32)
    assert measure_f0(Recording(noise, 16000)).voiced.mean() < 0.05


@pytest.mark.parametrize(
    ("samples", "settings", "message"),
    [
        (voice(100, 0.02), PitchSettings(), "lasts 20 ms"),
        (np.full(8000, 0.25, np.float32), PitchSettings(), "silent"),
        (np.full(8000, np.nan, np.float32), PitchSettings(), "not numbers"),
        (voice(100, 0.5), PitchSettings(floor=300, ceiling=200), "must be below"),
    ],
)
def test_what_cannot_be_measured_says_why(samples, settings, message):
    with pytest.raises(FujieditError, match=message):
        measure_f0(Recording(samples, 16000), settings)


@pytest.mark.parametrize(
    "settings",
    [
        PitchSettings(floor=30),
        PitchSettings(floor=600),
        PitchSettings(ceiling=60),
        PitchSettings(ceiling=2000),
        PitchSettings(silence_threshold=0, voicing_threshold=0),
    ],
)
def test_the_limits_of_the_settings_work_on_the_shortest_sound(settings):
    assert len(measure_f0(Recording(voice(110, 0.06), 16000), settings).times) == 6


def test_it_agrees_with_tracks_measured_elsewhere(outside_data):
    recordings = {path.stem: path for path in outside_data.glob("speech/*/*.flac")}
    ours, theirs = [], []
    for path in sorted(outside_data.glob("tracks/speech/*.f0_ascii"))[::4]:
        if recording := recordings.get(path.stem.partition("_")[2]):
            pair = measure_f0(read_recording(recording)).f0, np.loadtxt(path)[:, 0]
            for values, f0 in zip((ours, theirs), pair, strict=True):
                values.extend(f0[: min(map(len, pair))])
    ours, theirs = np.array(ours), np.array(theirs)
    both = (ours > 0) & (theirs > 0)
    assert np.mean((ours > 0) == (theirs > 0)) > 0.97
    assert np.median(abs(12 * np.log2(ours[both] / theirs[both]))) < 0.05
