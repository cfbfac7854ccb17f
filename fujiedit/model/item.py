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
            if part.duration >= min(_SLIVER, label.duration / 2):
                kept.append(part)
        return tuple(kept)
