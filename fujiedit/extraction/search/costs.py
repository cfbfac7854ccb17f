"""The prior cost of every command by its times. The search and the descent both look it up here.

Commands begin at frames of 10 ms, and an accent command lasts a whole number of steps. What
depends on a command's word is in `annotation.slots`.
"""

from functools import lru_cache

import numpy as np

from fujiedit.annotation.slots import (
    BARRED,
    LAG,
    PHRASE_WINDOW,
    PhraseSlots,
    is_labelled,
    phrase_timing,
)
from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.steps import FRAMES_PER_STEP, STEP, frame_times, time_until
from fujiedit.model.arrays import Floats, Integers, Mask, spread
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import accent_response
from fujiedit.model.track import FRAME_STEP

# In steps.
LONGEST_ACCENT = 60
DURATIONS = np.arange(LONGEST_ACCENT + 1) * STEP
# In steps. A phrase command comes before its phrase, so the last accent of the phrase before may
# still be on. It is buried in an accent command that goes on for longer than this.
BURIED_AFTER = 4
# In seconds: an accent command that starts this long before voicing, or ends this long after it,
# costs 1 more, and that grows with the square.
_OUTSIDE_VOICING = 0.1
# For an accent command that stays on through a clear pause.
_SPANNED_PAUSE_COST = 6.0
# In seconds. A phrase needs time for the response to rise and fall. With less than the first time
# left before a pause, a command would only explain a final rise; the second is the deviation.
_SHORT_PHRASE = (0.9, 0.11)
# For a phrase command that begins no word, where there are words.
_NO_WORD_COST = 12.0


class Costs:
    """The costs of commands on one stretch of F0, by the frame of `times` at which they begin."""

    def __init__(self, evidence: Evidence, priors: Priors, model: Parameters) -> None:
        self._evidence, self._priors, self._model = evidence, priors, model
        self.times = times = frame_times(evidence)
        self._ahead = time_until(times - 1e-6, evidence.times)
        self._behind = time_until(-times - 1e-6, -evidence.times[::-1])
        frames, step = self.frames(evidence.times), np.ones(FRAMES_PER_STEP)
        self._voiced = np.convolve(
            np.bincount(frames, minlength=len(times)), step / len(step), "same"
        )
        pauses = np.bincount(frames, evidence.pause_before, len(times))
        self._pauses_so_far = pauses.cumsum()
        # A command may begin in the pause before its syllable, so that pause is not counted.
        self._pauses_at_start = self._pauses_so_far[self.frames(times + self._ahead)]
        heard = times + LAG
        sonority = np.interp(heard, evidence.times, evidence.sonority)
        self._sonority = sonority * (time_until(heard - STEP, evidence.times) < 2 * STEP)

    def frames(self, times: Floats) -> Integers:
        """Return the frame closest to each time."""
        places = np.clip((times - self.times[0]) / FRAME_STEP, 0, len(self.times) - 1)
        return np.rint(places).astype(np.intp)

    def accents(self, frames: Integers) -> Floats:
        """Return a row of costs by length for the accent commands that begin at each frame."""
        priors, shares = self._priors, _response_shares(self._model.beta)
        steps = frames[:, None] + FRAMES_PER_STEP * np.arange(len(shares))
        offsets = steps[:, : len(DURATIONS)]
        median, deviation = priors.accent_duration
        usual = 0.5 * (np.log(np.maximum(DURATIONS, STEP) / median) / deviation) ** 2
        usual += priors.accent_cost + priors.duration_cost * (DURATIONS - median)
        early, late = (
            np.minimum(gap / _OUTSIDE_VOICING, 50.0) ** 2 for gap in (self._ahead, self._behind)
        )
        costs = usual + early[frames, None] + late.take(offsets, mode="clip")
        # A command should show in F0 for at least half of its response.
        unheard = np.maximum(1 - 2 * self._voiced.take(steps, mode="clip") @ shares, 0.0)
        costs += priors.unheard_cost * unheard * unheard * unheard
        spanned = (
            self._pauses_so_far.take(offsets, mode="clip") - self._pauses_at_start[frames, None]
        )
        costs += _SPANNED_PAUSE_COST * np.maximum(spanned, 0.0)
        nucleus = np.maximum.accumulate(self._sonority.take(offsets[:, :-1], mode="clip"), axis=1)
        costs[:, 1:] += priors.no_nucleus_cost * (1 - nucleus)
        return costs

    def phrases(self, frames: Integers, slots: PhraseSlots | None) -> tuple[Floats, Floats]:
        """Return the cost of a phrase command at each frame, and the further cost in an accent."""
        evidence, priors, times = self._evidence, self._priors, self.times[frames]
        pauses = evidence.pause_before > 0
        starts, strengths = evidence.times[pauses], evidence.pause_before[pauses]
        at_best = priors.phrase_cost + (priors.pause_cost - priors.phrase_cost) * strengths
        at_best[(starts <= evidence.times[0]) & (strengths == 1)] = priors.start_cost
        near, which = spread(*(starts.searchsorted(times + lead) for lead in PHRASE_WINDOW))
        introducing = at_best[which] + phrase_timing(starts[which] - times[near], self._model.alpha)
        costs, after_pause = np.full(len(times), priors.phrase_cost), np.zeros(len(times))
        np.minimum.at(costs, near, introducing)
        np.maximum.at(after_pause, near, strengths[which])
        if slots:
            labelled, owners = slots.at_most(priors.start_cost).claims(times, self._model.alpha)
            elsewhere = np.maximum(costs, 0.0) + _NO_WORD_COST
            elsewhere += BARRED * (slots.costs[owners] >= BARRED)
            costs = np.minimum(labelled, np.where(is_labelled(slots, times), elsewhere, costs))
        costs -= np.clip(costs, 0.0, priors.register_reward)
        # Speech between two pauses has a phrase command however short it is.
        left = time_until(times, evidence.times[evidence.pause_after > 0.9])
        left = np.where(after_pause > 0.9, evidence.times[-1] - times, left)
        short = 0.5 * (np.maximum(_SHORT_PHRASE[0] - left, 0.0) / _SHORT_PHRASE[1]) ** 2
        costs += short * (times > evidence.times[0])
        costs[self._ahead[frames] > PHRASE_WINDOW[1] + STEP] = BARRED
        return costs, priors.in_accent_cost * (1 - after_pause)

    def beside(self, fixed: Parameters, span: tuple[float, float]) -> tuple[Floats, Floats]:
        """Return what accent and phrase commands cost on top, beside those that are `fixed`.

        They are barred outside `span`. The results are by frame, and for accents by length too.
        """
        times, priors, rules = self.times, self._priors, Rules()
        edges, onsets = np.sort(fixed.accent_table[:, :2]), fixed.phrase_table[:, 0]
        walls = np.append(edges[:, 0], min(span[1], times[-1] - 5 * STEP))
        room = time_until(times - 1e-6, np.sort(walls))
        room[(times < span[0]) | (times > walls[-1]) | _within(times, edges)] = 0.0
        accents: Floats = np.float64(BARRED) * (
            (room[:, None] < DURATIONS - 1e-6) | (rules.shortest_accent > DURATIONS)
        )
        if len(onsets):
            overhangs = DURATIONS - time_until(times + 1e-6, onsets)[:, None]
            accents += burial_cost(overhangs, priors)
        phrases = priors.buried_cost * _within(times, edges - (0, BURIED_AFTER * STEP))
        taken = _within(times, onsets[:, None] + rules.least_phrase_distance * np.array([-1, 1]))
        return accents, phrases + BARRED * (taken | (times < span[0]) | (times > span[1]))


def burial_cost(overhangs: Floats, priors: Priors) -> Floats:
    """Return the cost of phrase commands in accent commands that go on for so many seconds."""
    return priors.buried_cost * np.clip((overhangs / STEP - BURIED_AFTER + 0.5) / 1.5, 0.0, 1.0)


def touching_cost(gaps: Floats, same_sign: Mask, priors: Priors) -> Floats:
    """Return the cost of accent commands that follow others after so many seconds."""
    at_once = priors.touching_cost + priors.same_sign_cost * same_sign
    return at_once * np.exp(-np.maximum(gaps, -STEP) / priors.usual_gap)


def crowding_cost(distances: Floats, priors: Priors) -> Floats:
    """Return the cost of phrase commands that follow others after so many seconds."""
    room = priors.usual_distance - Rules.least_phrase_distance
    return priors.crowding_cost * (np.maximum(priors.usual_distance - distances, 0) / room) ** 2


@lru_cache(maxsize=8)
def _response_shares(beta: float) -> Floats:
    """Return, by step since T1 and by length, the step's share of the response's energy."""
    lags = np.arange(LONGEST_ACCENT + 12, dtype=np.float64)[:, None] * STEP
    energy = accent_response(lags, lags - np.maximum(DURATIONS, STEP), beta) ** 2
    return energy / energy.sum(axis=0)


def _within(times: Floats, spans: Floats) -> Mask:
    inside = np.zeros(len(times), dtype=bool)
    inside[spread(times.searchsorted(spans[:, 0]), times.searchsorted(spans[:, 1]))[1]] = True
    return inside
