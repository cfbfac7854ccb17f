"""First guesses at commands, as the published methods share them."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fujiedit.model.arrays import Floats, Integers, runs
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import REACH, phrase_component, phrase_response
from fujiedit.model.oddities import (
    LARGEST_SIZE,
    LEAST_PHRASE_DISTANCE,
    SHORTEST_ACCENT,
    SMALLEST_SIZE,
)
from fujiedit.model.track import FRAME_STEP


def locked_part(parameters: Parameters) -> Parameters:
    """Return the parameters with the locked commands alone."""
    return parameters.with_commands(command for command in parameters.commands if command.is_fixed)


def with_accents(parameters: Parameters, guesses: Iterable[AccentCommand]) -> Parameters:
    """Replace the unlocked accent commands with guesses, cut so that nothing overlaps.

    A guess that is left too short or too small to mean anything is dropped.
    """
    locked = locked_part(parameters).accents
    ends = [accent.offset for accent in locked]
    accents, free_from = list(locked), -np.inf
    for guess in sorted(guesses, key=lambda accent: accent.onset):
        onset, offset = max(guess.onset, free_from), guess.offset
        for other in locked[bisect_left(ends, onset) :]:
            if other.onset >= offset:
                break
            if other.onset - onset > offset - other.offset:
                offset = other.onset
            else:
                onset = max(onset, other.offset)
        size = abs(guess.amplitude) if parameters.signed else guess.amplitude
        if offset - onset >= SHORTEST_ACCENT and size >= SMALLEST_SIZE:
            amplitude = float(np.clip(guess.amplitude, -LARGEST_SIZE, LARGEST_SIZE))
            accents.append(AccentCommand(float(onset), float(offset), amplitude, guess.beta))
            free_from = offset
    return replace(parameters, accents=tuple(accents))


class PhrasePlacer:
    """Places phrase commands from left to right, each on what the earlier ones leave.

    `rest` is the part of the target, in ln units above Fb, that no phrase command accounts for.
    """

    def __init__(self, parameters: Parameters, times: Floats, target: Floats, alpha: float) -> None:
        self._parameters, self._times, self._alpha = parameters, times, alpha
        self._placed: list[PhraseCommand] = []
        self._locked = locked_part(parameters)
        self.rest = target - phrase_component(self._locked, times)

    @property
    def earliest(self) -> float:
        """The first time that is far enough from the last command placed."""
        return self._placed[-1].onset + LEAST_PHRASE_DISTANCE if self._placed else -np.inf

    @property
    def parameters(self) -> Parameters:
        """The parameters with the commands placed so far for their unlocked phrase commands."""
        return replace(self._parameters, phrases=(*self._locked.phrases, *self._placed))

    def place(self, onset: float, frames: Integers) -> None:
        """Add the command at `onset` that best fits `rest` on some frames, if it is a sound one."""
        distances = abs(self._locked.phrase_table[:, 0] - onset)
        response = phrase_response(self._times[frames] - onset, self._alpha)
        if onset < self.earliest or (distances < LEAST_PHRASE_DISTANCE).any() or not response.any():
            return
        magnitude = min(float(response @ self.rest[frames] / (response @ response)), LARGEST_SIZE)
        if magnitude >= SMALLEST_SIZE:
            self._placed.append(PhraseCommand(float(onset), magnitude, self._alpha))
            reach = frames_between(self._times, onset, onset + REACH / self._alpha)
            self.rest[reach] -= magnitude * phrase_response(self._times[reach] - onset, self._alpha)


def frames_between(times: Floats, start: float, end: float) -> Integers:
    """Return the indices of the rising times from `start` up to `end`."""
    return np.arange(*times.searchsorted([start, end]))


def flanks(times: Floats, contour: Floats, *, least_height: float) -> Floats:
    """Return the rises and falls of a smooth contour, which alternate.

    A row has the time of the steepest point and the slope there, in ln units a second. Of flanks
    that go the same way with only ripples under `least_height` between them, the steepest counts.
    """
    slope = np.diff(contour) / FRAME_STEP
    spans: Sequence[Integers] = sorted([*runs(slope > 0), *runs(slope < 0)], key=lambda s: s[0])
    rows: list[tuple[float, float]] = []
    for first, stop in spans:
        if abs(contour[stop] - contour[first]) < least_height:
            continue
        steepest = first + int(abs(slope[first:stop]).argmax())
        flank = (times[steepest] + FRAME_STEP / 2, slope[steepest])
        if not rows or rows[-1][1] * flank[1] < 0:
            rows.append(flank)
        elif abs(flank[1]) > abs(rows[-1][1]):
            rows[-1] = flank
    return np.reshape(rows, (-1, 2))


def command_edges(times: Floats, flanks: Floats, beta: float) -> Floats:
    """Return the times at which commands switch, for the flanks of one stretch of speech.

    A step's response is steepest 1/β after it. A command that is under way when the stretch
    begins, or still on when it ends, adds a first and a last edge.
    """
    return np.concatenate([[times[0] - 3 / beta], flanks[:, 0] - 1 / beta, [times[-1]]])
