"""One channel of sound."""

from dataclasses import dataclass
from typing import Protocol

from fujiedit.model.arrays import Samples


@dataclass(frozen=True, eq=False)
class Recording:
    """Mono samples with full scale at 1, and their rate in Hz."""

    samples: Samples
    rate: int

    @property
    def duration(self) -> float:
        return len(self.samples) / self.rate

    def part(self, start: float, end: float) -> "Recording":
        """Return what there is of the sound between two times, sharing its samples."""
        first, stop = (max(0, round(time * self.rate)) for time in (start, end))
        return Recording(self.samples[first:stop], self.rate)


class SoundSource(Protocol):
    """Sound that is fetched a part at a time: a `Recording`, or a file too long to hold whole."""

    @property
    def rate(self) -> int: ...

    @property
    def duration(self) -> float: ...

    def part(self, start: float, end: float) -> Recording: ...
