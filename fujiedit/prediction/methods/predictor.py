"""What every way of predicting offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import ClassVar, Self

import numpy as np

from fujiedit.annotation.units import Script
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.commands import Parameters
from fujiedit.prediction.examples import Example
from fujiedit.prediction.learning.columns import Row
from fujiedit.prediction.learning.trees import Trees
from fujiedit.prediction.outputs import PhraseOutputs
from fujiedit.prediction.settings import TrainingSettings


class Predictor(ABC):
    """A trained method: a frozen dataclass of plain values, which is how it is saved."""

    # For each source that a corpus may lack, the method's features that then go without.
    NEEDS: ClassVar[Mapping[str, str]] = {}
    # What `refitted` gives, in words for the user.
    KIND_OF_FIT: ClassVar[str] = ""

    @classmethod
    def refitted(cls, examples: Sequence[Example], settings: TrainingSettings) -> Sequence[Example]:
        """Return the examples with the kind of fit that the method's paper learnt from."""
        return examples

    @classmethod
    @abstractmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        """Learn from good fits."""

    @abstractmethod
    def predict(self, script: Script, blank: Parameters) -> Parameters:
        """Return `blank`, which gives Fb, α and β, with the predicted commands."""

    @abstractmethod
    def phrases_at(self, script: Script, flag: Mask) -> PhraseOutputs:
        """Predict Ap and T0 for given places, which is how the papers measure them."""

    def trees(self) -> dict[str, Trees]:
        """Return the trees, by what they predict."""
        return {}


def joined(arrays: Iterable[Floats | Mask]) -> Floats:
    """Lay the values of several utterances end to end."""
    return np.concatenate(list(arrays)).astype(np.float64)


def where(rows: Sequence[Row], target: Floats, flag: Floats) -> tuple[list[Row], Floats]:
    """Keep the examples that have the command in question."""
    return list(compress(rows, flag)), target[flag != 0]
