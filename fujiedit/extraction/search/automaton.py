"""The life of a command as a finite automaton, so that the search only has to look things up.

An accent's state is its sign, how long it has been on, and how long off. A phrase command's state
is its age. Fb has one state. All are numbered in one series, and time goes by in steps.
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
# The cost of what must not happen. It is finite, so that some hypothesis always survives.
BARRED = 1e4
# What a hypothesis can do at a step. Starting an accent ends the one that is on, if any.
WAIT, START_PHRASE, END_ACCENT, START_ACCENT, START_NEGATIVE = range(5)

_LONGEST_ACCENT = 1.5
# In time constants: when a response has died away.
_REACH = 12.0
# A new command has paid its price but explained nothing yet. So that it is not pruned at once, it
# is lent this share of the price, and pays it back over these times.
_LOAN, _ACCENT_LOAN_SECONDS, _PHRASE_LOAN_SECONDS = 0.7, 0.12, 0.5
# In steps: ages between two of these are alike enough for hypotheses to be merged.
_ON_CLASSES = (1, 2, 3, 4, 5, 6, 7, 8, 13, 18, 23, 28)
_OFF_CLASSES = (1, 2, 3, 4, 5, 6)
_JUST_OFF, _DURATION_CLASSES = 4, (3, 4, 5, 6, 7)
_PHRASE_CLASSES = (3, 6, 9, 12, 15, 19, 23, 28, 34, 42, 52, 66, 85, 110)


@dataclass(frozen=True, eq=False)
class Automaton:
    """Tables by state. `costs` and `classes` have a row per move.

    A hypothesis looks up those two for its newest accent and its newest phrase command, and adds
    the results. Hypotheses that arrive in the same class have much the same future.
    """

    response: Singles
    older: Integers
    ended: Integers
    costs: Singles
    classes: Integers
    class_count: int
    # What is still owed or lent in a state when the speech ends.
    balance: Floats
    sign: Integers
    steps_on: Integers
    # This is -1 while an accent is on.
    steps_off: Integers
    first_states: dict[int, int]
    no_accent: int
    no_phrase: int
    base: int


@lru_cache(maxsize=16)
def automaton_for(
    priors: Priors, alpha: float, beta: float, gamma: float, convention: Convention, signed: bool
) -> Automaton:
    longest, tail = round(_LONGEST_ACCENT / STEP), int(np.ceil(_REACH / beta / STEP)) + 2
    shape = (2 if signed else 1, longest + 1, tail)
    negative, on_for, off_for = (index.ravel() for index in np.indices(shape))
    sign, off_for, is_on = 1 - 2 * negative, off_for - 1, off_for == 0
    accents = np.arange(len(sign))
    gap, age = np.maximum(off_for, 0) * STEP, (on_for + np.maximum(off_for, 0)) * STEP
    faded = off_for == tail - 2
    pulses = sign * accent_response(age, gap, beta, gamma=gamma, convention=convention) * ~faded
    older = accents + np.where(is_on, tail * (on_for < longest), ~faded)
    ended = accents + is_on
    starts = {START_ACCENT: 0} | ({START_NEGATIVE: len(accents) // 2} if signed else {})

    by_duration = _duration_costs(np.arange(longest + 1) * STEP, priors)
    ending = np.where(is_on, by_duration[on_for], 0.0)
    # An accent that is on already owes the least that ending can still cost it.
    balance = is_on * np.minimum.accumulate(by_duration[::-1])[::-1][on_for]
    balance -= _LOAN * priors.accent_price * np.exp(-age / _ACCENT_LOAN_SECONDS)
    waiting = balance + BARRED * (is_on & (on_for == longest))
    costs = [waiting, waiting, np.where(is_on, ending + balance[ended], BARRED)]
    kinds = _accent_classes(negative, on_for, off_for)
    classes = [kinds, kinds, kinds[ended]]
    for first in starts.values():
        nearness = priors.touching_cost + priors.same_sign_cost * (sign == sign[first])
        nearness = nearness * np.exp(-gap / priors.usual_gap) * ~faded
        costs.append(ending + nearness + priors.accent_price + balance[first])
        classes.append(np.full(len(accents), kinds[first]))

    steps = np.arange(int(np.ceil(_REACH / alpha / STEP)) + 1)
    phrases, moves = len(accents) + steps, len(costs)
    impulses = np.append(phrase_response(steps[:-1] * STEP, alpha), 0.0)
    phrase_balance = -_LOAN * priors.phrase_price * np.exp(-steps * STEP / _PHRASE_LOAN_SECONDS)
    phrase_costs = np.tile(phrase_balance, (moves, 1))
    phrase_costs[START_PHRASE] = _phrase_costs(steps * STEP, priors) + phrase_balance[0]
    phrase_classes = np.tile(np.digitize(steps, _PHRASE_CLASSES), (moves, 1))
    phrase_classes[START_PHRASE] = 0

    base, kind_count = int(phrases[-1]) + 1, int(kinds.max()) + 1
    all_older = np.concatenate([older, np.minimum(phrases + 1, phrases[-1]), [base]])
    all_balance = np.concatenate([balance, phrase_balance])
    # Moves are looked up by the state at the last step, whose balance they settle.
    return Automaton(
        response=np.concatenate([pulses, impulses, [1.0]]).astype(np.float32),
        older=all_older,
        ended=ended,
        costs=(np.hstack([costs, phrase_costs])[:, all_older[:-1]] - all_balance).astype(
            np.float32
        ),
        classes=np.hstack([classes, phrase_classes * kind_count])[:, all_older[:-1]],
        class_count=kind_count * (len(_PHRASE_CLASSES) + 1),
        balance=all_balance,
        sign=sign,
        steps_on=on_for,
        steps_off=off_for,
        first_states=starts | {START_PHRASE: int(phrases[0])},
        no_accent=int(accents[-1]),
        no_phrase=int(phrases[-1]),
        base=base,
    )


def _duration_costs(durations: Floats, priors: Priors) -> Floats:
    median, spread = priors.accent_duration
    costs = 0.5 * (np.log(np.maximum(durations, STEP) / median) / spread) ** 2
    return np.where(durations < Rules().shortest_accent, BARRED, costs)


def _phrase_costs(distances: Floats, priors: Priors) -> Floats:
    least = Rules().least_phrase_distance
    crowding = np.maximum(priors.usual_distance - distances, 0) / (priors.usual_distance - least)
    costs = priors.phrase_price + priors.crowding_cost * crowding**2
    return np.where(distances < least, BARRED, costs)


def _accent_classes(negative: Integers, on_for: Integers, off_for: Integers) -> Integers:
    """Until its fall shows, an accent that has ended is also told apart by its duration."""
    length = np.digitize(on_for, _DURATION_CLASSES) * (off_for < _JUST_OFF)
    length = np.where(off_for < 0, np.digitize(on_for, _ON_CLASSES), length)
    since = np.where(off_for < 0, -1, np.digitize(off_for, _OFF_CLASSES))
    return np.unique((since * 100 + length) * 2 + negative, return_inverse=True)[1]
