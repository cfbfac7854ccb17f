"""What is said of words: by the user in statements, and by Auto PAC in probabilities."""

from dataclasses import dataclass
from typing import Literal

Mark = Literal["accent", "boundary", "phrase"]
MARKS: tuple[Mark, ...] = ("phrase", "accent", "boundary")
_WORDING = {"accent": "accent on", "boundary": "boundary rise on", "phrase": "phrase from"}


@dataclass(frozen=True)
class Statement:
    """That the word from `start` to `end` has a `mark`, or lacks it. Every later fit keeps to it.

    The marks are an accent, a boundary rise at the word's end, and the start of a phrase.
    """

    mark: Mark
    start: float
    end: float
    holds: bool


@dataclass(frozen=True)
class WordChances:
    """How probable it is that a labeller would accent a word, and start a phrase with it."""

    start: float
    end: float
    accent: float
    phrase: float


def describe_mark(mark: Mark, holds: bool, word: str) -> str:
    """Return a phrase such as "no accent on “being”"."""
    return f"{'' if holds else 'no '}{_WORDING[mark]} {word}"
