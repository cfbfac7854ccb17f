from dataclasses import replace

import numpy as np
import pytest

from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance, Version


@pytest.fixture
def sentence():
    """The commands of two phrases with five accents, over four seconds."""
    accents = [
        (0.3, 0.55, 0.4),
        (0.95, 1.2, 0.3),
        (1.55, 1.75, 0.25),
        (2.5, 2.85, 0.45),
        (3.25, 3.45, 0.3),
    ]
    phrases = (PhraseCommand(-0.2, 0.45), PhraseCommand(2.0, 0.35))
    return Parameters(110.0, phrases, [AccentCommand(*row) for row in accents])


@pytest.fixture
def speak():
    """Turn commands into an utterance with jitter and voiceless consonants."""

    def spoken(truth, *, seconds=4.0, tiers=(), given=None, spoil=None):
        times = np.arange(round(seconds * 100)) / 100
        f0 = contour(truth, times) * np.exp(np.random.default_rng(1).normal(0, 0.01, len(times)))
        f0[(times < 0.1) | (times % 0.37 < 0.06)] = 0.0
        if spoil:
            spoil(times, f0)
        utterance = Utterance("test", F0Track.from_frames(times, f0), tuple(tiers))
        return replace(utterance, versions=(Version("mine", given),)) if given else utterance

    return spoken


@pytest.fixture
def assert_recovered():
    def check(found, truth):
        assert (len(found.phrases), len(found.accents)) == (len(truth.phrases), len(truth.accents))
        np.testing.assert_allclose(found.phrase_table[:, :2], truth.phrase_table[:, :2], atol=0.1)
        np.testing.assert_allclose(found.accent_table[:, :3], truth.accent_table[:, :3], atol=0.06)
        assert found.base_frequency == pytest.approx(truth.base_frequency, rel=0.04)

    return check
