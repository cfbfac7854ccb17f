"""Fitting a first set of predicted commands, the sketch, to a predicted contour."""

from collections.abc import Sequence

import numpy as np

from fujiedit.annotation.units import Script
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command, Parameters
from fujiedit.model.contour import log_contour
from fujiedit.prediction.outputs import SHORTEST_GAP, sensible

_RULES = Rules(least_accent_gap=SHORTEST_GAP, shortest_accent=0.08)
# How firmly each time and size is held where it started: as by this many points of the contour.
_STEADINESS = 0.1
# In seconds: how far one round may move a command, which keeps it at its syllable.
_LARGEST_SHIFT = 0.03
# In ln units: a smaller command is dropped, and a smaller shortfall gets no new one.
_LEAST_SIZE = 0.06
# In seconds: the length of a new accent command, and how long before its peak it ends.
_NEW_DURATION, _PEAK_LAG = 0.12, 0.02


def follow(script: Script, sketch: Parameters, times: Floats, target: Floats) -> Parameters:
    """Move the commands towards ln F0 at some times, adding accents where they leave it short."""

    def fitted(parameters: Parameters, commands: Sequence[Command] | None = None) -> Parameters:
        spans: dict[Command, tuple[float, float]] = {
            c: (c.onset - _LARGEST_SHIFT, getattr(c, "offset", c.onset) + _LARGEST_SHIFT)
            for c in parameters.commands
        }
        moved = optimise(
            parameters,
            times,
            target,
            commands=commands,
            move_base=False,
            rules=_RULES,
            spans=spans,
            steadiness=_STEADINESS,
            iterations=8,
            tolerance=0.01,
        )
        return _without_tiny_commands(moved)

    # Phrase commands go first, so that they take the slow movements.
    moved = fitted(fitted(sketch, sketch.phrases))
    added = _for_shortfalls(moved, times, target - log_contour(moved, times))
    moved = fitted(moved.with_commands([*moved.commands, *added]))
    return sensible(script, sketch, moved.phrases, moved.accents)


def _without_tiny_commands(parameters: Parameters) -> Parameters:
    phrases = [p for at, p in enumerate(parameters.phrases) if not at or p.magnitude >= _LEAST_SIZE]
    accents = [accent for accent in parameters.accents if abs(accent.amplitude) >= _LEAST_SIZE]
    return parameters.with_commands([*phrases, *accents])


def _for_shortfalls(
    parameters: Parameters, times: Floats, shortfall: Floats
) -> list[AccentCommand]:
    """Return an accent command for each peak of the shortfall that has room for one."""
    sizes, added = abs(shortfall) if parameters.signed else shortfall, []
    offsets = times - _PEAK_LAG
    onsets, free = offsets - _NEW_DURATION, sizes >= _LEAST_SIZE

    def keep_clear_of(accent: AccentCommand, gap: float) -> None:
        first = offsets.searchsorted(accent.onset - gap)
        free[first : onsets.searchsorted(accent.offset + gap)] = False

    for accent in parameters.accents:
        keep_clear_of(accent, SHORTEST_GAP)
    for peak in np.argsort(-sizes, kind="stable"):
        if free[peak]:
            added.append(
                AccentCommand(onsets[peak], offsets[peak], shortfall[peak], parameters.beta)
            )
            keep_clear_of(added[-1], _NEW_DURATION)
    return added
