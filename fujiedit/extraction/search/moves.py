"""The costs of whole commands, spread over the moves by which the beam makes them.

An accent command's cost depends on its length, which is not known when it starts. So while it is
on, its hypothesis has paid the least cost of all lengths that are still possible. The search then
sees a bad start at once, and has paid exactly the command's cost when it ends.

A slot that rewards its command would favour whichever hypothesis fills it first. So every
hypothesis counts as having all rewards, and pays one back when it passes the slot without filling
it. That changes the cost of all whole readings by the same amount.

A word has one accent at most. For that, each hypothesis carries one flag, which says that it has
already filled the slot that a command beginning now would fill.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fujiedit.annotation.slots import BARRED, PHRASE_WINDOW, AccentSlots, PhraseSlots
from fujiedit.extraction.search.automaton import AGES, Singles
from fujiedit.extraction.search.costs import DURATIONS
from fujiedit.extraction.search.steps import STEP, TURN
from fujiedit.model.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class AccentCosts:
    """The costs of accent commands, in `whole`, by flag, sign, first step and length.

    Lengths go on for one turn past the longest allowed, and are barred there. `opens` gives for
    each step the first slot that can still be filled. `nexts` is laid out like `whole`, and gives
    that slot once the command has ended. `rewards` is the sum of the rewards before each slot.
    """

    whole: Singles
    nexts: Integers
    opens: Integers
    rewards: Singles

    def part(self, steps: slice) -> "AccentCosts":
        whole, nexts = self.whole[:, :, steps], self.nexts[:, :, steps]
        return AccentCosts(whole, nexts, self.opens[steps], self.rewards)


def accent_costs(
    times: Floats, shapes: Floats, slots: AccentSlots | None, *, signed: bool
) -> AccentCosts:
    """Add the costs of the slots to those of the `shapes`, which are by time and length."""
    flags = 2 if slots and slots.kind == "words" else 1
    whole = np.full((flags, 1 + signed, len(times), AGES + TURN), BARRED, np.float32)
    nexts = np.zeros(whole.shape, np.intp)
    if not slots:
        whole[..., :AGES] = shapes
        return AccentCosts(whole, nexts, nexts[0, 0, :, 0], np.zeros(1, np.float32))
    rewards = np.append(0.0, np.maximum(-slots.costs, 0.0).cumsum())
    offsets = times[:, None] + DURATIONS
    opens, passed = slots.next_open(times), slots.next_open(offsets)
    for at, sign in enumerate((1, -1)[: 1 + signed]):
        for flag, claims in enumerate(slots.claims(times[:, None], offsets, sign)[:flags]):
            first = np.minimum(opens + flag, len(slots.links))[:, None]
            after = np.maximum(np.maximum(passed, first), (claims.last + 1) * (claims.first >= 0))
            whole[flag, at, :, :AGES] = shapes + claims.cost + rewards[after] - rewards[first]
            nexts[flag, at, :, :AGES] = after
    return AccentCosts(np.minimum(whole, BARRED), nexts, opens, rewards.astype(np.float32))


@dataclass(frozen=True, eq=False)
class Moves:
    """The cost of each move and the flag after it, by turn, move and column.

    A column stands for a flag, and the sign and age of the accent command that is on. Age 0 of the
    positive sign stands for none. `phrases_due` is 0, except in the last turn in which a phrase
    that the user has asked for can get its command. There it is an age in steps: a hypothesis whose
    newest phrase command is at least that old has missed the phrase.
    """

    costs: Singles
    flags: NDArray[np.bool_]
    phrases_due: Integers


def moves_for(
    times: Floats, accents: AccentCosts, phrases: Floats, slots: PhraseSlots | None
) -> Moves:
    """Lay out one grid. `phrases` has a row of costs with no accent command on, and one with."""
    whole, opens, rewards = accents.whole, accents.opens, accents.rewards
    flag_count, signs, count, _ = whole.shape
    least = np.minimum.accumulate(whole[..., ::-1], axis=3)[..., ::-1]
    now, ages = np.arange(0, count, TURN), np.arange(AGES)
    firsts = np.maximum(now[:, None] - ages, 0)
    paid = least[:, :, firsts, ages]
    flag = np.arange(flag_count)[:, None, None, None]
    is_off = (np.arange(signs)[:, None, None] == 0) & (ages == 0)
    held = np.minimum(opens[now, None] + flag, len(rewards) - 1)

    def up_to(steps: Integers, slots: Integers) -> tuple[Singles, Integers]:
        """Pay for the slots that are passed by some step. Return the cost, and the flag there."""
        first = opens[np.minimum(steps, count - 1), None]
        flag_there = (slots > first) * (flag_count - 1)
        return rewards[np.maximum(slots, first)] - rewards[slots], flag_there

    idle, idle_flag = up_to(now + TURN, held)
    waiting = np.where(is_off, idle, least[:, :, firsts, ages + TURN] - paid)
    kept = np.where(is_off, idle_flag, flag)
    phrasing = waiting + np.where(is_off, phrases[0, now, None], phrases[1, now, None])
    endings, starts = [], [[] for _ in range(signs)]  # type: ignore[var-annotated]
    for delay in range(TURN):
        ending = (whole[:, :, firsts, ages + delay] - paid) * ~is_off
        after = np.where(is_off, held, accents.nexts[:, :, firsts, ages + delay])
        cost, then = up_to(now + TURN, after)
        endings.append((np.where(is_off, BARRED, ending + cost), then))
        cost, then = up_to(now + delay, after)
        for sign in range(signs):
            begun = least[then, sign, now[:, None] + delay, TURN - delay]
            starts[sign].append((ending + cost + begun, then))
    moves = [(waiting, kept), (phrasing, kept), *endings, *(m for row in starts for m in row)]
    costs = np.empty((len(now), len(moves), flag_count, signs, AGES), np.float32)
    flags = np.empty(costs.shape, np.bool_)
    for move, (cost, then) in enumerate(moves):
        costs[:, move], flags[:, move] = cost.transpose(2, 0, 1, 3), then.transpose(2, 0, 1, 3)
    shape = len(now), len(moves), -1
    return Moves(costs.reshape(shape), flags.reshape(shape), _phrases_due(times[now], slots))


def _phrases_due(turns: Floats, slots: PhraseSlots | None) -> Integers:
    due = np.zeros(len(turns), np.intp)
    if slots:
        starts = slots.starts[slots.asked_for]
        last = turns.searchsorted(starts - PHRASE_WINDOW[0]) - 1
        starts, last = starts[last >= 0], last[last >= 0]
        due[last] = np.floor((turns[last] - starts + PHRASE_WINDOW[1]) / STEP) + 1
    return due
