"""The likeliest path through a text's states, in time and memory proportional to the recording."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fujiedit.alignment.acoustic_model import SILENCE, acoustic_model
from fujiedit.alignment.cepstra import is_quiet
from fujiedit.alignment.network import PAUSE, START, Network
from fujiedit.model.arrays import Floats, Integers

_BLOCK_FRAMES = 200
# Only states near the best one are followed: as far as a path can come in one block, and this many
# frames further. A phone needs two frames, so that is about 25 s of speech on either side.
_MARGIN_FRAMES = 400
# Speech that is not in the text may pass as a pause, at this price for each frame.
UNWRITTEN_SPEECH = 6.0
# No single frame, such as one with a click, may count for more than this against a state.
_WORST_FRAME = 20.0
# Fits are kept for the way back as single bytes, in this unit.
_FIT_UNIT = 0.2
_SILENT_PHONES = (SILENCE, "+NSN+")


@dataclass(frozen=True, eq=False)
class StatePath:
    """For each frame: its state, and how well that fits.

    `fit` is the log likelihood less that of the best of all phones, taken without context.
    `silence_fit` is the same for silence, whatever the state.
    """

    states: Integers
    fit: Floats
    silence_fit: Floats


def frames_needed(network: Network) -> int:
    """Return the length of the shortest path."""
    return int(network.frames_needed[(network.sources == START).any(axis=1)].min()) + 1


def best_path(
    network: Network, frames: Floats, progress: Callable[[float], None] | None = None
) -> StatePath:
    """Return the Viterbi path. There must be at least `frames_needed` frames."""
    count = len(frames)
    # The last entry is the score of START.
    scores = np.append(np.full(len(network.places), -np.inf), 0.0)
    centre = float(frames_needed(network))
    blocks = []
    for first in range(0, count, _BLOCK_FRAMES):
        near = np.flatnonzero(
            np.abs(network.frames_needed - centre) <= _BLOCK_FRAMES + _MARGIN_FRAMES
        )
        band = slice(near[0], near[-1] + 1)
        scores[: band.start] = scores[band.stop : START] = -np.inf
        senones, columns = np.unique(network.senones[band], return_inverse=True)
        columns = columns.reshape(network.senones[band].shape)
        fits, silence_fit = _fits(frames[first : first + _BLOCK_FRAMES], senones)
        emissions = fits[:, columns.T].max(axis=1)
        sources, penalties = network.sources[band], network.penalties[band]
        choices = np.empty(emissions.shape, np.uint8)
        rows = np.arange(len(sources))
        for step, emission in enumerate(emissions):
            candidates = scores[sources] - penalties
            choices[step] = choice = candidates.argmax(axis=1)
            scores[band] = candidates[rows, choice] + emission
            scores[START] = -np.inf
        # States from which the text cannot be finished in time are given up.
        scores[band][network.frames_needed[band] > count - first - len(emissions)] = -np.inf
        centre = network.frames_needed[band][scores[band].argmax()]
        kept = np.rint(np.minimum(emissions, _WORST_FRAME) / _FIT_UNIT).astype(np.int8)
        blocks.append((first, band.start, choices, kept, silence_fit))
        if progress:
            progress((first + len(emissions)) / count)

    path = StatePath(np.empty(count, np.intp), np.empty(count), np.empty(count))
    state = network.final_states[scores[network.final_states].argmax()]
    for first, lowest, choices, kept, silence_fit in reversed(blocks):
        path.silence_fit[first : first + len(choices)] = silence_fit
        for step in reversed(range(len(choices))):
            path.states[first + step] = state
            path.fit[first + step] = _FIT_UNIT * kept[step, state - lowest]
            state = network.sources[state, choices[step, state - lowest]]
    return path


def _fits(frames: Floats, senones: Integers) -> tuple[Floats, Floats]:
    """Return how well each senone fits each frame, and how well silence does."""
    model = acoustic_model()
    plain = model.plain_senones
    likelihoods = model.log_likelihoods(frames, np.concatenate([plain, np.maximum(senones, 0)]))
    likelihoods -= likelihoods[:, plain].max(axis=1, keepdims=True)
    is_silent = np.isin(model.phone_of_senone[plain], [model.phones[p] for p in _SILENT_PHONES])
    silence_fit = likelihoods[:, plain[is_silent]].max(axis=1)
    silence_fit[is_quiet(frames)] = 0.0
    fits = np.maximum(likelihoods[:, len(plain) :], -_WORST_FRAME)
    fits[:, senones == PAUSE] = np.maximum(silence_fit, -UNWRITTEN_SPEECH)[:, None]
    return fits, silence_fit
