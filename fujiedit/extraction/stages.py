"""The shape that every method has: named stages, each from one state to the next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fujiedit.extraction.guide import Guide
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True, eq=False)
class Curve:
    """Something that a stage wants shown: ln F0 in the F0 lane, ln units in a command lane."""

    name: str
    times: Floats
    values: Floats
    lane: Literal["f0", "accent", "phrase"] = "f0"
    as_points: bool = False


@dataclass(frozen=True, eq=False)
class State:
    """What one stage hands to the next.

    `track` is the F0 of the `utterance` with a frame every 10 ms. Preparing stages leave `contours`
    and the `guide` for later ones. The search keeps its whole fit in `found` while it shows a part.
    `curves` and `error` belong to the stage that has just run. The error is in semitones, against
    that stage's own target.
    """

    track: F0Track
    utterance: Utterance
    settings: Settings
    parameters: Parameters
    contours: Mapping[str, Floats] = field(default_factory=dict)
    curves: tuple[Curve, ...] = ()
    error: float | None = None
    guide: Guide | None = None
    found: Parameters | None = None


@dataclass(frozen=True)
class Stage:
    """One step of a method. `name` is its word on the command line.

    A stage that `prepares` only computes contours. It is repeated silently when a run starts
    later, so any stage can start from any commands, with nothing kept from an earlier run.
    """

    name: str
    title: str
    hint: str
    run: Callable[[State], State]
    prepares: bool = False
    # Scripts may name a stage by its number, so one that a later release adds in between has none.
    has_number: bool = True


@dataclass(frozen=True)
class Method:
    """A way from F0 to commands. `stages` may depend on the settings, as for tone languages.

    `options` is the frozen dataclass of the method's own settings, if it has any. Its stages get
    the values from `settings.group(options)`, and a preset holds them under the method's name.
    """

    name: str
    title: str
    summary: str
    stages: Callable[[Settings], tuple[Stage, ...]]
    options: type[Any] | None = None
