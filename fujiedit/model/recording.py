"""One channel of sound."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fujiedit.model.arrays import Samples


@dataclass(frozen=True, eq=False)
class Recording:
    """Mono samples with full scale at 1, and their rate in Hz.

    The sound of an item is an excerpt of a longer recording, in which `first` samples came before
    it. It keeps that recording's time, as if those samples were silent.
    """

    samples: Samples
    rate: int
    first: int = 0

    @property
    def start(self) -> float:
        """The time of the first sample."""
        return self.first / self.rate

    @property
    def duration(self) -> float:
        """The seconds from time 0 to the end of the sound."""
        return (self.first + len(self.samples)) / self.rate

    def between(self, first: int, stop: int) -> Samples:
        """Return what there is of the samples from `first` up to `stop`, counted from time 0."""
        own = self.samples[max(first - self.first, 0) : max(stop - self.first, 0)]
        before = min(stop, self.first) - first
        return np.concatenate([np.zeros(before, np.float32), own]) if before > 0 else own

    def part(self, start: float, end: float) -> "Recording":
        """Return what there is of the sound between two times, as a sound that starts at 0."""
        first, stop = (max(0, round(time * self.rate)) for time in (start, end))
        return Recording(self.between(first, stop), self.rate)


class SoundSource(Protocol):
    """Sound that is fetched a part at a time: a `Recording`, or a file too long to hold whole."""

    @property
    def rate(self) -> int: ...

    @property
    def duration(self) -> float: ...

    def part(self, start: float, end: float) -> Recording: ...
