"""Edits by hand, each with the refit of its neighbours. None changes Fb or a locked command."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.extraction.following import bounds
from fujiedit.extraction.following.neighbourhood import (
    LEAST_SIZE,
    SHORTEST_ACCENT,
    Neighbourhood,
    Span,
    stretch_around,
    widened,
)
from fujiedit.model import editing
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.contour import accent_response, phrase_response
from fujiedit.model.oddities import LARGEST_SIZE
from fujiedit.model.track import F0Track

# In seconds: the refit of a longer stretch would hold up the window, and is left to Polish.
LONGEST_REFIT = 15.0
# How many values of T1, and of T2, are tried for a new accent command before the descent.
_GRID = 8
# A new phrase command starts under all but this share of the F0 that it reaches.
_VALLEYS = 0.2
# In seconds: how long after a gap between two accent commands F0 is lowest.
_DIP_LAG = 0.05
# Commands further apart than this, in seconds, share no neighbour.
_APART = 8.0


@dataclass(frozen=True)
class Followed:
    """An edit with its refit: the `old` commands give way to the `placed` and the `followers`."""

    old: tuple[Command, ...]
    placed: tuple[Command, ...]
    followers: tuple[Command, ...] = ()

    def applied_to(self, parameters: Parameters) -> Parameters:
        return editing.exchanged(parameters, self.old, (*self.placed, *self.followers))


def exchange(
    parameters: Parameters,
    track: F0Track,
    old: Sequence[Command],
    new: Sequence[Command],
    *,
    free: Mapping[Command, Floats] | None = None,
    rounds: int = 2,
) -> Followed:
    """Put new commands in place of old ones, and refit the neighbours.

    The new ones stay as they are. Only those in `free` are fitted too: their sizes, and their
    times within the given bounds.
    """
    followed = Followed(tuple(old), tuple(new))
    for group in _groups([*old, *new]):
        start, end = stretch_around(group)
        if end - start > LONGEST_REFIT:
            continue
        around = Neighbourhood(parameters, track, (start, end))
        gone, come = [c for c in old if c in group], [c for c in new if c in group]
        placed = {c: limits for c, limits in (free or {}).items() if c in group}
        changes = around.refit(_edited(around, gone, come), placed, rounds=rounds)
        followed = _joined(followed, changes)
    return followed


def add(
    parameters: Parameters,
    track: F0Track,
    command: Command,
    limits: Floats,
    *,
    shortened: Mapping[Command, Command] | None = None,
    alone: bool = False,
) -> Followed:
    """Add a command, with the size and the times within `limits` that fit best.

    It keeps its sign. `shortened` has the accent commands that were cut back to make room for it.
    If it is fitted `alone`, the neighbours do not follow.
    """
    shortened = shortened or {}
    around = Neighbourhood(parameters, track, stretch_around([command, *shortened]))
    if alone:
        around.neighbours = []
    roomy = editing.replaced(around.parameters, shortened)
    if not (around.times > command.onset).any():
        return Followed(tuple(shortened), (command,), tuple(shortened.values()))
    if isinstance(command, AccentCommand):
        command = _first_accent(around, roomy, command, limits)
        trusted = [(float(limits.min()), float(limits.max()))]
    else:
        command, trusted = _first_phrase(around, roomy, command), []
    free = {cut: bounds.reshaped(cut) for cut in shortened.values() if not alone} | {
        command: limits
    }
    start = editing.exchanged(roomy, [], [command])
    changes = around.refit(start, free, trusted=trusted, to_beat=around.parameters, unburies=True)
    return _joined(Followed(tuple(shortened), (command,), tuple(shortened.values())), changes)


def split(parameters: Parameters, track: F0Track, accent: AccentCommand, time: float) -> Followed:
    """Cut an accent command in two, and fit both parts.

    If `time` is inside the command, each part stays on its side of that. Otherwise the cut is made
    where F0 dips furthest under the model.
    """
    around = Neighbourhood(parameters, track, stretch_around([accent]))
    is_given = editing.split(accent, time)[0].offset == round(time, 9)
    halves = editing.split(accent, time if is_given else _dip(around, accent))
    first, second = (bounds.reshaped(replace(half, link=None)) for half in halves)
    if is_given:
        first[1, 1] = second[0, 0] = halves[0].offset
    start = _edited(around, [accent], halves)
    changes = around.refit(start, dict(zip(halves, (first, second), strict=True)))
    return _joined(Followed((accent,), halves), changes)


def after_mending(parameters: Parameters, track: F0Track, mended: Span) -> Followed:
    """Refit the commands around a stretch of mended F0.

    An accent command there that only the wrong F0 called for is deleted.
    """
    around = Neighbourhood(parameters, track, widened(mended))
    changes = around.refit(around.parameters, {}, trusted=[mended])
    idle = [
        old
        for old in around.neighbours
        if isinstance(old, AccentCommand)
        and old.onset < mended[1]
        and old.offset + _DIP_LAG > mended[0]
        and abs(editing.size_of(changes.get(old, old)))
        < min(1.01 * LEAST_SIZE, abs(old.amplitude) / 2)
    ]
    if idle:
        changes = around.refit(_edited(around, idle, []), {}, trusted=[mended])
    return _joined(Followed(tuple(idle), ()), changes)


def _groups(commands: Sequence[Command]) -> list[list[Command]]:
    """Sort commands into groups that are too far apart to share a neighbour."""
    groups: list[list[Command]] = []
    end = -np.inf
    for command in sorted(commands, key=lambda c: c.onset):
        if command.onset > end + _APART:
            groups.append([])
        groups[-1].append(command)
        end = max(end, editing.span_of(command)[1])
    return groups


def _edited(around: Neighbourhood, old: Sequence[Command], new: Sequence[Command]) -> Parameters:
    return editing.exchanged(around.parameters, old, new)


def _joined(edit: Followed, changes: Mapping[Command, Command]) -> Followed:
    """Return an edit with the changes of a refit, which may be to its own commands or others."""
    own = {*edit.placed, *edit.followers}
    others = [command for command in changes if command not in own]
    return Followed(
        (*edit.old, *others),
        tuple(changes.get(command, command) for command in edit.placed),
        tuple(changes.get(command, command) for command in (*edit.followers, *others)),
    )


def _first_accent(
    around: Neighbourhood, model: Parameters, accent: AccentCommand, limits: Floats
) -> AccentCommand:
    """Return the accent command on a grid that gains most, with the phrase component free."""
    room = editing.room_for(editing.exchanged(model, [], [accent]), accent)
    onsets, offsets = (np.linspace(first, last, _GRID) for first, last in np.clip(limits, *room))
    pairs = [(t1, t2) for t1 in set(onsets) for t2 in set(offsets) if t2 - t1 >= SHORTEST_ACCENT]
    edges = np.array(sorted(pairs) or [(accent.onset, accent.offset)])
    times, roots, sign = around.times, np.sqrt(around.weights), np.copysign(1, accent.amplitude)
    shapes = roots * accent_response(
        times - edges[:, :1],
        times - edges[:, 1:],
        accent.beta,
        gamma=model.gamma,
        convention=model.convention,
    )
    free = [p for p in around.neighbours if isinstance(p, PhraseCommand)]
    if free:
        phrases = np.array([roots * phrase_response(times - p.onset, p.alpha) for p in free])
        shapes -= shapes @ np.linalg.pinv(phrases, rcond=1e-6) @ phrases
    # The added 1 keeps a command that hardly any frame hears from becoming huge.
    products, powers = sign * shapes @ (roots * around.residual(model)), (shapes**2).sum(axis=1) + 1
    sizes = np.clip(products / powers, LEAST_SIZE, LARGEST_SIZE)
    best = int(np.argmax(sizes * (2 * products - sizes * powers)))
    onset, offset = edges[best].tolist()
    return replace(
        accent, onset=onset, offset=offset, amplitude=round(float(sign * sizes[best]), 6)
    )


def _first_phrase(around: Neighbourhood, model: Parameters, phrase: PhraseCommand) -> PhraseCommand:
    """Return the phrase command with the size that takes it through the valleys of the F0."""
    shape = phrase_response(around.times - phrase.onset, phrase.alpha)
    reached = shape > phrase.alpha / (2 * np.e)
    if not reached.any():
        return editing.with_size(phrase, LEAST_SIZE)
    share = 0.5 if model.signed else _VALLEYS
    size = np.quantile(around.residual(model)[reached] / shape[reached], share)
    return editing.with_size(phrase, float(np.clip(size, LEAST_SIZE, LARGEST_SIZE)))


def _dip(around: Neighbourhood, accent: AccentCommand) -> float:
    cuts = around.times - _DIP_LAG
    inside = (cuts > accent.onset + SHORTEST_ACCENT) & (cuts < accent.offset - SHORTEST_ACCENT)
    if not inside.any():
        return (accent.onset + accent.offset) / 2
    misfit = around.weights * around.residual(around.parameters)
    smooth = np.convolve(misfit, np.ones(7))[3:-3]
    return float(cuts[inside][smooth[inside].argmin()])
