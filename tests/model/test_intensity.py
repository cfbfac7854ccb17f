import numpy as np
import parselmouth
import pytest

from fujiedit.model.recording import Recording
from fujiedit.model.spectrum import intensity


def test_intensity_agrees_with_praat(speech):
    recording = speech.recording
    praat = parselmouth.Sound(recording.samples.astype(float), recording.rate).to_intensity(75)
    ours = np.interp(praat.xs(), *intensity(recording))
    assert np.percentile(abs(ours - praat.values[0]), 90) < 1


def test_an_item_keeps_its_times_and_an_offset_is_silent():
    times, levels = intensity(Recording(np.full(800, 0.25, np.float32), 8000, first=16000))
    assert (times[0], levels.max()) == pytest.approx((2.0025, 0))
