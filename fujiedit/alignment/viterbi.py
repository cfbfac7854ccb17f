"""The likeliest path through a text's states, in time proportional to the recording."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fujiedit.alignment.acoustic_model import SILENCE, acoustic_model
from fujiedit.alignment.cepstra import Frames, is_quiet
from fujiedit.alignment.network import NOISE, PAUSE, START, Network
from fujiedit.model.arrays import Floats, Integers

_BLOCK_FRAMES = 200
# Only states near the best one are followed: as far as a path can come in one block, and this many
# frames further. A phone needs two frames, so that is about 25 s of speech on either side.
_MARGIN_FRAMES = 400
# When so many blocks are kept for the way back, the path through their first half is settled.
_MOST_BLOCKS = 60
# Speech that is not in the text may pass as a pause, at this price for each frame.
UNWRITTEN_SPEECH = 6.0
# Where the text notes a noise, any sound may pass at this lower price.
_NOTED_NOISE = 4.0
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


@dataclass(frozen=True, eq=False)
class _FrameBlock:
    """For the frames from `first` and the states from `lowest`: the source chosen, and the fit."""

    first: int
    lowest: int
    choices: NDArray[np.uint8]
    fits: NDArray[np.int8]


def frames_needed(network: Network) -> int:
    """Return the length of the shortest path."""
    return int(network.frames_needed[(network.sources == START).any(axis=1)].min()) + 1


def best_path(
    network: Network, frames: Frames, progress: Callable[[float], None] | None = None
) -> StatePath:
    """Return the Viterbi path. There must be at least `frames_needed` frames."""
    count = len(frames)
    # The last entry is the score of START.
    scores = np.append(np.full(len(network.places), -np.inf), 0.0)
    centre = float(frames_needed(network))
    path = StatePath(np.empty(count, np.intp), np.empty(count), np.empty(count))
    blocks: list[_FrameBlock] = []
    for first in range(0, count, _BLOCK_FRAMES):
        near = np.flatnonzero(
            np.abs(network.frames_needed - centre) <= _BLOCK_FRAMES + _MARGIN_FRAMES
        )
        band = slice(near[0], near[-1] + 1)
        scores[: band.start] = scores[band.stop : START] = -np.inf
        senones, columns = np.unique(network.senones[band], return_inverse=True)
        columns = columns.reshape(network.senones[band].shape)
        own = slice(first, first + _BLOCK_FRAMES)
        fits, path.silence_fit[own] = _fits(frames[own], senones)
        emissions = fits[:, columns.T].max(axis=1)
        sources, penalties = network.sources[band].copy(), network.penalties[band].copy()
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
        blocks.append(_FrameBlock(first, band.start, choices, kept))
        if len(blocks) == _MOST_BLOCKS:
            old, blocks = blocks[: _MOST_BLOCKS // 2], blocks[_MOST_BLOCKS // 2 :]
            alive = band.start + np.flatnonzero(np.isfinite(scores[band]))
            origins = _origins(network, blocks, alive)
            settled = origins[scores[alive].argmax()]
            scores[alive[origins != settled]] = -np.inf
            _trace(network, old, settled, path)
        if progress:
            progress((first + len(emissions)) / count)
    _trace(network, blocks, network.final_states[scores[network.final_states].argmax()], path)
    return path


def _origins(network: Network, blocks: Sequence[_FrameBlock], states: Integers) -> Integers:
    """Return the state before the blocks from which each of the states after them was reached."""
    for block in reversed(blocks):
        distinct, places = np.unique(states, return_inverse=True)
        for choices in block.choices[::-1]:
            distinct = network.sources[distinct, choices[distinct - block.lowest]]
        states = distinct[places]
    return states


def _trace(network: Network, blocks: Sequence[_FrameBlock], state: int, path: StatePath) -> None:
    """Fill in the path through the blocks, back from the state in which it leaves them."""
    for block in reversed(blocks):
        for step in reversed(range(len(block.choices))):
            path.states[block.first + step] = state
            path.fit[block.first + step] = _FIT_UNIT * block.fits[step, state - block.lowest]
            state = network.sources[state, block.choices[step, state - block.lowest]]


def _fits(frames: Frames, senones: NDArray[np.int16]) -> tuple[Floats, Floats]:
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
    fits[:, senones == NOISE] = np.maximum(silence_fit, -_NOTED_NOISE)[:, None]
    return fits, silence_fit
