"""A long recording that is decoded as its parts are asked for."""

from collections.abc import Callable, Iterator

import numpy as np

from fujiedit.model.arrays import Samples
from fujiedit.model.recording import Recording

# In seconds: so much before the last part is kept, as parts with margins overlap.
_KEPT_BEFORE = 3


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
