import numpy as np
import pytest

from fujiedit.extraction.momel import MomelSettings, momel_targets, quadratic_spline
from fujiedit.extraction.smoothing import (
    CleaningSettings,
    bridged,
    low_pass,
    piecewise_cubic,
    reliable_frames,
    stretches,
)
from fujiedit.model.track import F0Track

TIMES = np.arange(300) / 100


def test_momel_finds_the_targets_of_a_spline_despite_dips_and_glitches():
    times, values = (
        np.array([0, 0.5, 1.1, 1.6, 2.3, 2.99]),
        np.array([120, 180, 110, 200, 130, 170]),
    )
    f0 = quadratic_spline(TIMES, times, values.astype(float))
    f0[48:52] *= 0.85
    f0[160] *= 1.5
    f0[185:193] = 0
    found_times, found = momel_targets(F0Track.from_frames(TIMES, f0), MomelSettings())
    assert found_times == pytest.approx(times, abs=0.03)
    assert found == pytest.approx(values, rel=0.02)


def test_the_spline_is_flat_at_targets_and_halfway_between_them():
    at = np.array([-1, 0, 0.25, 0.5, 0.75, 1, 2])
    spline = quadratic_spline(at, np.array([0.0, 1.0]), np.array([100.0, 180.0]))
    assert spline == pytest.approx([100, 100, 110, 140, 170, 180, 180])


def test_cleaning_drops_octave_errors_and_steep_edges_but_keeps_a_high_peak():
    f0 = 100 * 2 ** np.exp(-(((TIMES - 2) / 0.12) ** 2))
    f0[50:54] *= 2
    f0[100:110] = 0
    f0[110:112] = 125, 112
    track = F0Track.from_frames(TIMES, f0)
    dropped = track.voiced & ~reliable_frames(track, CleaningSettings())
    assert np.flatnonzero(dropped).tolist() == [50, 51, 52, 53, 110, 111]


def test_pauses_are_bridged_by_straight_lines():
    voiced = (TIMES < 1) | (TIMES >= 1.6)
    track = F0Track.from_frames(TIMES, (150 + 40 * np.sin(7 * TIMES)) * voiced)
    assert stretches(voiced, 0.4).tolist() == [[0, 100], [160, 300]]
    assert stretches(voiced, 0.6).tolist() == [[0, 300]]
    smooth = piecewise_cubic(bridged(track, voiced, pause=0.4), voiced, piece=0.2, pause=0.4)
    assert np.diff(smooth[99:161], 2) == pytest.approx(0, abs=1e-12)
    assert smooth[voiced] == pytest.approx(track.voiced_log_f0, abs=0.005)


@pytest.mark.parametrize(("frequency", "gain"), [(0.1, 1.0), (0.5, 0.5), (2.0, 0.0)])
def test_the_filter_splits_at_its_frequency_without_delay(frequency, gain):
    wave = np.sin(2 * np.pi * frequency * np.arange(4000) / 100)
    assert low_pass(wave, 0.5)[1000:3000] == pytest.approx(gain * wave[1000:3000], abs=0.01)
