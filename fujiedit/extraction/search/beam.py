"""A beam search from left to right over the times of commands, with a Kalman filter for sizes.

Once the times are chosen, ln F0 is linear in Fb, Ap and Aa. So each hypothesis carries a Gaussian
belief about Fb and the sizes of its last few commands, and is judged by how well it predicts the
next F0, whatever those sizes are. That weighs a phrase command against a long accent or a higher
Fb exactly, in one pass. All hypotheses advance together, as the columns of two arrays.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.extraction.search.automaton import (
    END_ACCENT,
    START_ACCENT,
    START_NEGATIVE,
    START_PHRASE,
    Automaton,
    Singles,
    automaton_for,
)
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.schedule import Check, Schedule
from fujiedit.model.arrays import Floats, Integers, Mask
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand

_WIDTH = 100
_MARGIN = 30.0
# The misfit follows Student's t with these degrees of freedom, so wild frames count for little.
_FREEDOM = 4.0
# A size costs extra unless it is a standard deviation above this. So sizes stay positive.
_SIZE_FLOOR = 0.05
# In ln units: hypotheses whose phrase components differ by this much are not merged.
_LEVEL_CLASS, _LEVELS = 0.06, 16

# A hypothesis remembers its newest accents, its newest phrase commands, and Fb, in these slots.
_ACCENTS, _PHRASES = range(2), range(2, 5)
_BASE, _SLOTS = 5, 6
# The rows of beliefs: the covariances, the means, what each size costs, and a constant 1.
_MEANS = _SLOTS * _SLOTS
_FINES = _MEANS + _SLOTS
_ONE = _FINES + _BASE


@dataclass(frozen=True)
class Found:
    """The best parameters, and their cost, which compares searches of the same F0."""

    parameters: Parameters
    cost: float


def best_commands(
    schedule: Schedule, fixed: Parameters, priors: Priors, base_spread: float
) -> Found:
    """Add the most probable commands to `fixed`, whose ln Fb is known to within `base_spread`."""
    automaton = automaton_for(
        priors, fixed.alpha, fixed.beta, fixed.gamma, fixed.convention, fixed.signed
    )
    beam = _Beam(automaton, priors, base_spread, len(schedule.times))
    move_costs = schedule.costs.astype(np.float32)[:, :, None]
    rows = zip(
        schedule.values.tolist(), schedule.variances.tolist(), schedule.active.tolist(), strict=True
    )
    for step, (value, variance, active) in enumerate(rows):
        beam.advance(step, value, variance, move_costs[step], schedule.checks.get(step, ()), active)
    commands, base_shift, cost = beam.trace_back(schedule.times, fixed)
    found = fixed.with_commands([*fixed.commands, *commands])
    if base_spread:
        found = replace(found, base_frequency=fixed.base_frequency * float(np.exp(base_shift)))
    return Found(found, cost)


def _entry(slots: range, size: tuple[float, float]) -> Singles:
    """Return the matrix that shifts beliefs along some slots, and puts a prior in the first."""
    shift = np.eye(_SLOTS)
    shift[slots.start : slots.stop, slots.start : slots.stop] = np.eye(len(slots), k=-1)
    matrix = np.eye(_ONE + 1, dtype=np.float32)
    matrix[:_MEANS, :_MEANS] = np.kron(shift, shift)
    matrix[_MEANS:_FINES, _MEANS:_FINES] = shift
    matrix[_FINES:_ONE, _FINES:_ONE] = shift[:_BASE, :_BASE]
    matrix[_MEANS + slots[0], _ONE] = size[0]
    matrix[slots[0] * (_SLOTS + 1), _ONE] = size[1] ** 2
    return matrix


class _Beam:
    def __init__(
        self, automaton: Automaton, priors: Priors, base_spread: float, steps: int
    ) -> None:
        self._automaton = automaton
        self._accent_entry = _entry(_ACCENTS, priors.amplitude)
        self._phrase_entry = _entry(_PHRASES, priors.magnitude)
        empty = [automaton.no_accent] * len(_ACCENTS) + [automaton.no_phrase] * len(_PHRASES)
        self._states: Integers = np.array([*empty, automaton.base])[:, None]
        self._beliefs: Singles = np.zeros((_ONE + 1, 1), np.float32)
        self._beliefs[_BASE * (_SLOTS + 1)] = base_spread**2
        self._beliefs[_MEANS : _MEANS + _BASE] = self._beliefs[_ONE] = 1.0
        self._costs: Singles = np.zeros(1, np.float32)
        self._spent = 0.0
        self._least = np.full(automaton.class_count * _LEVELS, np.inf, np.float32)
        self._move_numbers = np.arange(1, START_NEGATIVE + 1)
        # By step: how many hypotheses there were, which move of which each survivor is, and the
        # size of the command that this move pushed out of its slots.
        self._counts = [0] * steps
        self._choices = np.empty((steps, _WIDTH), np.int16)
        self._sizes = np.empty((steps, _WIDTH), np.float16)

    def advance(
        self,
        step: int,
        value: float,
        variance: float,
        move_costs: Singles,
        checks: Sequence[Check],
        active: bool,
    ) -> None:
        automaton, before = self._automaton, self._states
        self._states = automaton.older.take(before)
        if not active:
            return
        responses = automaton.response.take(self._states)
        if variance < np.inf:
            self._observe(responses, value, variance)
        for check in checks:
            self._costs += check.cost * self._fails(check)
        self._counts[step] = len(self._costs)
        self._move(step, self._select(before, responses, move_costs))

    def _observe(self, responses: Singles, value: float, noise: float) -> None:
        """Charge each hypothesis for its prediction of this F0, and update its beliefs."""
        beliefs = self._beliefs
        moments = beliefs[:_FINES].reshape(_SLOTS + 1, _SLOTS, -1)
        # The covariances with the prediction, and in the last row the error of the prediction.
        shared = np.einsum("ijk,jk->ik", moments, responses)
        error = shared[_SLOTS]
        error -= value
        variance = np.einsum("ik,ik->k", shared[:_SLOTS], responses)
        variance += noise
        surprise = error * error / variance + _FREEDOM
        self._costs += np.log(surprise ** (_FREEDOM + 1) * variance) * 0.5
        # A surprising value is believed less.
        variance += surprise * (noise / (_FREEDOM + 1)) - noise
        moments -= shared[:, None] * (shared[:_SLOTS] / variance)

        spreads = np.sqrt(np.maximum(beliefs[: _BASE * _SLOTS : _SLOTS + 1], 1e-6))
        lacking = np.minimum((beliefs[_MEANS : _MEANS + _BASE] - _SIZE_FLOOR) / spreads, 1.0) - 1.0
        lacking *= lacking * 0.5
        self._costs += np.add.reduce(lacking - beliefs[_FINES:_ONE])
        beliefs[_FINES:_ONE] = lacking

    def _fails(self, check: Check) -> Mask:
        automaton = self._automaton
        accents = self._states[: len(_ACCENTS)]
        off_for = automaton.steps_off.take(accents)
        matches = (automaton.sign.take(accents) == check.sign) & (accents != automaton.no_accent)
        if check.test == "off":
            return matches[0] & (off_for[0] < 0)
        if check.test == "met":
            return ~(matches & (off_for <= check.steps)).any(axis=0)
        recent = automaton.steps_on.take(accents) + off_for <= check.steps
        return (matches & (off_for >= 0) & recent).any(axis=0)

    def _select(self, before: Integers, responses: Singles, move_costs: Singles) -> Integers:
        """Try every move on every hypothesis, and keep the best of each class, up to the width."""
        automaton, accent, phrase = self._automaton, before[_ACCENTS[0]], before[_PHRASES[0]]
        costs = automaton.costs.take(accent, axis=1)
        costs += automaton.costs.take(phrase, axis=1)
        costs += self._costs
        costs += move_costs
        costs = costs.ravel()
        slow = slice(_PHRASES[0], _SLOTS)
        level = np.einsum("ik,ik->k", self._beliefs[_MEANS:_FINES][slow], responses[slow])
        classes = automaton.classes.take(accent, axis=1)
        classes += automaton.classes.take(phrase, axis=1)
        classes += (level * (1 / _LEVEL_CLASS)).astype(np.intp) % _LEVELS * automaton.class_count
        classes = classes.ravel()

        least, best = self._least, float(costs[costs.argmin()])
        np.minimum.at(least, classes, costs)
        chosen = (costs <= np.minimum(least.take(classes), best + _MARGIN)).nonzero()[0]
        least[classes] = np.inf
        if len(chosen) > _WIDTH:
            chosen = chosen.take(costs.take(chosen).argpartition(_WIDTH)[:_WIDTH])
            chosen.sort()
        self._costs = costs.take(chosen) - best
        self._spent += best
        return chosen

    def _move(self, step: int, chosen: Integers) -> None:
        """Make the chosen moves. They are in order, so those of a kind are a block of columns."""
        automaton, count = self._automaton, self._counts[step]
        self._choices[step, : len(chosen)] = chosen
        parents = chosen % count
        states = self._states = self._states.take(parents, axis=1)
        self._beliefs = self._beliefs.take(parents, axis=1)
        phrases, ends, accents, negatives = chosen.searchsorted(self._move_numbers * count).tolist()
        newest = states[_ACCENTS[0]]
        newest[ends:] = automaton.ended.take(newest[ends:])
        if phrases < ends:
            self._enter(step, slice(phrases, ends), _PHRASES, self._phrase_entry, START_PHRASE)
        if accents < len(chosen):
            self._enter(
                step, slice(accents, len(chosen)), _ACCENTS, self._accent_entry, START_ACCENT
            )
        if negatives < len(chosen):
            newest[negatives:] = automaton.first_states[START_NEGATIVE]

    def _enter(self, step: int, columns: slice, slots: range, entry: Singles, move: int) -> None:
        first, last = slots[0], slots[-1]
        beliefs, states = self._beliefs[:, columns], self._states[:, columns]
        self._sizes[step, columns] = beliefs[_MEANS + last]
        beliefs[:] = entry @ beliefs
        states[first + 1 : last + 1] = states[first:last]
        states[first] = self._automaton.first_states[move]

    def trace_back(self, times: Floats, model: Parameters) -> tuple[list[Command], float, float]:
        """Return the best hypothesis' commands, its change to ln Fb, and its cost."""
        balance = self._automaton.balance
        costs = (
            self._costs - balance[self._states[_ACCENTS[0]]] - balance[self._states[_PHRASES[0]]]
        )
        best = int(costs.argmin())
        cost, means = self._spent + float(costs[best]), self._beliefs[_MEANS:_FINES, best].tolist()
        amplitudes, magnitudes = ([means[slot] for slot in slots] for slots in (_ACCENTS, _PHRASES))
        commands: list[Command] = []
        end = float(times[-1])
        for step in np.flatnonzero(self._counts)[::-1].tolist():
            move, parent = divmod(int(self._choices[step, best]), self._counts[step])
            time = float(times[step])
            if move == START_PHRASE:
                magnitudes.append(float(self._sizes[step, best]))
                commands.append(
                    PhraseCommand(time, max(magnitudes.pop(0), _SIZE_FLOOR), model.alpha)
                )
            elif move >= START_ACCENT:
                amplitudes.append(float(self._sizes[step, best]))
                size = max(amplitudes.pop(0), _SIZE_FLOOR) * (1 if move == START_ACCENT else -1)
                commands.append(AccentCommand(time, end, size, model.beta))
            if move >= END_ACCENT:
                end = time
            best = parent
        return commands, means[_BASE], cost
