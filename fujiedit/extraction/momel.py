"""Momel (Hirst and Espesser, 1993): F0 as targets joined by a quadratic spline."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fujiedit.extraction.smoothing import stretches
from fujiedit.model.arrays import Floats, runs
from fujiedit.model.settings import setting
from fujiedit.model.track import FRAME_STEP, F0Track

# A parabola through fewer frames says nothing of where the contour turns.
_FEWEST_FRAMES = 5
# A target may lie this far outside the range of the measured F0, as a ratio.
_RANGE_MARGIN = 1.1


@dataclass(frozen=True)
class MomelSettings:
    """The thresholds of Hirst and Espesser, and last one of ours."""

    glitch: float = setting(
        0.05, "Glitch", "Drop a frame this share above both its neighbours", limits=(0.01, 1)
    )
    window: float = setting(
        0.3, "Window", "A parabola is fitted to this much F0", unit="s", limits=(0.1, 1)
    )
    dip: float = setting(
        0.04, "Dip", "Drop frames this share below the parabola, and fit again", limits=(0.01, 1)
    )
    reduction_window: float = setting(
        0.2,
        "Reduction window",
        "Its halves are compared to part targets",
        unit="s",
        limits=(0.04, 1),
    )
    least_distance: float = setting(
        0.05, "Least distance", "Closer targets are merged", unit="s", limits=(0.01, 0.5)
    )
    gap: float = setting(
        0.15, "Gap", "A longer unvoiced gap gets a target on each side", unit="s", limits=(0.05, 5)
    )


def momel_targets(track: F0Track, options: MomelSettings) -> tuple[Floats, Floats]:
    """Return the targets' times and F0 in Hz, for a track with a frame every 10 ms.

    Each stretch of speech between long gaps gets a target at both ends.
    """
    f0 = _without_glitches(track.f0, options.glitch)
    targets = []
    for first, stop in stretches(f0 > 0, options.gap):
        times, values = track.times[first:stop], f0[first:stop]
        inner = _reduced(_candidates(times, values, options), options)
        margin = options.least_distance
        inner = inner[(inner[:, 0] > times[0] + margin) & (inner[:, 0] < times[-1] - margin)]
        voiced = values[values > 0]
        targets += [(times[0], np.median(voiced[:3])), *inner, (times[-1], np.median(voiced[-3:]))]
    return tuple(_merged(np.array(targets), options.least_distance).T)


def quadratic_spline(times: Floats, target_times: Floats, values: Floats) -> Floats:
    """Join targets with pairs of parabolas that are flat at the targets and meet halfway."""
    position = np.interp(times, target_times, np.arange(len(values)))
    whole, part = np.divmod(position, 1.0)
    eased = np.where(part < 0.5, 2 * part**2, 1 - 2 * (1 - part) ** 2)
    return np.interp(whole + eased, np.arange(len(values)), values)


def _without_glitches(f0: Floats, glitch: float) -> Floats:
    padded = np.pad(f0, 1)
    kept = np.where(f0 > (1 + glitch) * np.maximum(padded[:-2], padded[2:]), 0.0, f0)
    return kept if kept.any() else f0


def _candidates(times: Floats, f0: Floats, options: MomelSettings) -> Floats:
    """Return for each frame the time and F0 of its parabola's vertex, or NaN."""
    half = round(options.window / FRAME_STEP / 2)
    windows = sliding_window_view(np.pad(f0, half), 2 * half + 1)
    powers = np.vander(np.linspace(-1, 1, 2 * half + 1), 5, increasing=True)
    used = windows > 0
    parabolas = np.full((len(f0), 3), np.nan)
    unsettled = np.flatnonzero(used.sum(axis=1) >= _FEWEST_FRAMES)
    while len(unsettled):
        kept, values = used[unsettled], windows[unsettled]
        normal = (kept @ powers)[:, np.add.outer(range(3), range(3))]
        fitted = np.linalg.solve(normal, ((kept * values) @ powers[:, :3])[..., None])[..., 0]
        parabolas[unsettled] = fitted
        dips = kept & (values < (1 - options.dip) * (fitted @ powers[:, :3].T))
        used[unsettled] = kept & ~dips
        unsettled = unsettled[dips.any(axis=1) & (used[unsettled].sum(axis=1) >= _FEWEST_FRAMES)]
    level, slope, curvature = parabolas.T
    # Level F0 has no vertex, only rounding errors.
    vertex = -slope / (2 * np.where(abs(curvature) > 1e-6, curvature, np.nan))
    height = level + slope * vertex / 2
    low, high = f0[f0 > 0].min() / _RANGE_MARGIN, f0.max() * _RANGE_MARGIN
    usable = (abs(vertex) < 1) & (height > low) & (height < high)
    found = np.column_stack([times + vertex * half * FRAME_STEP, height])
    return np.where(usable[:, None], found, np.nan)


def _reduced(candidates: Floats, options: MomelSettings) -> Floats:
    """Cut the frames where their candidates differ most, and average each part's."""
    present = ~np.isnan(candidates[:, 0])
    half = round(options.reduction_window / FRAME_STEP / 2)
    rows = np.column_stack([np.nan_to_num(candidates), present])
    sums = sliding_window_view(np.pad(rows, ((half, half), (0, 0))), half, axis=0).sum(axis=2)
    means = sums[:, :2] / np.where(sums[:, 2:] > 0, sums[:, 2:], np.nan)
    differences = abs(means[half:-1] - means[: -half - 1])
    known = ~np.isnan(differences[:, 0])
    # Where one side has no candidates at all, the parts are as different as can be.
    distance = np.full(len(candidates), np.inf)
    if known.any():
        usual = np.maximum(differences[known].mean(axis=0), 1e-9)
        distance[known] = (differences[known] / usual).sum(axis=1)
    cuts = [first + int(np.argmax(distance[first:stop])) for first, stop in runs(distance > 2)]
    targets = []
    for part in np.split(candidates, cuts):
        if len(part := part[~np.isnan(part[:, 0])]):
            close = (abs(part - part.mean(axis=0)) <= part.std(axis=0) + 1e-9).all(axis=1)
            targets.append((part[close] if close.any() else part).mean(axis=0))
    return np.reshape(targets, (-1, 2))


def _merged(targets: Floats, least_distance: float) -> Floats:
    targets = targets[np.argsort(targets[:, 0], kind="stable")]
    firsts = np.flatnonzero(np.diff(targets[:, 0], prepend=-np.inf) >= least_distance)
    return np.add.reduceat(targets, firsts) / np.diff(firsts, append=len(targets))[:, None]
