"""A recording with several items, for the tests of the collection and of the window."""

import numpy as np
import pytest

from fujiedit.formats.audio import write_wav
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.recording import Recording

RATE, SECONDS = 8000, 40
# Start, Fb and label. Each item lasts 2 s, and has accent commands 0.3 s and 1.2 s into it.
ITEMS = [(1.0, 100.0, "yes"), (20.503, 150.0, "no, thanks"), (37.0, 200.0, "yes")]


def write_item_labels(path, items=ITEMS):
    spans = Tier("items", tuple(Label(start, start + 2, text) for start, _, text in items))
    words = [Label(s + n, s + n + 1, f"w{n}") for s, _, _ in ITEMS for n in (0, 1)]
    write_textgrid(path, (spans, Tier("words", tuple(words))), duration=SECONDS)


@pytest.fixture
def talk(tmp_path):
    """The path of in/talk.wav, which has ITEMS on the tier `items` of its TextGrid."""
    samples = np.random.default_rng(0).normal(0, 1e-3, RATE * SECONDS)
    accents = (AccentCommand(0.3, 0.6, 0.4), AccentCommand(1.2, 1.5, 0.3))
    for start, base, _ in ITEMS:
        f0 = contour(
            Parameters(base, (PhraseCommand(-0.2, 0.4),), accents), np.arange(2 * RATE) / RATE
        )
        first = round(start * RATE)
        samples[first : first + len(f0)] += 0.3 * np.sin(2 * np.pi * np.cumsum(f0) / RATE)
    (tmp_path / "in").mkdir()
    write_wav(tmp_path / "in/talk.wav", Recording(samples.astype(np.float32), RATE))
    write_item_labels(tmp_path / "in/talk.TextGrid")
    return tmp_path / "in/talk.wav"
