"""Edits of commands by hand, as pure functions. A command that moves stops at its neighbours."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import TypeVar

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.commands import AccentCommand, Command, Link, Parameters, PhraseCommand
from fujiedit.model.ordered_commands import OrderedAccents, OrderedPhrases

AnyCommand = TypeVar("AnyCommand", bound=Command)

LEAST_DURATION = 0.02
USUAL_DURATION = 0.2
LEAST_PHRASE_GAP = 0.02
SIZE_LIMIT = 5.0
# In seconds: edges this close look like one, and files round times differently.
_SAME_TIME = 1e-3
BASE_LIMITS = (1.0, 1000.0)


def size_of(command: Command) -> float:
    """Return Ap or Aa."""
    return command.magnitude if isinstance(command, PhraseCommand) else command.amplitude


def span_of(command: Command) -> tuple[float, float]:
    """Return the earlier and the later of a command's times."""
    if isinstance(command, PhraseCommand):
        return command.onset, command.onset
    return min(command.onset, command.offset), max(command.onset, command.offset)


def links_of(command: Command) -> list[Link]:
    """Return the words that a command serves."""
    second = command.second_link if isinstance(command, AccentCommand) else None
    return [link for link in (command.link, second) if link and link.kind != "extra"]


def extent_of(command: Command) -> tuple[float, float]:
    """Return the first and last time of a command and of what it belongs to."""
    times = [*span_of(command), *(t for link in links_of(command) for t in (link.start, link.end))]
    return min(times), max(times)


def commands_between(parameters: Parameters, start: float, end: float) -> tuple[Command, ...]:
    """Return the commands whose middle lies in a stretch of time."""
    return tuple(c for c in parameters.commands if start <= sum(span_of(c)) / 2 <= end)


def commands_touching(parameters: Parameters, start: float, end: float) -> tuple[Command, ...]:
    """Return the commands of which any part lies in a stretch of time."""
    return tuple(c for c in parameters.commands if span_of(c)[0] <= end and span_of(c)[1] >= start)


def changed(command: AnyCommand, **values: float) -> AnyCommand:
    """Return the command with other values. Auto PAC's certainty was of the old ones, and goes."""
    if all(getattr(command, name) == value for name, value in values.items()):
        return command
    return replace(command, certainty=None, **values)  # type: ignore[arg-type]


def pinned(old: Sequence[Command], new: Sequence[Command]) -> tuple[Command, ...]:
    """Return commands that the hand has moved, marked so that fits leave them there."""
    return tuple(c if c in old or not old else replace(c, pinned=True) for c in new)


def unlinked(command: AnyCommand) -> AnyCommand:
    """Return the command as one that belongs to no word."""
    links = {"link": None} | ({"second_link": None} if isinstance(command, AccentCommand) else {})
    return replace(command, **links)  # type: ignore[arg-type]


def with_size(command: AnyCommand, size: float) -> AnyCommand:
    """Return the command with another Ap or Aa."""
    size = _tidy(min(max(size, -SIZE_LIMIT), SIZE_LIMIT))
    name = "magnitude" if isinstance(command, PhraseCommand) else "amplitude"
    return changed(command, **{name: size})


def with_base(parameters: Parameters, hertz: float) -> Parameters:
    """Return the set with an Fb that was chosen by hand."""
    lowest, highest = BASE_LIMITS
    hertz = _tidy(min(max(hertz, lowest), highest))
    is_same = hertz == parameters.base_frequency
    return parameters if is_same else replace(parameters, base_frequency=hertz, base_pinned=True)


def room_for(
    parameters: Parameters, command: Command, *, moving: Sequence[Command] = ()
) -> tuple[float, float]:
    """Return the earliest and latest time that a command may reach.

    Neighbours that are `moving` along with it are not in its way. A command that already overlaps
    a neighbour may stay where it is.
    """
    is_phrase = isinstance(command, PhraseCommand)
    row: Sequence[Command] = parameters.phrases if is_phrase else parameters.accents
    index, gap = _place_in(row, command), LEAST_PHRASE_GAP if is_phrase else 0.0
    earliest, latest = -math.inf, math.inf
    if index > 0 and row[index - 1] not in moving:
        earliest = span_of(row[index - 1])[1] + gap
    if index + 1 < len(row) and row[index + 1] not in moving:
        latest = span_of(row[index + 1])[0] - gap
    start, end = span_of(command)
    return min(earliest, start), max(latest, end)


def shifted(
    parameters: Parameters, commands: Sequence[Command], seconds: float
) -> dict[Command, Command]:
    """Move commands together, as far as their neighbours allow. Return old and new."""
    for command in commands:
        earliest, latest = room_for(parameters, command, moving=commands)
        start, end = span_of(command)
        seconds = min(max(seconds, earliest - start), latest - end)
    return {command: _moved(command, seconds) for command in commands}


def with_onset(parameters: Parameters, accent: AccentCommand, time: float) -> AccentCommand:
    """Return the accent command with T1 as near to `time` as it can go."""
    earliest, _ = room_for(parameters, accent)
    return changed(accent, onset=_tidy(max(min(time, accent.offset - LEAST_DURATION), earliest)))


def with_offset(parameters: Parameters, accent: AccentCommand, time: float) -> AccentCommand:
    """Return the accent command with T2 as near to `time` as it can go."""
    _, latest = room_for(parameters, accent)
    return changed(accent, offset=_tidy(min(max(time, accent.onset + LEAST_DURATION), latest)))


def with_shared_edge(
    parameters: Parameters, accent: AccentCommand, time: float, *, is_onset: bool
) -> dict[Command, Command]:
    """Move T1 or T2, and with it the edge of an unlocked neighbour that lies at the same time."""
    other = sharing_edge(parameters, accent, is_onset=is_onset)
    if other is None:
        return {accent: (with_onset if is_onset else with_offset)(parameters, accent, time)}
    first, second = (other, accent) if is_onset else (accent, other)
    earliest = min(first.onset + LEAST_DURATION, first.offset)
    latest = max(second.offset - LEAST_DURATION, second.onset)
    time = _tidy(min(max(time, earliest), latest))
    moved: dict[Command, Command] = {
        first: changed(first, offset=time),
        second: changed(second, onset=time),
    }
    return {accent: moved[accent], other: moved[other]}


def sharing_edge(
    parameters: Parameters, accent: AccentCommand, *, is_onset: bool
) -> AccentCommand | None:
    """Return the unlocked accent command that ends at this one's T1, or begins at its T2."""
    index = _place_in(parameters.accents, accent) + (-1 if is_onset else 1)
    if not 0 <= index < len(parameters.accents) or (other := parameters.accents[index]).locked:
        return None
    gap = accent.onset - other.offset if is_onset else other.onset - accent.offset
    return other if abs(gap) <= _SAME_TIME else None


def replaced(parameters: Parameters, changes: Mapping[Command, Command]) -> Parameters:
    """Return the set with each old command exchanged for its new one."""
    return exchanged(parameters, changes.keys(), changes.values())


def exchanged(parameters: Parameters, old: Iterable[Command], new: Iterable[Command]) -> Parameters:
    """Return the set without the old commands and with the new."""
    # Files may hold the same command twice, and then only one of the two goes.
    phrases, accents = list(parameters.phrases), list(parameters.accents)
    for command in old:
        row = phrases if isinstance(command, PhraseCommand) else accents
        del row[_place_in(row, command)]
    added = parameters.with_commands(new)
    negative = any(accent.amplitude < 0 for accent in added.accents)
    result = replace(
        parameters,
        phrases=OrderedPhrases.of(parameters.phrases).edited_to((*phrases, *added.phrases)),
        accents=OrderedAccents.of(parameters.accents).edited_to((*accents, *added.accents)),
    )
    # A first negative command that is made by hand is meant, and not to be flagged as odd.
    if negative and not parameters.signed and not (parameters.accent_table[:, 2] < 0).any():
        return replace(result, signed=True)
    return result


def new_phrase(parameters: Parameters, onset: float, magnitude: float) -> PhraseCommand:
    """Return a phrase command for this set, which must have room for it."""
    if (abs(parameters.phrase_table[:, 0] - onset) < LEAST_PHRASE_GAP - 1e-9).any():
        raise FujieditError("There is a phrase command here already.")
    return with_size(PhraseCommand(_tidy(onset), 0.0, parameters.alpha), magnitude)


def new_accent(
    parameters: Parameters, start: float, end: float, amplitude: float, *, anchor: float
) -> AccentCommand:
    """Return an accent command cut to the gap between its neighbours that holds `anchor`."""
    firsts, lasts = np.sort(parameters.accent_table[:, :2]).T
    earliest = float(lasts[firsts <= anchor].max(initial=-math.inf))
    latest = float(firsts[firsts > anchor].min(initial=math.inf))
    if earliest > anchor or latest - earliest < LEAST_DURATION:
        raise FujieditError("There is no room for an accent command here.")
    onset = min(max(start, earliest), latest - LEAST_DURATION)
    offset = max(min(end, latest), onset + LEAST_DURATION)
    return with_size(AccentCommand(_tidy(onset), _tidy(offset), 0.0, parameters.beta), amplitude)


def split(accent: AccentCommand, time: float) -> tuple[AccentCommand, AccentCommand]:
    """Cut an accent command in two at `time`, or in the middle if that is not well inside it."""
    if accent.duration < 2 * LEAST_DURATION:
        raise FujieditError("This accent command is too short to split.")
    if not accent.onset + LEAST_DURATION <= time <= accent.offset - LEAST_DURATION:
        time = (accent.onset + accent.offset) / 2
    accent = replace(accent, pinned=False)
    return changed(accent, offset=_tidy(time)), changed(accent, onset=_tidy(time))


def merged(parameters: Parameters, commands: Sequence[Command]) -> Command:
    """Join neighbours of one kind.

    Accent commands become one that spans them at their mean height. Phrase commands become one
    of their summed magnitude at their centre of gravity.
    """
    phrases = [c for c in commands if isinstance(c, PhraseCommand)]
    accents = [c for c in commands if isinstance(c, AccentCommand)]
    if phrases and accents:
        raise FujieditError("A phrase command and an accent command cannot be merged.")
    row = parameters.phrases if phrases else parameters.accents
    places = [_place_in(row, command) for command in commands]
    if max(places) - min(places) >= len(places):
        raise FujieditError("Only neighbouring commands can be merged.")
    if phrases:
        weights = [abs(p.magnitude) + 1e-9 for p in phrases]
        onset = _tidy(np.average([p.onset for p in phrases], weights=weights))
        return with_size(
            replace(phrases[0], onset=onset, certainty=None, pinned=False),
            sum(p.magnitude for p in phrases),
        )
    weights = [abs(a.duration) + 1e-9 for a in accents]
    times = [time for accent in accents for time in span_of(accent)]
    whole = replace(accents[0], onset=min(times), offset=max(times), certainty=None, pinned=False)
    return with_size(whole, np.average([a.amplitude for a in accents], weights=weights))


def next_of_its_kind(parameters: Parameters, command: Command) -> Command | None:
    """Return the phrase command after a phrase command, or the accent command after an accent."""
    row = parameters.phrases if isinstance(command, PhraseCommand) else parameters.accents
    index = _place_in(row, command) + 1
    return row[index] if index < len(row) else None


def pasted(
    parameters: Parameters, commands: Sequence[Command], time: float
) -> tuple[tuple[Command, ...], tuple[Command, ...]]:
    """Return the commands that are in the way, and the copies, with the first at `time`."""
    shift = time - min(command.onset for command in commands)
    copies = tuple(
        replace(unlinked(_moved(command, shift)), locked=False, pinned=False, certainty=None)
        for command in commands
    )
    covered = [old for old in parameters.commands if any(_collide(old, new) for new in copies)]
    if any(command.locked for command in covered):
        raise FujieditError("A locked command is in the way.")
    return tuple(covered), copies


def with_alpha(parameters: Parameters, alpha: float) -> Parameters:
    """Return the set with one alpha for new phrase commands and all that are not locked."""
    phrases = tuple(p if p.locked else changed(p, alpha=alpha) for p in parameters.phrases)
    return replace(parameters, phrases=phrases, alpha=alpha)


def with_beta(parameters: Parameters, beta: float) -> Parameters:
    """Return the set with one beta for new accent commands and all that are not locked."""
    accents = tuple(a if a.locked else changed(a, beta=beta) for a in parameters.accents)
    return replace(parameters, accents=accents, beta=beta)


def _place_in(row: Sequence[Command], command: Command) -> int:
    return row.index(command, bisect_left(row, command.onset, key=attrgetter("onset")))


def _moved(command: Command, seconds: float) -> Command:
    if not seconds:
        return command
    if isinstance(command, PhraseCommand):
        return changed(command, onset=_tidy(command.onset + seconds))
    onset, offset = _tidy(command.onset + seconds), _tidy(command.offset + seconds)
    return changed(command, onset=onset, offset=offset)


def _collide(one: Command, other: Command) -> bool:
    if type(one) is not type(other):
        return False
    gap = LEAST_PHRASE_GAP if isinstance(one, PhraseCommand) else 0.0
    return span_of(one)[0] < span_of(other)[1] + gap and span_of(other)[0] < span_of(one)[1] + gap


def _tidy(value: float) -> float:
    # Repeated nudges must not leave 0.30000000000000004 in the user's files.
    return round(float(value), 9)
