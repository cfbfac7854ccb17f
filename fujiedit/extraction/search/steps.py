"""The F0 as the search sees it: one value for each step of 30 ms."""

from dataclasses import dataclass

import numpy as np

from fujiedit.annotation.slots import PHRASE_WINDOW
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.priors import Priors
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.track import FRAME_STEP

FRAMES_PER_STEP = 3
STEP = 0.03
# No command shows in F0 at the step where it starts or ends. So the search can decide this many
# steps together, in one turn, which halves its work.
TURN = 2
# A grid of steps takes every third frame, so three grids together have a step at every frame.
GRIDS = tuple(slice(first, None, FRAMES_PER_STEP) for first in (2, 1, 0))
# A grid is searched from its second step and from its first, so a turn begins at every frame too.
TURN_PHASES = (slice(1, None), slice(None, -1))
# An unvoiced gap of up to these seconds is bridged by a straight line, with a standard deviation of
# these semitones. Otherwise the search could put peaks there that nobody spoke.
_LONGEST_BRIDGE, _BRIDGE_MISFIT = 0.3, 4.0
# The variance of a step in a pause: so large that its value says nothing.
UNKNOWN = 100.0
# In these seconds after T1, F0 rises by about this share of Aa.
_RISE_SECONDS, _RISE_SHARE, _USUAL_AMPLITUDES = 0.15, 0.7, (0.2, 1.0)


@dataclass(frozen=True, eq=False)
class Steps:
    """By step: ln F0 less the fixed part of the model, and the variance of its jitter.

    `changes` is a rough Aa for an accent command that would start there.
    """

    times: Floats
    values: Floats
    variances: Floats
    changes: Floats

    def part(self, steps: slice) -> "Steps":
        return Steps(**{name: values[steps] for name, values in vars(self).items()})


def frame_times(evidence: Evidence) -> Floats:
    """Return a time every 10 ms, from the earliest phrase command until after the speech."""
    start = evidence.times[0] - PHRASE_WINDOW[1]
    turns = int((evidence.times[-1] - start) / (STEP * TURN)) + 5
    return start + FRAME_STEP * np.arange(-4, (turns * TURN + 1) * FRAMES_PER_STEP - 4)


def make_grids(evidence: Evidence, fixed: Parameters, priors: Priors) -> list[Steps]:
    """Return, on grids of one length, what the commands and the Fb of `fixed` leave unexplained."""
    rest, times = evidence.log_f0 - log_contour(fixed, evidence.times), frame_times(evidence)
    return [_averaged(evidence, rest, times[grid], priors) for grid in GRIDS]


def _averaged(evidence: Evidence, rest: Floats, times: Floats, priors: Priors) -> Steps:
    frames = evidence.times
    owners = np.rint((frames - times[0]) / STEP).astype(np.intp)
    weights = np.bincount(owners, evidence.weights, len(times))
    seen = weights > 0
    means, centres = (
        np.bincount(owners, evidence.weights * values, len(times))[seen] / weights[seen]
        for values in (rest, frames)
    )
    # A step at the edge of a voiced stretch has its frames to one side of its time.
    values = np.interp(times, centres, means)
    ahead, behind = time_until(times, frames), time_until(-times, -frames[::-1])
    bridged = (_BRIDGE_MISFIT / SEMITONES_PER_LN) ** 2
    variances = np.where(ahead + behind < _LONGEST_BRIDGE, bridged, UNKNOWN)
    variances[seen] = (
        (priors.misfit.jitter / SEMITONES_PER_LN) ** 2 * STEP / FRAME_STEP / weights[seen]
    )
    variances[seen] += (np.gradient(values)[seen] * priors.misfit.on_slopes) ** 2
    soon = np.interp(times + _RISE_SECONDS, centres, means)
    changes = np.clip(abs(soon - values) / _RISE_SHARE, *_USUAL_AMPLITUDES)
    return Steps(times, values, variances, changes)


def time_until(times: Floats, events: Floats) -> Floats:
    """Return how long it is from each time to the next of the rising events."""
    return np.append(events, np.inf)[events.searchsorted(times)] - times
