"""The best chain of pulses on a quantised grid, by dynamic programming.

The squared error of a chain is a sum of terms for single pulses and for pairs, and a pulse has
all but died away by the time that the next but one begins. So the best chain up to one pulse
needs to know only the pulse before it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.commands import AccentCommand, Parameters
from fujiedit.model.contour import accent_response

# How many chains go on from each possible T2. Chains that end at one time differ to later pulses
# only in the tail of their last response, so the best few are enough.
_CHAINS_PER_OFFSET = 4
# In time constants: after this a response is below 0.3% of its size.
_TAIL = 8.0


@dataclass(frozen=True, eq=False)
class _Chains:
    """Chains by their last pulse (T1, T2, Aa), error, and row among the chains before."""

    pulses: Floats
    errors: Floats
    previous: Integers


def best_pulses(
    choices: Sequence[Floats],
    amplitudes: Floats,
    times: Floats,
    target: Floats,
    *,
    model: Parameters,
    least_gap: float,
) -> list[AccentCommand]:
    """Return a pulse from each of the `choices`, so that their responses best fit `target`.

    A choice has a row (T1, T2) for each timing allowed. One that leaves no room for a pulse
    `least_gap` seconds after the last is passed over. `model` gives β, γ and the convention.
    """
    steps = [_Chains(np.array([[-1e9, -1e9, 0.0]]), np.zeros(1), np.zeros(1, np.intp))]
    for timings in choices:
        earliest = steps[-1].pulses[:, 1].min() + least_gap - 1e-9
        if len(timings := timings[timings[:, 0] >= earliest]):
            span = slice(
                *times.searchsorted([timings.min(), timings.max() + _TAIL / model.beta]).tolist()
            )
            steps.append(
                _extended(
                    steps[-1], timings, amplitudes, times[span], target[span], model, least_gap
                )
            )
    row, pulses = int(steps[-1].errors.argmin()), []
    for chains in reversed(steps[1:]):
        onset, offset, amplitude = chains.pulses[row].tolist()
        pulses.append(AccentCommand(onset, offset, amplitude, model.beta))
        row = int(chains.previous[row])
    return pulses[::-1]


def _extended(
    chains: _Chains,
    timings: Floats,
    amplitudes: Floats,
    times: Floats,
    target: Floats,
    model: Parameters,
    least_gap: float,
) -> _Chains:
    """Return the best chains that end in one more pulse, with any of these timings."""
    responses = _responses(timings, times, model)
    own = np.outer((responses**2).sum(axis=1), amplitudes**2)
    own -= 2 * np.outer(responses @ target, amplitudes)
    tails = chains.pulses[:, 2:] * _responses(chains.pulses, times, model)
    has_room = timings[:, :1] >= chains.pulses[:, 1] + least_gap - 1e-9
    # The axes are the new pulse's timing, its amplitude, and the chain that it follows.
    joined = 2 * amplitudes[:, None] * (responses @ tails.T)[:, None, :]
    joined += np.where(has_room, chains.errors, np.inf)[:, None, :]
    previous = joined.argmin(axis=2)
    errors = own + np.take_along_axis(joined, previous[..., None], axis=2)[..., 0]
    kept = []
    for offset in np.unique(timings[:, 1]):
        rows = np.flatnonzero(timings[:, 1] == offset)
        best_rows = rows[errors[rows].argmin(axis=0)]
        columns = errors[rows].min(axis=0).argsort(kind="stable")[:_CHAINS_PER_OFFSET]
        kept.append([best_rows[columns], columns])
    rows, columns = np.hstack(kept)
    pulses = np.column_stack([timings[rows], amplitudes[columns]])
    return _Chains(pulses, errors[rows, columns], previous[rows, columns])


def _responses(timings: Floats, times: Floats, model: Parameters) -> Floats:
    return accent_response(
        times - timings[:, :1],
        times - timings[:, 1:2],
        model.beta,
        gamma=model.gamma,
        convention=model.convention,
    )
