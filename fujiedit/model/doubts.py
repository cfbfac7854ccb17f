"""What deserves a second look: odd and uncertain commands, and the places of problems."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.oddities import is_at_limit, odd_commands
from fujiedit.model.track import F0Track

LITTLE_F0 = "rests on little F0"
AT_LIMIT = "size at a limit"
# A command with less certainty than this is shown as doubtful.
LEAST_CERTAINTY = 0.7
# The same as a doubt, for certainties that have two decimals.
LEAST_DOUBT = 1.005 - LEAST_CERTAINTY

# The least share of the energy of a command's response that must fall on voiced frames. That of a
# phrase command lasts well over a second, so even a sound one spends much of it after the speech.
_LEAST_ACCENT_SHARE, _LEAST_PHRASE_SHARE = 0.25, 0.1
# A response is sampled at this many times, until this many time constants after the command.
_SAMPLES, _TAIL = 48, 5.0
# In seconds. This is less than half of a short word.
_DRIFT = 0.02


Concern = Literal[
    "accent",
    "no accent",
    "boundary",
    "phrase",
    "no phrase",
    "command",
    "fault",
    "crowded",
    "misfit",
    "high F0",
    "low F0",
    "no F0",
    "labels",
]


@dataclass(frozen=True)
class Place:
    """Where a problem lies, in seconds, and of what kind it is."""

    concern: Concern
    start: float
    end: float


def is_among(place: Place, others: Sequence[Place]) -> bool:
    """Say whether a place is one of some others, though a refit may have moved it a little."""
    middle = (place.start + place.end) / 2
    return any(
        other.concern == place.concern and other.start - _DRIFT <= middle <= other.end + _DRIFT
        for other in others
    )


def is_uncertain(command: Command) -> bool:
    """Say whether Auto PAC doubts a command. By locking it, the user has settled that."""
    certainty = command.certainty
    return certainty is not None and certainty < LEAST_CERTAINTY and not command.is_fixed


def faulty_commands(parameters: Parameters, track: F0Track | None) -> dict[Command, str]:
    """Return the commands that are odd or rest on little F0, each with its gravest fault."""
    unheard = resting_on_little_f0(parameters.commands, track)
    stuck = dict.fromkeys(filter(is_at_limit, parameters.commands), AT_LIMIT)
    return dict.fromkeys(unheard, LITTLE_F0) | stuck | odd_commands(parameters)


def resting_on_little_f0(commands: Sequence[Command], track: F0Track | None) -> list[Command]:
    """Return the commands whose response falls mostly where there is no F0 to show it."""
    if track is None or not commands or not len(track.voiced_times):
        return []
    phrases = [command for command in commands if isinstance(command, PhraseCommand)]
    accents = [command for command in commands if isinstance(command, AccentCommand)]
    steps = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    found: list[Command] = []
    if phrases:
        onsets, alphas = np.array([(c.onset, c.alpha) for c in phrases]).T[:, :, None]
        scaled = _TAIL * steps
        shares = _voiced_share(onsets + scaled / alphas, scaled * np.exp(-scaled), track)
        found += [phrases[at] for at in np.flatnonzero(shares < _LEAST_PHRASE_SHARE)]
    if accents:
        rows = np.array([(c.onset, max(c.duration, 1e-3), c.beta) for c in accents])
        onsets, durations, betas = rows.T[:, :, None]
        elapsed = (durations + _TAIL / betas) * steps
        response = _step(betas * elapsed) - _step(betas * (elapsed - durations))
        shares = _voiced_share(onsets + elapsed, response, track)
        found += [accents[at] for at in np.flatnonzero(shares < _LEAST_ACCENT_SHARE)]
    return found


def _step(scaled_time: Floats) -> Floats:
    scaled_time = np.maximum(scaled_time, 0)
    return 1 - (1 + scaled_time) * np.exp(-scaled_time)


def _voiced_share(times: Floats, response: Floats, track: F0Track) -> Floats:
    is_voiced = track.f0_at(times.ravel()).reshape(times.shape) > 0
    energy = response**2
    return (energy * is_voiced).sum(axis=-1) / np.maximum(energy.sum(axis=-1), 1e-300)
