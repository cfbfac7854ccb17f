"""Marks against a reference, by formulas 2 and 3 of Hussein and Hoffmann."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from fujiedit.annotation.accents import heard_accents
from fujiedit.annotation.notation import break_level
from fujiedit.annotation.pauses import spoken
from fujiedit.marking.levels import Level
from fujiedit.model.arrays import nearest
from fujiedit.model.labels import Tier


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
    levels = [Level.NONE] * len(words.labels)
    for label in heard_accents(reference):
        middle = (label.start + label.end) / 2
        index = int(np.maximum(words.starts - middle, middle - words.ends).argmin())
        level = Level.MAJOR if label.text.strip() == "aa" else Level.MINOR
        levels[index] = max(levels[index], level)
    return levels


def reference_breaks(reference: Tier, words: Tier) -> list[Level]:
    """Return the break before each word by a tier of points, or of intervals that end at breaks."""
    edges = np.maximum.accumulate(np.column_stack([words.starts, words.ends]).ravel())
    levels = [Level.NONE] * (len(words.labels) + 1)
    for label in spoken(reference):
        index = (int(nearest(edges, label.end)) + 1) // 2
        levels[index] = max(levels[index], Level(break_level(label.text)))
    return levels[:-1]
