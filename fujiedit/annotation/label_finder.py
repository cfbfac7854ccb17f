"""Which label of any tier goes with a command, given the word that it is linked to."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.annotation.pauses import without_pauses
from fujiedit.model.arrays import Integers
from fujiedit.model.commands import AccentCommand, Command, Link
from fujiedit.model.editing import span_of
from fujiedit.model.labels import Label, Tier


class LabelFinder:
    """Finds commands' labels on one tier. Pauses are never a command's label."""

    def __init__(self, tier: Tier) -> None:
        self._tier = without_pauses(tier)
        self._middles = (self._tier.starts + self._tier.ends) / 2

    def label_of(self, command: Command) -> Label | None:
        """Return the label that an accent command overlaps most, or else lies closest to.

        A phrase command comes before its speech, so it gets the first interval that is mostly
        after T0. On a point tier, either kind gets the point closest to its middle. A command
        with a link chooses only among the labels of what it is linked to, if there are any.
        """
        tier, link = self._tier, command.link
        if not tier.labels:
            return None
        start, end = span_of(command)
        own = self._within(link) if link else np.empty(0, dtype=int)
        if not len(own):
            own = np.arange(len(tier.labels))
        elif not (tier.is_points or isinstance(command, AccentCommand)):
            return tier.labels[own[0]]
        if tier.is_points:
            return tier.labels[own[abs(self._middles[own] - (start + end) / 2).argmin()]]
        if isinstance(command, AccentCommand):
            overlaps = np.minimum(tier.ends[own], end) - np.maximum(tier.starts[own], start)
            return tier.labels[own[overlaps.argmax()]]
        following = np.flatnonzero(self._middles >= start)
        return tier.labels[following[0] if len(following) else -1]

    def labels_under(self, command: Command) -> list[Label]:
        """Return every label that an accent command touches, or the one in which T0 lies."""
        tier, (start, end) = self._tier, span_of(command)
        if tier.is_points:
            under = (tier.starts >= start) & (tier.starts <= end)
        else:
            under = (tier.ends > start) & ((tier.starts < end) | (tier.starts <= start))
        return [tier.labels[index] for index in np.flatnonzero(under)]

    def commands_by_label(self, commands: tuple[Command, ...]) -> dict[Label | None, list[Command]]:
        """Return the commands of each label that has any. A hat pattern goes with two labels."""
        found: dict[Label | None, list[Command]] = {}
        for command in commands:
            labels = {self.label_of(command)}
            if isinstance(command, AccentCommand) and command.second_link:
                labels.add(self.label_of(replace(command, link=command.second_link)))
            for label in labels:
                found.setdefault(label, []).append(command)
        return found

    def _within(self, link: Link) -> Integers:
        """Return the indices of the labels that are parts of a link's unit, or that hold it."""
        tier, middle = self._tier, (link.start + link.end) / 2
        if tier.is_points and link.kind == "phrase":
            # The break that goes with a phrase command lies before its phrase.
            return np.empty(0, dtype=int)
        parts = (self._middles >= link.start) & (self._middles <= link.end)
        return np.flatnonzero(parts | ((tier.starts <= middle) & (middle < tier.ends)))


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
