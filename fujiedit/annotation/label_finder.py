"""Which labels a command belongs to."""

import numpy as np

from fujiedit.annotation.pauses import without_pauses
from fujiedit.model.commands import AccentCommand, Command
from fujiedit.model.labels import Label, Tier


class LabelFinder:
    """Finds commands' labels on one tier. Pauses are never a command's label."""

    def __init__(self, tier: Tier) -> None:
        self._tier = without_pauses(tier)
        self._middles = (self._tier.starts + self._tier.ends) / 2

    def label_of(self, command: Command) -> Label | None:
        """Return the label that an accent command overlaps most, or else lies closest to.

        A phrase command comes before its speech, so it gets the first interval that is mostly
        after T0. On a point tier, either kind gets the point closest to its middle.
        """
        tier = self._tier
        if not tier.labels:
            return None
        start, end = _span(command)
        if tier.is_points:
            return tier.labels[int(abs(self._middles - (start + end) / 2).argmin())]
        if isinstance(command, AccentCommand):
            overlaps = np.minimum(tier.ends, end) - np.maximum(tier.starts, start)
            return tier.labels[int(overlaps.argmax())]
        following = np.flatnonzero(self._middles >= start)
        return tier.labels[following[0] if len(following) else -1]

    def labels_under(self, command: Command) -> list[Label]:
        """Return every label that an accent command touches, or the one in which T0 lies."""
        tier, (start, end) = self._tier, _span(command)
        if tier.is_points:
            under = (tier.starts >= start) & (tier.starts <= end)
        else:
            under = (tier.ends > start) & ((tier.starts < end) | (tier.starts <= start))
        return [tier.labels[index] for index in np.flatnonzero(under)]

    def commands_by_label(self, commands: tuple[Command, ...]) -> dict[Label | None, list[Command]]:
        """Return the commands of each label that has any."""
        found: dict[Label | None, list[Command]] = {}
        for command in commands:
            found.setdefault(self.label_of(command), []).append(command)
        return found


def _span(command: Command) -> tuple[float, float]:
    end = command.offset if isinstance(command, AccentCommand) else command.onset
    return min(command.onset, end), max(command.onset, end)
