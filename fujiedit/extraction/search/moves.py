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
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from fujiedit.annotation.slots import BARRED, PHRASE_WINDOW, AccentSlots, PhraseSlots
from fujiedit.extraction.search.automaton import (
    AGES,
    END_ACCENT,
    START_ACCENT,
    START_PHRASE,
    WAIT,
    Singles,
)
from fujiedit.extraction.search.costs import DURATIONS
from fujiedit.extraction.search.steps import FRAMES_PER_STEP, STEP, TURN
from fujiedit.model.arrays import Floats, Integers

_Number = TypeVar("_Number", bound=np.generic)


@dataclass(frozen=True, eq=False)
class AccentCosts:
    """The costs of accent commands, in `whole`, by flag, sign, first frame and length.

    Lengths go on for one turn past the longest allowed, and are barred there. `opens` gives for
    each frame the first slot that can still be filled. `nexts` is laid out like `whole`, and gives
    that slot once the command has ended. `rewards` is the sum of the rewards before each slot.
    """

    whole: Singles
    nexts: NDArray[np.int32]
    opens: Integers
    rewards: Singles


def accent_costs(
    times: Floats, shapes: Floats, slots: AccentSlots | None, *, signed: bool
) -> AccentCosts:
    """Add the costs of the slots to those of the `shapes`, which are by time and length."""
    flags = 2 if slots and slots.kind == "words" else 1
    whole = np.full((flags, 1 + signed, len(times), AGES + TURN), BARRED, np.float32)
    nexts = np.zeros(whole.shape, np.int32)
    if not slots:
        whole[..., :AGES] = shapes
        return AccentCosts(whole, nexts, np.zeros(len(times), np.intp), np.zeros(1, np.float32))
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

    A column stands for a grid, a flag, and the sign and age of the accent command that is on. Age 0
    of the positive sign stands for none. `phrases_due` is by turn and grid. It is 0, except in the
    last turn in which a phrase that the user has asked for can get its command. There it is an age
    in steps: a hypothesis whose newest phrase command is at least that old has missed the phrase.
    """

    costs: Singles
    flags: NDArray[np.bool_]
    phrases_due: Integers


def moves_for(
    times: Floats,
    turns: Integers,
    accents: AccentCosts,
    phrases: Floats,
    slots: PhraseSlots | None,
) -> Moves:
    """Lay out the moves, given by turn and grid the frame of `times` at which each turn begins.

    `phrases` has a row of costs by frame with no accent command on, and a row with one.
    """
    flag_count, signs, count, _ = accents.whole.shape
    frames, rewards = np.arange(count), accents.rewards
    least = np.minimum.accumulate(accents.whole[..., ::-1], axis=3)[..., ::-1]
    owed, whole, nexts = map(_by_age, (least, accents.whole, accents.nexts))
    next_rewards = _by_age(rewards.take(accents.nexts))
    paid = owed[0]
    # With no command on, the flag says which slot is the next that can be filled.
    held = np.minimum(accents.opens + np.arange(flag_count)[:, None], len(rewards) - 1)
    shape = (START_ACCENT + signs * TURN, flag_count, signs, count, AGES)
    costs, flags = np.empty(shape, np.float32), np.empty(shape, np.bool_)

    def later(steps: int) -> Integers:
        return np.minimum(frames + steps * FRAMES_PER_STEP, count - 1)

    def ending(delay: int, steps: int) -> tuple[Singles, NDArray[np.bool_]]:
        """End the command after `delay` steps, and pay for the slots passed within `steps`."""
        first = accents.opens[later(steps)]
        passed = np.maximum(rewards[first, None] - next_rewards[delay], 0)
        cost, flag = whole[delay] - paid + passed, nexts[delay] > first[:, None]
        cost[:, 0, :, 0] = np.maximum(rewards[first] - rewards[held], 0)
        flag[:, 0, :, 0] = held > first
        return cost, flag & (flag_count > 1)

    for delay in range(TURN):
        costs[END_ACCENT + delay], flags[END_ACCENT + delay] = ending(delay, TURN)
        cost, flag = ending(delay, delay)
        for sign in range(signs):
            move, begun = (
                START_ACCENT + sign * TURN + delay,
                least[:, sign, later(delay), TURN - delay],
            )
            costs[move] = cost + np.where(flag, begun[-1, :, None], begun[0, :, None])
            flags[move] = flag
    costs[WAIT] = owed[TURN] - paid
    flags[WAIT] = np.arange(flag_count)[:, None, None, None]
    for table in (costs, flags):
        # With no command on there is none to end, and waiting only passes slots.
        table[WAIT, :, 0, :, 0] = table[END_ACCENT, :, 0, :, 0]
    costs[END_ACCENT:START_ACCENT, :, 0, :, 0] = BARRED
    costs[START_PHRASE], flags[START_PHRASE] = costs[WAIT] + phrases[1, :, None], flags[WAIT]
    costs[START_PHRASE, :, 0, :, 0] = costs[WAIT, :, 0, :, 0] + phrases[0]
    by_turn, columns = (3, 0, 4, 1, 2, 5), (len(turns), len(costs), -1)
    return Moves(
        costs.take(turns, axis=3).transpose(by_turn).reshape(columns),
        flags.take(turns, axis=3).transpose(by_turn).reshape(columns),
        np.transpose([_phrases_due(times[grid], slots) for grid in turns.T]),
    )


def _by_age(table: NDArray[_Number]) -> NDArray[_Number]:
    """Turn a table by first frame and length into a view by steps to go, present frame and age.

    Commands that would have begun before the first frame cannot be on, so they get zeros.
    """
    flag_count, signs, count, lengths = table.shape
    lead = FRAMES_PER_STEP * AGES
    padded = np.zeros((flag_count, signs, lead + count, lengths), table.dtype)
    padded[:, :, lead:] = table
    *outer, by_frame, by_length = padded.strides
    strides = by_length, *outer, by_frame, by_length - FRAMES_PER_STEP * by_frame
    shape = TURN + 1, flag_count, signs, count, AGES
    return np.lib.stride_tricks.as_strided(padded[:, :, lead:], shape, strides, writeable=False)


def _phrases_due(turns: Floats, slots: PhraseSlots | None) -> Integers:
    due = np.zeros(len(turns), np.intp)
    if slots and slots.asked_for.any():
        starts = slots.starts[slots.asked_for]
        last = turns.searchsorted(starts - PHRASE_WINDOW[0]) - 1
        starts, last = starts[last >= 0], last[last >= 0]
        due[last] = np.floor((turns[last] - starts + PHRASE_WINDOW[1]) / STEP) + 1
    return due
