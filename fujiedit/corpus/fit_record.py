"""What a batch notes at the end of a fit's origin, so that a later run knows what is up to date."""

import re
from dataclasses import dataclass
from functools import cache

from fujiedit.model.utterance import AUTOMATIC, Utterance

_RECORD = re.compile(
    r"\(input (?P<input>\w+)-(?P<edits>\w+)(?:, release (?P<release>[^\s,()]+))?"
    r"(?:, floor (?P<floor>\d+\.\d+))?(?:, ceiling (?P<ceiling>\d+\.\d+))?\)$"
)


@dataclass(frozen=True)
class FitRecord:
    """`input` is a checksum of the files that F0 came from, and `edits` one of what a person can
    change without touching the commands. `release` is fujiedit's, or "" if it was not noted.

    `floor` and `ceiling` are the limits of the pitch range, in Hz, that came from the options of a
    batch. Any other limit that the track has was set by hand.
    """

    input: str
    edits: str
    release: str
    floor: float | None = None
    ceiling: float | None = None

    def __str__(self) -> str:
        limits = {"floor": self.floor, "ceiling": self.ceiling}
        given = "".join(f", {name} {float(hertz)}" for name, hertz in limits.items() if hertz)
        return f"(input {self.input}-{self.edits}, release {self.release}{given})"


def record_of(utterance: Utterance) -> FitRecord | None:
    """Return the record of the automatic fit, if a batch made that."""
    version = utterance.version(AUTOMATIC)
    if not version or not (found := _RECORD.search(version.origin)):
        return None
    floor, ceiling = (float(found[name]) if found[name] else None for name in ("floor", "ceiling"))
    return FitRecord(found["input"], found["edits"], found["release"] or "", floor, ceiling)


def limits_from_options(utterance: Utterance) -> dict[str, float]:
    """Return the limits of the pitch range that a batch gave, and that nobody has changed since."""
    record = record_of(utterance)
    settings = utterance.track.settings if utterance.track else None
    if record is None or settings is None:
        return {}
    limits = {
        "floor": (record.floor, settings.floor),
        "ceiling": (record.ceiling, settings.ceiling),
    }
    return {name: given for name, (given, used) in limits.items() if given and given == used}


@cache
def this_release() -> str:
    """Any release may measure or fit differently, so only its own fits are up to date."""
    from importlib.metadata import version

    return version("fujiedit")
