import numpy as np
import pytest

from fujiedit.extraction.search.kalman import BASE, SLOTS, FilterBank
from fujiedit.extraction.search.priors import INTONATION


def test_the_same_f0_costs_the_same_however_long_the_speech_has_gone_on():
    """The unit of the drift shrinks with every step, and must be renewed without a trace."""
    filters, responses = FilterBank(INTONATION, 0.0, 1), np.zeros((SLOTS, 1), np.float32)
    responses[BASE] = 1
    values = np.tile(np.random.default_rng(0).normal(0, 0.02, 37), 30).astype(np.float32)
    jitter = np.array([3e-4], np.float32)
    costs = [filters.observe(responses, value[None], jitter)[0] for value in values]
    rounds = np.reshape(costs, (30, 37))
    assert np.ptp(rounds[1]) > 0.5
    assert rounds[2:] == pytest.approx(np.tile(rounds[1], (28, 1)), abs=1e-3)
