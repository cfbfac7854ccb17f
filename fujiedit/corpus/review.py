"""An utterance's line in a list: its error, its numbers of commands, and its problems."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fujiedit.corpus.problems import Problem, problems_of
from fujiedit.errors import counted
from fujiedit.model.contour import rmse
from fujiedit.model.doubts import LEAST_DOUBT, Concern
from fujiedit.model.f0_mending import describe_missed
from fujiedit.model.label_doubts import describe_doubts
from fujiedit.model.labels import Label
from fujiedit.model.utterance import Status, Utterance

_COUNTED_AS: dict[str, tuple[Concern, ...]] = {
    "odd command": ("fault",),
    "doubtful command": ("accent", "boundary", "phrase", "command"),
    "possibly missing command": ("no accent", "no phrase"),
    "crowded word": ("crowded",),
    "misfit": ("misfit",),
    "likely F0 error": ("high F0", "low F0"),
}


@dataclass(frozen=True)
class UtteranceSummary:
    """An utterance's line in a list. `rmse` is in semitones, and NaN without commands or F0.

    `suspicion` is roughly the number of repairs to be expected, and `reasons` says of what.
    """

    status: Status
    note: str
    rmse: float
    phrases: int
    accents: int
    suspicion: float
    reasons: tuple[str, ...]
    is_fitted: bool

    @property
    def urgency(self) -> tuple[bool, bool, float, float]:
        """What to sort by for worst first: suspect fits, then what has no fit, then the checked."""
        error = 0.0 if math.isnan(self.rmse) else self.rmse
        return self.status == "checked", not self.is_fitted, -self.suspicion, -error


def summarise(utterance: Utterance) -> UtteranceSummary:
    """Sum up the result. It has reasons exactly if `problems_of` lists something."""
    fit, track, is_fitted = utterance.parameters, utterance.track, utterance.result is not None
    doubts = problems_of(utterance, least=0.0)
    return UtteranceSummary(
        utterance.status,
        utterance.note,
        rmse(fit, track) if is_fitted and track is not None else math.nan,
        len(fit.phrases),
        len(fit.accents),
        math.fsum(doubt.repairs for doubt in doubts),
        _reasons([doubt for doubt in doubts if doubt.repairs >= LEAST_DOUBT]),
        is_fitted,
    )


def _reasons(problems: Sequence[Problem]) -> tuple[str, ...]:
    places = sorted((p.place.start, p.place.end, p.place.concern, p.about) for p in problems)
    missed = [(start, end) for start, end, concern, _ in places if concern == "no F0"]
    labels = [Label(start, end, why) for start, end, concern, why in places if concern == "labels"]
    reasons = [describe_missed(missed) if missed else "", describe_doubts(labels)]
    counts = Counter(problem.place.concern for problem in problems)
    for noun, concerns in _COUNTED_AS.items():
        if count := sum(counts[concern] for concern in concerns):
            reasons.append(counted(count, noun))
    return tuple(filter(None, reasons))
