import numpy as np
import pytest

from fujiedit.errors import FujieditError
from fujiedit.formats.audio import read_recording
from fujiedit.model.recording import Recording
from fujiedit.model.track import PitchSettings
from fujiedit.pitch.tracker import f0_candidates, measure_f0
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


def glide(times, f0, rate=16000):
    """Return a buzz whose F0 goes through the given points, and is silent where that is 0."""
    hertz = np.interp(np.arange(round(times[-1] * rate)) / rate, times, f0)
    phase = 2 * np.pi * np.cumsum(hertz) / rate
    return (0.15 * (hertz > 0) * sum(np.sin(k * phase) / k for k in range(1, 8))).astype(np.float32)


@pytest.mark.parametrize(
    ("times", "f0"),
    [
        ([0, 1.2, 1.4, 1.5], [105, 105, 250, 250]),
        ([0, 3, 3.2, 3.25], [200, 180, 560, 560]),
        ([0, 2, 2.001, 2.1, 2.101, 2.25], [110, 100, 0, 0, 240, 300]),
        ([0, 2, 2.2, 2.3], [380, 400, 130, 120]),
    ],
    ids=["rise", "high rise", "rise after a voiceless consonant", "fall"],
)
def test_the_range_follows_a_final_movement(times, f0):
    track = measure_f0(Recording(glide(times, f0), 16000))
    assert track.f0[-12:-3] == pytest.approx(np.interp(track.times[-12:-3], times, f0), rel=0.03)
    assert track.missed == ()


def test_a_steep_final_fall_is_followed_to_its_end():
    times, f0 = [0, 0.6, 0.7, 0.85], [200, 210, 260, 85]
    samples = glide(times, f0)
    noise = np.random.default_rng(0).normal(0, 0.1, len(samples)).astype(np.float32)
    track = measure_f0(Recording(np.pad(samples + noise, (0, 3200)), 16000))
    assert track.f0[72:84] == pytest.approx(np.interp(track.times[72:84], times, f0), rel=0.08)


def test_a_short_reply_in_a_rough_low_voice_has_f0():
    noise = np.random.default_rng(0).normal(0, 0.4, 6400).astype(np.float32)
    track = measure_f0(Recording(np.pad(voice(80, 0.4) + noise, 3200), 16000))
    assert track.voiced.sum() > 30
    assert track.voiced_f0 == pytest.approx(80, rel=0.1)


@pytest.mark.parametrize(("speed", "gain"), [(3, 1), (3, 0.03), (1, 0.03), (2, 30)])
def test_an_utterance_is_measured_alike_among_other_voices(speech, speed, gain):
    low = speech.recording.part(0, 3).samples
    other, gap = gain * low[::speed], np.zeros(8000, np.float32)
    joined = measure_f0(Recording(np.concatenate([low, gap, other, gap, low]), 16000)).f0
    for samples, first in ((low, 0), (other, 350)):
        alone = measure_f0(Recording(samples, 16000)).f0
        assert (alone > 0).mean() > 0.4
        kept = np.isclose(joined[first : first + len(alone)], alone, rtol=0.01)
        assert kept[alone > 0].mean() > 0.95


def test_the_voice_may_change_without_a_pause():
    syllable = np.pad(voice(420, 0.2, level=0.02), 800)
    samples = np.concatenate([voice(90, 8), np.tile(syllable, 14), voice(90, 8)])
    syllables = measure_f0(Recording(samples, 16000)).f0[800:1220].reshape(14, 30)
    assert np.allclose(syllables[1:-1, 8:22], 420, rtol=0.01)


def test_a_low_voice_may_put_in_a_word():
    samples = np.concatenate([voice(250, 2), voice(95, 0.35), voice(250, 2)])
    assert measure_f0(Recording(samples, 16000)).f0[204:231] == pytest.approx(95, rel=0.01)


def test_a_soft_high_ending_is_not_taken_for_silence():
    samples = glide([0, 1, 1.2, 1.3], [220, 220, 600, 600])
    samples *= np.interp(np.arange(len(samples)) / 16000, [1, 1.2], [1, 0.3])
    assert measure_f0(Recording(samples, 16000)).f0[122:128] == pytest.approx(600, rel=0.01)


def test_hum_in_a_long_pause_is_not_taken_for_a_quiet_speaker():
    samples = np.pad(voice(150, 1), (0, 6 * 16000)) + voice(100, 7, level=0.01)
    track = measure_f0(Recording(samples, 16000))
    assert not track.voiced[110:].any()
    assert track.missed == ()


@pytest.mark.parametrize("seconds", [1, 7])
def test_nor_is_a_whine_between_digital_silences(seconds):
    samples = np.concatenate([np.pad(voice(660, seconds, level=0.01), 16000), voice(150, 1)])
    assert measure_f0(Recording(samples, 16000)).voiced_f0.max() < 160


@pytest.mark.parametrize(("rate", "offset"), [(16000, 0.2), (22050, 0.05), (44100, 0.2)])
def test_digital_silence_after_speech_with_an_offset_has_no_f0(speech, rate, offset):
    samples = np.pad(speech.recording.samples + offset, (0, 35 * rate))
    track = measure_f0(Recording(samples, rate))
    assert track.voiced_times[-1] < len(speech.recording.samples) / rate + 0.1
    assert track.missed == ()


def test_a_delay_and_a_slight_change_of_speed_hardly_show(speech):
    late = measure_f0(Recording(np.pad(speech.recording.samples, (240, 0)), 16160))
    again = late.f0_at((speech.track.times + 0.015) / 1.01) / 1.01
    both = speech.track.voiced & (again > 0)
    assert both.sum() > 0.95 * speech.track.voiced.sum()
    assert np.percentile(abs(12 * np.log2(again[both] / speech.track.f0[both])), 90) < 0.15


def test_speech_outside_a_given_range_is_recorded_as_missed():
    samples = np.concatenate([voice(250, 1), voice(100, 0.5), voice(250, 1)])
    [stretch] = measure_f0(Recording(samples, 16000), PitchSettings(floor=180)).missed
    assert stretch == pytest.approx((1, 1.5), abs=0.04)


def test_a_long_recording_is_fetched_in_parts():
    whole, lengths = Recording(voice(120, 70, 8000), 8000), []

    class Parts:
        rate, duration = whole.rate, whole.duration

        def part(self, start, end):
            lengths.append(end - start)
            return whole.part(start, end)

    assert measure_f0(Parts()).f0[5:-5] == pytest.approx(120, rel=0.003)
    assert max(lengths) < 35


def test_the_candidates_of_a_stretch_hold_f0_and_its_half():
    recording = Recording(np.concatenate([voice(300, 3), voice(220, 1)]), 16000)
    found = f0_candidates(recording, 3.2, 3.5)
    assert found.times == pytest.approx(np.arange(320, 351) / 100)
    assert np.allclose(found.f0[:, :2], [220, 110], rtol=0.003)
    assert (found.strength[:, :2] > 0.98).all()
    assert not len(f0_candidates(recording, 5, 6).times)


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
    # Those tracks judge silence against a whole file's peak, so ours have more of the soft frames.
    assert both.sum() > 0.975 * (theirs > 0).sum()
    assert both.sum() > 0.95 * (ours > 0).sum()
    assert np.median(abs(12 * np.log2(ours[both] / theirs[both]))) < 0.05
