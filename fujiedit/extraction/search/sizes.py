"""The sizes of commands whose times are chosen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.extraction.search.priors import Priors
from fujiedit.extraction.search.steps import Steps
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.contour import accent_response, phrase_response
from fujiedit.model.oddities import LARGEST_SIZE, SMALLEST_SIZE

# A command that the search has found starts refining with at least this size.
_LEAST_SIZE = 2 * SMALLEST_SIZE


def with_sizes(
    phrases: Sequence[PhraseCommand],
    accents: Sequence[AccentCommand],
    steps: Steps,
    fixed: Parameters,
    priors: Priors,
    base_spread: float,
) -> tuple[list[Command], float]:
    """Return the commands with their most probable sizes, and the change to ln Fb.

    The accent commands come with an amplitude of 1 or -1. This is least squares with the priors.
    """
    times = steps.times
    onsets = np.reshape([phrase.onset for phrase in phrases], (-1, 1))
    table = np.reshape([(a.onset, a.offset, a.amplitude) for a in accents], (-1, 3, 1))
    pulses = table[:, 2] * accent_response(
        times - table[:, 0],
        times - table[:, 1],
        fixed.beta,
        gamma=fixed.gamma,
        convention=fixed.convention,
    )
    responses = np.vstack([phrase_response(times - onsets, fixed.alpha), pulses, times * 0 + 1])
    means, deviations = np.repeat(
        [priors.magnitude, priors.amplitude, (0.0, base_spread + 1e-6)],
        [len(phrases), len(accents), 1],
        axis=0,
    ).T
    # Neighbouring steps share their drift, so each counts for less than its variance suggests.
    weighted = responses / (steps.variances + 3 * (priors.misfit.drift / SEMITONES_PER_LN) ** 2)
    normal = weighted @ responses.T + np.diag(deviations**-2)
    solution = np.linalg.solve(normal, weighted @ steps.values + means / deviations**2)
    sizes = iter(np.clip(solution[:-1], _LEAST_SIZE, LARGEST_SIZE).tolist())
    commands: list[Command] = [replace(phrase, magnitude=next(sizes)) for phrase in phrases]
    commands += [replace(accent, amplitude=accent.amplitude * next(sizes)) for accent in accents]
    return commands, float(solution[-1])
