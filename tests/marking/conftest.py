import pytest

from fujiedit.annotation.pauses import spoken
from fujiedit.marking.marks import MarkingSettings, mark
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.labels import Label, Tier
from fujiedit.model.settings import updated


@pytest.fixture(scope="session")
def words():
    """Seven words, of which b is short, with a pause after d and a long one after e."""
    times = [0.2, 0.55, 0.7, 1.05, 1.4, 1.7, 2.3, 3.1, 3.45, 3.8]
    texts = ["a", "b", "c", "d", "sil", "e", "", "f", "g"]
    return Tier("words", tuple(map(Label, times, times[1:], texts)))


@pytest.fixture(scope="session")
def marked(words):
    """Return the accents, or else the breaks, that commands give: a symbol by word."""

    def marked(rules, *, accents=(), phrases=(), **thresholds):
        parameters = Parameters(
            100.0,
            tuple(PhraseCommand(*phrase) for phrase in phrases),
            tuple(AccentCommand(*accent) for accent in accents),
        )
        settings = updated(MarkingSettings(), {"rules": rules, rules: thresholds})
        marks = mark(parameters, words, settings)
        levels, symbol = (marks.accents, "a") if accents else (marks.breaks, "s")
        return {w.text: symbol * n for w, n in zip(spoken(words), levels, strict=True) if n}

    return marked
