"""The search's prior costs as the descent needs them: a parabola for each value, and bounds.

Each cost is looked up one step before and after the present time, and a parabola is laid through
the three points. So the descent and the search have one objective.
"""

import numpy as np

from fujiedit.annotation.slots import PHRASE_WINDOW, phrase_timing, times_of
from fujiedit.extraction.guide import Guide
from fujiedit.extraction.optimiser import Pull
from fujiedit.extraction.search.costs import (
    LONGEST_ACCENT,
    Costs,
    burial_cost,
    crowding_cost,
    touching_cost,
)
from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.steps import FRAMES_PER_STEP, STEP
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Command, Parameters

_AROUND = np.array([-1, 0, 1])
# In seconds: a parabola is trusted about this far, for T0 and for T1 or T2, even if it is flat.
_PHRASE_TRUST, _ACCENT_TRUST = 0.15, 0.08


def pull_of(
    fit: Parameters, costs: Costs, priors: Priors, guide: Guide | None, base: float | None
) -> Pull:
    """Return the pull on the values of `fit`. `base` is the expected Fb, if it has one."""
    (t0, _, alpha), (t1, t2, aa, _) = fit.phrase_table.T, fit.accent_table.T
    frames = costs.frames(t1)
    lengths = np.clip(np.rint((t2 - t1) / STEP), 2, LONGEST_ACCENT - 1).astype(np.intp)[:, None]
    starts = np.clip(frames[:, None] + FRAMES_PER_STEP * _AROUND, 0, len(costs.times) - 1)
    shapes = costs.accents(starts.ravel()).reshape(len(t1), 3, LONGEST_ACCENT + 1)
    rows = np.arange(len(t1))[:, None]
    by_t1, by_t2 = shapes[rows, _AROUND + 1, lengths - _AROUND], shapes[rows, 1, lengths + _AROUND]
    t0s, t1s, t2s = (times[:, None] + STEP * _AROUND for times in (t0, t1, t2))

    same_sign = (aa[1:] * aa[:-1] > 0)[:, None]
    by_t1[1:] += touching_cost(t1s[1:] - t2[:-1, None], same_sign, priors)
    by_t2[:-1] += touching_cost(t1[1:, None] - t2s[:-1], same_sign, priors)
    if guide and guide.accents and guide.limits_accents and len(t1):
        first, last = np.transpose(guide.accents.read(fit.accents))[:, :, None]
        by_t1 += guide.accents.timing(first, last, t1s, t2[:, None])
        by_t2 += guide.accents.timing(first, last, t1[:, None], t2s)

    by_t0 = costs.phrases(costs.frames(t0s.ravel()), None)[0].reshape(-1, 3)
    if guide and guide.phrases:
        leads = guide.phrases.starts[guide.phrases.read(fit.phrases), None] - t0s
        by_t0 = np.where(leads[:, 1:2] <= PHRASE_WINDOW[1], phrase_timing(leads, alpha[:, None]), 0)
    by_t0[1:] += crowding_cost(t0s[1:] - t0[:-1, None], priors)
    by_t0[:-1] += crowding_cost(t0[1:, None] - t0s[:-1], priors)
    # A phrase command is buried if it is both well before a T2 and after the T1 that goes with it.
    for phrase, following in enumerate(t1.searchsorted(t0).tolist()):
        for accent in range(max(following - 1, 0), min(following + 1, len(t1))):
            now = t0[phrase], t1[accent], t2[accent]
            by_t0[phrase] += _burial(t0s[phrase], now[1], now[2], priors)
            by_t1[accent] += _burial(now[0], t1s[accent], now[2], priors)
            by_t2[accent] += _burial(now[0], now[1], t2s[accent], priors)

    unit = priors.misfit.frame_variance
    phrases = [_parabola(t0, by_t0, _PHRASE_TRUST), _size(fit.phrase_table[:, 1], priors.magnitude)]
    edges = (_parabola(times, by, _ACCENT_TRUST) for times, by in ((t1, by_t1), (t2, by_t2)))
    accents = [*edges, _size(aa, priors.amplitude)]
    of_phrases, of_accents = (np.moveaxis(np.array(x), 0, 2) for x in (phrases, accents))
    return Pull(
        (of_phrases[0], of_phrases[1] * unit),
        (of_accents[0], of_accents[1] * unit),
        (float(np.log(base or fit.base_frequency)), unit / priors.base_offset[1] ** 2),
    )


def _burial(t0: Floats, t1: Floats, t2: Floats, priors: Priors) -> Floats:
    return burial_cost(t2 - t0, priors) * np.clip((t0 - t1) / STEP + 1, 0.0, 1.0)


def _parabola(times: Floats, costs: Floats, trust: float) -> tuple[Floats, Floats]:
    """Return the lowest point and the curvature, given the costs a step before, at and after.

    A barred neighbour counts as only 20 more than the best. The curvature is raised where needed so
    that the lowest point lies within `trust` seconds.
    """
    before, here, after = np.minimum(costs, costs.min(axis=1, keepdims=True) + 20.0).T
    slope = (after - before) / (2 * STEP)
    curvature = np.maximum((before - 2 * here + after) / STEP**2, abs(slope) / trust) + trust**-2
    return times - slope / curvature, curvature


def _size(sizes: Floats, prior: tuple[float, float]) -> tuple[Floats, Floats]:
    return np.copysign(prior[0], sizes), np.full(len(sizes), prior[1] ** -2)


def time_bounds(
    fit: Parameters, guide: Guide | None, span: tuple[float, float]
) -> dict[Command, Floats]:
    """Return a row (earliest, latest) for the T0 of each command, or for its T1 and its T2.

    Within those a command stays in `span` and on its word. Where it is now is always allowed.
    """
    rows = [np.array([span] * len(times_of(command))) for command in fit.commands]
    if guide and guide.phrases:
        for at, start in enumerate(guide.phrases.starts[guide.phrases.read(fit.phrases)]):
            rows[at] = np.clip([start - np.flip(PHRASE_WINDOW)], *span)
    if guide and guide.accents and guide.limits_accents:
        for at, meaning in enumerate(guide.accents.read(fit.accents), len(fit.phrases)):
            rows[at] = np.clip(guide.accents.bounds(*meaning), *span)
    for command, own in zip(fit.commands, rows, strict=True):
        times = times_of(command)
        own[:, 0], own[:, 1] = np.minimum(own[:, 0], times), np.maximum(own[:, 1], times)
    return dict(zip(fit.commands, rows, strict=True))
