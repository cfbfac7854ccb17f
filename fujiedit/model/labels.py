"""Label tiers: words, syllables, phones, tones and whatever else the user has marked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats, frozen


@dataclass(frozen=True)
class Label:
    """A text from `start` to `end` in seconds. A point has both the same."""

    start: float
    end: float
    text: str

    @property
    def duration(self) -> float:
        return self.end - self.start


@dataclass(frozen=True)
class Tier:
    """Labels in time order: intervals, which may leave gaps, or points. Names may repeat.

    `role` is what the user says that the tier holds. If it is empty, that is inferred.
    """

    name: str
    labels: tuple[Label, ...]
    is_points: bool = False
    role: str = ""

    @cached_property
    def starts(self) -> Floats:
        return frozen([label.start for label in self.labels])

    @cached_property
    def ends(self) -> Floats:
        return frozen([label.end for label in self.labels])

    @cached_property
    def boundaries(self) -> Floats:
        """Every start and end, once each, in order."""
        return frozen(np.union1d(self.starts, self.ends))

    @property
    def end(self) -> float:
        return float(self.boundaries[-1]) if self.labels else 0.0

    def index_at(self, time: float) -> int | None:
        """Return the index of the interval that holds a time, if any does."""
        index = int(self.starts.searchsorted(time, side="right")) - 1
        return index if index >= 0 and time < self.ends[index] else None


class Tiers(tuple[Tier, ...]):
    """Tiers that can also be indexed by name, as in `tiers["words"]`."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        return require_tier(self, key) if isinstance(key, str) else super().__getitem__(key)

    def __contains__(self, key: object) -> bool:
        return bool(find_tier(self, key)) if isinstance(key, str) else super().__contains__(key)


def find_tier(tiers: Iterable[Tier], *names: str) -> Tier | None:
    """Return the tier with the first of these names that occurs, in any letter case."""
    by_name = {tier.name.casefold(): tier for tier in reversed(list(tiers))}
    return next((by_name[name.casefold()] for name in names if name.casefold() in by_name), None)


def require_tier(tiers: Sequence[Tier], name: str) -> Tier:
    """Return the tier that the user named, or say which there are."""
    tier = find_tier(tiers, name)
    if tier is None:
        present = ", ".join(f"'{tier.name}'" for tier in tiers) or "none"
        raise FujieditError(f"there is no tier '{name}'; the tiers are: {present}")
    return tier
