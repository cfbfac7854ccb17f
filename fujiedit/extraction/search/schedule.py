"""What the search meets at each step: the F0, and what moves cost there or are barred."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fujiedit.extraction.guidance import LEAD, LEAST_OVERLAP, TRAIL, Guide
from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.automaton import (
    BARRED,
    END_ACCENT,
    START_PHRASE,
    STEP,
    TURN,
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
# Gaps in voicing of these lengths earn these shares of the reward for a pause.
_PAUSE = (0.2, 0.5, 1.5), (0, 1, 2)
# The mean and spread of the time from a phrase command to the speech that it introduces.
_PHRASE_LEAD = (0.3, 0.15)
# A phrase command that is followed by less than these seconds of speech costs up to this much
# more: what it would explain is a final rise.
_SHORT_PHRASE, _SHORT_PHRASE_COST = 0.5, 8.0
# With labels, a phrase command away from their breaks costs this much more, and one at a break
# that much less.
_BREAK_PULL = 3.0
_MISSED_TONE = 12.0
# Across a short gap the contour should stay within some semitones of a straight line, or it would
# hide peaks there that nobody spoke.
_LONGEST_BRIDGE, _BRIDGE_MISFIT = 0.3, 4.0
# In steps: the error that comes of rounding times to a step. It tells where F0 is steep.
_TIMING = 0.15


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
    """By step: ln F0 less the fixed part of the model, and its variance, infinite if unvoiced.

    `costs` has a row for each turn, with the extra cost of each move.
    """

    times: Floats
    values: Floats
    variances: Floats
    costs: Floats
    checks: dict[int, list[Check]]


def make_schedule(
    evidence: Evidence,
    fixed: Parameters,
    priors: Priors,
    guide: Guide | None,
    span: tuple[float, float],
) -> Schedule:
    """Lay out a search for commands within `span`, beside those of `fixed` and above its Fb."""
    start = evidence.times[0] + FRAME_STEP - STEP * TURN * (_PHRASE_AHEAD // (STEP * TURN))
    steps = np.rint((evidence.times - start) / STEP).astype(np.intp)
    times = start + STEP * np.arange((steps[-1] // TURN + 3) * TURN)
    weights = np.bincount(steps, evidence.weights, len(times))
    seen = weights > 0
    ahead, behind = _until(times, times[seen]), _until(-times, -times[seen][::-1])
    rest = evidence.log_f0 - log_contour(fixed, evidence.times)
    means = np.bincount(steps, evidence.weights * rest, len(times))[seen] / weights[seen]
    values = np.interp(times, times[seen], means)
    variances = np.where(ahead + behind < _LONGEST_BRIDGE, _BRIDGE_MISFIT**2, np.inf)
    variances[seen] = priors.misfit**2 * STEP / FRAME_STEP / weights[seen]
    variances = variances / SEMITONES_PER_LN**2 + (np.gradient(values) * _TIMING) ** 2

    costs = np.zeros((len(times) // TURN, END_ACCENT))
    phrases = _phrase_costs(times, ahead, behind, priors, guide)
    taken = fixed.phrase_table[:, :1] + Rules().least_phrase_distance * np.array([-1, 1])
    phrases[_within(times, taken) | (times < span[0]) | (times > span[1])] = BARRED
    costs[:, START_PHRASE] = phrases[::TURN]

    # A step stands for the time up to the next, so all of that must be free.
    room = (times >= span[0]) & (times + STEP <= span[1])
    room &= ~_within(times, np.sort(fixed.accent_table[:, :2]) - (STEP, 0))
    room &= (ahead < _ACCENT_AHEAD) | (behind < _ACCENT_BEHIND)
    room[-2:] = False
    # Where an accent may end, and where one of each sign may start.
    allowed = [np.append(False, room[:-1])]
    checks: dict[int, list[Check]] = defaultdict(list)
    for sign in (1, -1)[: 1 + fixed.signed]:
        may_be_on, may_start = room, ahead < _ACCENT_AHEAD
        if guide is not None and guide.hosts is not None:
            hosts = guide.hosts[sign]
            may_be_on = room & _within(times, hosts + np.array([-LEAD, TRAIL - STEP]))
            may_start &= _within(times, hosts - (LEAD, LEAST_OVERLAP))
            may_start &= _add_label_checks(checks, times, may_be_on, guide, hosts, sign)
        allowed.append(may_be_on & may_start)
        for stop in runs(may_be_on)[:, 1].tolist():
            checks[stop + 1].append(Check("off", sign))
    for first, stop in runs(~seen)[:-1].tolist() if priors.unheard_cost else ():
        checks[stop + 1].append(Check("unfinished", 1, stop + 1 - first, priors.unheard_cost))
    costs = np.hstack([costs, *(BARRED * ~steps.reshape(-1, TURN) for steps in allowed)])
    return Schedule(times, values, variances, costs, dict(checks))


def _phrase_costs(
    times: Floats, ahead: Floats, behind: Floats, priors: Priors, guide: Guide | None
) -> Floats:
    """Return what a phrase command costs extra, given the times to and from voicing."""
    gaps, pause = ahead + behind, _PAUSE[0][1]
    costs = -priors.pause_reward * np.interp(gaps, *_PAUSE) * _introduces(ahead)
    voiced = times[gaps == 0]
    speech_left = _until(times, voiced[np.diff(voiced, append=np.inf) > pause])
    costs += _SHORT_PHRASE_COST * np.maximum(1 - speech_left / _SHORT_PHRASE, 0) * (gaps < pause)
    if guide is not None and len(guide.breaks):
        costs += _BREAK_PULL * (1 - 2 * _introduces(_until(times, guide.breaks)))
    return np.where(ahead < _PHRASE_AHEAD, costs, BARRED)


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
