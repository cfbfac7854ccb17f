"""An item: a labelled stretch of a long recording, which is treated as an utterance of its own."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.model.labels import Label, Tier

# In seconds. A label that reaches less far than this into an item belongs to its neighbour.
_SLIVER = 0.02


@dataclass(frozen=True)
class Item:
    """An interval on the tier named `tier`. `start` and `end` are seconds of the recording."""

    tier: str
    start: float
    end: float
    label: str

    def overlap(self, other: "Item") -> float:
        """Return the time that both items cover, as a share of the time that either does."""
        shared = min(self.end, other.end) - max(self.start, other.start)
        return max(shared, 0.0) / (max(self.end, other.end) - min(self.start, other.start))

    def crop(self, tier: Tier) -> Tier:
        """Return what a tier has within the item. Labels that reach beyond it are cut short."""
        near = np.flatnonzero((tier.ends >= self.start) & (tier.starts <= self.end))
        labels = tuple(tier.labels[index] for index in near.tolist())
        return replace(tier, labels=labels if tier.is_points else self.crop_intervals(labels))

    def crop_intervals(self, labels: Iterable[Label]) -> tuple[Label, ...]:
        """Return the parts of some intervals that lie within the item."""
        kept = []
        for label in labels:
            part = Label(max(label.start, self.start), min(label.end, self.end), label.text)
            if not self._is_sliver(label, part.duration):
                kept.append(part)
        return tuple(kept)

    def extended(self, inner: Tier, outer: Tier) -> Tier:
        """Return one tier within the item, and another around it. A cut label is whole again."""
        if inner.is_points:
            around = [one for one in outer.labels if not self.start <= one.start <= self.end]
            labels = sorted([*self.crop(inner).labels, *around], key=lambda one: one.start)
            return replace(inner, labels=tuple(labels))
        labels = list(self.crop(inner).labels)
        before = [one for one in outer.labels if one.start < self.start]
        after = [one for one in outer.labels if one.end > self.end]
        if labels and before and before[-1].end > (first := labels[0]).start:
            cut = before.pop()
            if first.start > self.start or self._is_sliver(cut, cut.end - self.start):
                before.append(replace(cut, end=first.start))
            else:
                labels[0] = replace(first, start=cut.start)
        if labels and after and after[0].start < (last := labels[-1]).end:
            cut = after.pop(0)
            if last.end < self.end or self._is_sliver(cut, self.end - cut.start):
                after.insert(0, replace(cut, start=last.end))
            else:
                labels[-1] = replace(last, end=cut.end)
        return replace(inner, labels=tuple(dict.fromkeys([*before, *labels, *after])))

    @staticmethod
    def _is_sliver(label: Label, inside: float) -> bool:
        return inside < min(_SLIVER, label.duration / 2)


@dataclass(frozen=True)
class Former:
    """What an item that has been made shorter keeps, in case it is made longer again.

    `tiers` are its edited labels from `start` to `end`, the most that it has covered.
    `corrections` are the time and F0 of each corrected frame outside the present item.
    """

    start: float
    end: float
    tiers: tuple[Tier, ...]
    corrections: tuple[tuple[float, float], ...]
