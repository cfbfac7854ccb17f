"""The other readings of a stretch that the search finds probable."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fujiedit.extraction.search.consensus import SAME_ACCENT, SAME_PHRASE
from fujiedit.extraction.search.problem import FitProblem
from fujiedit.extraction.search.readings import Readings, draw_readings
from fujiedit.extraction.search.sizes import with_sizes
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.editing import size_of, span_of

_MOST_RIVALS = 4
# Whoever asks for rivals doubts the best reading, so this many times the usual misfit is allowed.
_TOLERANCE = 1.6
_READINGS = 400

Reading = tuple[tuple[PhraseCommand, ...], tuple[AccentCommand, ...]]


def rivals(
    problem: FitProblem, fixed: Parameters, present: Sequence[Command], span: tuple[float, float]
) -> list[Parameters]:
    """Return `fixed` with other commands within `span` than the `present` ones, likeliest first."""
    priors = problem.priors
    lenient = replace(priors, misfit=priors.misfit.scaled(_TOLERANCE))
    lattice = replace(problem, priors=lenient).lattice(fixed, 0.0, span)
    kept, shown, found = set(fixed.commands), [present], list[Parameters]()
    for reading in _by_probability(draw_readings(lattice, _READINGS), fixed):
        commands, _ = with_sizes(*reading, lattice.grids[0], fixed, priors, 0.0)
        rival = problem.linked(fixed.with_commands([*kept, *commands]), keep=kept)
        rival = problem.refine(rival, set(rival.commands) - kept, span=span)
        rival = problem.without_idle(rival, keep=kept)
        # Refining may lead to a reading that has already been offered.
        new = [command for command in rival.commands if command not in kept]
        if not any(_are_same(new, other) for other in shown):
            shown.append(new)
            found.append(rival)
        if len(found) == _MOST_RIVALS:
            break
    return found


def _by_probability(readings: Readings, model: Parameters) -> Iterator[Reading]:
    """Give the commonest member of each group of readings that are the same, largest first."""
    drawn: list[tuple[list[PhraseCommand], list[AccentCommand]]]
    drawn = [([], []) for _ in range(readings.count)]
    phrases, accents = readings.phrases, readings.accents
    for number, (onset,) in zip(phrases.reading.tolist(), phrases.times.tolist(), strict=True):
        drawn[number][0].append(PhraseCommand(onset, 1.0, model.alpha))
    rows = np.column_stack([accents.times, accents.signs]).tolist()
    for number, (onset, offset, sign) in zip(accents.reading.tolist(), rows, strict=True):
        drawn[number][1].append(AccentCommand(onset, offset, sign, model.beta))
    groups: Counter[Reading] = Counter()
    for reading, count in Counter((tuple(p), tuple(a)) for p, a in drawn).most_common():
        commands: list[Command] = [*reading[0], *reading[1]]
        same = (first for first in groups if _are_same(commands, [*first[0], *first[1]]))
        groups[next(same, reading)] += count
    return (reading for reading, _ in groups.most_common(3 * _MOST_RIVALS))


def _are_same(some: Sequence[Command], others: Sequence[Command]) -> bool:
    return len(some) == len(others) and all(map(_is_same, some, others))


def _is_same(one: Command, other: Command) -> bool:
    if type(one) is not type(other) or size_of(one) * size_of(other) < 0:
        return False
    (start, end), (other_start, other_end) = span_of(one), span_of(other)
    limits = SAME_PHRASE if isinstance(one, PhraseCommand) else SAME_ACCENT
    return abs(start - other_start) + abs(end - other_end) < sum(limits)
