"""Readings drawn from the lattice, each as often as it is probable."""

from dataclasses import dataclass

import numpy as np

from fujiedit.extraction.search.automaton import (
    END_ACCENT,
    START_ACCENT,
    START_NEGATIVE,
    START_PHRASE,
)
from fujiedit.extraction.search.beam import Lattice
from fujiedit.extraction.search.steps import TURN
from fujiedit.model.arrays import Floats, Integers

_GOLDEN_RATIO = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Drawn:
    """The commands of one kind in all readings, by reading and then by time, with a row for each.

    `reading` is the number of the reading, and `times` holds T0, or T1 and T2.
    """

    reading: Integers
    times: Floats
    signs: Integers


@dataclass(frozen=True, eq=False)
class Readings:
    count: int
    phrases: Drawn
    accents: Drawn


def draw_readings(lattice: Lattice, count: int) -> Readings:
    """Draw paths from the end backwards, equally many on each grid.

    The paths at a node are shared out evenly among its arcs, in place of random draws. So the same
    lattice always gives the same readings, and few are needed.
    """
    fractions = (np.arange(count) + 0.5) / count
    last = lattice.turns[-1].totals[: len(lattice.last_grids)]
    last = (last / np.bincount(lattice.last_grids, last)[lattice.last_grids]).cumsum()
    at = last.searchsorted(fractions * last[-1]).astype(np.int16)
    times, grid = np.array([steps.times for steps in lattice.grids]), lattice.last_grids[at]
    moves = np.empty((len(lattice.turns), count), np.intp)
    # Multiples of an irrational number fill the range from 0 to 1 evenly, however many are taken.
    shares = np.arange(count) * _GOLDEN_RATIO + np.arange(len(moves))[:, None] * 2**0.5
    shares -= np.floor(shares)
    # Rounding must not carry a path over to the arcs of the next node.
    shares = shares * 0.9998 + 0.0001
    share = np.empty(count)
    for index, turn in reversed(list(enumerate(lattice.turns))):
        share[at.argsort(kind="stable")] = shares[index]
        order = turn.nodes.argsort(kind="stable")
        wanted = turn.totals.cumsum().take(at) - share * turn.totals.take(at)
        drawn = turn.weights.take(order).astype(np.float64).cumsum().searchsorted(wanted)
        arcs = turn.arcs.take(order.take(drawn, mode="clip"))
        moves[index] = made = arcs // turn.parents
        at = (arcs - made * turn.parents).astype(np.int16)

    reading, turns = (moves.T == START_PHRASE).nonzero()
    phrases = Drawn(reading, times[grid[reading], turns * TURN, None], np.ones_like(turns))
    reading, turns = (moves.T >= END_ACCENT).nonzero()
    made = moves[turns, reading]
    edges = times[grid[reading], turns * TURN + (made - END_ACCENT) % TURN]
    # Whichever edge follows a start ends that command, be it an end or another start.
    starts = np.flatnonzero(made >= START_ACCENT)
    signs = np.where(made[starts] < START_NEGATIVE, 1, -1)
    accents = Drawn(reading[starts], np.column_stack([edges[starts], edges[starts + 1]]), signs)
    return Readings(count, phrases, accents)
