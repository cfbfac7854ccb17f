"""Accent groups, their accent positions and the sentence types, as the labels give them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fujiedit.errors import FujieditError
from fujiedit.model.labels import Label, Tier, find_tier
from fujiedit.model.words import word_tier

_GROUP_TIERS = ("accent groups", "accent_groups", "accent-groups", "groups", "AG")
_NUMBER = re.compile(r"(\d+)\W*$")
# An apostrophe marks stress only where a syllable starts, unlike the one in "don't".
_STRESS_MARK = re.compile(r"ˈ|(?<![^\s.-])'")
_VOWEL_WITH_STRESS = re.compile(r"[A-Z]{2}([012])")
_SENTENCE_END = re.compile(r"[.!?。！？]\W*$")
_QUESTION_END = re.compile(r"[?？]\W*$")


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
    """
    tier = None if tier_name else find_tier(tiers, *_GROUP_TIERS)
    tier = tier or word_tier(tiers, name=tier_name, text=text)
    if tier is None or tier.is_points or not tier.spoken:
        raise FujieditError(
            "autofuji needs labels: an interval tier of accent groups, or else of words"
        )
    labels = tier.spoken
    sentences, groups = [], []
    for label, following in zip(labels, [*labels[1:], None], strict=True):
        groups.append(AccentGroup(label.start, label.end, _has_late_accent(label, tiers)))
        if (
            not following
            or following.start - label.end >= pause
            or _SENTENCE_END.search(label.text)
        ):
            endings = [label.text] if following else [label.text, text]
            sentences.append(Sentence(tuple(groups), any(map(_QUESTION_END.search, endings))))
            groups = []
    return sentences


def _has_late_accent(group: Label, tiers: Sequence[Tier]) -> bool:
    if number := _NUMBER.search(group.text):
        return int(number[1]) > 1
    if mark := _STRESS_MARK.search(group.text):
        return any(map(str.isalpha, group.text[: mark.start()]))
    syllables = _texts_within(find_tier(tiers, "syllables", "syllable"), group)
    stressed = [bool(_STRESS_MARK.search(syllable)) for syllable in syllables]
    if not any(stressed):
        phones = _texts_within(find_tier(tiers, "phones", "phone"), group)
        stressed = [vowel[1] == "1" for vowel in map(_VOWEL_WITH_STRESS.fullmatch, phones) if vowel]
    return any(stressed) and not stressed[0]


def _texts_within(tier: Tier | None, group: Label) -> list[str]:
    if tier is None:
        return []
    near = tier.labels[tier.ends.searchsorted(group.start) : tier.starts.searchsorted(group.end)]
    return [
        label.text for label in near if group.start <= (label.start + label.end) / 2 < group.end
    ]
