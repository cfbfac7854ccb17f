"""How far the times of a command may move in a refit.

Bounds have a row (earliest, latest) in seconds for T0, or one for T1 and one for T2.
"""

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command

# In seconds. F0 lags behind an accent command, which may therefore begin well before its word.
_ACCENT_LEAD, _ACCENT_TRAIL = 0.15, 0.1
# A phrase command comes at most this long before the phrase that it begins.
_PHRASE_LEAD = 0.55
# How far one refit may move an edge of an accent command, and a phrase command.
_EDGE_STEP, _PHRASE_STEP = 0.2, 0.3


def times_of(command: Command) -> Floats:
    """Return T0, or T1 and T2."""
    is_accent = isinstance(command, AccentCommand)
    return np.array([command.onset, command.offset] if is_accent else [command.onset])  # type: ignore[union-attr]


def in_place(command: Command) -> Floats:
    """Return bounds that leave only the size of a command to be fitted."""
    return times_of(command)[:, None].repeat(2, axis=1)


def accent_on(start: float, end: float) -> Floats:
    """Return the bounds of an accent command on the word from `start` to `end`.

    The command covers more of the word than it may reach beyond either end. So its
    middle is always in the word, and it overlaps no other word more.
    """
    lead = min(_ACCENT_LEAD, 0.7 * (end - start))
    trail = min(_ACCENT_TRAIL, 0.3 * (end - start))
    return np.array([[start - 0.95 * lead, end - lead], [start + lead, end + trail]])


def phrase_before(start: float) -> Floats:
    """Return the bounds of the phrase command of a phrase that begins at `start`."""
    return np.array([[start - _PHRASE_LEAD, start]])


def on_its_word(command: Command) -> Floats:
    """Return the bounds that keep a command on what it belongs to, and are open without a link.

    A time that is outside them already may stay where it is, or come closer.
    """
    link, times = command.link, times_of(command)
    if link is None:
        return times[:, None] + [-np.inf, np.inf]
    is_accent = isinstance(command, AccentCommand)
    earliest, latest = (
        accent_on(link.start, link.end) if is_accent else phrase_before(link.start)
    ).T
    return np.column_stack([np.minimum(earliest, times), np.maximum(latest, times)])


def nearby(command: Command) -> Floats:
    """Return the bounds of a neighbour: near its present place, and on its word."""
    step = _EDGE_STEP if isinstance(command, AccentCommand) else _PHRASE_STEP
    times = times_of(command)[:, None]
    return np.clip(on_its_word(command), times - step, times + step)


def reshaped(accent: Command) -> Floats:
    """Return the bounds of an accent command that was cut, and may have to shrink much further."""
    limits, free = nearby(accent), on_its_word(accent)
    limits[0, 1], limits[1, 0] = min(free[0, 1], limits[1, 1]), max(free[1, 0], limits[0, 0])
    return limits
