"""Accent groups, their accent positions and the sentence types, as the labels give them."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from fujiedit.annotation import notation, roles
from fujiedit.annotation.label_finder import text_in
from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.punctuation import SENTENCE_ENDS, closing_mark
from fujiedit.annotation.script import read_script, read_tiers_by_role
from fujiedit.annotation.units import Syllable
from fujiedit.model.labels import Label, Tier


@dataclass(frozen=True)
class AccentGroup:
    """A group's span in seconds, and whether its accent is known to follow the first syllable."""

    start: float
    end: float
    has_late_accent: bool


@dataclass(frozen=True)
class Sentence:
    groups: tuple[AccentGroup, ...]
    is_question: bool

    @property
    def start(self) -> float:
        return self.groups[0].start

    @property
    def end(self) -> float:
        return self.groups[-1].end


def read_sentences(
    tiers: Sequence[Tier], *, tier_name: str, text: str, pause: float
) -> list[Sentence]:
    """Return the sentences, which end at closing punctuation or a pause of `pause` seconds.

    The groups are the labels of the named tier, else of a tier of accent groups, else the words.
    A sentence is a question if its last label ends with "?"; the last one also if `text` does.
    Without such labels there are no sentences.
    """
    found = read_tiers_by_role(tiers, text, words_tier=tier_name)
    tier = (None if tier_name else found.get(roles.GROUPS)) or found.get(roles.WORDS)
    labels = [label for label in spoken(tier) if label.duration > 0] if tier else []
    if not labels:
        return []
    words = read_script(tiers, text, words_tier=tier_name).words
    syllables = [syllable for word in words for syllable in word.syllables]
    sentences, groups = [], []
    for label, following in zip(labels, [*labels[1:], None], strict=True):
        is_late = _has_late_accent(label, syllables, found.get(roles.ACCENT_TYPE))
        groups.append(AccentGroup(label.start, label.end, is_late))
        marks = {closing_mark(label.text), "" if following else closing_mark(text)}
        if not following or following.start - label.end >= pause or marks & SENTENCE_ENDS:
            sentences.append(Sentence(tuple(groups), "?" in marks))
            groups = []
    return sentences


def _has_late_accent(group: Label, syllables: Sequence[Syllable], types: Tier | None) -> bool:
    for text in (group.text, text_in(types, group.start, group.end) if types else ""):
        if (is_late := notation.has_late_accent(text)) is not None:
            return is_late
    first, stop = (
        bisect_left(syllables, time, key=lambda syllable: syllable.middle)
        for time in (group.start, group.end)
    )
    stressed = [syllable.stressed for syllable in syllables[first:stop]]
    return any(stressed) and not stressed[0]
