"""Phrase commands by rules and two networks, after Teixeira, Freitas and Fujisaki (2003).

The paper stops at phrase commands, so accents come from the trees of Hirose and colleagues.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.units import TEXT, Script
from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.commands import Parameters
from fujiedit.prediction.examples import Example
from fujiedit.prediction.learning.network import NeuralNetwork, fit_network
from fujiedit.prediction.learning.trees import Trees
from fujiedit.prediction.methods.hirose import GROUP_FIT, TREE_NEEDS, AccentTrees
from fujiedit.prediction.methods.placing import Placing
from fujiedit.prediction.methods.predictor import Predictor, joined
from fujiedit.prediction.outputs import PhraseOutputs
from fujiedit.prediction.refitting import by_accent_group
from fujiedit.prediction.settings import TrainingSettings
from fujiedit.prediction.text.features import is_question

FEATURE_COUNT = 20
# Section 3.2. Its "hyperbolic logarithmic" function is read as the logistic one.
_MAGNITUDE_LAYERS = ((2, "logistic"), (2, "logistic"))
_OFFSET_LAYERS = ((4, "tanh"), (2, "logistic"))
# Section 3.2.1, features 1, 17 and 20: the level of each mark. Any other mark has level 0.
_OWN_MARK = {".": 1, ",": 2, "": 3}
_PRECEDING_MARK = {",": 1, "": 2, ".": 3}
_NEXT_MARK = {",": 1, "…": 2, ";": 3, "?": 4, "": 5}
_PARAGRAPH = "¶"
# Section 2: a fifth of the paragraphs tell when to stop training.
_HELD_BACK_EVERY = 5
_FEWEST_COMMANDS = 5


@dataclass(frozen=True, eq=False)
class Teixeira(Predictor):
    """The placing rules, the networks of Ap and of T0, and the accent trees."""

    NEEDS: ClassVar[Mapping[str, str]] = {
        **{source: f"for accents, {features}" for source, features in TREE_NEEDS.items()},
        TEXT: "placing by punctuation, and features 1, 2, 8, 9, 17 and 20",
        roles.STRESS: "feature 14",
        roles.SYLLABLES: "features 16 and 19 (guessed from the spelling)",
    }
    KIND_OF_FIT: ClassVar[str] = GROUP_FIT

    placing: Placing
    magnitude: NeuralNetwork
    offset: NeuralNetwork
    accents: AccentTrees

    def __post_init__(self) -> None:
        if any(len(net.input_means) != FEATURE_COUNT for net in (self.magnitude, self.offset)):
            raise ValueError(f"a network does not take {FEATURE_COUNT} features")

    @classmethod
    def refitted(cls, examples: Sequence[Example], settings: TrainingSettings) -> Sequence[Example]:
        return by_accent_group(examples)

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        phrased = [example for example in examples if example.phrases.flag.any()]
        counts = [example.phrases.flag.sum() for example in phrased]
        if len(phrased) < 2 or sum(counts) < _FEWEST_COMMANDS:
            raise FujieditError(
                f"teixeira needs at least {_FEWEST_COMMANDS} phrase commands in 2 utterances to"
                f" learn from, and there are {sum(counts)} in {len(phrased)}"
            )
        inputs = np.vstack([network_inputs(e.script, e.phrases.flag) for e in phrased])
        held_back = np.repeat(np.arange(len(phrased)) % _HELD_BACK_EVERY == 1, counts)
        magnitudes = joined(e.phrases.magnitude[e.phrases.flag] for e in phrased)
        offsets = joined(e.phrases.offset[e.phrases.flag] for e in phrased)
        placing = Placing.fit(examples, settings.teixeira)
        magnitude = fit_network(inputs, magnitudes, held_back, _MAGNITUDE_LAYERS)
        offset = fit_network(inputs, offsets, held_back, _OFFSET_LAYERS)
        accents = AccentTrees.fit(
            examples, settings, lambda own: _phrases(magnitude, offset, own, placing.flags(own))
        )
        return cls(placing, magnitude, offset, accents)

    def predict(self, script: Script, blank: Parameters) -> Parameters:
        phrases = self.phrases_at(script, self.placing.flags(script))
        return self.accents.complete(script, blank, phrases)

    def phrases_at(self, script: Script, flag: Mask) -> PhraseOutputs:
        return _phrases(self.magnitude, self.offset, script, flag)

    def trees(self) -> dict[str, Trees]:
        return self.accents.trees()


def _phrases(
    magnitudes: NeuralNetwork, offsets: NeuralNetwork, script: Script, flag: Mask
) -> PhraseOutputs:
    inputs = network_inputs(script, flag)
    magnitude, offset = np.zeros((2, len(flag)))
    magnitude[flag], offset[flag] = magnitudes.predict(inputs), offsets.predict(inputs)
    return PhraseOutputs(flag, magnitude, offset)


def network_inputs(script: Script, flag: Mask) -> Floats:
    """Return the twenty features of table 5 for each command. An utterance is a paragraph."""
    groups, places = script.groups, np.flatnonzero(flag)
    # The edges of the paragraph stand in for the neighbours that the outer commands lack.
    edges = [0, *places, len(groups)]
    times = [*script.starts, script.end]
    syllables = np.cumsum([0, *(len(group.syllables) for group in groups)])
    marks = [_PARAGRAPH, *(group.mark for group in groups[1:]), groups[-1].words[-1].mark]
    rows = []
    for number, index in enumerate(places):
        group, before, after = groups[index], edges[number], edges[number + 2]
        sentence = script.sentences[group.sentence]
        first, stop = places.searchsorted([sentence.start, sentence.stop])
        rows.append(
            (
                _OWN_MARK.get(marks[index], 0),
                is_question(script, group),
                number - first + 1,
                stop - number,
                groups[sentence[-1]].end - groups[sentence.start].start,
                number + 1,
                len(places) - number,
                group.sentence + 1,
                len(script.sentences) - group.sentence,
                group.pause,
                index == 0 or group.follows_break,
                index == sentence.start,
                index == 0,
                group.accent == 1,
                times[index] - times[before],
                syllables[index] - syllables[before],
                _PRECEDING_MARK.get(marks[before], 0),
                times[after] - times[index],
                syllables[after] - syllables[index],
                _NEXT_MARK.get(marks[after], 0),
            )
        )
    return np.array(rows, dtype=np.float64).reshape(-1, FEATURE_COUNT)
