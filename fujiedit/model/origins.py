"""Where a set of commands or an F0 track came from. `str()` puts an origin into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

OriginKind = Literal[
    "by hand", "fit", "read", "carried over", "prediction", "refit for PAC", "other"
]


@dataclass(frozen=True)
class BatchRecord:
    """What a batch notes of a fit, so that a later run knows whether it is up to date.

    `input` is a checksum of the files that F0 came from, and `edits` one of what a person can
    change without touching the commands. `floor` and `ceiling` are the limits of the pitch range,
    in Hz, that came from the options of a batch. Any other limit of the track was set by hand.
    """

    input: str
    edits: str
    floor: float | None = None
    ceiling: float | None = None


@dataclass(frozen=True)
class Origin:
    """How a version was made. What is not known is empty, as much is in older projects.

    `source` is the version that this one started from, or the file that it was read from. Of the
    kind "other", it is a script's own description. `release` is the version of fujiedit.

    A fit has its `method`, the `preset` that it started from, the `settings` that differ from that
    release's defaults (a method's own as in "mixdorff.major_pause"), and `last_stage` if it was
    stopped early. `base_policy` says how Fb was set: "estimated", "fixed", "hirose" or "speaker".
    If it was held, that was for the speaker `base_group`, in any style or in `base_style`. Hand
    work keeps all these from the fit that it started from.

    A prediction has its `predictor`, and the number of utterances that this was `trained_on`.
    """

    kind: OriginKind = "by hand"
    source: str = ""
    release: str = ""
    method: str = ""
    preset: str = ""
    settings: Mapping[str, bool | float | str | None] = field(default_factory=dict, hash=False)
    last_stage: str = ""
    base_policy: str = ""
    base_group: str = ""
    base_style: str = ""
    batch: BatchRecord | None = None
    predictor: str = ""
    trained_on: int = 0

    def __str__(self) -> str:
        if self.kind == "fit":
            parts = [self.method, *(f"{name} = {value}" for name, value in self.settings.items())]
            parts += [f"up to the stage {self.last_stage}"] if self.last_stage else []
            return ", ".join(parts) + (f" (release {self.release})" if self.release else "")
        if self.kind == "prediction":
            return f"predicted by {self.predictor} from {self.trained_on} utterances"
        if self.kind == "by hand":
            return f"by hand, from {self.source}" if self.source else "by hand"
        lead = {"refit for PAC": "refitted for PAC, from ", "other": ""}
        return lead.get(self.kind, f"{self.kind} from ") + self.source


@dataclass(frozen=True)
class TrackOrigin:
    """The `file` that F0 was read from, with a `column` that is not plainly named F0.

    F0 that was measured has no file, but the `release` of fujiedit that measured it. `hum` has
    the fundamental in Hz of each hum that it found, and `lacks_low_band` says that the voice had
    lost its first harmonic.
    """

    file: str = ""
    column: str = ""
    release: str = ""
    hum: tuple[float, ...] = ()
    lacks_low_band: bool = False

    @property
    def is_noteworthy(self) -> bool:
        """Whether the measurement found something that the user should hear of."""
        return bool(self.hum) or self.lacks_low_band

    @property
    def how_measured(self) -> str:
        """What follows "F0" in a sentence about a measured track."""
        found = [f"hum at {hertz:g} Hz" for hertz in self.hum]
        if self.lacks_low_band:
            found.append("missing low frequencies, as on a telephone")
        allowance = f", allowing for {' and '.join(found)}" if found else ""
        return f"measured from the recording{allowance}"

    def __str__(self) -> str:
        return f"{self.file}, column {self.column}" if self.column else self.file


@cache
def this_release() -> str:
    """Return the version of fujiedit. Any release may measure or fit differently."""
    from importlib.metadata import version

    return version("fujiedit")
