"""Which word a command belongs to. The search, the editor, the tables and the marks all ask here.

A slot is a place for one command. Each word has a slot for an accent, one for a boundary rise and
one for a phrase command. Accent groups and the tones of syllables are slots in the same way.
Times are in seconds, and a cost is the negative natural logarithm of a probability.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from fujiedit.annotation.cues import Site
from fujiedit.annotation.pauses import SHORTEST_PAUSE
from fujiedit.model.arrays import Floats, Integers, Mask
from fujiedit.model.commands import DEFAULT_ALPHA, AccentCommand, Command, Link, PhraseCommand

# The cost of what must not happen. It is finite, so that costs can be subtracted.
BARRED = 1e4
# What a reading gains by filling a slot that the user has asked for: more than any F0 can cost.
ASKED_FOR = 300.0
# The meaning of an accent command is a pair of slot numbers, as `Claims` explains. These stand in
# for the first number if the command serves no word, or if it is a boundary rise.
EXTRA, BOUNDARY = -1, -2

# The signs of the commands that each Mandarin tone asks for, in order, after Mixdorff, Fujisaki,
# Chen and Hu, table 1. The neutral tone asks for nothing.
POLARITIES = {"1": (1,), "2": (-1, 1), "3": (-1,), "4": (1, -1), "5": (), "0": ()}

# F0 lags behind a command by about 1/β, so a command is timed this much earlier than what it does.
LAG = 0.05
# A command makes an accent only if it is on for this long in the word, or for half a short word.
_LEAST_OVERLAP = 0.06
# The standard deviation of T1 and of T2 beyond their usual times.
_SPREAD = 0.035
# The costs of an accent that only rises in its word and stays high, of one that only falls in it,
# and of a hat pattern, in which one command makes one accent by its rise and one by its fall.
_RISE_ONLY, _FALL_ONLY, _HAT = 1.0, 2.0, 1.0
# F0 has fallen this long after T2.
_FALL = 0.2
# A boundary rise begins within about one lengthened syllable of the end of its phrase.
_LAST_SYLLABLE = 0.25
# A command whose timing costs more than this is no longer taken to serve its word. It is also the
# cost of serving no word, until a fit has weighed the slots against the sound.
_MISPLACED = 8.0

# The mean and the standard deviation of the time from a phrase command to its phrase, in units of
# 1/α. The response peaks at 1/α, which is then near the first accent.
PHRASE_LEAD = (0.55, 0.25)
# The least and the most time from a phrase command to its phrase. The most lies three deviations
# above the mean, at the usual α.
PHRASE_WINDOW = (-LAG, (PHRASE_LEAD[0] + 3 * PHRASE_LEAD[1]) / DEFAULT_ALPHA)


@dataclass(frozen=True, eq=False)
class Claims:
    """What accent commands mean, and what that costs.

    A command makes the accents of the slots `first` and `last`, which differ in a hat pattern.
    If `first` is `EXTRA` or `BOUNDARY`, it makes none, and `last` is where it lies.
    """

    cost: Floats
    first: Integers
    last: Integers

    def or_else(self, cost: Floats, first: Integers | int, last: Integers) -> "Claims":
        better = cost < self.cost
        return Claims(
            np.minimum(cost, self.cost),
            np.where(better, first, self.first),
            np.where(better, last, self.last),
        )


@dataclass(frozen=True, eq=False)
class AccentSlots:
    """The slots for accent commands, in order of time, with an item or a column for each.

    A command can fill a slot if T1 is before `latest_onsets` and T2 after `earliest_offsets`.
    `usual` has four rows: the usual range of T1, and that of T2. Filling a slot costs `costs`, a
    boundary rise at its end `rise_costs`, and a command that serves no slot `extra_costs`.
    """

    kind: Literal["words", "accent types", "tones"]
    links: tuple[Link, ...]
    latest_onsets: Floats
    earliest_offsets: Floats
    usual: Floats
    signs: Floats
    costs: Floats
    rise_costs: Floats
    extra_costs: Floats

    @classmethod
    def of(cls, sites: Sequence[Site]) -> Self:
        """Return the slots of some sites. Until the sound is heard, long words seem accented."""
        bases = {site.basis for site in sites}
        is_timed = bool(bases & {"tone", "accent type"})
        kind: Literal["words", "accent types", "tones"]
        kind = "tones" if "tone" in bases else "accent types" if is_timed else "words"
        shared = {a.link for a, b in pairwise(sites) if a.link == b.link}
        rows = [(site.link, row) for site in sites for row in _rows(site, site.link in shared)]
        links, table = tuple(link for link, _ in rows), np.reshape([r for _, r in rows], (-1, 7)).T
        # Labels may overlap a little, and these times must rise.
        latest, earliest = np.maximum.accumulate(table[:2], axis=1)
        lengths = np.array([max(link.end - link.start, 0.02) for link in links])
        costs = np.zeros(len(links)) if is_timed else -2 * np.log(lengths / 0.25)
        gaps = [after.start - link.end for link, after in pairwise(links)]
        ends_phrase = np.array([*gaps, np.inf])[: len(links)] >= SHORTEST_PAUSE
        others = np.where(ends_phrase, _HAT, BARRED), np.full(len(links), _MISPLACED)
        return cls(kind, links, latest, earliest, table[2:6], table[6], costs, *others)

    def part(self, slots: slice) -> Self:
        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        arrays: dict[str, Any] = {k: v[..., slots] for k, v in values if isinstance(v, np.ndarray)}
        return replace(self, links=self.links[slots], **arrays)

    @cached_property
    def starts(self) -> Floats:
        return np.array([link.start for link in self.links])

    @cached_property
    def ends(self) -> Floats:
        return np.array([link.end for link in self.links])

    def next_open(self, onsets: Floats) -> Integers:
        """Return the first slot that a command could fill if it began at each of these times."""
        return self.latest_onsets.searchsorted(onsets)

    def claims(self, onsets: Floats, offsets: Floats, sign: int = 1) -> tuple[Claims, Claims]:
        """Return the likeliest meaning of each command, given its T1 and its T2.

        The second result applies if the command before has filled the `next_open` slot.
        """
        # Each command could fill the slots from `rises` to `falls`. It starts out as serving no
        # word, and `or_else` then takes each other meaning wherever that is cheaper.
        rises, falls = self.next_open(onsets), self.earliest_offsets.searchsorted(offsets) - 1
        last = len(self.links) - 1
        here = np.minimum(self.ends.searchsorted(onsets + LAG / 2), last)
        extra = np.maximum(self.extra_costs[here], self.extra_costs[np.maximum(falls, here)])
        idle = Claims(
            extra * ((extra >= BARRED) | is_labelled(self, onsets)),
            np.full(falls.shape, EXTRA),
            np.broadcast_to(here, falls.shape),
        )
        if self.kind == "tones":
            # One command may serve a whole row of syllables, as it does high tones.
            totals = np.append(0.0, (self.costs * (self.signs == sign)).cumsum())
            served = totals[np.maximum(falls + 1, rises)] - totals[rises]
            return (
                tones := idle.or_else(np.where(served < 0, served, BARRED), rises, falls)
            ), tones
        rise = self.rise_costs[here] + self._boundary_timing(here, onsets, offsets)
        found = idle.or_else(rise, BOUNDARY, here)
        fall = self.costs[falls] + self._fall_timing(falls, offsets)
        if self.kind == "words":
            found = found.or_else(np.where(falls > rises, fall + _FALL_ONLY, BARRED), falls, falls)
        results = []
        # The first round leaves the first open slot to the command before, and the second may fill
        # it too.
        for slots in (rises + 1, rises):
            known = np.minimum(slots, last)
            cost = self.costs[known]
            early = _beyond(onsets, *self.usual[:2, known])
            single = cost + self._timing(known, early, offsets)
            found = found.or_else(np.where(falls >= slots, single, BARRED), slots, slots)
            if self.kind == "words":
                hat = np.where(falls > slots, cost + early + _HAT + fall, BARRED)
                found = found.or_else(hat, slots, falls)
            results.append(found)
        return results[1], results[0]

    def timing(self, first: Integers, last: Integers, onsets: Floats, offsets: Floats) -> Floats:
        """Return the part of their costs that depends on the times, for commands of one meaning."""
        if self.kind == "tones":
            return np.zeros(np.broadcast(onsets, offsets).shape)
        early = _beyond(onsets, *self.usual[:2, np.maximum(first, 0)])
        hat = early + self._fall_timing(last, offsets)
        accent = np.where(first == last, self._timing(last, early, offsets), hat)
        rise = self._boundary_timing(last, onsets, offsets)
        return np.where(first >= 0, accent, rise * (first == BOUNDARY))

    def _timing(self, slots: Integers, at_onset: Floats, offsets: Floats) -> Floats:
        at_offset = _beyond(offsets, *self.usual[2:, slots])
        if self.kind != "words":
            return at_onset + at_offset
        falling = self._fall_timing(slots, offsets) + _FALL_ONLY
        return np.minimum(at_onset + np.minimum(at_offset, _RISE_ONLY), falling)

    def _fall_timing(self, slots: Integers, offsets: Floats) -> Floats:
        """A fall is an accent only if it is heard within the word, and not at its edge."""
        earliest, latest = self.usual[2:]
        return _beyond(offsets, earliest[slots], np.maximum(latest - _FALL, earliest)[slots])

    def _boundary_timing(self, slots: Integers, onsets: Floats, offsets: Floats) -> Floats:
        ends, resumes = self.ends[slots], np.append(self.starts[1:], np.inf)[slots]
        return _beyond(onsets, ends - _LAST_SYLLABLE, ends) + _beyond(offsets, ends - LAG, resumes)

    def bounds(self, first: int, last: int) -> Floats:
        """Return the rows (earliest, latest) of T1 and T2 within which a meaning holds."""
        if first >= 0:
            latest, earliest = self.latest_onsets[first], self.earliest_offsets[last]
        else:
            latest, earliest = self.ends[last], self.starts[last]
        return np.array([[-np.inf, latest], [earliest, np.inf]])

    def linked(self, accent: AccentCommand, first: int, last: int) -> AccentCommand:
        """Return the command with the links that say a meaning."""
        link, second = self.links[first if first >= 0 else last], None
        if first < 0:
            link = replace(link, kind="boundary" if first == BOUNDARY else "extra")
        elif self.kind == "tones":
            link = self.links[first + int(self.signs[first] * accent.amplitude < 0)]
        elif self.links[last] != link:
            second = self.links[last]
        return replace(accent, link=link, second_link=second)

    def meaning(self, accent: AccentCommand) -> tuple[int, int] | None:
        """Return the first and the last slot that the links of a command name, if they are here."""
        if not (link := accent.link):
            return None
        first, last = (self._slot_of(x, accent) for x in (link, accent.second_link or link))
        if first is None or last is None:
            return None
        if link.kind in ("boundary", "extra"):
            return BOUNDARY if link.kind == "boundary" else EXTRA, last
        if self.kind == "tones":
            rises, stop = self.latest_onsets.searchsorted([accent.onset, accent.offset])
            own = rises + np.flatnonzero(self.signs[rises:stop] * accent.amplitude > 0)
            return (int(own[0]), int(own[-1])) if len(own) else (EXTRA, last)
        return first, last

    def _slot_of(self, link: Link, accent: AccentCommand) -> int | None:
        first, stop = self.starts.searchsorted([link.start - 1e-3, link.start + 1e-3])
        # A word has several slots if the user has chosen several of its syllables.
        near = int(self.next_open(np.asarray(accent.onset)))
        return min(max(near, int(first)), int(stop) - 1) if first < stop else None

    def read(self, accents: Sequence[AccentCommand]) -> list[tuple[int, int]]:
        """Return the meaning of each command of a fit. Links stand; the rest goes by the times."""
        known = [self.meaning(accent) for accent in accents]
        filled = {slot for pair in known if pair and pair[0] >= 0 for slot in pair}
        meanings = []
        for accent, meaning in zip(accents, known, strict=True):
            if meaning is None:
                near = around(self, accent.onset, accent.offset)
                slots = self.part(near)
                is_filled = [near.start + at in filled for at in range(len(slots.links))]
                if self.kind != "tones":
                    slots = replace(slots, costs=np.where(is_filled, BARRED, slots.costs))
                times = np.array([[accent.onset], [accent.offset]])
                found, _ = slots.claims(times[0], times[1], 1 if accent.amplitude >= 0 else -1)
                first, last = found.first.item(), found.last.item() + near.start
                meaning = (first + near.start if first >= 0 else first), last
                filled |= set(meaning) if first >= 0 else set()
            meanings.append(meaning)
        return meanings

    def relinked(self, accent: AccentCommand, others: Sequence[AccentCommand]) -> AccentCommand:
        """Return a new or moved command with the links that suit it, beside the `others`."""
        if meaning := self.meaning(accent):
            times, limits = times_of(accent), self.bounds(*meaning)
            timing = self.timing(*np.array(meaning)[:, None], *times[:, None]).item()
            if (
                meaning[0] != EXTRA
                and timing < _MISPLACED
                and (times.clip(*limits.T) == times).all()
            ):
                return accent
        *_, meaning = self.read([*others, replace(accent, link=None)])
        return self.linked(accent, *meaning)


def _rows(site: Site, is_part: bool) -> Iterator[tuple[float, ...]]:
    """Give a site's slots: the latest T1, the earliest T2, their usual ranges, and the sign."""
    if site.basis == "tone":
        signs = POLARITIES[site.tone]
        edges = np.linspace(site.start - LAG, site.end, len(signs) + 1).tolist()
        for sign, onset, offset in zip(signs, edges, edges[1:], strict=False):
            middle = (onset + offset) / 2
            yield middle, middle, onset, onset, offset, offset, sign
    elif site.basis == "accent type":
        # F0 is high by the start of the high morae, and begins to fall only in the next mora.
        onset, offset = site.start - LAG, site.end + LAG
        middle = (onset + offset) / 2
        yield middle, middle, onset, onset, offset, offset, 1
    else:
        start, end = (site.start, site.end) if is_part else (site.link.start, site.link.end)
        overlap = min(_LEAST_OVERLAP, (end - start) / 2)
        # The command should be on in the stressed syllable, which is all of a word if unknown.
        latest, earliest = site.end - overlap, site.start + overlap
        yield end - overlap, start + overlap, start - LAG, latest, earliest, end + LAG, 1


def _beyond(times: Floats, earliest: Floats, latest: Floats) -> Floats:
    """Return the cost of times that lie outside their usual range."""
    miss = np.maximum(np.maximum(earliest - times, times - latest), 0.0)
    return miss * miss * (0.5 / _SPREAD**2)


@dataclass(frozen=True, eq=False)
class PhraseSlots:
    """The words or groups that could begin a phrase, and what a phrase command costs there."""

    links: tuple[Link, ...]
    costs: Floats

    def part(self, slots: slice) -> Self:
        return replace(self, links=self.links[slots], costs=self.costs[slots])

    @cached_property
    def starts(self) -> Floats:
        return np.maximum.accumulate([link.start for link in self.links])

    @cached_property
    def ends(self) -> Floats:
        return np.array([link.end for link in self.links])

    @property
    def asked_for(self) -> Mask:
        return self.costs <= -ASKED_FOR

    def at_most(self, reward: float) -> Self:
        """Return the slots with no cost lower than `reward` for having been asked for."""
        return replace(self, costs=np.where(self.asked_for, reward, self.costs))

    def claims(self, onsets: Floats, alpha: float) -> tuple[Floats, Integers]:
        """Return the cost and the likeliest slot of each T0, or else the next slot."""
        first, stop = (self.starts.searchsorted(onsets + lead) for lead in PHRASE_WINDOW)
        steps = np.arange((stop - first).max(initial=1))
        near = np.minimum(first[:, None] + steps, len(self.links) - 1)
        costs = self.costs[near] + phrase_timing(self.starts[near] - onsets[:, None], alpha)
        costs[steps >= (stop - first)[:, None]] = 2 * BARRED
        rows, best = np.arange(len(onsets)), costs.argmin(axis=1)
        return costs[rows, best], near[rows, best]

    def read(self, phrases: Sequence[PhraseCommand]) -> list[int]:
        """Return the slot of each command of a fit. Links stand; the rest goes by the times."""
        slots = []
        for phrase in phrases:
            link = phrase.link
            at = int(self.starts.searchsorted(link.start - 1e-3)) if link else len(self.links)
            if not (link and at < len(self.links) and self.starts[at] < link.start + 1e-3):
                at = self.claims(np.array([phrase.onset]), phrase.alpha)[1].item()
            slots.append(at)
        return slots

    def relinked(self, phrase: PhraseCommand) -> PhraseCommand:
        """Return a new or moved command with the link that suits it."""
        if phrase.link and PHRASE_WINDOW[0] <= phrase.link.start - phrase.onset <= PHRASE_WINDOW[1]:
            return phrase
        return replace(phrase, link=self.links[self.read([replace(phrase, link=None)])[0]])


def around(slots: AccentSlots | PhraseSlots | None, start: float, end: float) -> slice:
    """Return the range of the slots that begin between two times, with a few more around them."""
    first, stop = slots.starts.searchsorted(sorted([start, end])).tolist() if slots else (0, 0)
    return slice(max(first - 2, 0), stop + 1)


def is_labelled(slots: AccentSlots | PhraseSlots, times: Floats) -> Mask:
    """Say which times are near a slot. Labels tell nothing about speech that they leave out."""
    after = np.minimum(slots.ends.searchsorted(times - PHRASE_WINDOW[1]), len(slots.links) - 1)
    distances = np.maximum(slots.starts[after] - times, times - slots.ends[after])
    return distances <= PHRASE_WINDOW[1]


def phrase_timing(leads: ArrayLike, alpha: ArrayLike) -> Floats:
    """Return the cost of phrase commands that come these times before their phrases."""
    mean, deviation = PHRASE_LEAD
    return np.asarray(0.5 * ((np.multiply(leads, alpha) - mean) / deviation) ** 2)


def times_of(command: Command) -> Floats:
    """Return T0, or T1 and T2."""
    if isinstance(command, AccentCommand):
        return np.array([command.onset, command.offset])
    return np.array([command.onset])
