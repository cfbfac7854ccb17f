"""The prior cost of every command that the search could place, from the sound and the labels.

An accent command is given by its sign, its first step and its length in steps, and a phrase
command by its step. What depends on a command's neighbours is in `automaton`.
"""

from functools import lru_cache

import numpy as np

from fujiedit.extraction.guide import AccentTarget, Guide
from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.steps import PHRASE_AHEAD, STEP, Steps, time_until
from fujiedit.model.arrays import Floats, Mask, spread
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import accent_response

# The cost of what must not happen. It is finite, so that costs can be subtracted.
BARRED = 1e4
# In steps.
LONGEST_ACCENT = 60
# In steps: an accent command that is on at a phrase command should end within this time.
BURIED_AFTER = 4
_DURATIONS = np.arange(LONGEST_ACCENT + 1) * STEP
# In seconds: an accent command that starts this long before voicing, or ends this long after it,
# costs 1 more, and that grows with the square.
_EARLY_ONSET, _LATE_OFFSET = 0.1, 0.1
# In seconds: F0 follows an accent command by about this much.
ACCENT_LAG = 0.03
# In seconds: how much of a command must lie in its place. If the user has chosen the places, it
# may also be on for these times before and after them.
LEAST_OVERLAP, _LEAD, _TRAIL = 0.035, 0.15, 0.25
# The cost of unheard accent commands begins where less than this share of the response is voiced.
_WELL_HEARD, _UNHEARD = 0.5, 0.25
# For an accent command that stays on through a clear pause.
_SPANNED_PAUSE_COST = 6.0
# What a reading gains by meeting a target of the labels.
_TARGET_REWARD = 14.0
# In seconds: the standard deviation of T1 and of T2 around those of a timed target.
_TARGET_SPREAD = 0.035
# A phrase command needs the second of these times, in seconds, before the next pause. With less
# than the first it is barred: what it would explain is a final rise.
SHORTEST_PHRASE, _USUAL_PHRASE, _SHORT_PHRASE_COST = 0.5, 0.8, 4.0
# Labels show the pauses and the punctuation, so they make other phrases less likely. This is how
# much more than `Priors.phrase_cost` one costs before a word or group, and inside one.
_BEFORE_WORD_COST, _INSIDE_WORD_COST = 2.0, 12.0
# How far a pause is believed that the sound has and the labels lack.
_UNLABELLED_PAUSE = 0.7


def accent_costs(
    steps: Steps,
    evidence: Evidence,
    fixed: Parameters,
    priors: Priors,
    guide: Guide | None,
    span: tuple[float, float],
) -> Floats:
    """Return the costs by sign (positive first), first step and length."""
    times = steps.times
    # A step stands for the time up to the next, so all of that must be free.
    room = (times >= span[0]) & (times + STEP <= span[1])
    room &= ~_within(times, np.sort(fixed.accent_table[:, :2]) - (STEP, 0))
    room[-3:] = False
    if guide is not None and guide.is_strict:
        chosen = np.reshape([(place.start, place.end) for place in guide.accent_places], (-1, 2))
        room &= _within(times, chosen + np.array([-_LEAD, _TRAIL - STEP]))
    pauses = np.zeros(len(times))
    np.add.at(pauses, times.searchsorted(evidence.times), evidence.pause_before)
    # A command may begin in the pause before its syllable, so that pause is not counted.
    spanned = _while_on(np.add, pauses, 0.0) - _first_in_each(pauses, steps)
    common = (
        _while_on(np.maximum, np.where(room, 0.0, BARRED), BARRED) + _SPANNED_PAUSE_COST * spanned
    )
    common += _unheard_costs(steps, fixed.beta, priors)
    for onset in fixed.phrase_table[:, 0]:
        before = slice(*times.searchsorted([onset - _DURATIONS[-1], onset]))
        buries = times[before, None] + _DURATIONS > onset + BURIED_AFTER * STEP
        common[before] += priors.buried_cost * buries
    common[:, Rules().shortest_accent > _DURATIONS] = BARRED

    median, deviation = priors.accent_duration
    usual = (
        priors.accent_cost + 0.5 * (np.log(np.maximum(_DURATIONS, STEP) / median) / deviation) ** 2
    )
    usual += priors.duration_cost * (_DURATIONS - median)
    tables = []
    for sign in (1, -1)[: 1 + fixed.signed]:
        table = usual + _while_on(np.minimum, _place_costs(times, evidence, priors, guide), BARRED)
        if guide is not None:
            timed = [target for target in guide.targets if target.is_timed and target.sign == sign]
            _reward_targets(table, times, timed, usual)
        tables.append(np.minimum(table + common, BARRED))
    return np.array(tables)


def _from_each_step(by_step: Floats, count: int, beyond: float) -> Floats:
    """Return a row for each step with `count` values from there on."""
    places = np.arange(len(by_step))[:, None] + np.arange(count)
    return np.append(by_step, beyond).take(places, mode="clip")


def _while_on(combine: np.ufunc, by_step: Floats, beyond: float) -> Floats:
    """Combine a value over the steps that each accent command is on."""
    table = np.zeros((len(by_step), LONGEST_ACCENT + 1))
    table[:, 1:] = combine.accumulate(_from_each_step(by_step, LONGEST_ACCENT, beyond), axis=1)
    return table


def _first_in_each(pauses: Floats, steps: Steps) -> Floats:
    """Return the strength of the pause that each command begins in, if it outlasts that pause."""
    resumes = np.minimum(
        steps.times.searchsorted(steps.times + steps.ahead - 1e-9), len(pauses) - 1
    )
    outlasts = (resumes - np.arange(len(pauses)))[:, None] < np.arange(LONGEST_ACCENT + 1)
    return pauses[resumes, None] * outlasts


def _unheard_costs(steps: Steps, beta: float, priors: Priors) -> Floats:
    """Charge commands whose response falls mostly where there is no F0 to show it."""
    shares = _response_shares(beta)
    heard = _from_each_step(steps.voiced, len(shares), 0.0) @ shares
    lack = np.maximum(_WELL_HEARD - heard, 0.0) / (_WELL_HEARD - _UNHEARD)
    early = np.minimum(steps.ahead / _EARLY_ONSET, 100.0) ** 2
    late = np.minimum(steps.behind / _LATE_OFFSET, 100.0) ** 2
    at_offset = _from_each_step(late, LONGEST_ACCENT + 1, 0.0)
    return priors.unheard_cost * lack * lack * lack + early[:, None] + at_offset


@lru_cache(maxsize=8)
def _response_shares(beta: float) -> Floats:
    """Return, by step since T1 and by length, the step's share of the response's energy."""
    lags = np.arange(LONGEST_ACCENT + 12, dtype=np.float64)[:, None] * STEP
    energy = accent_response(lags, lags - np.maximum(_DURATIONS, STEP), beta) ** 2
    return energy / energy.sum(axis=0)


def _place_costs(times: Floats, evidence: Evidence, priors: Priors, guide: Guide | None) -> Floats:
    """Return by step what an accent command pays if that step is the best one that it is on."""
    heard = times + ACCENT_LAG + STEP / 2
    sonority = np.interp(heard, evidence.times, evidence.sonority)
    sonority *= time_until(heard - STEP, evidence.times) < 2 * STEP
    costs = priors.no_nucleus_cost * (1 - sonority)
    if guide is None or not (guide.accent_places or guide.stray_cost):
        return costs
    places = np.reshape([(p.start, p.end, p.cost) for p in guide.accent_places], (-1, 3))
    labelled = np.full(len(times), min(guide.stray_cost, BARRED))
    which, covered = spread(*(times + STEP / 2).searchsorted(places[:, :2].T))
    np.minimum.at(labelled, covered, places[which, 2])
    return costs + labelled


def _reward_targets(
    table: Floats, times: Floats, targets: list[AccentTarget], usual: Floats
) -> None:
    """Lower the costs of the commands that meet timed targets, by how well they are timed.

    Commands do not overlap, so only one of a reading can be on at the middle of a target.
    """
    for target in targets:
        middle = int(times.searchsorted(target.middle))
        if not 0 < middle < len(times):
            continue
        first = max(middle - LONGEST_ACCENT, 0)
        onsets, block = times[first:middle, None], table[first:middle]
        meets = onsets + _DURATIONS >= target.middle
        misses = (onsets - target.onset) ** 2 + (onsets + _DURATIONS - target.offset) ** 2
        timed = usual.min() + 0.5 * misses / _TARGET_SPREAD**2 - _TARGET_REWARD
        np.minimum(block, timed, out=block, where=meets)


def rewards_on_the_way(steps: Steps, guide: Guide | None, *, signed: bool) -> Floats | None:
    """Return what each accent command gains from untimed targets, laid out as `accent_costs`.

    One command may meet several of those, as it does in a row of high tones.
    """
    targets = [target for target in guide.targets if not target.is_timed] if guide else []
    if not targets:
        return None
    by_step = np.zeros((2, len(steps.times) + 1))
    after = steps.times.searchsorted([target.middle for target in targets])
    for target, step in zip(targets, after.tolist(), strict=True):
        by_step[int(target.sign < 0), step] += _TARGET_REWARD
    # No command is on in the last step, which also stands for all later times.
    return np.array([_while_on(np.add, row[1:], 0.0) for row in by_step[: 1 + signed]])


def phrase_costs(
    steps: Steps,
    evidence: Evidence,
    fixed: Parameters,
    priors: Priors,
    guide: Guide | None,
    span: tuple[float, float],
) -> Floats:
    """Return two rows of costs by step: with no accent command on, and with one."""
    times, pauses = steps.times, evidence.pause_before > 0
    if guide is not None and guide.phrase_places:
        places = [(place.link.start, place.strength, place.cost) for place in guide.phrase_places]
        starts, strengths, extras = np.transpose(places)
        # Many tiers of words leave no room for the shorter pauses.
        starts = np.append(starts, evidence.times[pauses])
        strengths = np.append(strengths, _UNLABELLED_PAUSE * evidence.pause_before[pauses])
        elsewhere = priors.phrase_cost + _INSIDE_WORD_COST
        at_weakest = priors.phrase_cost + _BEFORE_WORD_COST + np.pad(extras, (0, pauses.sum()))
    else:
        starts, strengths = evidence.times[pauses], evidence.pause_before[pauses]
        elsewhere = at_weakest = priors.phrase_cost
    lead, deviation = np.divide(priors.phrase_lead, fixed.alpha)
    which, near = spread(*times.searchsorted([starts - PHRASE_AHEAD, starts + 3 * STEP]))
    at_best = at_weakest + (priors.pause_cost - at_weakest) * strengths
    at_best[(starts <= evidence.times[0]) & (strengths == 1)] = priors.start_cost
    introducing = at_best[which]
    introducing += 0.5 * ((starts[which] - times[near] - lead) / deviation) ** 2

    ends = evidence.times[evidence.pause_after > 0.9]
    speech_left = time_until(times, ends)
    short = np.interp(
        speech_left, (SHORTEST_PHRASE, _USUAL_PHRASE), (_SHORT_PHRASE_COST, 0.0), left=BARRED
    )
    costs = elsewhere + short
    # Speech that follows a pause has a phrase command however short it is.
    introducing += np.where(strengths[which] > 0.9, 0.0, short[near])
    in_accent = costs + priors.in_accent_cost
    np.minimum.at(costs, near, introducing)
    np.minimum.at(in_accent, near, introducing + priors.in_accent_cost * (1 - strengths[which]))
    costs = np.array([costs, in_accent])

    costs += priors.buried_cost * _within(
        times, np.sort(fixed.accent_table[:, :2]) - (0, BURIED_AFTER * STEP)
    )

    taken = fixed.phrase_table[:, :1] + Rules().least_phrase_distance * np.array([-1, 1])
    barred = _within(times, taken) | (times < span[0]) | (times > span[1])
    barred |= times > max(evidence.times[0], evidence.times[-1] - SHORTEST_PHRASE)
    return np.where(barred | (steps.ahead > PHRASE_AHEAD + STEP), BARRED, costs)


def _within(times: Floats, spans: Floats) -> Mask:
    inside = np.zeros(len(times), dtype=bool)
    inside[spread(times.searchsorted(spans[:, 0]), times.searchsorted(spans[:, 1]))[1]] = True
    return inside
