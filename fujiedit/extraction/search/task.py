"""One F0 track with its settings and labels, and the steps of fitting commands to it."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.extraction.guidance import Guide
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.search.beam import Found, best_commands
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.schedule import make_schedule
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.editing import size_of
from fujiedit.model.track import F0Track

EVERYWHERE = (-np.inf, np.inf)

# In semitones: a frame this far from the model counts half in refining.
_OUTLIER = 5.0
# Keeps a command that the F0 says little about from drifting.
_STEADINESS = 0.1
_ITERATIONS, _TOLERANCE = 8, 3e-3
# A command that refining shrinks to this size has no work left to do.
_IDLE_SIZE = 0.03
# Fb stays above this share of the 5th percentile of F0.
_LOWEST_BASE = 0.61
# Phrase commands can stand in for Fb, so one sentence says little about it. It stays within this
# factor of what the range suggests.
_BASE_LEEWAY = 1.12
# Beyond this many voiced frames a track is long. Its Fb is soon settled, so the search has fewer
# rival hypotheses to follow.
_LONG_TRACK = 2000
_WIDTH, _LONG_TRACK_WIDTH = 140, 90
# Somewhere in a long track there is always a little to gain, so its descent would never stop early.
_LONG_TRACK_ITERATIONS = 4


def expected_base(evidence: Evidence, priors: Priors) -> float:
    """Return the Fb in Hz that the speaker's range suggests."""
    low = _percentile(evidence.log_f0[evidence.trusted], priors.base_percentile)
    return float(np.exp(low + priors.base_offset[0]))


def base_range(track: F0Track, expected: float, *, signed: bool) -> tuple[float, float]:
    """Return the Fb in Hz that a labeller would accept: low in the range, but not far under it."""
    f0 = track.f0[track.voiced]
    # A hair less than the median, or the upper quartile, so that rounding cannot take Fb over it.
    least, most = _LOWEST_BASE * _percentile(f0, 5), 0.999 * _percentile(f0, 75 if signed else 50)
    low, high = (min(max(expected * _BASE_LEEWAY**way, least), most) for way in (-1, 1))
    return low, high


def _percentile(values: Floats, share: float) -> float:
    """Return what `np.percentile` does, at a fraction of its cost on a sentence."""
    place = share / 100 * (len(values) - 1)
    return float(np.interp(place, np.arange(len(values)), np.sort(values)))


@dataclass(frozen=True, eq=False)
class Task:
    """What the stages of the search and the partial refits all work from."""

    evidence: Evidence
    priors: Priors
    guide: Guide | None
    rules: Rules

    @property
    def _is_long(self) -> bool:
        return len(self.evidence.times) > _LONG_TRACK

    def between(self, start: float, end: float) -> "Task":
        return replace(self, evidence=self.evidence.between(start, end))

    def search(
        self, fixed: Parameters, *, move_base: bool = True, span: tuple[float, float] = EVERYWHERE
    ) -> Found:
        """Add the most probable commands within `span`, with times to the nearest step."""
        schedule = make_schedule(self.evidence, fixed, self.priors, self.guide, span)
        width = _LONG_TRACK_WIDTH if self._is_long else _WIDTH
        if not move_base or fixed.base_locked:
            return best_commands(schedule, fixed, self.priors, base_spread=0.0, width=width)
        # The range of a long track says more about Fb than its first sentences do.
        spread = self.priors.base_offset[1] / max(len(self.evidence.times) / _LONG_TRACK, 1.0)
        found = best_commands(schedule, fixed, self.priors, base_spread=spread, width=width)
        base = float(np.clip(found.parameters.base_frequency, *self.rules.base_range))
        return replace(found, parameters=replace(found.parameters, base_frequency=base))

    def refine(
        self,
        parameters: Parameters,
        commands: Collection[Command] | None = None,
        *,
        span: tuple[float, float] = EVERYWHERE,
        move_times: bool = True,
        move_base: bool = True,
        move_time_constants: bool = False,
        iterations: int | None = None,
    ) -> Parameters:
        """Move the given commands, or all, to the best fit nearby that stays within `span`."""
        evidence = self.evidence
        misfit = (evidence.log_f0 - log_contour(parameters, evidence.times)) * SEMITONES_PER_LN
        spans: dict[Command, Floats] = {}
        if span != EVERYWHERE:
            spans = dict.fromkeys(parameters.commands, np.array(span))
        if self.guide is not None:
            spans |= {c: np.clip(own, *span) for c, own in self.guide.spans(parameters).items()}
        return optimise(
            parameters,
            evidence.times,
            evidence.log_f0,
            evidence.weights / (1 + (misfit / _OUTLIER) ** 2),
            commands=commands,
            move_times=move_times,
            move_base=move_base,
            move_time_constants=move_time_constants,
            rules=self.rules,
            spans=spans,
            steadiness=_STEADINESS,
            iterations=iterations or (_LONG_TRACK_ITERATIONS if self._is_long else _ITERATIONS),
            tolerance=_TOLERANCE,
        )

    def without_idle(self, parameters: Parameters, *, keep: Collection[Command] = ()) -> Parameters:
        """Drop the unlocked commands that have shrunk to nothing, unless a tone wants them."""
        has_tones = self.guide is not None and len(self.guide.tones) > 0
        wanted = {*keep, *(parameters.accents if has_tones else ())}
        return parameters.with_commands(
            c
            for c in parameters.commands
            if c.locked or abs(size_of(c)) > _IDLE_SIZE or c in wanted
        )
