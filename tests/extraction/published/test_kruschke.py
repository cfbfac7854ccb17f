from dataclasses import replace

import numpy as np
import pytest

from fujiedit.extraction.kruschke import wavelet_transform
from fujiedit.extraction.presets import with_changes
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings


def test_the_transform_peaks_at_a_pedestal_with_its_height_whatever_the_slope_below():
    times, scales = np.arange(400) / 100, np.array([0.05, 0.1, 0.15, 0.2, 0.3])
    contour = 0.4 * (abs(times - 2) < 0.151) - 0.1 * times
    transform = wavelet_transform(contour, scales, mirrored=True)
    assert np.unravel_index(transform.argmax(), transform.shape) == (2, 200)
    assert transform.max() == pytest.approx(0.4, abs=0.01)


def test_time_constants_are_estimated(speak, truth):
    slower = replace(
        truth,
        phrases=tuple(replace(phrase, alpha=2.8) for phrase in truth.phrases),
        accents=tuple(replace(accent, beta=15.0) for accent in truth.accents),
    )
    found = extract(speak(slower, (0.1, 2.1), (2.6, 4.8)), Settings(method="kruschke"))
    assert (found.alpha, found.beta) == pytest.approx((2.8, 15.0), rel=0.1)


def test_each_command_gets_its_own_time_constant(speak, truth):
    alphas, betas = [1.7, 2.8], [13.0, 26.0, 24.0, 14.0]
    varied = replace(
        truth,
        phrases=tuple(replace(p, alpha=a) for p, a in zip(truth.phrases, alphas, strict=True)),
        accents=tuple(replace(a, beta=b) for a, b in zip(truth.accents, betas, strict=True)),
    )
    utterance, settings = speak(varied, (0.1, 2.1), (2.6, 4.8)), Settings(method="kruschke")
    found = extract(utterance, settings)
    assert found.phrase_table[:, 2] == pytest.approx(alphas, rel=0.15)
    # The smoothing slows the quick responses down.
    assert found.accent_table[:, 3] == pytest.approx(betas, rel=0.3)
    assert found.accent_table[[0, 3], 3].max() + 3 < found.accent_table[[1, 2], 3].min()
    shared = extract(utterance, with_changes(settings, {"kruschke": {"own_time_constants": False}}))
    assert len({accent.beta for accent in shared.accents}) == 1
