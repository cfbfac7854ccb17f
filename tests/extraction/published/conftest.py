import numpy as np
import pytest

from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance


@pytest.fixture(scope="session")
def speak():
    """Make an utterance whose F0 is a model's contour, voiced in the given spans."""

    def speak(parameters, *spans, words=()):
        times = np.arange(round(100 * spans[-1][1]) + 20) / 100
        voiced = np.any([(times >= start) & (times <= end) for start, end in spans], axis=0)
        tiers = (Tier("words", tuple(Label(*word) for word in words)),) if words else ()
        return Utterance(
            "u", F0Track.from_frames(times, contour(parameters, times) * voiced), tiers
        )

    return speak


@pytest.fixture(scope="session")
def truth():
    return Parameters(
        100.0,
        (PhraseCommand(-0.02, 0.5), PhraseCommand(2.48, 0.4)),
        (
            AccentCommand(0.5, 0.8, 0.4),
            AccentCommand(1.3, 1.6, 0.3),
            AccentCommand(3.0, 3.3, 0.45),
            AccentCommand(3.8, 4.1, 0.25),
        ),
    )


@pytest.fixture(scope="session")
def spoken(speak, truth):
    """Two sentences of two words each, with a pause between them and two voiceless consonants."""
    words = [(0.3, 1.1, "one"), (1.1, 2.0, "two."), (2.8, 3.6, "three"), (3.6, 4.6, "four.")]
    return speak(truth, (0.3, 1.05), (1.12, 2.0), (2.8, 3.55), (3.62, 4.6), words=words)
