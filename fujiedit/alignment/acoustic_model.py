"""How well each state of each phone explains a frame of sound.

The figures are those of CMU Sphinx's model of US English, which `pocketsphinx` installs.
A phone has three states, which depend on its neighbours. Sphinx calls a state's distribution a
senone. It is a mixture of the 128 Gaussians that all senones of a phone share, in each of three
streams: cepstra, their slopes and their curvatures.

Only the package's files are used. Its own decoder cannot say how well a text fits beside what else
might have been said, and needs memory in proportion to the square of a recording's length.
"""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats, Integers

SILENCE = "SIL"
STATES_PER_PHONE = 3
STREAMS = 3
_GAUSSIANS = 128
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

    def log_likelihoods(self, frames: Floats, senones: Integers) -> Floats:
        """Return a row for each frame and a column for each of the senones."""
        streams = frames.astype(np.float32).reshape(len(frames), STREAMS, -1).swapaxes(0, 1)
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


@cache
def acoustic_model() -> AcousticModel:
    """Return the model, which is read once in a process."""
    package = find_spec("pocketsphinx")
    if package is None or not package.submodule_search_locations:
        raise FujieditError("aligning needs the package pocketsphinx, which is not installed")
    folder = Path(next(iter(package.submodule_search_locations))) / "model" / "en-us" / "en-us"
    names, in_context, phone_of_senone = _read_definition(folder / "mdef")
    count = STREAMS * _GAUSSIANS * len(phone_of_senone)
    stored = np.frombuffer((folder / "sendump").read_bytes()[-count:], np.uint8)
    weights = np.exp(_LOG_WEIGHT_STEP * np.arange(256)).astype(np.float32)[stored]
    return AcousticModel(
        phones={name: number for number, name in enumerate(names)},
        means=_read_gaussians(folder / "means"),
        precisions=np.reciprocal(
            np.maximum(_read_gaussians(folder / "variances"), _LEAST_VARIANCE)
        ),
        weights=weights.reshape(STREAMS, _GAUSSIANS, -1),
        in_context=in_context,
        phone_of_senone=phone_of_senone,
    )


def _read_gaussians(path: Path) -> NDArray[np.float32]:
    """After a text header come a byte-order mark, three sizes, the streams' widths and a count."""
    body = path.read_bytes().partition(b"endhdr\n")[2]
    _, phones, streams, gaussians, *_, count = np.frombuffer(body, "<i4", 8).tolist()
    return np.frombuffer(body, "<f4", count, offset=32).reshape(phones, streams, gaussians, -1)


def _read_definition(path: Path) -> tuple[list[str], NDArray[np.int16], Integers]:
    """Read which senones each phone has in each context. The file's header gives its layout."""
    data = path.read_bytes()
    at = 12 + int.from_bytes(data[8:12], "little")
    sizes = np.frombuffer(data, "<i4", 10, at).tolist()
    plain_count, count, _, _, senone_count, _, sequence_count, _, tree_size, _ = sizes
    *names, rest = data[at + 40 :].split(b"\0", plain_count)
    at = len(data) - len(rest)
    at += -at % 4 + 8 * tree_size
    layout = np.dtype([("sequence", "<i4"), ("transitions", "<i4"), ("context", "u1", 4)])
    entries = np.frombuffer(data, layout, count, at)
    sequences = np.frombuffer(
        data, "<i2", sequence_count * STATES_PER_PHONE, at + entries.nbytes + 4
    )
    senones = sequences.reshape(-1, STATES_PER_PHONE)[entries["sequence"]]
    plain, dependent = senones[:plain_count], senones[plain_count:]
    place, phone, left, right = entries["context"][plain_count:].T

    # A context that the model lacks is taken from another place in the word, or else left out.
    in_context = np.empty((4, *[plain_count] * 3, STATES_PER_PHONE), np.int16)
    in_context[:] = plain[:, None, None]
    in_context[:, phone, left, right] = dependent
    in_context[place, phone, left, right] = dependent
    phone_of_senone = np.empty(senone_count, np.intp)
    phone_of_senone[plain] = np.arange(plain_count)[:, None]
    phone_of_senone[dependent] = phone[:, None]
    return [name.decode() for name in names], in_context, phone_of_senone
