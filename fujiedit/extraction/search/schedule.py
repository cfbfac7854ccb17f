"""What the search meets at each step: the F0, and what moves cost there or are barred."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fujiedit.extraction.guidance import LEAD, LEAST_OVERLAP, TRAIL, Guide
from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.automaton import (
    BARRED,
    START_ACCENT,
    START_NEGATIVE,
    START_PHRASE,
    STEP,
)
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.priors import Priors
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Mask, runs, spread
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.track import FRAME_STEP

# In seconds: how long before voicing a phrase command or an accent may start, and how long after
# it an accent may stay on.
_PHRASE_AHEAD, _ACCENT_AHEAD, _ACCENT_BEHIND = 0.65, 0.2, 0.3
# A phrase command is slow, so it needs trying only at every third step.
_PHRASE_EVERY = 3
# A gap in voicing counts as a pause from the first of these lengths, and fully from the second.
_PAUSE = (0.2, 0.5)
# The mean and spread of the time from a phrase command to the speech that it introduces.
_PHRASE_LEAD = (0.3, 0.15)
# With labels, a phrase command away from their breaks costs this much more, and one at a break
# that much less.
_BREAK_PULL = 3.0
_MISSED_TONE = 12.0


@dataclass(frozen=True)
class Check:
    """A cost for hypotheses that, with accents of this sign, fail a test at some step.

    "off": none is on. "met": one has been on in the last `steps`. "unfinished": none has both
    started and ended in the last `steps`.
    """

    test: Literal["off", "met", "unfinished"]
    sign: int
    steps: int = 0
    cost: float = BARRED


@dataclass(frozen=True, eq=False)
class Schedule:
    """By step: ln F0 less the fixed part of the model, its variance, and a cost per move.

    The variance is infinite where nothing is voiced. `active` is false deep in a pause.
    """

    times: Floats
    values: Floats
    variances: Floats
    costs: Floats
    checks: dict[int, list[Check]]
    active: Mask


def make_schedule(
    evidence: Evidence,
    fixed: Parameters,
    priors: Priors,
    guide: Guide | None,
    span: tuple[float, float],
) -> Schedule:
    """Lay out a search for commands within `span`, beside those of `fixed` and above its Fb."""
    start = evidence.times[0] + FRAME_STEP - STEP * _PHRASE_EVERY * 7
    steps = np.rint((evidence.times - start) / STEP).astype(np.intp)
    times = start + STEP * np.arange(steps[-1] + 3)
    rest = evidence.log_f0 - log_contour(fixed, evidence.times)
    weights = np.bincount(steps, evidence.weights, len(times))
    seen = weights > 0
    values, variances = np.zeros(len(times)), np.full(len(times), np.inf)
    values[seen] = np.bincount(steps, evidence.weights * rest, len(times))[seen] / weights[seen]
    variances[seen] = (priors.misfit / SEMITONES_PER_LN) ** 2 * STEP / FRAME_STEP / weights[seen]

    ahead, behind = _until(times, times[seen]), _until(-times, -times[seen][::-1])
    costs = np.zeros((len(times), START_NEGATIVE + 1 if fixed.signed else START_NEGATIVE))
    costs[:, START_PHRASE] = -priors.pause_reward * np.interp(ahead + behind, _PAUSE, (0, 1))
    costs[:, START_PHRASE] *= _introduces(ahead)
    if guide is not None and len(guide.breaks):
        at_break = _introduces(_until(times, guide.breaks))
        costs[:, START_PHRASE] += _BREAK_PULL * (1 - 2 * at_break)
    reach = Rules().least_phrase_distance * np.array([-1, 1])
    may_phrase = (ahead < _PHRASE_AHEAD) & (np.arange(len(times)) % _PHRASE_EVERY == 0)
    may_phrase &= _within(times, np.array([span])) & ~_within(
        times, fixed.phrase_table[:, :1] + reach
    )
    costs[~may_phrase, START_PHRASE] = BARRED

    # A step stands for the time up to the next, so all of that must be free.
    room = _within(times, np.array([span]) - (0, STEP))
    room &= ~_within(times, np.sort(fixed.accent_table[:, :2]) - (STEP, 0))
    room &= (ahead < _ACCENT_AHEAD) | (behind < _ACCENT_BEHIND)
    room[-2:] = False
    checks: dict[int, list[Check]] = defaultdict(list)
    for move, sign in list({START_ACCENT: 1, START_NEGATIVE: -1}.items())[: 1 + fixed.signed]:
        may_be_on, may_start = room, ahead < _ACCENT_AHEAD
        if guide is not None and guide.hosts is not None:
            hosts = guide.hosts[sign]
            may_be_on = room & _within(times, hosts + np.array([-LEAD, TRAIL - STEP]))
            may_start = may_start & _within(times, hosts - (LEAD, LEAST_OVERLAP))
            may_start &= _add_label_checks(checks, times, may_be_on, guide, hosts, sign)
        costs[~(may_be_on & may_start), move] = BARRED
        for stop in runs(may_be_on)[:, 1]:
            checks[stop + 1].append(Check("off", sign))
    active = (ahead < _PHRASE_AHEAD) | (behind < _ACCENT_BEHIND + 2 * STEP)
    return Schedule(times, values, variances, costs, dict(checks), active)


def _add_label_checks(
    checks: dict[int, list[Check]],
    times: Floats,
    may_be_on: Mask,
    guide: Guide,
    hosts: Floats,
    sign: int,
) -> Mask:
    """Have accents reach their hosts and tones get their commands. Return where one may start."""
    may_start = np.ones(len(times), dtype=bool)
    previous_ends = np.concatenate([[-np.inf], hosts[:, 1] - LEAST_OVERLAP])[:-1]
    earliest = times.searchsorted(np.maximum(hosts[:, 0] - LEAD, previous_ends))
    for first, reached in zip(
        earliest, times.searchsorted(hosts[:, 0] + LEAST_OVERLAP), strict=True
    ):
        if reached < len(times) and may_be_on[first:reached].all():
            checks[reached].append(Check("unfinished", sign, reached - first))
        else:
            may_start[first:reached] = False
    tones = guide.tones[guide.tones[:, 2] == sign]
    firsts = times.searchsorted(tones[:, 0] + LEAST_OVERLAP)
    for first, stop in zip(firsts, times.searchsorted(tones[:, 1] - LEAST_OVERLAP), strict=True):
        if 0 < stop < len(times):
            checks[stop].append(Check("met", sign, max(stop - first, 0), _MISSED_TONE))
    return may_start


def _until(times: Floats, events: Floats) -> Floats:
    """Return how long it is from each time to the next of the rising events."""
    return np.append(events, np.inf)[events.searchsorted(times)] - times


def _introduces(lead: Floats) -> Floats:
    """Say from 0 to 1 how well a phrase command this long before some speech introduces it."""
    return np.exp(-0.5 * ((lead - _PHRASE_LEAD[0]) / _PHRASE_LEAD[1]) ** 2)


def _within(times: Floats, spans: Floats) -> Mask:
    inside = np.zeros(len(times), dtype=bool)
    inside[spread(times.searchsorted(spans[:, 0]), times.searchsorted(spans[:, 1]))[1]] = True
    return inside
