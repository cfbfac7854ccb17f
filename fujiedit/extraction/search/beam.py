"""A beam search from left to right over the times of commands, which leaves a lattice of readings.

A hypothesis is a choice of all command times so far, on a grid of 30 ms steps. In each turn of two
steps:

1. Every hypothesis is charged for how badly it predicts the F0, whatever the sizes of its
   commands and Fb are (see `kalman`). So a phrase command, a long accent command and a higher Fb
   compete on equal terms.
2. Every hypothesis tries every move: to wait, to start a phrase command, or to end or start an
   accent command. It pays the prior cost of that move (see `moves` and `automaton`).
3. Results whose newest commands are of about the same age, whose phrase components are at about
   the same level, and which agree on whether the present word has its accent, are merged into one
   node. The node keeps the filter of its best member and the sum of all their probabilities, as
   in the forward pass of a hidden Markov model.
4. The best nodes are the next turn's hypotheses.

Where a grid happens to fall would decide close contests. So several grids, each a little earlier
than the last, are searched at once and count equally. All their hypotheses advance together, as
the columns of a few arrays, which costs little more than one grid does.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fujiedit.annotation.slots import ASKED_FOR
from fujiedit.extraction.search.automaton import (
    END_ACCENT,
    START_ACCENT,
    START_PHRASE,
    Automaton,
    Singles,
)
from fujiedit.extraction.search.kalman import (
    ACCENTS,
    BASE,
    DRIFT,
    OFFSET_SHIFT,
    ONSET_SHIFT,
    PHRASE_SHIFT,
    PHRASES,
    SLOTS,
    FilterBank,
    columns_at,
)
from fujiedit.extraction.search.moves import Moves
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.steps import TURN, UNKNOWN, Steps
from fujiedit.model.arrays import Floats, Integers

# No hypothesis goes on that costs this much more than the best of its grid.
_MARGIN = 18.0
# In ln units: hypotheses whose phrase components differ by this much are not merged.
_LEVEL_CLASS, _LEVELS = 0.08, 16
_LEVEL_SLOTS = slice(PHRASES[0], BASE + 1)
_LEVEL_SCALES = np.full(len(PHRASES) + 1, 1 / _LEVEL_CLASS, np.float32)
_KINDS = np.array([START_PHRASE, END_ACCENT, START_ACCENT])


@dataclass(frozen=True, eq=False)
class Turn:
    """The arcs of one turn, each from one of the `parents` hypotheses to a node.

    `arcs` holds the move times `parents` plus the parent's number. `weights` are proportional to
    the probabilities of all paths that end in each arc, and `totals` adds them up by node.
    """

    parents: int
    arcs: Integers
    nodes: NDArray[np.int16]
    weights: Singles
    totals: Floats


@dataclass(frozen=True, eq=False)
class Lattice:
    """All readings that survived. `cost` is that of their sum, and compares searches of one F0.

    `last_grids` says which of the `grids` each node of the last turn is on.
    """

    grids: Sequence[Steps]
    turns: list[Turn]
    last_grids: Integers
    cost: float


def search_lattice(
    grids: Sequence[Steps],
    moves: Moves,
    automaton: Automaton,
    priors: Priors,
    base_spread: float,
    width: int,
) -> Lattice:
    """Search the grids, each with its costs, given ln Fb to within `base_spread`.

    `width` is the most hypotheses that go on from one turn to the next, over all grids.
    """
    filters = FilterBank(priors, base_spread, len(grids))
    beam, turns = _Beam(automaton, filters, moves, width), []
    by_grid = [(grid.values, grid.variances) for grid in grids]
    observations = np.ascontiguousarray(np.transpose(by_grid), np.float32)
    is_known = observations[:, 1].min(axis=1) < UNKNOWN
    changes = grids[len(grids) // 2].changes.tolist()
    for step, known in enumerate(is_known.tolist()):
        beam.advance(observations[step] if known else None)
        if step % TURN == 0:
            turns.append(beam.branch(step // TURN, changes[step]))
    sums = np.bincount(beam.grid, turns[-1].totals[: len(beam.grid)])
    return Lattice(grids, turns, beam.grid, float(np.mean(beam.spent - np.log(sums))))


class _Beam:
    def __init__(self, automaton: Automaton, filters: FilterBank, moves: Moves, width: int) -> None:
        self._automaton, self._filters, self._width = automaton, filters, width
        self._move_costs = moves.costs
        self._phrases_due = moves.phrases_due
        self._is_due = (self._phrases_due.max(axis=1) > 0).tolist()
        # Each grid has its own columns and its own classes, and a second set for a raised flag.
        grids = moves.phrases_due.shape[1]
        columns = moves.costs.shape[2] // grids
        # The grids' tables lie side by side, and each grid has its own numbers for classes. Both
        # come twice: without and with the flag that says that the present word has its accent.
        self._flags = moves.flags
        self._has_flags = bool(self._flags.any())
        self._first_columns = np.arange(grids) * columns
        self._flag_columns, self._flag_classes = columns // 2, _LEVELS * automaton.class_count
        self._first_classes = np.arange(grids) * 2 * self._flag_classes
        self._flag = np.zeros(grids, np.bool_)
        self._level_classes = np.arange(_LEVELS) * automaton.class_count
        self._states: Integers = np.full((SLOTS, grids), automaton.no_phrase)
        self._states[ACCENTS] = automaton.no_accent
        self._states[[BASE, DRIFT]] = automaton.constant
        self.grid: Integers = np.arange(grids)
        # Costs are relative to the best of each grid, and `spent` is what has been taken off.
        self._costs: Singles = np.zeros(grids, np.float32)
        self.spent, self._has_news = np.zeros(grids), False
        self._no_costs = np.full(grids, np.inf, np.float32)
        self._least = np.full(grids * 2 * self._flag_classes, np.inf, np.float32)
        self._node_of = np.full(len(self._least), width, np.int16)
        self._numbers = np.arange(width, dtype=np.int16)
        self._responses: Singles = automaton.response.take(self._states)

    def advance(self, observation: Singles | None) -> None:
        """Go one step on, and charge for the F0 there: a row of values and one of variances."""
        self._states = self._automaton.older.take(self._states)
        self._responses = self._automaton.response.take(self._states)
        if observation is not None:
            values, variances = columns_at(observation, self.grid)
            self._costs += self._filters.observe(self._responses, values, variances)
            self._has_news = True

    def branch(self, turn: int, change: float) -> Turn:
        """Try every move on every hypothesis, merge the results, and go on with the best."""
        if self._has_news:
            self._costs += self._filters.charge_small_sizes()
            self._has_news = False
        columns = self._automaton.column.take(self._states[ACCENTS[0]])
        columns += self._first_columns.take(self.grid)
        if self._has_flags:
            columns += self._flag * self._flag_columns
        parents, costs = len(self._costs), self._costs_of_moves(turn, columns)
        arcs = (costs < _MARGIN).nonzero()[0]
        costs, classes = costs.take(arcs), self._classes_of_moves().take(arcs)
        if self._has_flags:
            flags = columns_at(self._flags[turn], columns).ravel().take(arcs)
            classes += flags * self._flag_classes
        leaders = self._leaders(costs, classes)

        kept = classes.take(leaders)
        self._node_of[kept] = self._numbers[: len(kept)]
        # Arcs into the classes that were pruned all go to one node past the last.
        nodes = self._node_of.take(classes)
        self._node_of[kept] = self._width
        weights = np.exp(-costs)
        totals = np.asarray(np.bincount(nodes, weights, self._width), np.float64)
        self._costs = -np.log(totals[: len(kept)] + 1e-30, dtype=np.float32)
        if self._has_flags:
            self._flag = flags.take(leaders)
        self._follow(arcs.take(leaders), parents, change)
        return Turn(parents, arcs, nodes, weights, totals)

    def _costs_of_moves(self, turn: int, columns: Integers) -> Singles:
        """Return the cost after each move of each hypothesis, less the least of its grid."""
        automaton = self._automaton
        accent, phrase = self._states[ACCENTS[0]], self._states[PHRASES[0]]
        costs = columns_at(self._move_costs[turn], columns)
        if self._is_due[turn]:
            due = self._phrases_due[turn].take(self.grid)
            is_missing = (due > 0) & (phrase - automaton.first_phrase >= due)
            costs[np.arange(len(costs)) != START_PHRASE] += ASKED_FOR * is_missing
        situation = automaton.just_begun.take(phrase) + accent
        costs += columns_at(automaton.neighbour_costs, situation)
        costs[START_PHRASE] += automaton.crowding_costs.take(phrase)
        best = self._no_costs.copy()
        np.minimum.at(best, self.grid, np.minimum.reduce(costs) + self._costs)
        self.spent += best
        costs += self._costs - best.take(self.grid)
        return costs.ravel()

    def _classes_of_moves(self) -> Integers:
        automaton, states = self._automaton, self._states
        shares = self._filters.means[_LEVEL_SLOTS] * self._responses[_LEVEL_SLOTS]
        levels = self._level_classes.take(_LEVEL_SCALES.dot(shares).astype(np.intp), mode="wrap")
        by_phrase = automaton.phrase_classes.take(states[PHRASES[0]])
        classes = columns_at(automaton.classes, states[ACCENTS[0]])
        # A new phrase command is of class 0, whatever the age of the one before.
        classes[START_PHRASE] -= by_phrase
        classes[:START_ACCENT] += automaton.fading_classes.take(states[ACCENTS[1]])
        classes += self._first_classes.take(self.grid) + levels + by_phrase
        return classes.ravel()

    def _leaders(self, costs: Singles, classes: Integers) -> Integers:
        """Return, in order, the best arc of each class, for as many classes as the beam holds."""
        np.minimum.at(self._least, classes, costs)
        leaders = (costs == self._least.take(classes)).nonzero()[0]
        self._least[classes] = np.inf
        if len(leaders) > self._width:
            leaders = leaders.take(costs.take(leaders).argpartition(self._width)[: self._width])
            leaders.sort()
        return leaders

    def _follow(self, arcs: Integers, parents: int, change: float) -> None:
        """Make the moves of these arcs. They are in order, so each kind is a block of columns."""
        automaton = self._automaton
        moves = arcs // parents
        origins = arcs - moves * parents
        states = self._states = columns_at(self._states, origins)
        self.grid = self.grid.take(origins)
        self._filters.keep(origins)
        states[ACCENTS[0]] = automaton.after[moves, states[ACCENTS[0]]]
        phrases, ends, accents = moves.searchsorted(_KINDS).tolist()
        if phrases < ends:
            self._filters.start_phrase(columns := slice(phrases, ends))
            states[PHRASES[1] : PHRASES.stop, columns] = states[PHRASES[0] : PHRASES[-1], columns]
            states[PHRASES[0], columns] = automaton.started[START_PHRASE]
            states[PHRASE_SHIFT, columns] = automaton.shift_started[START_PHRASE]
        if ends < accents:
            self._filters.end_accent(columns := slice(ends, accents))
            states[OFFSET_SHIFT, columns] = automaton.shift_started.take(moves[columns])
        if accents < len(arcs):
            self._filters.start_accent(columns := slice(accents, len(arcs)), change)
            states[ACCENTS[1], columns] = states[ACCENTS[0], columns]
            states[ACCENTS[0], columns] = automaton.started.take(moves[columns])
            states[ONSET_SHIFT, columns] = automaton.shift_started.take(moves[columns])
