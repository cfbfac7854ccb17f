"""Playing one stretch of time from sources that take turns, without a click. No device here."""

from collections.abc import Callable

import numpy as np

from fujiedit.model.arrays import Integers, Samples

CROSSFADE_SECONDS = 0.015
EDGE_SECONDS = 0.005
LOOP_PAUSE_SECONDS = 0.3


def edge_gain(positions: Integers, length: int, rate: int) -> Samples:
    """Return the fade in and out for samples at some positions in a sound of `length` samples."""
    from_edge = np.minimum(positions + 1, length - positions)
    return (from_edge / (EDGE_SECONDS * rate)).clip(0, 1).astype(np.float32)


def faded(samples: Samples, rate: int) -> Samples:
    """Return an excerpt with its edges faded, so that it does not click."""
    return samples * edge_gain(np.arange(len(samples)), len(samples), rate)


class Tape:
    """The samples of one source, in blocks that may arrive while it plays."""

    def __init__(self, length: int, block_length: int) -> None:
        self.length, self.block_length = length, block_length
        self.blocks: dict[int, Samples] = {}

    @classmethod
    def of(cls, samples: Samples) -> "Tape":
        tape = cls(len(samples), max(len(samples), 1))
        tape.blocks[0] = samples
        return tape

    def numbers(self, first: int, stop: int) -> range:
        """Return the numbers of the blocks that hold some samples."""
        stop = min(stop, self.length)
        return range(first // self.block_length, (stop - 1) // self.block_length + 1)

    def has(self, first: int, stop: int) -> bool:
        return all(number in self.blocks for number in self.numbers(first, stop))

    def read(self, first: int, stop: int) -> Samples:
        """Return samples, with silence for those that are not there."""
        samples = np.zeros(stop - first, dtype=np.float32)
        for number in self.numbers(first, stop):
            if (block := self.blocks.get(number)) is not None:
                offset = number * self.block_length
                low = max(first, offset)
                part = block[low - offset : stop - offset]
                samples[low - first : low - first + len(part)] = part
        return samples


class Mixer:
    """Hands out the samples of one playback to the audio thread.

    Other threads only set `wanted` and `loop`, or call `stop`. A wanted tape takes over at the
    same position as soon as it has samples there; until then the last one goes on.
    """

    def __init__(self, tape: Tape, rate: int, *, loop: bool = False) -> None:
        self.wanted, self.rate, self.loop = tape, rate, loop
        self.sounding: Tape | None = None
        self.position = 0
        self.is_finished = False
        self._length = tape.length
        self._is_stopping = False
        self._leaving: Tape | None = None
        self._fade_length = self._faded = round(CROSSFADE_SECONDS * rate)

    def stop(self) -> None:
        self._is_stopping = True

    def pull(self, count: int) -> Samples:
        """Return the next samples."""
        samples = np.zeros(count, dtype=np.float32)
        done = 0
        while done < count and not self.is_finished:
            if self._faded >= self._fade_length:
                self._choose_tape(count - done)
            if self.sounding is None and self._faded >= self._fade_length:
                self.is_finished = self._is_stopping
                break
            end = self._length + (round(LOOP_PAUSE_SECONDS * self.rate) if self.loop else 0)
            step = max(min(count - done, end - self.position), 0)
            samples[done : done + step] = self._mix(step)
            done, self._faded, reached = done + step, self._faded + step, self.position + step
            self.is_finished = reached >= end and not self.loop
            self.position = reached if reached < end or self.is_finished else 0
        return samples

    def _choose_tape(self, count: int) -> None:
        # A tape that is about to run dry must still have enough for fading out.
        stop = self.position + 2 * count + self._fade_length
        tapes = () if self._is_stopping else (self.wanted, self.sounding)
        chosen = next((tape for tape in tapes if tape and tape.has(self.position, stop)), None)
        if chosen is not self.sounding:
            self._leaving, self.sounding = self.sounding, chosen
            self._faded = 0 if self.position else self._fade_length

    def _mix(self, count: int) -> Samples:
        steps = np.arange(count, dtype=np.float32)
        share = np.sin(np.pi / 2 * np.minimum((self._faded + steps) / self._fade_length, 1)) ** 2
        samples = np.zeros(count, dtype=np.float32)
        for tape, gain in ((self.sounding, share), (self._leaving, 1 - share)):
            if tape is not None:
                samples += gain * tape.read(self.position, self.position + count)
        return samples * edge_gain(self.position + np.arange(count), self._length, self.rate)


class Resampler:
    """Converts a stream to another rate by windowed-sinc interpolation."""

    _ZERO_CROSSINGS = 12

    def __init__(self, pull: Callable[[int], Samples], rate: int, new_rate: int) -> None:
        self._pull, self._stride = pull, rate / new_rate
        self._cutoff = min(1.0, new_rate / rate)
        self._reach = int(np.ceil(self._ZERO_CROSSINGS / self._cutoff))
        self._buffer = np.zeros(self._reach, dtype=np.float32)
        self._place = float(self._reach)

    def pull(self, count: int) -> Samples:
        places = self._place + self._stride * np.arange(count + 1)
        missing = int(places[-1]) + self._reach + 1 - len(self._buffer)
        buffer = np.concatenate([self._buffer, self._pull(max(missing, 0))])
        taps = places[:-1, None].astype(np.intp) + np.arange(1 - self._reach, self._reach + 1)
        distances = (taps - places[:-1, None]).astype(np.float32)
        window = np.cos(np.pi / 2 * distances / self._reach) ** 2
        weights = self._cutoff * np.sinc(self._cutoff * distances) * window
        used = int(places[-1]) - self._reach
        self._buffer, self._place = buffer[used:], float(places[-1]) - used
        return (buffer[taps] * weights).sum(axis=1)
