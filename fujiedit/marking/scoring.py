"""Marks against a reference, by formulas 2 and 3 of Hussein and Hoffmann."""

import re
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from fujiedit.marking.levels import Level
from fujiedit.model.arrays import nearest
from fujiedit.model.labels import Label, Tier

_UNMARKED = frozenset({"0", "-", "no", "none", "false", "plain", "unaccented", "w", "weak"})
_TOBI_TONE = re.compile(r"[HL][*%-]|%[HL]")


@dataclass(frozen=True)
class Score:
    """The counts of the paper's tables. Scores add up over utterances."""

    correct: int = 0
    substituted: int = 0
    deleted: int = 0
    inserted: int = 0

    def __add__(self, other: "Score") -> "Score":
        return Score(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def reference(self) -> int:
        return self.correct + self.substituted + self.deleted

    @property
    def success_rate(self) -> float:
        """SR in per cent; NaN if the reference has no marks."""
        return 100 * self.correct / (self.reference or np.nan)

    @property
    def accuracy(self) -> float:
        """ACC in per cent, which insertions can take below zero."""
        return 100 * (self.correct - self.inserted) / (self.reference or np.nan)


def score(found: Sequence[Level], reference: Sequence[Level], level: Level | None = None) -> Score:
    """Count the marks of one level, or with None those of both as if they were one."""
    ours, theirs = np.array(found), np.array(reference)
    if level is None:
        ours, theirs, level = ours > 0, theirs > 0, Level.MINOR
    wanted = theirs == level
    correct, deleted = wanted & (ours == level), wanted & (ours == 0)
    counts = correct, wanted & ~correct & ~deleted, deleted, (ours == level) & (theirs == 0)
    return Score(*(int(count.sum()) for count in counts))


def score_breaks(
    found: Sequence[Level], reference: Sequence[Level], level: Level | None = None
) -> Score:
    """Count the breaks between words. That an utterance starts a phrase is no finding."""
    return score(found[1:], reference[1:], level)


def reference_accents(reference: Tier, words: Tier) -> list[Level]:
    """Return each word's accent by a tier of points or intervals, which go by their middles.

    Of ToBI tones, those with a star count. In any other tier `aa` is a major accent, and every
    other label a minor one, but for pauses and such words as `plain`, `W` or `0`.
    """
    labels = _marked(reference)
    if _is_tobi(labels):
        labels = [label for label in labels if "*" in label.text]
    levels = [Level.NONE] * len(words.labels)
    for label in labels:
        middle = (label.start + label.end) / 2
        index = int(np.maximum(words.starts - middle, middle - words.ends).argmin())
        level = Level.MAJOR if label.text.strip() == "aa" else Level.MINOR
        levels[index] = max(levels[index], level)
    return levels


def reference_breaks(reference: Tier, words: Tier) -> list[Level]:
    """Return the break before each word by a tier of points, or of intervals that end at breaks.

    Major are `ss`, ToBI's boundary tones (%) and its break index 4. Pitch accents and lower
    indices than 3 are no breaks. Every other label is a minor one.
    """
    edges = np.maximum.accumulate(np.column_stack([words.starts, words.ends]).ravel())
    levels = [Level.NONE] * (len(words.labels) + 1)
    for label in _marked(reference):
        index = (int(nearest(edges, label.end)) + 1) // 2
        levels[index] = max(levels[index], _break_level(label.text.strip()))
    return levels[:-1]


def _break_level(text: str) -> Level:
    if text == "ss" or "%" in text or text.startswith("4"):
        return Level.MAJOR
    is_accent = "*" in text and not text.endswith("-")
    return Level.NONE if is_accent or text[0] in "012" else Level.MINOR


def _marked(tier: Tier) -> list[Label]:
    return [label for label in tier.spoken if label.text.strip().lower() not in _UNMARKED]


def _is_tobi(labels: Sequence[Label]) -> bool:
    return any(_TOBI_TONE.search(label.text) for label in labels)
