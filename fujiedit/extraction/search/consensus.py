"""The commands on which most readings agree, and how certain each is.

The most probable reading often wins by a hair, and then the least change to the recording
unseats it. The commands that most readings share are far steadier. Choosing those is known in
speech recognition as minimum Bayes risk decoding, and a command's share is its certainty.
"""

from bisect import bisect
from dataclasses import dataclass

import numpy as np

from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.readings import Drawn, Readings
from fujiedit.model.arrays import Floats, Integers, spread
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.track import FRAME_STEP

# In seconds: two commands are wholly the same if their times differ on average by no more than
# the first, and wholly different from the second on.
SAME_ACCENT, SAME_PHRASE = (0.07, 0.13), (0.2, 0.35)
# A command gains the share of readings that support it, less this.
_LEAST_SUPPORT = 0.45
# What a phrase command loses in an accent command that goes on for more than these seconds.
_BURIED_LOSS, _OVERHANG = 0.2, 0.135
# An accent command supports another if they overlap for this share of the longer one: not at all,
# and wholly. Otherwise a short command would support both of its own halves.
_SHARED_PART = (0.35, 0.65)
# In seconds: the duration that `_coverage` counts as one command.
_USUAL_DURATION = 0.25
# In seconds: a command loses 1 for lying this far from the mean of those that are the same, and
# that grows with the square. So the middle one of them is chosen.
_CENTRING = 0.4


@dataclass(frozen=True, eq=False)
class _Candidates:
    """The distinct commands of one kind, in order of onset, with a row for each.

    `certainty` is the share of the readings that have the same command, and `support` the share
    in which that command also overlaps it for the most part.
    """

    times: Floats
    signs: Integers
    counts: Integers
    certainty: Floats
    support: Floats
    off_centre: Floats


def agreed_commands(
    readings: Readings, model: Parameters
) -> tuple[list[PhraseCommand], list[AccentCommand]]:
    """Return the compatible commands with the greatest sum of gains, with sizes of 1 or -1."""
    accents = _candidates(readings.accents, SAME_ACCENT, readings.count)
    gains = accents.support - _LEAST_SUPPORT - accents.off_centre
    gains += _coverage(accents, readings.count)
    chosen = _best_without_overlap(accents.times[:, 0], accents.times[:, 1], gains)
    edges = accents.times[chosen]

    phrases = _candidates(readings.phrases, SAME_PHRASE, readings.count)
    onsets = phrases.times[:, 0]
    gains = phrases.support - _LEAST_SUPPORT - phrases.off_centre
    is_buried = (edges[:, :1] < onsets - 1e-6) & (onsets < edges[:, 1:] - _OVERHANG)
    gains -= _BURIED_LOSS * is_buried.any(axis=0)
    starting = _best_without_overlap(onsets, onsets + Rules().least_phrase_distance, gains)
    return [
        PhraseCommand(onsets.item(i), 1.0, model.alpha, certainty=_certainty(phrases, i))
        for i in starting
    ], [
        AccentCommand(
            accents.times.item(i, 0),
            accents.times.item(i, 1),
            float(accents.signs[i]),
            model.beta,
            certainty=_certainty(accents, i),
        )
        for i in chosen
    ]


def _certainty(candidates: _Candidates, index: int) -> float:
    return round(candidates.certainty.item(index), 2)


def _candidates(drawn: Drawn, same: tuple[float, float], count: int) -> _Candidates:
    """Compare each distinct command with those that start near it."""
    frames = np.rint((drawn.times - drawn.times.min(initial=0)) / FRAME_STEP).astype(np.intp)
    keys = (frames[:, 0] * (frames.max(initial=0) + 1) + frames[:, -1]) * 2 + (drawn.signs > 0)
    _, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
    times, signs = drawn.times[firsts], drawn.signs[firsts]
    onsets, reach = times[:, 0], same[1] * times.shape[1]
    one, other = spread(*onsets.searchsorted([onsets - reach, onsets + reach]))
    differences = [column[other] - column[one] for column in times.T]
    distances = sum(map(abs, differences)) / len(differences)
    votes = np.interp(distances, same, (1.0, 0.0)) * counts[other] * (signs[one] == signs[other])
    totals = np.bincount(one, votes, len(times))
    certainty = np.minimum(totals / count, 1.0)
    if times.shape[1] == 2:
        lengths = times[:, 1] - times[:, 0]
        overlaps = lengths[one] - np.maximum(differences[0], 0) + np.minimum(differences[1], 0)
        shared = overlaps / np.maximum(lengths[one], lengths[other])
        votes *= np.interp(shared, _SHARED_PART, (0.0, 1.0))
        totals = np.bincount(one, votes, len(times))
    offsets = np.array([np.bincount(one, votes * d, len(times)) / totals for d in differences])
    off_centre = ((offsets / _CENTRING) ** 2).sum(axis=0)
    return _Candidates(times, signs, counts, certainty, totals / count, off_centre)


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


def _best_without_overlap(starts: Floats, ends: Floats, gains: Floats) -> list[int]:
    """Return in order of time the intervals with the greatest sum of gains that do not overlap."""
    useful = np.flatnonzero(gains > 0)
    useful = useful[ends[useful].argsort(kind="stable")]
    rows = zip(
        *(x.tolist() for x in (useful, starts[useful], ends[useful], gains[useful])), strict=True
    )
    # Each record is the best choice that ends by some time: that time, its gain and its members.
    record_ends, records = [-np.inf], [(0.0, list[int]())]
    for index, start, end, gain in rows:
        before, members = records[bisect(record_ends, start + 1e-6) - 1]
        if before + gain > records[-1][0]:
            record_ends.append(end)
            records.append((before + gain, [*members, index]))
    return records[-1][1]
