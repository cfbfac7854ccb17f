"""Edits by hand, each with the refit of its neighbours. None changes Fb or a fixed command."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fujiedit.annotation.slots import LAG, times_of
from fujiedit.extraction.neighbourhood import Neighbourhood, Span
from fujiedit.extraction.search.problem import IDLE_SIZE
from fujiedit.extraction.settings import Settings
from fujiedit.model import editing
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.contour import phrase_response
from fujiedit.model.oddities import LARGEST_SIZE, SHORTEST_ACCENT
from fujiedit.model.utterance import Utterance

# In seconds: the refit of a longer stretch would hold up the window, and is left to Refit.
LONGEST_REFIT = 15.0
# In seconds: commands this close to a changed accent command, or to mended F0, are neighbours.
_NEAR = 0.5
# A changed phrase command has neighbours from this long before it to this long after it.
_BEFORE_PHRASE, _AFTER_PHRASE = 1.2, 2.0
# In seconds: the response to a phrase command matters for this long.
_PHRASE_TAIL = 3.0
# A new phrase command is first sized so that this share of the F0 that it reaches lies under it.
# The F0 above is left to accent commands.
_VALLEYS = 0.2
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

    def then(self, changes: Mapping[Command, Command]) -> "Followed":
        """Return this edit with further changes, which may be to its own commands or to others."""
        others = [command for command in changes if command not in (*self.placed, *self.followers)]
        return Followed(
            (*self.old, *others),
            tuple(changes.get(command, command) for command in self.placed),
            tuple(changes.get(command, command) for command in (*self.followers, *others)),
        )


def in_place(command: Command) -> Floats:
    """Return the rows (earliest, latest) that leave only the size of a command to be fitted."""
    return times_of(command)[:, None].repeat(2, axis=1)


def exchange(
    utterance: Utterance,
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
        span = _stretch_around(group)
        if span[1] - span[0] <= LONGEST_REFIT:
            around, neighbours = _around(utterance, span)
            gone, come = [c for c in old if c in group], [c for c in new if c in group]
            own = {command: limits for command, limits in (free or {}).items() if command in group}
            moving = {*neighbours} - {*gone} | {*own}
            edited = editing.exchanged(around.fit, gone, come)
            changes = around.refit(edited, moving, bounds=own, rounds=rounds, trusted=(0, -np.inf))
            followed = followed.then(changes)
    return followed


def add(utterance: Utterance, command: Command, limits: Floats, *, alone: bool = False) -> Followed:
    """Add a command, with the size and the times within `limits` that fit best.

    It keeps its sign. If it is fitted `alone`, the neighbours do not follow.
    """
    around, neighbours = _around(utterance, _stretch_around([command]))
    if not (around.problem.evidence.times > command.onset).any():
        return Followed((), (command,))
    if isinstance(command, PhraseCommand):
        command = _through_the_valleys(around, command)
    fit, moving = editing.exchanged(around.fit, [], [command]), [command, *neighbours * (not alone)]
    trusted = (limits.min(), limits.max() if isinstance(command, AccentCommand) else -np.inf)
    changes = around.refit(fit, moving, bounds={command: limits}, rounds=3, trusted=trusted)
    return Followed((), (command,)).then(changes)


def split(utterance: Utterance, accent: AccentCommand, time: float) -> Followed:
    """Cut an accent command in two, and fit both parts.

    If `time` is inside the command, each part stays on its side of that. Otherwise the cut is made
    where F0 dips furthest under the model.
    """
    is_given = editing.split(accent, time)[0].offset == round(time, 9)
    if not is_given:
        time = _dip(_around(utterance, _stretch_around([accent]))[0], accent)
    halves = editing.split(accent, time)
    limits = np.tile([accent.onset - _NEAR, accent.offset + _NEAR], (2, 2, 1))
    if is_given:
        limits[0, :, 1] = limits[1, :, 0] = halves[0].offset
    return exchange(utterance, [accent], halves, free=dict(zip(halves, limits, strict=True)))


def after_mending(utterance: Utterance, mended: Span) -> Followed:
    """Refit the commands around a stretch of mended F0.

    An accent command there that only the wrong F0 called for is deleted.
    """
    around, neighbours = _around(utterance, (mended[0] - _NEAR, mended[1] + _NEAR))
    changes = around.refit(around.fit, neighbours, rounds=3, trusted=mended)
    idle = [
        old
        for old, new in changes.items()
        if isinstance(old, AccentCommand)
        and old.onset < mended[1]
        and old.offset + LAG > mended[0]
        and abs(editing.size_of(new)) < min(IDLE_SIZE, abs(old.amplitude) / 2)
    ]
    if idle:
        fit = editing.exchanged(around.fit, idle, [])
        changes = around.refit(fit, {*neighbours} - {*idle}, rounds=3, trusted=mended)
    return Followed(tuple(idle), ()).then(changes)


def _around(utterance: Utterance, span: Span) -> tuple[Neighbourhood, list[Command]]:
    """Return the commands that touch a span, and the phrase command in force at its start."""
    made = utterance.result.made.settings if utterance.result else {}
    settings = Settings(pitch_accent=bool(made.get("pitch_accent")))
    phrases = utterance.parameters.phrases
    earlier = [p for p in phrases if span[0] - _PHRASE_TAIL < p.onset < span[0]][-1:]
    start = min([span[0], *(phrase.onset for phrase in earlier)])
    around = Neighbourhood(utterance, settings, (start, span[1]))
    return around, [*earlier, *editing.commands_touching(around.fit, *span)]


def _stretch_around(commands: Collection[Command]) -> Span:
    """Return the stretch whose commands are the neighbours of some changed ones."""
    spans = [
        (c.onset - _BEFORE_PHRASE, c.onset + _AFTER_PHRASE)
        if isinstance(c, PhraseCommand)
        else (c.onset - _NEAR, c.offset + _NEAR)
        for c in commands
    ]
    return min(start for start, _ in spans), max(end for _, end in spans)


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


def _through_the_valleys(around: Neighbourhood, phrase: PhraseCommand) -> PhraseCommand:
    """Return the phrase command with the size that takes it through the valleys of the F0."""
    shape = phrase_response(around.problem.evidence.times - phrase.onset, phrase.alpha)
    reached = shape > phrase.alpha / (2 * np.e)
    if not reached.any():
        return editing.with_size(phrase, IDLE_SIZE)
    share = 0.5 if around.fit.signed else _VALLEYS
    size = np.quantile(around.residual(around.fit)[reached] / shape[reached], share)
    return editing.with_size(phrase, float(np.clip(size, IDLE_SIZE, LARGEST_SIZE)))


def _dip(around: Neighbourhood, accent: AccentCommand) -> float:
    evidence = around.problem.evidence
    cuts = evidence.times - LAG
    inside = (cuts > accent.onset + SHORTEST_ACCENT) & (cuts < accent.offset - SHORTEST_ACCENT)
    if not inside.any():
        return (accent.onset + accent.offset) / 2
    smooth = np.convolve(evidence.weights * around.residual(around.fit), np.ones(7))[3:-3]
    return float(cuts[inside][smooth[inside].argmin()])
