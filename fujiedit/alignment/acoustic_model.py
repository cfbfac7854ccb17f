"""How well each state of each phone explains a frame of sound.

The figures are those of CMU Sphinx's model of US English, kept in resources/acoustic_model.
A phone has three states, which depend on its neighbours. Sphinx calls a state's distribution a
senone. It is a mixture of the 128 Gaussians that all senones of a phone share, in each of three
streams: cepstra, their slopes and their curvatures.

Sphinx's own decoder is not used. It cannot say how well a text fits beside what else might have
been said, and needs memory in proportion to the square of a recording's length.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fujiedit.model.arrays import Floats, Integers
from fujiedit.paths import resource_folder

SILENCE = "SIL"
STATES_PER_PHONE = 3
STREAMS = 3
_LEAST_VARIANCE = 1e-4
# A stored byte b stands for the mixture weight 1.0001 ** (-1024 b).
_LOG_WEIGHT_STEP = -1024 * np.log(1.0001)


@dataclass(frozen=True, eq=False)
class AcousticModel:
    """`means` and `precisions` are indexed by phone, stream, Gaussian and coefficient.

    `weights` is indexed by stream, Gaussian and senone. `in_context` holds the senones of the three
    states, by place in the word, phone, left neighbour and right neighbour.
    """

    phones: dict[str, int]
    means: NDArray[np.float32]
    precisions: NDArray[np.float32]
    weights: NDArray[np.float32]
    in_context: NDArray[np.int16]
    phone_of_senone: Integers

    def senones(
        self, phone: str, left: str, right: str, *, starts_word: bool, ends_word: bool
    ) -> list[int]:
        """Return the senones of a phone's states between two neighbours."""
        place = starts_word + 2 * ends_word
        number = self.phones
        return self.in_context[place, number[phone], number[left], number[right]].tolist()

    @property
    def plain_senones(self) -> Integers:
        """The senones that take no account of neighbours. They come first, phone by phone."""
        return np.arange(STATES_PER_PHONE * len(self.phones))

    def log_likelihoods(self, frames: NDArray[np.float32], senones: Integers) -> Floats:
        """Return a row for each frame and a column for each of the senones."""
        streams = frames.reshape(len(frames), STREAMS, -1).swapaxes(0, 1)
        powers = np.concatenate([streams**2, streams, np.ones_like(streams[..., :1])], axis=2)
        owners = self.phone_of_senone[senones]
        result = np.empty((len(frames), len(senones)))
        for phone in np.unique(owners):
            densities = powers @ _polynomials(self)[phone]
            peaks = densities.max(axis=2, keepdims=True)
            # The floor keeps clear of subnormal numbers, with which arithmetic is very slow.
            scaled = np.exp(np.maximum(densities - peaks, -40))
            mixtures = scaled @ self.weights[:, :, senones[owners == phone]]
            result[:, owners == phone] = (np.log(mixtures) + peaks).sum(axis=0)
        return result


@cache
def _polynomials(model: AcousticModel) -> NDArray[np.float32]:
    """Return each Gaussian's log density as the coefficients of x², x and 1."""
    means, precisions = model.means, model.precisions
    constant = (np.log(precisions / (2 * np.pi)) - means**2 * precisions).sum(3, keepdims=True) / 2
    terms = np.concatenate([-precisions / 2, means * precisions, constant], axis=3)
    return np.ascontiguousarray(terms.swapaxes(2, 3), dtype=np.float32)


def model_path() -> Path:
    return resource_folder() / "acoustic_model" / "en-us.npz"


@cache
def acoustic_model() -> AcousticModel:
    """Return the model, which is read once in a process."""
    with np.load(model_path()) as stored:
        return AcousticModel(
            phones={str(name): number for number, name in enumerate(stored["phones"])},
            means=stored["means"],
            precisions=np.reciprocal(np.maximum(stored["variances"], _LEAST_VARIANCE)),
            weights=np.exp(_LOG_WEIGHT_STEP * np.arange(256)).astype(np.float32)[stored["weights"]],
            in_context=stored["in_context"],
            phone_of_senone=stored["phone_of_senone"].astype(np.intp),
        )
