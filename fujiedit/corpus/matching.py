"""Pairing the commands of two analyses of one utterance."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from fujiedit.model.commands import AccentCommand, Command, PhraseCommand
from fujiedit.model.editing import size_of

Kind = TypeVar("Kind", PhraseCommand, AccentCommand)

# Times written in decimals differ by a hair more than they seem to.
_ROUNDING = 1e-9


class _Chain(NamedTuple):
    """Pairs in time order, as the last one and the chain before it."""

    length: int
    distance: float
    last: tuple[int, int] = (0, 0)
    before: "_Chain | None" = None


def matched_pairs(
    first: Sequence[Kind], second: Sequence[Kind], tolerance: float
) -> list[tuple[Kind, Kind]]:
    """Return as many pairs as there can be without crossing, and of such sets the closest.

    Two commands pair if they are not of opposite sign, and their T0, or their T1 and T2 on
    average, lie within `tolerance` seconds. Both sequences must be in order of onset.
    """
    onsets, limit = [command.onset for command in second], tolerance + _ROUNDING
    # Item j is the best chain within the first j of `second`. Only a band of it ever changes.
    best = [_Chain(0, 0.0)]
    for i, command in enumerate(first):
        low = bisect_left(onsets, command.onset - 2 * limit)
        high = bisect_right(onsets, command.onset + 2 * limit)
        best += best[-1:] * (high + 1 - len(best))
        without_either = best[low]
        for j in range(low, high):
            choices = [best[j], best[j + 1]]
            distance = _distance(command, second[j])
            if distance <= limit and size_of(command) * size_of(second[j]) >= 0:
                length, total = without_either[:2]
                choices.append(_Chain(length + 1, total + distance, (i, j), without_either))
            without_either = best[j + 1]
            best[j + 1] = max(choices, key=lambda chain: (chain.length, -chain.distance))
    pairs, chain = [], best[-1]
    while chain.before is not None:
        pairs.append((first[chain.last[0]], second[chain.last[1]]))
        chain = chain.before
    return pairs[::-1]


def _distance(first: Command, second: Command) -> float:
    if isinstance(first, AccentCommand) and isinstance(second, AccentCommand):
        return (abs(first.onset - second.onset) + abs(first.offset - second.offset)) / 2
    return abs(first.onset - second.onset)
