"""Putting the melody of one reading on another of the same sentence."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fujiedit.annotation.matching import Pair, matching_stretches
from fujiedit.errors import FujieditError
from fujiedit.extraction.running import extract
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, spread
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import (
    REACH,
    accent_component,
    accent_response,
    log_contour,
    phrase_component,
    phrase_response,
)
from fujiedit.model.track import FRAME_STEP
from fujiedit.model.utterance import Utterance

PARTS = {"fb": "Fb", "phrases": "phrase commands", "accents": "accent commands"}

# Moving a command by 0.1 s, or changing its size by 0.1, counts as much as one frame that is off
# by 0.1 times this in ln F0. That holds a command still where no speech bears on it.
_STIFFNESS = 0.5
# In seconds.
_MOST_MOVE = 0.25
_NEW_PAUSE = 0.15
_SMALLEST_SIZE = 0.01
_MOST_NAMED = 8


@dataclass(frozen=True)
class Transplant:
    """Commands for an utterance, what to tell the user, and whether their times were changed."""

    commands: Parameters
    notes: tuple[str, ...] = ()
    is_carried: bool = False


def transplanted(commands: Parameters, source: Utterance | None, target: Utterance) -> Transplant:
    """Put the commands of `source` on the time axis of `target`. Without one, they are its own."""
    if source is None:
        return Transplant(commands)
    try:
        pairs, left = matching_stretches(source, target)
    except FujieditError as error:
        warning = (
            f"the commands of {source.name} seem to be of another recording, and keep their times"
            f" in seconds, so the melody may fall on the wrong syllables: {error}"
        )
        return Transplant(commands, (warning,))
    # Where the labels have the same times, one recording is a copy of the other.
    if all(abs(a.start - b.start) + abs(a.end - b.end) < FRAME_STEP for a, b in pairs):
        return Transplant(commands)
    carried, distance = carry_over(commands, pairs)
    note = (
        f"the commands of {source.name} were carried over by the labels, to a mean of"
        f" {distance:.2f} st from its melody"
    )
    if left:
        named = [*map(repr, left[:_MOST_NAMED]), *["…"] * (len(left) > _MOST_NAMED)]
        note += f"; there was no match for {', '.join(named)}"
    return Transplant(carried, (note,), is_carried=True)


def keeping(parts: Collection[str], own: Utterance, other: Parameters) -> Parameters:
    """Return the `other` commands, but with some of the PARTS from an utterance's own result.

    An utterance that has no result is fitted for this.
    """
    if unknown := set(parts) - set(PARTS):
        raise FujieditError(f"'{min(unknown)}' cannot be kept; {', '.join(PARTS)} can")
    if not parts:
        return other
    kept = own.parameters if own.result else extract(own)
    base, phrases, accents = (kept if part in parts else other for part in PARTS)
    return replace(
        accents,
        base_frequency=base.base_frequency,
        phrases=phrases.phrases,
        alpha=phrases.alpha,
        pac_lines=(),
    )


def carry_over(commands: Parameters, pairs: Sequence[Pair]) -> tuple[Parameters, float]:
    """Return commands that give each stretch the melody that its partner has.

    Each command moves with its place in the speech. That is not enough, since a response takes
    the same time at any speaking rate. So the phrase and the accent commands are each refitted to
    their own component as it lies on the stretches. Fb, alpha and beta stay.

    Also returns the mean distance in semitones between the partners' mean F0.
    """
    # Labels may overlap a little, but time must not run backwards.
    old, new = (
        np.maximum.accumulate([time for label in side for time in (label.start, label.end)])
        for side in zip(*pairs, strict=True)
    )
    counts = np.ceil((new[1::2] - new[::2]) / FRAME_STEP).astype(np.intp).clip(1)
    stretch, frame = spread(np.zeros_like(counts), counts)
    share = (frame + 0.5) / counts[stretch]
    then, now = (e[::2][stretch] + share * (e[1::2] - e[::2])[stretch] for e in (old, new))

    def moved(time: float) -> float:
        outside = time - np.clip(time, old[0], old[-1])
        return float(np.interp(time, old, new) + outside)

    # A phrase command lies before its phrase, perhaps in a pause, so it moves with its peak.
    phrases = [
        (moved(t0 + 1 / alpha) - 1 / alpha, ap, alpha)
        for t0, ap, alpha in commands.phrase_table.tolist()
        if old[0] - REACH / alpha < t0 < old[-1]
    ]
    # The phrase component dies away in a pause that the source lacks, so a new phrase follows it.
    resumed = 2 + 2 * np.flatnonzero(np.diff(new - old)[1::2] >= _NEW_PAUSE)
    alpha, levels = commands.alpha, phrase_component(commands, old[resumed])
    sizes = levels / phrase_response(np.array(1 / alpha), alpha)
    phrases += [(t - 1 / alpha, ap, alpha) for t, ap in zip(new[resumed], sizes, strict=True)]
    accents = [
        (moved(t1), moved(t2), aa, beta)
        for t1, t2, aa, beta in commands.accent_table.tolist()
        if old[0] - REACH / beta < t2 and t1 < old[-1] and moved(t1) != moved(t2)
    ]
    phrase_rows = _refitted(commands, phrases, now, phrase_component(commands, then))
    accent_rows = _refitted(commands, accents, now, accent_component(commands, then))
    carried = replace(
        commands,
        phrases=tuple(PhraseCommand(*row) for row in phrase_rows if abs(row[1]) >= _SMALLEST_SIZE),
        accents=tuple(AccentCommand(*row) for row in accent_rows),
        pac_lines=(),
    )
    misses = np.bincount(stretch, log_contour(carried, now) - log_contour(commands, then)) / counts
    return carried, SEMITONES_PER_LN * float(abs(misses).mean())


def _refitted(
    model: Parameters, rows: Sequence[Sequence[float]], times: Floats, wanted: Floats
) -> list[Any]:
    """Fit the times and sizes in rows of (T0, Ap, alpha), or of (T1, T2, Aa, beta)."""
    from scipy.optimize import least_squares
    from scipy.sparse import csr_matrix, identity, vstack

    if not rows:
        return []
    table = np.array(rows)
    start, speeds = table[:, :-1], table[:, -1]
    count, width = start.shape
    low, high = start - _MOST_MOVE, start + _MOST_MOVE
    # A size keeps its sign, and at most doubles.
    low[:, -1], high[:, -1] = np.minimum(2 * start[:, -1], -1e-9), np.maximum(2 * start[:, -1], 0)
    if width == 3:
        # No edge passes another, so the commands keep their order and do not overlap.
        order = np.argsort(start[:, :2], axis=None, kind="stable")
        edges = start[:, :2].ravel()[order]
        middles = (edges[:-1] + edges[1:]) / 2
        places = np.unravel_index(order, (count, 2))
        low[places] = np.maximum(low[places], np.append(-np.inf, middles) - 1e-9)
        high[places] = np.minimum(high[places], np.append(middles, np.inf))
    ends = high[:, :-1].max(axis=1) + REACH / speeds
    which, frames = spread(times.searchsorted(low[:, :-1].min(axis=1)), times.searchsorted(ends))

    def shares(values: Floats) -> Floats:
        *moments, sizes = values.reshape(count, width)[which].T
        lags = [times[frames] - moment for moment in moments]
        if width == 2:
            return sizes * phrase_response(lags[0], speeds[which])
        shape = accent_response(
            lags[0], lags[1], speeds[which], gamma=model.gamma, convention=model.convention
        )
        return sizes * shape

    def misses(values: Floats) -> Floats:
        component = np.bincount(frames, shares(values), len(times))
        return np.concatenate([component - wanted, _STIFFNESS * (values - start.ravel())])

    def slopes(values: Floats) -> object:
        step, present = 1e-6, shares(values)
        nudges = np.tile(np.eye(width), count) * step
        entries = np.concatenate([(shares(values + nudge) - present) / step for nudge in nudges])
        columns = np.concatenate([which * width + n for n in range(width)])
        by_frame = csr_matrix(
            (entries, (np.tile(frames, width), columns)), (len(times), start.size)
        )
        return vstack([by_frame, _STIFFNESS * identity(start.size)])

    bounds = low.ravel(), high.ravel()
    found = least_squares(misses, start.ravel(), slopes, bounds, ftol=1e-4, max_nfev=40).x
    return list(np.column_stack([found.reshape(count, width), speeds]).tolist())
