"""What a method has to beat. Their Fb is set afterwards, to leave no mean error in training."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fujiedit.annotation.units import Script
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.commands import Parameters
from fujiedit.prediction.examples import Example
from fujiedit.prediction.methods.predictor import Predictor, joined
from fujiedit.prediction.outputs import AccentOutputs, PhraseOutputs, sensible
from fujiedit.prediction.settings import TrainingSettings


@dataclass(frozen=True)
class Flat(Predictor):
    """No commands at all."""

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        return cls()

    def predict(self, script: Script, blank: Parameters) -> Parameters:
        return blank

    def phrases_at(self, script: Script, flag: Mask) -> PhraseOutputs:
        return PhraseOutputs(np.zeros_like(flag), *np.zeros((2, len(flag))))


@dataclass(frozen=True)
class MeanCommands(Predictor):
    """The mean phrase command at the start and after each mark, the mean accent in every group."""

    phrase: tuple[float, ...]
    accent: tuple[float, ...]

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        phrases, accents = [e.phrases for e in examples], [e.accents for e in examples]
        return cls(
            (
                _mean(joined(own.magnitude[own.flag] for own in phrases)),
                _mean(joined(own.offset[own.flag] for own in phrases)),
            ),
            (
                _mean(joined(own.amplitude for own in accents)),
                _mean(joined(own.onset[own.flag] for own in accents)),
                _mean(joined(own.offset[own.flag] for own in accents)),
            ),
        )

    def predict(self, script: Script, blank: Parameters) -> Parameters:
        flag = np.array([not index or bool(g.mark) for index, g in enumerate(script.groups)])
        phrases = self.phrases_at(script, flag)
        accents = AccentOutputs(*(np.full(len(flag), value) for value in self.accent))
        return sensible(script, blank, phrases.commands(script), accents.commands(script))

    def phrases_at(self, script: Script, flag: Mask) -> PhraseOutputs:
        return PhraseOutputs(flag, *(np.where(flag, value, 0) for value in self.phrase))


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else 0.0
