"""A stretch of an utterance with its commands, so that refits are quick in any recording."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.search.problem import FitProblem, problem_for
from fujiedit.extraction.settings import Settings
from fujiedit.model import editing
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import AccentCommand, Command, Parameters
from fujiedit.model.contour import REACH, log_contour
from fujiedit.model.oddities import LARGEST_SIZE, SMALLEST_SIZE
from fujiedit.model.utterance import Utterance

Span = tuple[float, float]

# In seconds: how much F0 before and after some commands has a say in them.
_BEFORE, _AFTER = 0.5, 2.0
# In semitones: F0 this far above the model, where no accent command is, counts a quarter. It is
# likely to be an accent that has no command yet, so the phrase component should pass under it.
_UNEXPLAINED = 1.6
# In seconds: how long after T2 an accent command still explains high F0.
_FALL = 0.1
# A command that would move by less than this, in seconds and in size, is left exactly alone.
_NEGLIGIBLE = 0.002


class Neighbourhood:
    """`problem` has the F0 in and around a span, and `fit` the commands that reach into that."""

    def __init__(self, utterance: Utterance, settings: Settings, span: Span) -> None:
        self.whole = whole = utterance.parameters
        whole = replace(whole, signed=whole.signed or settings.signed)
        if not whole.commands:
            whole = replace(whole, alpha=settings.alpha, beta=settings.beta)
        # Whole half seconds, so that most steps of a drag ask for the same problem.
        start, end = np.floor(2 * (span[0] - _BEFORE)) / 2, np.ceil(2 * (span[1] + _AFTER)) / 2
        self.problem = _problem(
            _Same(utterance), replace(settings, signed=whole.signed), start, end
        )
        (t0, _, alpha), (t1, t2, _, beta) = whole.phrase_table.T, whole.accent_table.T
        phrases = np.flatnonzero((t0 < end + _AFTER) & (t0 + REACH / alpha > start))
        accents = np.flatnonzero((t1 < end + _AFTER) & (np.maximum(t1, t2) + REACH / beta > start))
        self.fit = replace(
            whole,
            phrases=tuple(whole.phrases[at] for at in phrases),
            accents=tuple(whole.accents[at] for at in accents),
        )

    @property
    def has_f0(self) -> bool:
        return bool(len(self.problem.evidence.times))

    def residual(self, fit: Parameters) -> Floats:
        evidence = self.problem.evidence
        return evidence.log_f0 - log_contour(fit, evidence.times)

    def put_back(self, fit: Parameters) -> Parameters:
        """Return all the utterance's parameters, with `fit` in place of those of this stretch."""
        own, others = set(self.fit.commands), self.whole.commands
        return fit.with_commands([*(c for c in others if c not in own), *fit.commands])

    def refit(
        self,
        fit: Parameters,
        moving: Collection[Command],
        *,
        bounds: Mapping[Command, Floats] | None = None,
        move_times: bool = True,
        rounds: int = 2,
        trusted: Span | None = None,
    ) -> dict[Command, Command]:
        """Move some commands of `fit` to the best fit nearby. Return what each changed one became.

        Give a `trusted` span while the user is still placing commands. Outside that span and the
        accent commands, F0 above the model then counts less, as its command may be yet to come.
        """
        moving = {c for c in moving if not c.is_fixed and editing.span_of(c)[1] >= c.onset}
        if not (moving and self.has_f0):
            return {}
        found, rules = fit, _rules_keeping(fit, moving)
        for _ in range(rounds):
            become = dict(zip(fit.commands, found.commands, strict=True))
            found = self.problem.refine(
                found,
                [become[command] for command in moving],
                bounds={become[command]: own for command, own in (bounds or {}).items()},
                weights=trusted and self._passing_under(found, trusted),
                rules=rules,
                move_times=move_times,
            )
        changes = {o: n for o, n in zip(fit.commands, found.commands, strict=True) if o in moving}
        return {old: new for old, new in changes.items() if not _can_stay(old, new, found)}

    def _passing_under(self, fit: Parameters, trusted: Span) -> Floats:
        """Return weights that let the model pass under peaks which have no accent command yet."""
        evidence, misfit = self.problem.evidence, self.residual(fit) * SEMITONES_PER_LN
        for start, end in (trusted, *map(editing.span_of, fit.accents)):
            misfit[slice(*evidence.times.searchsorted([start, end + _FALL]))] = 0.0
        misfit = misfit if fit.signed else np.maximum(misfit, 0.0)
        return evidence.weights / (1 + (misfit / _UNEXPLAINED) ** 2) ** 2


@dataclass(frozen=True, eq=False)
class _Same:
    """A key that stands for one utterance, and is quick to look up."""

    utterance: Utterance

    def __hash__(self) -> int:
        return id(self.utterance)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.utterance is self.utterance


@lru_cache(maxsize=1)
def _problem(key: _Same, settings: Settings, start: float, end: float) -> FitProblem:
    return replace(problem_for(key.utterance, settings, (start, end)), base=None)


def _rules_keeping(fit: Parameters, moving: Collection[Command]) -> Rules:
    """Return rules that make no command odd, and yet forbid nothing that the user has done."""
    sizes = [abs(editing.size_of(command)) for command in moving]
    durations = [c.duration for c in moving if isinstance(c, AccentCommand)]
    distance = np.diff(fit.phrase_table[:, 0]).min(initial=Rules.least_phrase_distance)
    return Rules(
        shortest_accent=min([Rules.shortest_accent, *durations]),
        least_phrase_distance=float(distance),
        size_range=(min([SMALLEST_SIZE, *sizes]), max([LARGEST_SIZE, *sizes])),
    )


def _can_stay(old: Command, new: Command, found: Parameters) -> bool:
    """Say whether a command has hardly moved, and no other has moved into its old place."""
    before, after = ([*editing.span_of(c), editing.size_of(c)] for c in (old, new))
    if abs(np.subtract(after, before)).max() >= _NEGLIGIBLE:
        return False
    t1, t2 = found.accent_table[:, :2].T
    return not isinstance(old, AccentCommand) or ((t1 < old.offset) & (t2 > old.onset)).sum() == 1
