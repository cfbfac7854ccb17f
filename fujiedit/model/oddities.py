"""Commands that no labeller would write, as other tools' output often has them."""

import numpy as np

from fujiedit.model.arrays import Mask
from fujiedit.model.commands import AccentCommand, Command, Parameters

SMALLEST_SIZE = 0.02
LARGEST_SIZE = 1.5
SHORTEST_ACCENT = 0.05
LEAST_PHRASE_DISTANCE = 0.5
# PAC files round times to 0.1 ms.
_ROUNDING = 5e-4
# A descent stops a little short of a limit that it is pressing against.
_NEAR_LIMIT = 1e-3


def is_at_limit(command: Command) -> bool:
    """Say whether Ap or Aa is as small or as large as a fit allows, and so measures nothing.

    By locking a command, the user has said that its size is meant.
    """
    size = abs(command.amplitude if isinstance(command, AccentCommand) else command.magnitude)
    is_stuck = size <= SMALLEST_SIZE + _NEAR_LIMIT or abs(size - LARGEST_SIZE) <= _NEAR_LIMIT
    return is_stuck and not command.locked


def odd_commands(parameters: Parameters) -> dict[Command, str]:
    """Return the odd commands, each with the gravest thing that is odd about it."""
    t0, ap, _ = parameters.phrase_table.T
    t1, t2, aa, _ = parameters.accent_table.T
    crowded = t0 - np.concatenate([[-np.inf], t0])[:-1] < LEAST_PHRASE_DISTANCE - _ROUNDING
    previous_end = np.concatenate([[-np.inf], t2])[:-1]
    phrases, accents = parameters.phrases, parameters.accents
    checks: list[tuple[tuple[Command, ...], Mask, str]] = [
        (phrases, crowded, "close to the previous phrase command"),
        (phrases, ap < 0, "Ap is negative"),
        (phrases, abs(ap) < SMALLEST_SIZE, "Ap is about zero"),
        (phrases, abs(ap) > LARGEST_SIZE, "Ap is very large"),
        (accents, (aa < 0) & (not parameters.signed), "Aa is negative"),
        (accents, t2 - t1 < SHORTEST_ACCENT - _ROUNDING, "very short"),
        (accents, abs(aa) < SMALLEST_SIZE, "Aa is about zero"),
        (accents, abs(aa) > LARGEST_SIZE, "Aa is very large"),
        (accents, t1 < previous_end - 2 * _ROUNDING, "overlaps the previous accent command"),
        (accents, t2 <= t1, "T2 is not after T1"),
    ]
    return {commands[i]: why for commands, odd, why in checks for i in odd.nonzero()[0].tolist()}
