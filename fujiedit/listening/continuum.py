"""Series of melodies in equal steps: over one parameter, over two, or from one set to another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise, product

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.praat.resynthesis import HIGHEST_F0, Melody

MOST_STEPS = 1000


@dataclass(frozen=True)
class Quantity:
    """Something to vary. `kind` names the commands that have it, if it is one command's."""

    kind: str
    field: str
    unit: str
    limits: tuple[float, float]


_SIZES, _TIMES = (-5.0, 5.0), (-1e5, 1e5)
QUANTITIES = {
    "Aa": Quantity("accent", "amplitude", "", _SIZES),
    "T1": Quantity("accent", "onset", "s", _TIMES),
    "T2": Quantity("accent", "offset", "s", _TIMES),
    "position": Quantity("accent", "", "s", _TIMES),
    "Ap": Quantity("phrase", "magnitude", "", _SIZES),
    "T0": Quantity("phrase", "onset", "s", _TIMES),
    "Aa_scale": Quantity("", "", "×", _SIZES),
    "Ap_scale": Quantity("", "", "×", _SIZES),
    "Fb": Quantity("", "", "Hz", (10.0, HIGHEST_F0)),
}


@dataclass(frozen=True)
class Axis:
    """`steps` values of one of the QUANTITIES, from `first` to `last`.

    `command` counts from 1 among the accent or the phrase commands. `position` is the time by
    which a whole accent command is moved later. `Aa_scale` and `Ap_scale` are factors for all
    commands of their kind. The steps of Fb are equal in semitones.
    """

    quantity: str
    first: float
    last: float
    steps: int
    command: int = 1

    @property
    def name(self) -> str:
        return (
            f"{self.quantity}:{self.command}" if QUANTITIES[self.quantity].kind else self.quantity
        )

    @property
    def values(self) -> list[float]:
        space = np.geomspace if self.quantity == "Fb" else np.linspace
        # Adding 0 turns a rounded -0.0 into 0.0.
        return (space(self.first, self.last, self.steps).round(6) + 0.0).tolist()


@dataclass(frozen=True, eq=False)
class Step:
    """One stimulus: its number on each axis from 1, its value on each, and what is heard."""

    numbers: tuple[int, ...]
    values: dict[str, float]
    parameters: Parameters
    melody: Melody

    @property
    def label(self) -> str:
        """The values as a person would write them, such as `Aa 0.35`."""
        values = self.values.items()
        return ", ".join(f"{name.partition(':')[0]} {round(value, 3):g}" for name, value in values)


def commands_with(quantity: str, parameters: Parameters) -> Sequence[Command]:
    """Return the commands that have a quantity."""
    kinds: dict[str, Sequence[Command]]
    kinds = {"accent": parameters.accents, "phrase": parameters.phrases, "": ()}
    return kinds[QUANTITIES[quantity].kind]


def present_value(quantity: str, command: int, parameters: Parameters) -> float:
    """Return the value at which an axis leaves the parameters as they are."""
    neutral = {"Fb": parameters.base_frequency, "position": 0.0, "Aa_scale": 1.0, "Ap_scale": 1.0}
    if quantity in neutral:
        return neutral[quantity]
    return getattr(commands_with(quantity, parameters)[command - 1], QUANTITIES[quantity].field)


def continuum(parameters: Parameters, *axes: Axis) -> list[Step]:
    """Return the steps along one axis, or the grid of two, in which the second runs fastest."""
    if not 1 <= len(axes) <= 2:
        raise FujieditError("vary one parameter, or two for a grid")
    for axis in axes:
        _check_axis(axis, parameters)
    if len({axis.name for axis in axes}) < len(axes):
        raise FujieditError(f"{axes[0].name} cannot be varied twice")
    _check_count(*(axis.steps for axis in axes))
    steps = []
    for cell in product(*(enumerate(axis.values, 1) for axis in axes)):
        numbers, values = zip(*cell, strict=True)
        changed = _with_values(parameters, dict(zip(axes, values, strict=True)))
        named = {axis.name: value for axis, value in zip(axes, values, strict=True)}
        steps.append(Step(numbers, named, changed, partial(contour, changed)))
    return steps


def morph(first: Parameters, last: Parameters, steps: int) -> list[Step]:
    """Return equal steps in ln F0 from one contour to another, both included.

    The model is a sum in ln F0, so a step is itself a parameter set: the commands of both ends,
    each scaled by its share. Only if the two differ in gamma or its convention is that set not
    exact; the melody always is.
    """
    _check_count(steps)
    return [
        Step(
            (number,),
            {"morph": round(share, 6)},
            _blend(first, last, share),
            partial(_blended_contour, first, last, share),
        )
        for number, share in enumerate(np.linspace(0, 1, steps).tolist(), 1)
    ]


def overlap_note(parameters: Parameters, steps: Sequence[Step]) -> str | None:
    """Say so if varying has pushed an accent command into its neighbour."""

    def overlaps(of: Parameters) -> int:
        return sum(b.onset < a.offset - 1e-6 for a, b in pairwise(of.accents))

    count = sum(overlaps(step.parameters) > overlaps(parameters) for step in steps)
    if not count or "morph" in steps[0].values:
        return None
    return f"accent commands overlap in {count} of the {len(steps)} steps, and add up there"


def _check_count(*counts: int) -> None:
    if min(counts) < 2 or np.prod(counts, dtype=float) > MOST_STEPS:
        raise FujieditError(f"there must be at least 2 steps, and at most {MOST_STEPS} in all")


def _check_axis(axis: Axis, parameters: Parameters) -> None:
    if axis.quantity not in QUANTITIES:
        raise FujieditError(f"'{axis.quantity}' cannot be varied; {', '.join(QUANTITIES)} can")
    quantity = QUANTITIES[axis.quantity]
    count = len(commands_with(axis.quantity, parameters))
    if quantity.kind and not 1 <= axis.command <= count:
        raise FujieditError(
            f"there is no {quantity.kind} command {axis.command}; there are {count}"
        )
    low, high = quantity.limits
    if not (low <= axis.first <= high and low <= axis.last <= high):
        raise FujieditError(f"{axis.quantity} must be from {low:g} to {high:g}")


def _with_values(parameters: Parameters, values: dict[Axis, float]) -> Parameters:
    commands = list(parameters.commands)
    overall = {}
    # A move comes last, so that it carries along an edge that the other axis has set.
    for axis in sorted(values, key=lambda axis: axis.quantity == "position"):
        quantity, value = QUANTITIES[axis.quantity], values[axis]
        if not quantity.kind:
            overall[axis.quantity] = value
            continue
        index = axis.command - 1 + (len(parameters.phrases) if quantity.kind == "accent" else 0)
        command = commands[index]
        if quantity.field:
            commands[index] = replace(command, **{quantity.field: value})  # type: ignore[arg-type]
        elif isinstance(command, AccentCommand):
            onset, offset = command.onset + value, command.offset + value
            commands[index] = replace(command, onset=onset, offset=offset)
    for old, new in zip(parameters.commands, commands, strict=True):
        if new is not old and isinstance(new, AccentCommand) and new.duration <= 0:
            raise FujieditError(
                f"T1 ({new.onset:.3f} s) must come before T2 ({new.offset:.3f} s) in every step"
            )
    scaled = (
        replace(c, amplitude=c.amplitude * overall.get("Aa_scale", 1))
        if isinstance(c, AccentCommand)
        else replace(c, magnitude=c.magnitude * overall.get("Ap_scale", 1))
        for c in commands
    )
    base = overall.get("Fb", parameters.base_frequency)
    return replace(parameters.with_commands(scaled), base_frequency=base)


def _blended_contour(first: Parameters, last: Parameters, share: float, times: Floats) -> Floats:
    return contour(first, times) ** (1 - share) * contour(last, times) ** share


def _blend(first: Parameters, last: Parameters, share: float) -> Parameters:
    if share in (0, 1):
        return last if share else first
    phrases: dict[tuple[float, float], float] = {}
    accents: dict[tuple[float, float, float], float] = {}
    for end, weight in ((first, 1 - share), (last, share)):
        for t0, ap, alpha in end.phrase_table.tolist():
            phrases[t0, alpha] = phrases.get((t0, alpha), 0.0) + weight * ap
        for t1, t2, aa, beta in end.accent_table.tolist():
            accents[t1, t2, beta] = accents.get((t1, t2, beta), 0.0) + weight * aa
    return replace(
        last if share > 0.5 else first,
        base_frequency=first.base_frequency ** (1 - share) * last.base_frequency**share,
        phrases=tuple(PhraseCommand(t0, ap, alpha) for (t0, alpha), ap in phrases.items()),
        accents=tuple(AccentCommand(t1, t2, aa, beta) for (t1, t2, beta), aa in accents.items()),
        signed=first.signed or last.signed,
    )
