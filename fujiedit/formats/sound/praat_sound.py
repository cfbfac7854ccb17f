"""The samples in Praat's own files: a Sound, or the sound of a Manipulation."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fujiedit.formats.format import Source
from fujiedit.formats.praat_stream import Stream, object_class, open_stream
from fujiedit.formats.sound.stream import SoundStream, check_limits
from fujiedit.formats.text import file_state
from fujiedit.model.arrays import Samples

# Earlier versions, from before 2008, lay their values out differently.
VERSIONS = {"Sound": "Sound 2", "Manipulation": "Manipulation 5"}


class PraatSound(NamedTuple):
    """Samples with a column per channel, their rate in Hz, and the time at which they start."""

    samples: Samples
    rate: int
    start: float


def open_sound(path: Path) -> SoundStream:
    samples, rate, _ = _sound_in(path.absolute(), file_state(path))

    def blocks(first: int) -> Iterator[Samples]:
        yield samples[first:]

    return SoundStream(rate, samples.shape[1], len(samples), blocks, can_seek=True)


def open_at_sound(source: Source) -> tuple[Stream, bool]:
    """Return a file's values from where its sound would be, and whether there is one."""
    stream, name = open_stream(source, *VERSIONS), object_class(source) or ""
    if VERSIONS[name] not in source.head_text[:500] and VERSIONS[name].encode() not in source.head:
        raise source.error(f"this {name} is in an old layout; open it in Praat and save it again")
    if name == "Sound":
        return stream, True
    stream.time("the start time")
    stream.time("the end time")
    return stream, stream.exists()


def read_sound(stream: Stream) -> PraatSound:
    start, _ = stream.time("the sound's start"), stream.time("the sound's end")
    count, step = stream.count("the number of samples"), stream.time("the sampling period")
    stream.numbers(3, "the time of the first sample, and the range of channels")
    channels = stream.count("the number of channels")
    stream.numbers(2, "the numbering of the channels")
    rate = round(1 / step) if step > 1e-9 else 0
    check_limits(stream.source.path, rate, count)
    if not count * channels:
        raise stream.error("the recording has no samples")
    with np.errstate(over="ignore", invalid="ignore"):
        samples = stream.numbers(count * channels, "a sample").astype(np.float32)
    return PraatSound(samples.reshape(channels, count).T, rate, start)


@lru_cache(maxsize=1)
def _sound_in(path: Path, version: object) -> PraatSound:
    """Samples in text are slow to read. `version` keeps those of a changed file from being used."""
    stream, has_sound = open_at_sound(Source(path))
    if not has_sound:
        raise stream.source.error("this Manipulation was saved without its sound")
    return read_sound(stream)
