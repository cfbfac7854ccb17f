"""What labels tell the search, in the search's own terms. `guidance` reads it from the tiers."""

import math
from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import TypeVar

from fujiedit.model.commands import Link

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class AccentPlace:
    """A stretch that an accent command may belong to, such as a word.

    The command is expected to be on at some time from `start` to `end`, in seconds: in the
    stressed syllable, if that is known. `cost` is what it then pays on top of its usual price.
    """

    link: Link
    start: float
    end: float
    cost: float = 0.0


@dataclass(frozen=True)
class AccentTarget:
    """An accent command that the labels call for, from about `onset` to `offset`, in seconds.

    A command of this `sign` meets the target if it is on halfway between those times. Only if
    `is_timed` are T1 and T2 also drawn towards them.
    """

    link: Link
    onset: float
    offset: float
    sign: int = 1
    is_timed: bool = False

    @property
    def middle(self) -> float:
        return (self.onset + self.offset) / 2


@dataclass(frozen=True)
class PhrasePlace:
    """The first word or group of a possible phrase.

    `strength` is 0 where only the F0 could show that a phrase begins, and 1 where one surely does.
    `cost` is what a phrase command pays there on top of its usual price, if the strength is 0.
    """

    link: Link
    strength: float = 0.0
    cost: float = 0.0


@dataclass(frozen=True)
class Guide:
    """Places and targets, each in order of time. `sources` names the kinds of label behind them.

    An accent command that touches no place and meets no target pays `stray_cost`, which is
    infinite if the user has chosen the places. Without any places of a kind, the labels say
    nothing about that kind of command.
    """

    sources: tuple[str, ...]
    accent_places: tuple[AccentPlace, ...] = ()
    targets: tuple[AccentTarget, ...] = ()
    phrase_places: tuple[PhrasePlace, ...] = ()
    stray_cost: float = 0.0

    @property
    def is_strict(self) -> bool:
        """Whether accent commands may lie only in the places."""
        return math.isinf(self.stray_cost)

    def between(self, start: float, end: float) -> "Guide":
        """Return the guide with only what begins between two times."""
        return replace(
            self,
            accent_places=_part(self.accent_places, start, end, attrgetter("start")),
            targets=_part(self.targets, start, end, attrgetter("onset")),
            phrase_places=_part(self.phrase_places, start, end, attrgetter("link.start")),
        )


def _part(
    items: tuple[_Item, ...], start: float, end: float, time: Callable[[_Item], float]
) -> tuple[_Item, ...]:
    # One more on each side, so that a long word is not lost, and some labels are always left.
    first, stop = (bisect(items, edge, key=time) for edge in (start, end))
    return items[max(first - 1, 0) : stop + 1]
