"""Commands of one kind in order of onset, kept so that an edit costs little among thousands."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, compress, count
from operator import attrgetter, is_not
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from fujiedit.model.arrays import Floats, frozen

Item = TypeVar("Item")


class OrderedCommands(tuple[Any, ...]):
    """A tuple that is known to be sorted, and carries its values as a table. Make it with `of`."""

    columns: ClassVar[tuple[str, ...]]

    @classmethod
    def of(cls, commands: Iterable[Any]) -> Self:
        if isinstance(commands, cls):
            return commands
        return cls(sorted(commands, key=attrgetter("onset")))

    @cached_property
    def table(self) -> Floats:
        return self._table_of(self)

    def edited_to(self, commands: Iterable[Any]) -> Self:
        """Return other commands in order. What they share with these is not read again."""
        edited = self.of(commands)
        start, end = shared_ends(self, edited)
        if start == len(self) == len(edited):
            return self
        if start or end:
            middle = self._table_of(edited[start : len(edited) - end])
            parts = [self.table[:start], middle, self.table[len(self) - end :]]
            edited.table = frozen(np.concatenate(parts))
        return edited

    def _table_of(self, commands: Iterable[Any]) -> Floats:
        values = chain.from_iterable(map(attrgetter(*self.columns), commands))
        return frozen(np.fromiter(values, np.float64).reshape(-1, len(self.columns)))


class OrderedPhrases(OrderedCommands):
    columns = ("onset", "magnitude", "alpha")


class OrderedAccents(OrderedCommands):
    columns = ("onset", "offset", "amplitude", "beta")


def differing(old: Sequence[Item], new: Sequence[Item]) -> tuple[Sequence[Item], Sequence[Item]]:
    """Return both rows of commands without the start and the end that they share."""
    start, end = shared_ends(old, new)
    return old[start : len(old) - end], new[start : len(new) - end]


def shared_ends(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """Count the items at the start, and then at the end, that are the very same objects."""
    if old is new:
        return len(old), 0
    most = min(len(old), len(new))
    start = next(compress(count(), map(is_not, old, new)), most)
    end = next(compress(count(), map(is_not, old[::-1], new[::-1])), most)
    return start, min(end, most - start)
