import pickle

import numpy as np
import pytest

from fujiedit.errors import FujieditError
from fujiedit.model.octaves import OctaveSuspect, octave_suspects
from fujiedit.model.recording import Recording
from fujiedit.model.settings import updated
from fujiedit.model.spectrum import Envelope, spectrogram
from fujiedit.model.track import F0Track, PitchSettings

TIMES = np.arange(300) / 100


def test_a_list_of_voiced_points_keeps_its_pauses():
    track = F0Track.from_frames([0.103, 0.113, 0.123, 0.503, 0.513], [100, 110, 120, 200, 210])
    assert track.f0_at(np.array([0, 0.1, 0.108, 0.3, 0.5, 0.6])) == pytest.approx(
        [0, 100, 105, 0, 200, 0]
    )
    even = track.evenly_spaced()
    assert (len(even.times), even.times[0]) == (42, 0.103)
    assert even.voiced_f0 == pytest.approx(track.f0)


def test_corrections_overlay_the_measurement_and_survive_a_new_one():
    track = F0Track.from_frames(TIMES, np.full(300, 200.0))
    mended = track.with_corrections(np.array([5, 6]), np.array([100.0, 0.0]))
    assert mended.f0[4:8].tolist() == [200, 100, 0, 200]
    assert mended.with_corrections(np.array([5, 6]), np.nan) == track != mended
    again = F0Track.from_frames(TIMES + 0.003, np.full(300, 190.0)).with_corrections_of(mended)
    assert again.f0[4:8].tolist() == [190, 100, 0, 190]


def test_octave_errors_are_suspected_and_a_wide_glide_is_not():
    f0 = 150 * 2 ** (0.5 * np.sin(3 * TIMES))
    assert octave_suspects(F0Track.from_frames(TIMES, f0)) == []
    f0[100:110] *= 2
    f0[210:215] /= 2
    assert octave_suspects(F0Track.from_frames(TIMES, f0)) == [
        OctaveSuspect(1.0, 1.09, 0.5),
        OctaveSuspect(2.1, 2.14, 2.0),
    ]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"floor": 5}, "from 30 to 600"), ({"floor": "low"}, "number"), ({"flor": 60}, "no setting")],
)
def test_settings_are_checked(changes, cause):
    with pytest.raises(FujieditError, match=cause):
        updated(PitchSettings(), changes)


@pytest.mark.parametrize("view", [(-1, 61), (29, 31), (29.99, 30.01)])
def test_the_envelope_shows_a_single_click_at_any_zoom(view):
    samples = np.zeros(60 * 16000, np.float32)
    samples[30 * 16000] = 0.5
    times, values = Envelope(Recording(samples, 16000)).trace(*view, 1000)
    assert values.max() == 0.5
    assert times[values.argmax()] == pytest.approx(30, abs=np.ptp(view) / 1000)
    assert len(times) < 3000


def test_the_spectrogram_peaks_at_a_tone():
    tone = Recording(np.sin(2 * np.pi * 220 * np.arange(16000) / 16000).astype(np.float32), 16000)
    frequencies = np.arange(100.0, 400, 5)
    levels = spectrogram(tone, np.array([-1, 0.5]), frequencies, 0.05)
    assert frequencies[levels[:, 1].argmax()] == 220
    assert levels[:, 0].max() < -100


def test_a_track_from_a_worker_is_equal_and_shares_its_measurement_with_its_corrections():
    track = F0Track.from_frames(TIMES, np.full(300, 200.0)).with_corrections(np.array([3]), 90.0)
    received = pickle.loads(pickle.dumps(track))
    mended = received.with_corrections(np.array([3]), 95.0)
    assert received == track != mended and mended.shares_measurement(received)
