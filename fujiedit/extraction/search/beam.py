"""A beam search from left to right over the times of commands, with a Kalman filter for sizes.

Once the times are chosen, ln F0 is linear in Fb, Ap and Aa. So each hypothesis carries a Gaussian
belief about Fb and the sizes of its last few commands, and is judged by how well it predicts the
next F0, whatever those sizes are. That weighs a phrase command against a long accent or a higher
Fb exactly, in one pass. All hypotheses advance together, as the columns of two arrays.
"""

from dataclasses import dataclass, replace

import numpy as np

from fujiedit.extraction.search.automaton import (
    BARRED,
    END_ACCENT,
    START_ACCENT,
    START_NEGATIVE,
    START_PHRASE,
    TURN,
    Automaton,
    Singles,
    automaton_for,
)
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.schedule import Check, Schedule
from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.oddities import LARGEST_SIZE, SMALLEST_SIZE

# No hypothesis goes on that costs this much more than the best.
_MARGIN = 25.0
# The misfit follows Student's t with these degrees of freedom, so wild frames count for little.
_FREEDOM = 20.0
# A size costs extra unless it is a standard deviation above this. So sizes stay positive.
_SIZE_FLOOR = 0.07
# In ln units: hypotheses whose phrase components differ by this much are not merged.
_LEVEL_CLASS, _LEVELS = 0.08, 16

# A hypothesis remembers its newest accents, its newest phrase commands, and Fb, in these slots.
_ACCENTS, _PHRASES = range(2), range(2, 5)
_BASE, _SLOTS = 5, 6
# The rows of beliefs: the covariances, the means, what each size costs, and a constant 1.
_MEANS = _SLOTS * _SLOTS
_FINES = _MEANS + _SLOTS
_ONE = _FINES + _BASE
# A dot product with these adds up the slots faster than `sum` does.
_ONES = np.ones(_SLOTS, np.float32)
_LEVEL_SCALES = np.where(np.arange(_SLOTS) < _PHRASES[0], 0, _ONES / _LEVEL_CLASS)


@dataclass(frozen=True)
class Found:
    """The best parameters, and their cost, which compares searches of the same F0."""

    parameters: Parameters
    cost: float


def best_commands(
    schedule: Schedule, fixed: Parameters, priors: Priors, *, base_spread: float, width: int
) -> Found:
    """Add the most probable commands to `fixed`, whose ln Fb is known to within `base_spread`.

    At most `width` hypotheses are followed at a time.
    """
    automaton = automaton_for(
        priors, fixed.alpha, fixed.beta, fixed.gamma, fixed.convention, fixed.signed
    )
    beam = _Beam(automaton, priors, base_spread, width, len(schedule.costs))
    move_costs = schedule.costs.astype(np.float32)[:, :, None]
    has_choice = schedule.costs[:, START_PHRASE:].min(axis=1) < BARRED
    observations = zip(schedule.values.tolist(), schedule.variances.tolist(), strict=True)
    for step, (value, variance) in enumerate(observations):
        beam.advance(value, variance)
        for check in schedule.checks.get(step, ()):
            beam.check(check)
        turn, within = divmod(step, TURN)
        if not within and has_choice[turn]:
            beam.branch(turn, move_costs[turn])
    commands, base_shift, cost = beam.trace_back(schedule.times, fixed)
    found = fixed.with_commands([*fixed.commands, *commands])
    if base_spread:
        found = replace(found, base_frequency=fixed.base_frequency * float(np.exp(base_shift)))
    return Found(found, cost)


def _sensible(size: float) -> float:
    return min(max(size, SMALLEST_SIZE), LARGEST_SIZE)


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
        self, automaton: Automaton, priors: Priors, base_spread: float, width: int, turns: int
    ) -> None:
        self._automaton, self._width = automaton, width
        self._accent_entry = _entry(_ACCENTS, priors.amplitude)
        self._phrase_entry = _entry(_PHRASES, priors.magnitude)
        empty = [automaton.no_accent] * len(_ACCENTS) + [automaton.no_phrase] * len(_PHRASES)
        self._states: Integers = np.array([*empty, automaton.base])[:, None]
        self._beliefs: Singles = np.zeros((_ONE + 1, 1), np.float32)
        self._beliefs[_BASE * (_SLOTS + 1)] = base_spread**2
        self._beliefs[_MEANS : _MEANS + _BASE] = self._beliefs[_ONE] = 1.0
        self._costs: Singles = np.zeros(1, np.float32)
        self._spent, self._has_news = 0.0, False
        self._least = np.full(automaton.class_count * _LEVELS, np.inf, np.float32)
        self._level_classes = np.arange(_LEVELS) * automaton.class_count
        self._kinds = np.array([START_PHRASE, END_ACCENT, START_ACCENT])
        # By turn: how many hypotheses there were, which move of which each survivor is, and the
        # size of the command that this move pushed out of its slots.
        self._counts = [0] * turns
        self._choices = np.empty((turns, width), np.int16)
        self._sizes = np.empty((turns, width), np.float16)

    def advance(self, value: float, noise: float) -> None:
        """Go one step on. Charge each hypothesis for its prediction, and update its beliefs."""
        states = self._states = self._automaton.older.take(self._states)
        if noise == np.inf:
            return
        self._has_news = True
        responses = self._automaton.response.take(states)
        moments = self._beliefs[:_FINES].reshape(_SLOTS + 1, _SLOTS, -1)
        # The covariances with the prediction, and in the last row the error of the prediction.
        shared = np.einsum("ijk,jk->ik", moments, responses)
        covariances, error = shared[:_SLOTS], shared[_SLOTS]
        error -= value
        variance = _ONES.dot(covariances * responses)
        variance += noise
        surprise = error * error / variance + _FREEDOM
        self._costs += (np.log(surprise) * (_FREEDOM + 1) + np.log(variance)) * 0.5
        # A surprising value is believed less.
        variance += surprise * (noise / (_FREEDOM + 1)) - noise
        moments -= shared[:, None] * (covariances / variance)

    def check(self, check: Check) -> None:
        automaton, accents = self._automaton, self._states[: len(_ACCENTS)]
        age, steps_off = automaton.age.take(accents), automaton.steps_off.take(accents)
        begun = (automaton.sign.take(accents) == check.sign) & (age > 0)
        begun &= accents != automaton.no_accent
        if check.test == "met":
            fails = ~(begun & (steps_off <= check.steps)).any(axis=0)
        elif check.test == "off":
            fails = (begun & (steps_off <= 0)).any(axis=0)
        else:
            fails = (begun & (steps_off > 0) & (age <= check.steps)).any(axis=0)
        self._costs += check.cost * fails

    def branch(self, turn: int, move_costs: Singles) -> None:
        """Try every move on every hypothesis, and go on with the best."""
        self._counts[turn] = len(self._costs)
        if self._has_news:
            self._fine_small_sizes()
            self._has_news = False
        self._move(turn, self._select(move_costs))

    def _fine_small_sizes(self) -> None:
        beliefs = self._beliefs
        spreads = np.sqrt(np.maximum(beliefs[: _BASE * _SLOTS : _SLOTS + 1], 1e-6))
        fines = np.minimum((beliefs[_MEANS : _MEANS + _BASE] - _SIZE_FLOOR) / spreads - 1.0, 0.0)
        fines *= fines * 0.5
        self._costs += _ONES[:_BASE].dot(fines - beliefs[_FINES:_ONE])
        beliefs[_FINES:_ONE] = fines

    def _select(self, move_costs: Singles) -> Integers:
        """Keep the best of each class, up to the width of the beam."""
        automaton, states = self._automaton, self._states
        accent, phrase = states[_ACCENTS[0]], states[_PHRASES[0]]
        costs = automaton.costs.take(accent, axis=1)
        costs[START_PHRASE] += automaton.phrase_costs.take(phrase)
        costs += self._costs
        costs += move_costs
        costs = costs.ravel()
        levels = _LEVEL_SCALES.dot(self._beliefs[_MEANS:_FINES] * automaton.response.take(states))
        by_level = self._level_classes.take(levels.astype(np.intp), mode="wrap")
        by_phrase = automaton.phrase_classes.take(phrase)
        classes = automaton.classes.take(accent, axis=1)
        classes[START_PHRASE] -= by_phrase
        classes += by_level + by_phrase
        classes = classes.ravel()

        least, best = self._least, costs.item(costs.argmin())
        np.minimum.at(least, classes, costs)
        chosen = (costs == least.take(classes)).nonzero()[0]
        least[classes] = np.inf
        costs, limit = costs.take(chosen), best + _MARGIN
        if len(chosen) > self._width:
            ranked = costs.copy()
            ranked.partition(self._width - 1)
            limit = min(limit, ranked.item(self._width - 1))
        kept = (costs <= limit).nonzero()[0][: self._width]
        self._costs = costs.take(kept) - best
        self._spent += best
        return chosen.take(kept)

    def _move(self, turn: int, chosen: Integers) -> None:
        """Make the chosen moves. They are in order, so those of a kind are a block of columns."""
        self._choices[turn, : len(chosen)] = chosen
        moves, parents = np.divmod(chosen, self._counts[turn])
        states = self._states = self._states.take(parents, axis=1)
        beliefs = self._beliefs = self._beliefs.take(parents, axis=1)
        states[_ACCENTS[0]] = self._automaton.after[moves, states[_ACCENTS[0]]]
        phrases, ends, accents = moves.searchsorted(self._kinds).tolist()
        for columns, slots, entry in (
            (slice(phrases, ends), _PHRASES, self._phrase_entry),
            (slice(accents, len(chosen)), _ACCENTS, self._accent_entry),
        ):
            if columns.start < columns.stop:
                first, last = slots[0], slots[-1]
                self._sizes[turn, columns] = beliefs[_MEANS + last, columns]
                beliefs[:, columns] = entry @ beliefs[:, columns]
                states[first + 1 : last + 1, columns] = states[first:last, columns]
                states[first, columns] = self._automaton.started.take(moves[columns])

    def trace_back(self, times: Floats, model: Parameters) -> tuple[list[Command], float, float]:
        """Return the best hypothesis' commands, its change to ln Fb, and its cost."""
        best = int(self._costs.argmin())
        cost = self._spent + self._costs.item(best)
        means = self._beliefs[_MEANS:_FINES, best].tolist()
        amplitudes, magnitudes = ([means[slot] for slot in slots] for slots in (_ACCENTS, _PHRASES))
        commands: list[Command] = []
        end = float(times[-1])
        for turn in np.flatnonzero(self._counts)[::-1].tolist():
            move, parent = divmod(self._choices.item(turn, best), self._counts[turn])
            time = times.item(turn * TURN + max(move - END_ACCENT, 0) % TURN)
            if move == START_PHRASE:
                magnitudes.append(self._sizes.item(turn, best))
                commands.append(PhraseCommand(time, _sensible(magnitudes.pop(0)), model.alpha))
            elif move >= START_ACCENT:
                amplitudes.append(self._sizes.item(turn, best))
                size = _sensible(amplitudes.pop(0)) * (1 if move < START_NEGATIVE else -1)
                commands.append(AccentCommand(time, end, size, model.beta))
            if move >= END_ACCENT:
                end = time
            best = parent
        return commands, means[_BASE], cost
