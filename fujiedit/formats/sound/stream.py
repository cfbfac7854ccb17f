"""An open recording, whichever library decodes it, and its parts as they are asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fujiedit.errors import FileError
from fujiedit.formats.limits import LONGEST_HOURS, LONGEST_TIME, SAMPLE_RATES
from fujiedit.model.arrays import Samples
from fujiedit.model.recording import Recording

BLOCK_SAMPLES = 2**20
DAMAGED = "the recording is cut off or damaged"
# In seconds: so much before the last part is kept, as parts with margins overlap.
_KEPT_BEFORE = 3


@dataclass(frozen=True)
class SoundStream:
    """`blocks(first)` yields the sound from that frame to its end, with a column per channel.

    Without `can_seek`, it has to decode all that comes before `first`, and `frames` may be off by
    some hundredths of a second.
    """

    rate: int
    channels: int
    frames: int
    blocks: Callable[[int], Iterator[Samples]]
    can_seek: bool


def check_limits(path: Path, rate: int, frames: int) -> None:
    lowest, highest = SAMPLE_RATES
    if not lowest <= rate <= highest:
        raise FileError(path, f"the sampling rate of {rate} Hz is outside {lowest} to {highest} Hz")
    if frames > LONGEST_TIME * rate:
        raise FileError(path, f"the recording is longer than the limit of {LONGEST_HOURS} hours")


def cut_off(path: Path, there: float, claimed: float) -> FileError:
    share = int(100 * there / claimed)
    return FileError(path, f"the recording is cut off: only {share}% of it is there")


class RecordingInParts:
    """A `SoundSource` that is quickest when it is read from start to end.

    `blocks(first)` yields the mono samples from that one on.
    """

    def __init__(self, blocks: Callable[[int], Iterator[Samples]], rate: int, length: int) -> None:
        self.rate, self.duration = rate, length / rate
        self._open, self._length = blocks, length
        self._blocks = blocks(0)
        self._held, self._first_held = np.zeros(0, np.float32), 0

    def part(self, start: float, end: float) -> Recording:
        """Return what there is of the sound between two times."""
        first, stop = (min(max(round(time * self.rate), 0), self._length) for time in (start, end))
        if first >= stop:
            return Recording(self._held[:0], self.rate)
        keep_from = max(first - _KEPT_BEFORE * self.rate, 0)
        if not self._first_held <= first <= self._first_held + len(self._held):
            self._blocks, self._first_held = self._open(keep_from), keep_from
            self._held = self._held[:0]
        dropped = max(keep_from - self._first_held, 0)
        pieces, self._first_held = [self._held[dropped:]], self._first_held + dropped
        while (lacking := stop - self._first_held - sum(map(len, pieces))) > 0:
            # A decoder may end a few samples before the length that it gave.
            pieces.append(next(self._blocks, np.zeros(lacking, np.float32)))
        self._held = np.concatenate(pieces) if len(pieces) > 1 else pieces[0]
        return Recording(self._held[first - self._first_held : stop - self._first_held], self.rate)
