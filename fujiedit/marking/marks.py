"""Accents and breaks for the words of an utterance, as tiers and as a sentence."""

from dataclasses import dataclass

from fujiedit.annotation.pauses import without_pauses
from fujiedit.errors import FujieditError
from fujiedit.marking.default_rules import DefaultSettings, default_marks
from fujiedit.marking.levels import ACCENT_SYMBOLS, BREAK_SYMBOLS, Level
from fujiedit.marking.paper_rules import PaperSettings, paper_accents, paper_breaks
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Label, Tier
from fujiedit.model.settings import setting

RULES = ("default", "paper")


@dataclass(frozen=True)
class MarkingSettings:
    """Which rules mark, and the thresholds of both sets."""

    rules: str = setting(
        "default", "Rules", "The fit's own reading, or Hussein and Hoffmann's rules", choices=RULES
    )
    tier: str = setting("", "Word tier", "Found by its name or from the phones, if empty")
    default: DefaultSettings = setting(DefaultSettings(), "Default rules")
    paper: PaperSettings = setting(PaperSettings(), "The paper's rules")


_DEFAULTS = MarkingSettings()


@dataclass(frozen=True)
class Marks:
    """The spoken words, the level of each one's accent, and that of the break before it."""

    words: Tier
    accents: tuple[Level, ...]
    breaks: tuple[Level, ...]

    @property
    def tiers(self) -> tuple[Tier, Tier]:
        """The interval tier `accents`, and the point tier `breaks` with a phrase's start."""
        words = self.words.labels
        accents = tuple(
            Label(word.start, word.end, ACCENT_SYMBOLS[level])
            for word, level in zip(words, self.accents, strict=True)
        )
        breaks = tuple(
            Label(word.start, word.start, BREAK_SYMBOLS[level])
            for word, level in zip(words, self.breaks, strict=True)
            if level
        )
        return Tier("accents", accents), Tier("breaks", breaks, is_points=True)

    @property
    def sentence(self) -> str:
        """The words as the paper prints them: breaks before a phrase, accents after a word."""
        parts = []
        for word, accent, pause in zip(self.words.labels, self.accents, self.breaks, strict=True):
            parts += [f"<{BREAK_SYMBOLS[pause]}>"] if pause else []
            parts += word.text.split()
            parts += [f"<{ACCENT_SYMBOLS[accent]}>"] if accent else []
        return " ".join(parts)


def mark(parameters: Parameters, words: Tier, settings: MarkingSettings = _DEFAULTS) -> Marks:
    """Mark accents and breaks from the commands, their links and the words' times."""
    spoken = without_pauses(words)
    if not spoken.labels:
        raise FujieditError(f"the tier '{words.name}' has no words")
    if settings.rules == "paper":
        accents = paper_accents(parameters, spoken, settings.paper)
        breaks = paper_breaks(parameters, spoken, settings.paper)
    else:
        accents, breaks = default_marks(parameters, spoken, settings.default)
    return Marks(spoken, tuple(accents), tuple(breaks))
