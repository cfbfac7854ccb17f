"""The life of a command as a finite automaton, so that the search only has to look things up.

An accent's state is its sign, its age, and its duration once that is decided. A phrase command's
state is its age. Fb has one state. All are numbered in one series, and time goes by in steps.

No command shows in F0 at the step where it starts or ends. So the moves of two steps can be
decided together, in one turn, which halves the work.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.priors import Priors
from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.commands import Convention
from fujiedit.model.contour import accent_response, phrase_response

Singles = NDArray[np.float32]

STEP = 0.03
TURN = 2
# The cost of what must not happen. It is finite, so that some hypothesis always survives.
BARRED = 1e4

# What a hypothesis can do in a turn. There is a move for each step of the turn at which an accent
# ends, a positive one starts, or a negative one starts. Starting one ends the one that is on.
WAIT, START_PHRASE, END_ACCENT = range(3)
START_ACCENT = END_ACCENT + TURN
START_NEGATIVE = START_ACCENT + TURN

_LONGEST_ACCENT = 1.5
# In time constants: when a response has died away.
_REACH = 12.0
# In steps: ages between two of these are alike enough for hypotheses to be merged.
_ON_CLASSES = (0, 1, 2, 3, 4, 5, 6, 7, 8, 13, 18, 23, 28)
_OFF_CLASSES = (0, 1, 2, 3, 4, 5, 6, 8, 12)
_PHRASE_CLASSES = (2, 4, 8, 12, 16, 20, 28, 42, 66)


@dataclass(frozen=True, eq=False)
class Automaton:
    """Tables by state. `costs`, `classes` and `after` are for accents, and have a row per move.

    A hypothesis looks up costs and classes for its newest accent and its newest phrase command,
    and adds the results. Hypotheses that arrive in the same class have much the same future.
    """

    response: Singles
    older: Integers
    costs: Singles
    classes: Integers
    # The cost of starting another phrase command, and the class if none is started.
    phrase_costs: Singles
    phrase_classes: Integers
    class_count: int
    # What a move makes of the newest accent, and the state of the command that it starts.
    after: Integers
    started: Integers
    sign: Integers
    age: Integers
    # Steps since the end: negative while an accent is on.
    steps_off: Integers
    no_accent: int
    no_phrase: int
    base: int


class _Accents:
    """The accent states. Phase 0 has no end in sight; the others count steps from the end."""

    def __init__(self, beta: float, signed: bool) -> None:
        longest, tail = round(_LONGEST_ACCENT / STEP), int(np.ceil(_REACH / beta / STEP))
        shape = (1 + signed, longest + 2 * TURN, tail + TURN + 1)
        self.negative, lengths, phases = (index.ravel() for index in np.indices(shape))
        self.sign, self.is_open = 1 - 2 * self.negative, phases == 0
        self.length, self.steps_off = lengths - (TURN - 1), phases - TURN
        self.age = self.length + self.steps_off * ~self.is_open
        self.faded = phases == shape[2] - 1
        self.overdue = self.length >= longest
        self.all, self._stride = np.arange(len(phases)), shape[2]
        self._has_room = lengths < shape[1] - TURN
        self.older = self.all + np.where(self.is_open, self._stride * self._has_room, ~self.faded)

    def ended(self, delay: int) -> Integers:
        """Return what each state becomes if the accent is to end `delay` steps from now."""
        later = delay * self._stride * self._has_room
        return self.all + self.is_open * (later + TURN - delay)

    def started(self, sign: int, delay: int) -> int:
        return int((self.is_open & (self.sign == sign) & (self.age == -delay)).argmax())

    def classes(self) -> Integers:
        on, off = np.digitize(self.age, _ON_CLASSES), np.digitize(self.steps_off, _OFF_CLASSES)
        return 2 * np.where(self.is_open, on + len(_OFF_CLASSES) + 1, off) + self.negative


@lru_cache(maxsize=32)
def automaton_for(
    priors: Priors, alpha: float, beta: float, gamma: float, convention: Convention, signed: bool
) -> Automaton:
    accents = _Accents(beta, signed)
    lags = accents.age * STEP, accents.steps_off * STEP
    pulses = accents.sign * accent_response(*lags, beta, gamma=gamma, convention=convention)
    costs, after, started = _accent_moves(accents, priors, signed)
    kinds = accents.classes()
    classes = kinds[after]
    classes[START_ACCENT:] = kinds[started[START_ACCENT:], None]
    kind_count = int(kinds.max()) + 1

    ages = np.arange(int(np.ceil(_REACH / alpha / STEP)) + 1)
    phrases, seconds = len(pulses) + ages, ages.astype(np.float64) * STEP
    started[START_PHRASE], base = phrases[0], int(phrases[-1]) + 1
    impulses = np.append(phrase_response(seconds[:-1], alpha), 0.0)
    phrase_classes = np.digitize(ages, _PHRASE_CLASSES) * kind_count

    return Automaton(
        response=np.concatenate([pulses * ~accents.faded, impulses, [1.0]]).astype(np.float32),
        older=np.concatenate([accents.older, np.minimum(phrases + 1, phrases[-1]), [base]]),
        costs=costs.astype(np.float32),
        classes=classes,
        phrase_costs=np.pad(_phrase_costs(seconds, priors), (len(pulses), 0)).astype(np.float32),
        phrase_classes=np.pad(phrase_classes, (len(pulses), 0)),
        class_count=kind_count * (len(_PHRASE_CLASSES) + 1),
        after=after,
        started=started,
        sign=accents.sign,
        age=accents.age,
        steps_off=accents.steps_off,
        no_accent=len(pulses) - 1,
        no_phrase=int(phrases[-1]),
        base=base,
    )


def _accent_moves(
    accents: _Accents, priors: Priors, signed: bool
) -> tuple[Floats, Integers, Integers]:
    """Return the costs, `after` and `started`, as far as accents are concerned."""

    def owed(age: Integers) -> Floats:
        """An accent that outlasts the usual duration pays for that as it goes."""
        return is_open * _duration_costs(np.maximum(age * STEP, priors.accent_duration[0]), priors)

    is_open, delays = accents.is_open, range(TURN)
    paid = owed(accents.age - TURN)
    ends = [accents.ended(delay) for delay in delays]
    endings = [is_open * _duration_costs(accents.length[end] * STEP, priors) - paid for end in ends]
    waiting = owed(accents.age) - paid + BARRED * (is_open & accents.overdue)
    costs = [waiting] * END_ACCENT + [np.where(is_open, ending, BARRED) for ending in endings]
    after, started = [accents.all] * END_ACCENT + ends, [0] * START_ACCENT
    for sign in (1, -1)[: 1 + signed]:
        touching = priors.touching_cost + priors.same_sign_cost * (accents.sign == sign)
        for delay in delays:
            gap = (accents.steps_off[ends[delay]] + delay) * STEP
            nearness = touching * np.exp(-gap / priors.usual_gap) * ~accents.faded
            costs.append(endings[delay] + nearness + priors.accent_price)
            after.append(ends[delay])
            started.append(accents.started(sign, delay))
    return np.array(costs), np.array(after), np.array(started)


def _duration_costs(durations: Floats, priors: Priors) -> Floats:
    median, spread = priors.accent_duration
    costs = 0.5 * (np.log(np.maximum(durations, STEP) / median) / spread) ** 2
    costs += priors.duration_price * (durations - median)
    return np.where(durations < Rules().shortest_accent, BARRED, costs)


def _phrase_costs(distances: Floats, priors: Priors) -> Floats:
    least = Rules().least_phrase_distance
    crowding = np.maximum(priors.usual_distance - distances, 0) / (priors.usual_distance - least)
    costs = priors.phrase_price + priors.crowding_cost * crowding**2
    return np.where(distances < least, BARRED, costs)
