"""The life of a command as a finite automaton, so that the search only has to look things up.

Each unknown of the Kalman filter (see `kalman`) is in one state, which fixes its unit response at
the present step of 30 ms. An accent command's state is its sign, its age, and its length once that
is decided. A phrase command's state is its age, and so is that of a small shift of T0, T1 or T2.
One further state has the response 1, for Fb and the drift. All states are numbered in one series.

The beam merges hypotheses whose newest commands are of about the same age, since they will predict
much the same F0 from here on. Such a group is a "class", and the tables give its number too.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fujiedit.annotation.slots import BARRED
from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.costs import (
    BURIED_AFTER,
    LONGEST_ACCENT,
    crowding_cost,
    touching_cost,
)
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.steps import STEP, TURN
from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.commands import Convention
from fujiedit.model.contour import accent_response, phrase_response

Singles = NDArray[np.float32]

# The moves that a hypothesis can make in a turn, which is `TURN` steps long. An accent command may
# end, a positive one start, or a negative one start at any step of the turn, and each step is a
# move of its own. Starting an accent command ends the one that is on.
WAIT, START_PHRASE, END_ACCENT = range(3)
START_ACCENT = END_ACCENT + TURN
START_NEGATIVE = START_ACCENT + TURN

# In time constants: when a response has died away.
_REACH = 12.0
# In steps: the edges of the classes, for the age of an accent command that is on, the time since
# one ended, and the age of a phrase command.
_ON_CLASSES = (0, 1, 2, 3, 4, 5, 6, 7, 8, 13, 18, 23, 28)
_OFF_CLASSES = (0, 1, 2, 3, 4, 5, 6, 8, 12)
_PHRASE_CLASSES = (2, 4, 8, 12, 16, 20, 28, 42, 66)
# Likewise for the time since the end of the accent command before the newest.
_FADING_CLASSES = (2, 5, 9)
AGES = LONGEST_ACCENT + 1


@dataclass(frozen=True, eq=False)
class Automaton:
    """Tables by state. `neighbour_costs`, `classes` and `after` have a row for each move.

    A hypothesis looks up costs and classes for its newest accent command and its newest phrase
    command, and adds the results. Hypotheses of one class have much the same future.
    """

    # The unit response in each state, and the state that follows it one step later.
    response: Singles
    older: Integers
    # What starting an accent command costs for being close to the last. The table is there twice,
    # side by side. The second copy applies `BURIED_AFTER` steps after a phrase command, and also
    # charges for keeping on an accent command that began before that phrase command.
    neighbour_costs: Singles
    classes: Integers
    fading_classes: Integers
    # The column of `Moves` that applies to an accent state.
    column: Integers
    # What a phrase command costs for being close to the last, and the class if none is started.
    crowding_costs: Singles
    phrase_classes: Integers
    class_count: int
    # What a move makes of the newest accent command, and the state of the command that it starts.
    after: Integers
    started: Integers
    # The state of the shift that a move starts.
    shift_started: Integers
    # By phrase state: the first column of the copy of `neighbour_costs` that applies.
    just_begun: Integers
    no_accent: int
    first_phrase: int
    no_phrase: int
    constant: int


class _Accents:
    """The accent states, as a flattened table by sign, length and phase.

    In phase 0 the command is on and its end is not decided, so its length is its age. The other
    phases count the steps since its end, up to the last, in which the response has died away.
    Lengths and those counts begin under zero, because a move may be made for a later step of its
    turn.
    """

    def __init__(self, beta: float, signed: bool) -> None:
        tail = int(np.ceil(_REACH / beta / STEP))
        shape = (1 + signed, LONGEST_ACCENT + 2 * TURN, tail + TURN + 1)
        self.negative, lengths, phases = (index.ravel() for index in np.indices(shape))
        self.sign, self.is_open = 1 - 2 * self.negative, phases == 0
        self.length, self.steps_off = lengths - (TURN - 1), phases - TURN
        self.age = self.length + self.steps_off * ~self.is_open
        self.faded = phases == shape[2] - 1
        self.all, self._stride = np.arange(len(phases)), shape[2]
        self._has_room = lengths < shape[1] - TURN
        self.older = self.all + np.where(self.is_open, self._stride * self._has_room, ~self.faded)

    def ended(self, delay: int) -> Integers:
        """Return what each state becomes if the command is to end `delay` steps from now."""
        later = delay * self._stride * self._has_room
        return self.all + self.is_open * (later + TURN - delay)

    def started(self, sign: int, delay: int) -> int:
        return int((self.is_open & (self.sign == sign) & (self.age == -delay)).argmax())

    def classes(self) -> Integers:
        on, off = np.digitize(self.age, _ON_CLASSES), np.digitize(self.steps_off, _OFF_CLASSES)
        kinds = 2 * np.where(self.is_open, on + len(_OFF_CLASSES) + 1, off) + self.negative
        return kinds * (len(_FADING_CLASSES) + 1)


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
    # The last command's response is still falling under one that follows it closely.
    fading = len(_FADING_CLASSES) - np.digitize(accents.steps_off, _FADING_CLASSES)
    classes[START_ACCENT:] = kinds[started[START_ACCENT:], None] + fading[after[START_ACCENT:]]
    kind_count = int(kinds.max()) + len(_FADING_CLASSES) + 1
    ages_on = np.clip(accents.age, 0, LONGEST_ACCENT) + AGES * accents.negative

    ages = np.arange(max(int(np.ceil(_REACH / alpha / STEP)), 2 * BURIED_AFTER) + 1)
    phrases, seconds = len(pulses) + ages, ages.astype(np.float64) * STEP
    started[START_PHRASE], constant = phrases[0], int(phrases[-1]) + 1
    impulses = np.append(phrase_response(seconds[:-1], alpha), 0.0)
    goes_on = [move < END_ACCENT or (move - END_ACCENT) % TURN > 0 for move in range(len(costs))]
    buried = np.outer(goes_on, accents.is_open & (accents.age > BURIED_AFTER))

    # The derivatives of the responses by time, for T0 and for the edges of an accent command.
    phrase_slopes = np.gradient(impulses, STEP)
    edge_lags = np.maximum(np.arange(1 - TURN, _REACH / beta / STEP), 0) * STEP
    edge_slopes = beta**2 * edge_lags * np.exp(-beta * edge_lags)
    # After the accent states come four series of states: a phrase command, the constant, a shift of
    # T0, and a shift of T1 or T2. Each state ages into the next, and the last of a series stays.
    series = [impulses, np.ones(1), np.append(phrase_slopes[:-1], 0.0), np.append(edge_slopes, 0.0)]
    firsts = len(pulses) + np.cumsum([0, *map(len, series)])
    older = np.arange(firsts[0], firsts[-1]) + 1
    older[firsts[1:] - 1 - len(pulses)] -= 1
    shift_started = firsts[3] + TURN - 1 - (np.arange(len(costs)) - END_ACCENT) % TURN
    shift_started[START_PHRASE] = firsts[2]

    return Automaton(
        response=np.concatenate([pulses * ~accents.faded, *series]).astype(np.float32),
        older=np.concatenate([accents.older, older]),
        shift_started=shift_started,
        neighbour_costs=np.hstack([costs, costs + priors.buried_cost * buried], dtype=np.float32),
        classes=classes,
        fading_classes=fading,
        column=ages_on * accents.is_open,
        crowding_costs=np.pad(_crowding_costs(seconds, priors), (len(pulses), 0)),
        phrase_classes=np.pad(np.digitize(ages, _PHRASE_CLASSES) * kind_count, (len(pulses), 0)),
        class_count=kind_count * (len(_PHRASE_CLASSES) + 1),
        after=after,
        started=started,
        just_begun=len(pulses) * (np.arange(constant) == phrases[BURIED_AFTER]),
        no_accent=len(pulses) - 1,
        first_phrase=int(phrases[0]),
        no_phrase=int(phrases[-1]),
        constant=constant,
    )


def _accent_moves(
    accents: _Accents, priors: Priors, signed: bool
) -> tuple[Floats, Integers, Integers]:
    """Return `neighbour_costs`, `after` and `started`, as far as accent commands are concerned."""
    ends = [accents.ended(delay) for delay in range(TURN)]
    costs = [np.zeros(len(accents.all))] * START_ACCENT
    after, started = [accents.all] * END_ACCENT + ends, [0] * START_ACCENT
    for sign in (1, -1)[: 1 + signed]:
        for delay, ended in enumerate(ends):
            gap = (accents.steps_off[ended] + delay) * STEP
            costs.append(touching_cost(gap, accents.sign == sign, priors) * ~accents.faded)
            after.append(ended)
            started.append(accents.started(sign, delay))
    return np.array(costs), np.array(after), np.array(started)


def _crowding_costs(distances: Floats, priors: Priors) -> Singles:
    is_too_close = distances < Rules.least_phrase_distance
    costs = np.where(is_too_close, BARRED, crowding_cost(distances, priors))
    # The last state also stands for having no phrase command yet.
    return np.append(costs[:-1], 0.0).astype(np.float32)
