"""Light edits of label tiers, as pure functions. On a point tier, a boundary is a point."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fujiedit.errors import FujieditError
from fujiedit.model.label_doubts import doubts_after_edit
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

SHORTEST_LABEL = 0.002
# Real files have boundaries that do not quite meet. These move as one.
_SAME_TIME = 5e-4


def with_tier(utterance: Utterance, index: int, tier: Tier | None) -> Utterance:
    """Return the utterance with one tier exchanged, or removed if `tier` is None.

    The aligner's doubts about the labels that have changed are withdrawn.
    """
    tiers = utterance.tiers
    return replace(
        utterance,
        tiers=(*tiers[:index], *([tier] if tier else []), *tiers[index + 1 :]),
        label_doubts=doubts_after_edit(utterance.label_doubts, tiers[index], tier),
    )


def with_text(tier: Tier, index: int, text: str) -> Tier:
    """Return the tier with another text in one label."""
    labels = list(tier.labels)
    labels[index] = replace(labels[index], text=text)
    return replace(tier, labels=tuple(labels))


def has_boundary(tier: Tier, time: float) -> bool:
    """Say whether there is a boundary too close to a time for another."""
    return bool((abs(tier.boundaries - time) < SHORTEST_LABEL).any())


def with_boundary(tier: Tier, time: float, duration: float) -> Tier:
    """Add a boundary. The text of a label that is cut stays on the left."""
    if has_boundary(tier, time):
        raise FujieditError("There is a boundary here already.")
    labels, index = list(tier.labels), tier.index_at(time)
    if tier.is_points:
        labels.append(Label(time, time, ""))
    elif index is not None:
        cut = labels.pop(index)
        labels += [replace(cut, end=time), Label(time, cut.end, "")]
    else:
        start = max(tier.boundaries[tier.boundaries < time], default=0.0)
        end = min(tier.boundaries[tier.boundaries > time], default=duration)
        labels += [Label(float(a), float(b), "") for a, b in ((start, time), (time, end)) if a < b]
    return replace(tier, labels=tuple(sorted(labels, key=lambda label: label.start)))


def without_boundary(tier: Tier, time: float) -> Tier:
    """Remove a boundary, joining the labels on its two sides and their texts."""
    touching = _touching(tier, time)
    labels = list(tier.labels)
    if tier.is_points:
        del labels[touching[0]]
    elif len(touching) < 2:
        raise FujieditError("This boundary has a label on one side only.")
    else:
        joined = labels[touching[0] : touching[-1] + 1]
        text = " ".join(label.text for label in joined if label.text)
        labels[touching[0] : touching[-1] + 1] = [Label(joined[0].start, joined[-1].end, text)]
    return replace(tier, labels=tuple(labels))


def with_boundary_moved(tier: Tier, time: float, to: float) -> Tier:
    """Move a boundary as near to `to` as the boundaries on either side allow."""
    to = _within_room(tier, time, to)
    labels = list(tier.labels)
    for index in _touching(tier, time):
        label = labels[index]
        start, end = (to if abs(t - time) <= _SAME_TIME else t for t in (label.start, label.end))
        labels[index] = Label(start, end, label.text)
    return replace(tier, labels=tuple(labels))


def tiers_sharing(utterance: Utterance, time: float) -> list[int]:
    """Return the indices of the tiers that have a boundary or a point at a time."""
    return [index for index, tier in enumerate(utterance.tiers) if _touching(tier, time)]


def with_boundaries_moved(
    utterance: Utterance, indices: Sequence[int], time: float, to: float
) -> Utterance:
    """Move a boundary in several tiers to one time, as near to `to` as all of them allow."""
    for index in indices:
        to = _within_room(utterance.tiers[index], time, to)
    for index in indices:
        moved = with_boundary_moved(utterance.tiers[index], time, to)
        utterance = with_tier(utterance, index, moved)
    return utterance


def _within_room(tier: Tier, time: float, to: float) -> float:
    before = tier.boundaries[tier.boundaries < time - _SAME_TIME].max(initial=-math.inf)
    after = tier.boundaries[tier.boundaries > time + _SAME_TIME].min(initial=math.inf)
    earliest, latest = min(before + SHORTEST_LABEL, time), max(after - SHORTEST_LABEL, time)
    return float(min(max(to, earliest), latest))


def _touching(tier: Tier, time: float) -> list[int]:
    touches = (abs(tier.starts - time) <= _SAME_TIME) | (abs(tier.ends - time) <= _SAME_TIME)
    return [int(index) for index in touches.nonzero()[0]]
