"""What a tier says at a time or of a span."""

from bisect import bisect_left
from collections.abc import Sequence

from fujiedit.model.labels import Label, Tier


def text_at(tier: Tier, time: float) -> str:
    """Return the label of the interval that holds a time, or "" if there is none."""
    index = tier.index_at(time)
    return "" if index is None else tier.labels[index].text.strip()


def point_in(tier: Tier, start: float, end: float) -> str:
    """Return the label of the first point from `start` up to `end`, or "" if there is none."""
    index = int(tier.starts.searchsorted(start))
    return tier.labels[index].text.strip() if (tier.starts[index : index + 1] < end).any() else ""


def text_in(tier: Tier, start: float, end: float) -> str:
    """Return what a tier of either kind says of a span."""
    return point_in(tier, start, end) if tier.is_points else text_at(tier, (start + end) / 2)


def within(spans: Sequence[Label], labels: Sequence[Label]) -> list[tuple[Label, ...]]:
    """Return for each span the labels whose middle it holds."""
    middles = [(label.start + label.end) / 2 for label in labels]
    return [
        tuple(labels[bisect_left(middles, span.start) : bisect_left(middles, span.end)])
        for span in spans
    ]
