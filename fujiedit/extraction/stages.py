"""The shape that every method has: named stages, each from one state to the next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fujiedit.extraction.guide import Guide
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track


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

    `track` has a frame every 10 ms, and preparing stages leave `contours` and the `guide` for
    later ones. `curves` and `error` belong to the stage that has just run; the
    error is in semitones, against that stage's own target. `text` is the punctuated sentence.
    """

    track: F0Track
    tiers: tuple[Tier, ...]
    settings: Settings
    parameters: Parameters
    contours: Mapping[str, Floats] = field(default_factory=dict)
    curves: tuple[Curve, ...] = ()
    error: float | None = None
    text: str = ""
    label_doubts: tuple[Label, ...] = ()
    guide: Guide | None = None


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
