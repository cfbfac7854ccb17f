"""The features that several methods share. A row maps their names to numbers or categories."""

import math
from collections.abc import Mapping

from fujiedit.annotation import roles
from fujiedit.annotation.label_finder import point_in, text_at, text_in
from fujiedit.annotation.notation import strength
from fujiedit.annotation.units import Group, Script, Syllable, Word
from fujiedit.prediction.learning.columns import Row, Value

# A point this close to a boundary belongs to the boundary.
_AT_BOUNDARY = 0.02
_LARGEST_NUMBER = 1e6


def further_features(script: Script, index: int) -> Row:
    """Return what the further tiers say of a group."""
    group = script.groups[index]
    row: Row = {}
    for name, tier in script.further.items():
        if tier.is_points:
            start, end = group.start + _AT_BOUNDARY, group.end - _AT_BOUNDARY
            since = script.groups[index - 1].end - _AT_BOUNDARY if index else -math.inf
            texts = {
                "before the group": point_in(tier, since, start),
                "in the group": point_in(tier, start, end),
            }
        else:
            texts = {
                "of the first word": text_at(tier, group.words[0].middle),
                "of the last word": text_at(tier, group.words[-1].middle),
                "at the accent": text_at(tier, group.nucleus.middle),
            }
        row |= {f"{name} {where}": as_value(text) for where, text in texts.items()}
    return row


def label_features(script: Script, unit: Syllable | Word, where: str) -> Row:
    """Return what the further tiers say of a syllable or a word."""
    return {
        f"{name} {where}": as_value(text_in(tier, unit.start, unit.end))
        for name, tier in script.further.items()
    }


def further_tiers_in(features: set[str], script: Script) -> set[str]:
    """Return the further tiers that any of these features may come from."""
    return {name for name in script.further if any(f"{name} " in feature for feature in features)}


def as_value(text: str) -> Value:
    """Return a label as a number if it is one, and else as a category."""
    try:
        number = float(text)
    except ValueError:
        return text or "none"
    return number if abs(number) < _LARGEST_NUMBER else text


def prefixed(prefix: str, row: Mapping[str, Value]) -> Row:
    """Return a row with a word before each name, as for the features of a neighbour."""
    return {f"{prefix} {name}": value for name, value in row.items()}


def sentence_type(script: Script, group: Group) -> str:
    """Return the type of a group's sentence, from its tier or else from its last mark."""
    own = script.sentences[group.sentence]
    first, last = script.groups[own[0]], script.groups[own[-1]]
    if tier := script.further.get(roles.SENTENCE_TYPE):
        span = (
            (first.start, last.end + _AT_BOUNDARY) if tier.is_points else (group.start, group.end)
        )
        if label := text_in(tier, *span):
            return label
    return {"?": "question", "!": "exclamation"}.get(last.words[-1].mark, "statement")


def is_question(script: Script, group: Group) -> bool:
    """Say whether a group's sentence asks something."""
    last = script.groups[script.sentences[group.sentence][-1]]
    kind = sentence_type(script, group).casefold()
    return last.words[-1].mark == "?" or kind.startswith(("q", "int", "?")) or "question" in kind


def focused_group(script: Script, sentence: range) -> int | None:
    """Return the index of the first group of a sentence that the focus tier marks."""
    if tier := script.further.get(roles.FOCUS):
        for index in sentence:
            texts = (text_in(tier, s.start, s.end) for s in script.groups[index].syllables)
            if any(strength(text) > 0 for text in texts):
                return index
    return None
