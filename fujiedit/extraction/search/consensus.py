"""The commands on which most readings agree, each with its word.

The most probable reading often wins by a hair, and then the least change to the recording
unseats it. The commands that most readings share are far steadier. Choosing those is known in
speech recognition as minimum Bayes risk decoding.
"""

from dataclasses import dataclass, replace

import numpy as np

from fujiedit.annotation.slots import (
    ASKED_FOR,
    BARRED,
    AccentSlots,
    PhraseSlots,
)
from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.costs import BURIED_AFTER
from fujiedit.extraction.search.readings import Drawn, Readings
from fujiedit.extraction.search.steps import STEP
from fujiedit.model.arrays import Floats, Integers, Mask, spread
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.track import FRAME_STEP

# In seconds: two commands are wholly the same if their times differ on average by no more than
# the first, and wholly different from the second on.
SAME_ACCENT, SAME_PHRASE = (0.07, 0.13), (0.2, 0.35)
# Each candidate has a gain, and the set with the greatest sum of gains is chosen. The gain starts
# as the share of readings that support it, less this, so it takes about half of them.
_LEAST_SUPPORT = 0.45
# What a phrase command loses for being buried in an accent command.
_BURIED_LOSS = 0.2
# What a command gains for each word that all readings accent, or loses for one that none does.
_WORD_GAIN = 1.0
# An accent command's support for another grows from none to full as their overlap, as a share of
# the longer one, goes from the first of these to the second. Otherwise a short command would
# support both of its own halves.
_SHARED_PART = (0.35, 0.65)
# In seconds: the duration that `_coverage` counts as one command.
_USUAL_DURATION = 0.25
# In seconds: a command loses 1 for lying this far from the mean of those that are the same, and
# that grows with the square. So the middle one of them is chosen.
_CENTRING = 0.4


@dataclass(frozen=True, eq=False)
class _Candidates:
    """The distinct commands of one kind, in order of onset, with a row for each.

    `same` is the share of the readings that have the same command, and `support` the share in
    which that command also overlaps it for the most part. `of_drawn` gives each drawn one's row.
    """

    times: Floats
    signs: Integers
    counts: Integers
    same: Floats
    support: Floats
    off_centre: Floats
    of_drawn: Integers


@dataclass(frozen=True, eq=False)
class Agreed:
    """Commands of size 1 or -1, whose certainty is still the share of the readings that have them.

    `accented` and `begun` are the shares of the readings that fill each accent and phrase slot.
    """

    phrases: list[PhraseCommand]
    accents: list[AccentCommand]
    accented: Floats
    begun: Floats


def agreed_commands(
    readings: Readings, model: Parameters, words: AccentSlots | None, junctions: PhraseSlots | None
) -> Agreed:
    """Return the compatible commands with the greatest sum of gains."""
    accents, accented = _agreed_accents(readings, model.beta, words)
    phrases, begun = _agreed_phrases(readings, model.alpha, junctions, accents)
    return Agreed(phrases, accents, accented, begun)


def _agreed_accents(
    readings: Readings, beta: float, slots: AccentSlots | None
) -> tuple[list[AccentCommand], Floats]:
    drawn, count = readings.accents, readings.count
    found = _candidates(drawn, SAME_ACCENT, count)
    gains = found.support - _LEAST_SUPPORT - found.off_centre + _coverage(found, count)
    rows, accented = np.arange(len(gains)), np.empty(0)
    first = last = np.full(len(gains), -1)
    if slots:
        first, last, is_allowed = meanings(drawn, slots)
        second = np.where(last != first, last, -1)[first >= 0]
        filled = np.append(first[first >= 0], second[second >= 0])
        accented = np.minimum(np.bincount(filled, minlength=len(slots.links)) / count, 1.0)
        # Commands at the same times may mean different things in different readings.
        # Commands at the same times may mean different things in different readings.
        keys = (found.of_drawn * (len(accented) + 2) + first + 2) * len(accented) + last
        distinct = np.flatnonzero(is_allowed)[np.unique(keys[is_allowed], return_index=True)[1]]
        rows, first, last = found.of_drawn[distinct], first[distinct], last[distinct]
        gains = gains[rows]
        if slots.kind == "words":
            by_word = _WORD_GAIN * (2 * accented - 1) + ASKED_FOR * (slots.costs <= -ASKED_FOR)
            gains += (first >= 0) * (by_word[first.clip(0)] + by_word[last] * (last != first))
    times, accents = found.times[rows], []
    for at in _best_in_order(times[:, 0], times[:, 1], gains, first, last):
        sign, share = float(found.signs[rows[at]]), found.same.item(rows[at])
        accent = AccentCommand(times.item(at, 0), times.item(at, 1), sign, beta, certainty=share)
        accents.append(slots.linked(accent, first.item(at), last.item(at)) if slots else accent)
    return accents, accented


def meanings(drawn: Drawn, slots: AccentSlots) -> tuple[Integers, Integers, Mask]:
    """Return the first and last slot of each drawn accent command, and whether it may be there."""
    onsets, offsets = drawn.times.T
    fresh, taken = slots.claims(onsets, offsets)
    if (negative := drawn.signs < 0).any():
        low, _ = slots.claims(onsets, offsets, -1)
        fresh = taken = replace(fresh, cost=np.where(negative, np.inf, fresh.cost)).or_else(
            np.where(negative, low.cost, np.inf), low.first, low.last
        )
    is_taken, opens = np.zeros(len(onsets), bool), slots.next_open(onsets)
    # Whether a command's word is taken depends on the commands before it, and so in turn on theirs.
    # Three passes over all commands at once settle nearly every such chain.
    for _ in range(3):
        first, last = (
            np.where(is_taken, getattr(taken, name), getattr(fresh, name))
            for name in ("first", "last")
        )
        is_allowed = np.where(is_taken, taken.cost, fresh.cost) < BARRED / 2
        # Each reading counts its slots from its own offset, so one running maximum serves all.
        offset = drawn.reading * (len(slots.links) + 1)
        filled = np.maximum.accumulate(offset + (last + 1) * (first >= 0))
        is_taken[1:] = filled[:-1] - offset[1:] > opens[1:]
    return first, last, is_allowed


def _agreed_phrases(
    readings: Readings, alpha: float, slots: PhraseSlots | None, accents: list[AccentCommand]
) -> tuple[list[PhraseCommand], Floats]:
    found = _candidates(readings.phrases, SAME_PHRASE, readings.count)
    onsets, begun = found.times[:, 0], np.empty(0)
    gains = found.support - _LEAST_SUPPORT - found.off_centre
    edges = np.reshape([(accent.onset, accent.offset) for accent in accents], (-1, 2))
    latest = edges[:, 1:] - (BURIED_AFTER + 0.5) * STEP
    gains -= _BURIED_LOSS * ((edges[:, :1] < onsets - 1e-6) & (onsets < latest)).any(axis=0)
    owners = np.full(len(onsets), -1)
    if slots:
        costs, owners = slots.claims(onsets, alpha)
        is_near = costs < BARRED / 2
        begun = np.bincount(owners, found.counts * is_near, len(slots.links)) / readings.count
        gains += ASKED_FOR * (slots.asked_for[owners] & is_near)
    ends = onsets + Rules.least_phrase_distance
    return [
        PhraseCommand(
            onsets.item(at),
            1.0,
            alpha,
            certainty=found.same.item(at),
            link=slots.links[owners[at]] if slots else None,
        )
        for at in _best_in_order(onsets, ends, gains, owners, owners)
    ], np.minimum(begun, 1.0)


def _candidates(drawn: Drawn, same: tuple[float, float], count: int) -> _Candidates:
    """Compare each distinct command with those that start near it."""
    frames = np.rint((drawn.times - drawn.times.min(initial=0)) / FRAME_STEP).astype(np.intp)
    keys = (frames[:, 0] * (frames.max(initial=0) + 1) + frames[:, -1]) * 2 + (drawn.signs > 0)
    _, firsts, rows, counts = np.unique(keys, True, True, True)
    times, signs = drawn.times[firsts], drawn.signs[firsts]
    onsets, reach = times[:, 0], same[1] * times.shape[1]
    one, other = spread(*onsets.searchsorted([onsets - reach, onsets + reach]))
    differences = [column[other] - column[one] for column in times.T]
    distances = sum(map(abs, differences)) / len(differences)
    votes = np.interp(distances, same, (1.0, 0.0)) * counts[other] * (signs[one] == signs[other])
    totals = np.bincount(one, votes, len(times))
    shares = np.minimum(totals / count, 1.0)
    if times.shape[1] == 2:
        lengths = times[:, 1] - times[:, 0]
        overlaps = lengths[one] - np.maximum(differences[0], 0) + np.minimum(differences[1], 0)
        shared = overlaps / np.maximum(lengths[one], lengths[other])
        votes *= np.interp(shared, _SHARED_PART, (0.0, 1.0))
        totals = np.bincount(one, votes, len(times))
    offsets = np.array([np.bincount(one, votes * d, len(times)) / totals for d in differences])
    off_centre = ((offsets / _CENTRING) ** 2).sum(axis=0)
    return _Candidates(times, signs, counts, shares, totals / count, off_centre, rows)


def _coverage(accents: _Candidates, count: int) -> Floats:
    """Return a further gain for lying where most readings have some accent command on.

    Without it, an accent that all readings have, but with different lengths, would be left out.
    """
    frames = np.rint((accents.times - accents.times.min(initial=0)) / FRAME_STEP).astype(np.intp)
    # Negative commands are counted on a time axis of their own, after that of the positive ones.
    size = frames.max(initial=0) + 1
    frames += size * (accents.signs < 0)[:, None]
    starts, ends = (np.bincount(edge, accents.counts, 2 * size) for edge in frames.T)
    excess = np.append(0.0, ((starts - ends).cumsum() / count - 0.5).cumsum())
    return (excess[frames[:, 1]] - excess[frames[:, 0]]) * FRAME_STEP / _USUAL_DURATION


def _best_in_order(
    starts: Floats, ends: Floats, gains: Floats, first: Integers, last: Integers
) -> list[int]:
    """Return in order the intervals with the greatest sum of gains that share no time and no slot.

    Each fills the slots from `first` to `last`, or none if `first` is negative.
    """
    useful = np.flatnonzero(gains > 0)
    useful = useful[ends[useful].argsort(kind="stable")]
    stops = ends[useful].searchsorted(starts[useful] + 1e-6) + 1
    # Entry 0 is the empty choice, and each other one the best choice that ends with its interval.
    totals, filled, before = np.zeros(len(useful) + 1), np.full(len(useful) + 1, -1), [0]
    rows = zip(
        *(x.tolist() for x in (stops, gains[useful], first[useful], last[useful])), strict=True
    )
    for entry, (stop, gain, low, high) in enumerate(rows, 1):
        best = int(totals[:stop].argmax())
        if 0 <= low <= filled[best]:
            best = int((totals[:stop] * (filled[:stop] < low)).argmax())
        totals[entry], filled[entry] = totals[best] + gain, high if low >= 0 else filled[best]
        before.append(best)
    chosen, entry = [], int(totals.argmax())
    while entry:
        chosen.append(int(useful[entry - 1]))
        entry = before[entry]
    return chosen[::-1]
