"""The single command that best mends the fit at one place, by trying all on a grid."""

from collections.abc import Iterator

import numpy as np

from fujiedit.extraction.search.costs import LEAST_OVERLAP
from fujiedit.extraction.search.problem import FitProblem
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Mask
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.contour import accent_response, log_contour, phrase_response
from fujiedit.model.editing import span_of

_GRID = 0.02
# In seconds: how far from the place a command may begin or end, and how far "the place" reaches.
_REACH, _NEAR = 1.0, 0.15
# The weighted sum of squares, in semitones squared, that a proposal must take away near the
# place, and that a further command must do better by than a changed one.
_WORTH = 2.0
# In frames: keeps a command that is mostly out of sight from growing huge.
_RIDGE = 0.5


def best_proposal(problem: FitProblem, given: Parameters, time: float) -> Parameters | None:
    """Return `given` with one command added or exchanged, if that helps near `time` and overall."""
    evidence = problem.evidence
    near = abs(evidence.times - time) <= _NEAR

    def squares(parameters: Parameters) -> Floats:
        misfit = evidence.log_f0 - log_contour(parameters, evidence.times)
        return evidence.weights * (misfit * SEMITONES_PER_LN) ** 2

    if not near.any():
        return None
    before, best, most = squares(given), None, 0.0
    for dropped in [None, *(c for c in given.commands if not c.locked and _acts_at(c, time))]:
        others = given.with_commands(c for c in given.commands if c is not dropped)
        for command in _best_of_each_kind(problem, others, time):
            if dropped is not None and type(command) is not type(dropped):
                continue
            trial = others.with_commands([*others.commands, command])
            trial = problem.refine(trial, [command], move_base=False)
            gains = before - squares(trial)
            gain = gains.sum() - (_WORTH if dropped is None else 0.0)
            if gains[near].sum() > _WORTH and gain > most:
                best, most = trial, gain
    return best


def _acts_at(command: Command, time: float) -> bool:
    start, end = span_of(command)
    return (
        start - _NEAR < time < end + (_REACH if isinstance(command, PhraseCommand) else 2 * _NEAR)
    )


def _best_of_each_kind(problem: FitProblem, model: Parameters, time: float) -> Iterator[Command]:
    evidence, rules = problem.evidence, problem.rules
    times, weights = evidence.times, evidence.weights
    rest = evidence.log_f0 - log_contour(model, times)
    grid = time + np.arange(-_REACH, _REACH, _GRID)

    def best_fit(responses: Floats) -> tuple[int, float] | None:
        """Return the row that takes away the most error with a positive size, and that size."""
        overlaps = responses @ (weights * rest)
        sizes = overlaps / (responses**2 @ weights + _RIDGE)
        gains = overlaps * sizes * (sizes > rules.size_range[0])
        return (int(gains.argmax()), float(sizes[gains.argmax()])) if gains.any() else None

    distances = abs(grid[:, None] - model.phrase_table[:, 0])
    onsets = grid[(grid < time) & (distances >= rules.least_phrase_distance).all(axis=1)]
    if fit := best_fit(phrase_response(times - onsets[:, None], model.alpha)):
        yield PhraseCommand(float(onsets[fit[0]]), fit[1], model.alpha)

    onsets, offsets = (
        edge.ravel() for edge in np.meshgrid(grid[grid < time], grid[grid > time - 2 * _NEAR])
    )
    allowed = (offsets - onsets >= rules.shortest_accent) & ~_overlap(
        onsets, offsets, model.accent_table
    )
    if problem.guide is not None and problem.guide.is_strict:
        chosen = np.reshape([(p.start, p.end) for p in problem.guide.accent_places], (-1, 2))
        allowed &= _overlap(onsets + LEAST_OVERLAP, offsets - LEAST_OVERLAP, chosen)
    starts, ends = onsets[allowed, None], offsets[allowed, None]
    responses = accent_response(
        times - starts, times - ends, model.beta, gamma=model.gamma, convention=model.convention
    )
    for sign in (1, -1) if model.signed else (1,):
        if fit := best_fit(sign * responses):
            yield AccentCommand(
                starts[fit[0]].item(), ends[fit[0]].item(), sign * fit[1], model.beta
            )


def _overlap(starts: Floats, ends: Floats, spans: Floats) -> Mask:
    """Say for each stretch whether it overlaps any row (start, end, ...) of `spans`."""
    spans = spans[(spans[:, 0] < ends.max()) & (spans[:, 1] > starts.min())]
    return ((starts[:, None] < spans[:, 1]) & (ends[:, None] > spans[:, 0])).any(axis=1)
