"""The three tiers that aligning makes, among an utterance's others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fujiedit.annotation.links import with_labels
from fujiedit.formats.labels.tiers import without_gaps
from fujiedit.model.label_doubts import ALIGNED_TIERS
from fujiedit.model.labels import Label, Tier, find_tier
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class AlignedLabels:
    """The labels of the three tiers, without pauses, and the doubts about them."""

    words: tuple[Label, ...] = ()
    syllables: tuple[Label, ...] = ()
    phones: tuple[Label, ...] = ()
    doubts: tuple[Label, ...] = ()

    def __add__(self, later: "AlignedLabels") -> "AlignedLabels":
        return AlignedLabels(
            self.words + later.words,
            self.syllables + later.syllables,
            self.phones + later.phones,
            self.doubts + later.doubts,
        )


def tiers_in_the_way(tiers: Sequence[Tier]) -> list[Tier]:
    """Return the tiers whose labels aligning would replace."""
    return [
        tier
        for tier in tiers
        if tier.name.casefold() in ALIGNED_TIERS and any(label.text for label in tier.labels)
    ]


def aligned_tiers(tiers: Sequence[Tier]) -> tuple[Tier, Tier, Tier] | None:
    """Return the tiers of words, syllables and phones, if all three are there."""
    intervals = [tier for tier in tiers if not tier.is_points]
    words, syllables, phones = (find_tier(intervals, name) for name in ALIGNED_TIERS)
    return (words, syllables, phones) if words and syllables and phones else None


def with_aligned_labels(
    utterance: Utterance, labels: AlignedLabels, start: float, end: float
) -> Utterance:
    """Put the three tiers first, with empty intervals for the pauses."""
    made = (
        Tier(name, tuple(without_gaps(Tier(name, spoken), start, end)))
        for name, spoken in zip(
            ALIGNED_TIERS, (labels.words, labels.syllables, labels.phones), strict=True
        )
    )
    others = (tier for tier in utterance.tiers if tier.name.casefold() not in ALIGNED_TIERS)
    return replace(with_labels(utterance, (*made, *others)), label_doubts=labels.doubts)
