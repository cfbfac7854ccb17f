"""An open recording, whichever library decodes it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.limits import LONGEST_HOURS, LONGEST_TIME, SAMPLE_RATES
from fujiedit.model.arrays import Samples

BLOCK_SAMPLES = 2**20
DAMAGED = "the recording is cut off or damaged"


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
