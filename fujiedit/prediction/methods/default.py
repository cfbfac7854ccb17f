"""Our own method: commands from random forests, which are then fitted to a predicted contour.

Fits of the same melody may share it out between Fb, phrases and accents in quite different ways, so
commands predicted one by one add up badly. They serve only as a first set, the "sketch". The
contour itself has no such freedom. It is predicted too, and trusted as far as it does better than
the sketch on utterances that were held back.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fujiedit.annotation.units import Script
from fujiedit.model.arrays import Floats, Integers, Mask
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.contour import log_contour
from fujiedit.model.oddities import SMALLEST_SIZE
from fujiedit.prediction.examples import Example, base_voices, has_fixed_base, usual_constants
from fujiedit.prediction.learning.ensembles import boosting, fit_ensemble, forest
from fujiedit.prediction.learning.trees import Trees
from fujiedit.prediction.methods.following import follow
from fujiedit.prediction.methods.predictor import Predictor, joined
from fujiedit.prediction.outputs import AccentOutputs, PhraseOutputs, sensible
from fujiedit.prediction.settings import DefaultMethodSettings, TrainingSettings
from fujiedit.prediction.text.context import group_context, point_context, point_times
from fujiedit.prediction.voices import Voices, fit_voices

_PARTS = 5
_OF_COMMANDS = (forest(trees=8, leaf_size=4, share=0.8),)
_OF_CONTOUR = (
    forest(trees=10, leaf_size=5, share=0.3),
    boosting(trees=80, rate=0.07, depth=5, leaf_size=25, share=0.07),
)
# A larger corpus is thinned out to this, which bounds the time and memory that training takes.
_MOST_SYLLABLES = 20_000
# In seconds: the F0 this near to a point is its target.
_POINT_REACH = 0.04
# In seconds: a phrase command is not sketched this near to a likelier one.
_LEAST_PHRASE_GAP, _SPARE_PHRASE_GAP = 0.7, 1.0
_LEAST_SCALE = 0.3
_OUTPUTS = ("phrase flag", "Ap", "T0 offset", "Aa", "T1 offset", "T2 offset")


@dataclass(frozen=True, eq=False)
class Default(Predictor):
    """`outputs` are the forests of `_OUTPUTS`, and `contour` gives ln F0 above a voice's mean.

    `least_chance` is the chance from which a group gets a phrase command. `trust` runs from 0,
    where the sketch stands, to 1, where the commands follow the predicted contour alone.

    What cannot be predicted averages out, so predictions move less than real F0 does. Commands
    and the depth of Fb are therefore scaled by `size`; with the Fb of the fits, accent commands
    would have to hold the contour up from end to end.
    """

    outputs: tuple[Trees, ...]
    contour: Trees
    means: Voices
    least_chance: float
    trust: float
    size: float
    settings: DefaultMethodSettings

    def __post_init__(self) -> None:
        in_range = 0 <= self.trust <= 1 and _LEAST_SCALE <= self.size <= 1
        if len(self.outputs) != len(_OUTPUTS) or not in_range:
            raise ValueError("a forest is missing, or trust or size is out of range")

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        scripts = [example.script for example in examples]
        means = fit_voices(scripts, [example.target[1].mean() for example in examples])
        bases, blank = base_voices(examples), usual_constants(examples)
        keeps_base, examples = has_fixed_base(examples), _thinned(examples)
        scripts, parts = [example.script for example in examples], _parts(examples)
        outputs, unseen = _fit_outputs(examples, parts)
        least_chance = _least_chance(examples, [values[0] for values in unseen])
        times = [point_times(script) for script in scripts]
        targets, weights = zip(*map(_targets, examples, times), strict=True)
        owners = np.repeat(range(len(times)), [len(own) for own in times])
        levels = np.log([means.of(script) for script in scripts])[owners]
        target, weight = joined(targets) - levels, joined(weights)
        rows = [row for script in scripts for row in point_context(script)]
        contour, direct = fit_ensemble(rows, target, weight, parts[owners], _OF_CONTOUR)
        sketches = [
            _sketch(script, replace(blank, base_frequency=bases.of(script)), values, least_chance)
            for script, values in zip(scripts, unseen, strict=True)
        ]
        sketched = joined(map(log_contour, sketches, times)) - levels
        change = direct - sketched
        # The least-squares weight of the predicted contour in a mixture with the sketch's.
        trust = np.sum(weight * change * (target - sketched)) / (np.sum(weight * change**2) + 1e-9)
        trust = round(float(np.clip(trust, 0, 1)), 3)
        # How much the predicted contour moves, as a share of how much real F0 does.
        spread = _spread(direct, weight, owners) / _spread(target, weight, owners)
        size = 1 - trust * (1 - settings.default.liveliness * spread)
        size = 1.0 if keeps_base else round(float(np.clip(size, _LEAST_SCALE, 1)), 3)
        return cls(outputs, contour, means, least_chance, trust, size, settings.default)

    def voices(self, fitted: Voices) -> Voices:
        """Return the Fb that goes with commands of this size, given that of the fits."""
        return fitted.towards(self.means, 1 - self.size)

    def predict(self, script: Script, blank: Parameters) -> Parameters:
        rows, times = group_context(script), point_times(script)
        values = np.array([trees.predict(rows) for trees in self.outputs])
        values[[_OUTPUTS.index("Ap"), _OUTPUTS.index("Aa")]] *= self.size
        sketch = _sketch(script, blank, values, self.least_chance)
        mean = np.log(self.means.of(script))
        sketched = (log_contour(sketch, times) - mean) / self.size
        direct = self.contour.predict(point_context(script)).clip(-3, 3)
        movement = self.trust * direct + (1 - self.trust) * sketched
        start = _with_spare_phrases(script, sketch, values)
        return follow(script, start, times, mean + self.settings.liveliness * movement)

    def phrases_at(self, script: Script, flag: Mask) -> PhraseOutputs:
        rows = group_context(script)
        magnitude, offset = (flag * trees.predict(rows) for trees in self.outputs[1:3])
        return PhraseOutputs(flag, self.size * magnitude, offset)

    def trees(self) -> dict[str, Trees]:
        return {"contour": self.contour} | dict(zip(_OUTPUTS, self.outputs, strict=True))


def _thinned(examples: Sequence[Example]) -> Sequence[Example]:
    syllables = sum(len(g.syllables) for e in examples for g in e.script.groups)
    return examples[:: min(1 + syllables // _MOST_SYLLABLES, len(examples) // 2)]


def _spread(values: Floats, weights: Floats, owners: Integers) -> float:
    """Return the standard deviation within utterances."""
    means = np.bincount(owners, weights * values) / (np.bincount(owners, weights) + 1e-9)
    return float(np.sqrt(np.average((values - means[owners]) ** 2, weights=weights + 1e-9))) + 1e-6


def _parts(examples: Sequence[Example]) -> Integers:
    """Deal the utterances out in turn, but keep those with the same words together."""
    keys = [example.script.wording or example for example in examples]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    dealt = [numbers[key] for key in keys] if len(numbers) >= _PARTS else range(len(keys))
    return np.array(dealt) % _PARTS


def _fit_outputs(
    examples: Sequence[Example], parts: Integers
) -> tuple[tuple[Trees, ...], list[Floats]]:
    """Return the forests, and for each example a row of held-back predictions by each."""
    phrases, accents = [e.phrases for e in examples], [e.accents for e in examples]
    has_phrase, has_accent = joined(p.flag for p in phrases), joined(a.flag for a in accents)
    every = np.ones(len(has_phrase))
    tasks = (
        (has_phrase, every),
        (joined(own.magnitude for own in phrases), has_phrase),
        (joined(own.offset for own in phrases), has_phrase),
        (joined(own.amplitude for own in accents), every),
        (joined(own.onset for own in accents), has_accent),
        (joined(own.offset for own in accents), has_accent),
    )
    rows = [row for example in examples for row in group_context(example.script)]
    counts = [len(example.script.groups) for example in examples]
    fitted = [fit_ensemble(rows, *task, parts.repeat(counts), _OF_COMMANDS) for task in tasks]
    unseen = np.split(np.array([values for _, values in fitted]), np.cumsum(counts)[:-1], axis=1)
    return tuple(trees for trees, _ in fitted), unseen


def _least_chance(examples: Sequence[Example], chances: Sequence[Floats]) -> float:
    """Return the chance that gives as many phrase commands as the fits have, but at most a half."""
    pairs = zip(examples, chances, strict=True)
    peaks = np.sort(joined(own[_flags(example.script, own, 0.0)] for example, own in pairs))[::-1]
    wanted = sum(example.phrases.flag.sum() for example in examples)
    # Halfway between the last that is wanted and the first that is not.
    return round(float(np.clip(np.interp(wanted - 0.5, range(len(peaks)), peaks), 0.05, 0.5)), 3)


def _flags(script: Script, chances: Floats, least_chance: float) -> Mask:
    flag, free = np.zeros(len(chances), dtype=bool), chances >= least_chance
    for index in np.argsort(-chances, kind="stable"):
        if free[index] or chances[index] > 0.5:
            flag[index] = True
            free &= abs(script.starts - script.starts[index]) >= _LEAST_PHRASE_GAP
    return flag


def _sketch(script: Script, blank: Parameters, values: Floats, least_chance: float) -> Parameters:
    phrases = PhraseOutputs(_flags(script, values[0], least_chance), *values[1:3])
    accents = AccentOutputs(*values[3:])
    return sensible(script, blank, phrases.commands(script), accents.commands(script))


def _with_spare_phrases(script: Script, sketch: Parameters, values: Floats) -> Parameters:
    """Put a tiny phrase command at the likeliest place in each long gap. It grows if needed."""
    phrases, onsets = [*sketch.phrases], script.starts + values[2]
    free = np.ones(len(onsets), dtype=bool)
    for phrase in phrases:
        free &= abs(onsets - phrase.onset) >= _SPARE_PHRASE_GAP
    for index in np.argsort(-values[0], kind="stable"):
        if free[index] and values[0, index] > 0:
            phrases.append(PhraseCommand(onsets[index], SMALLEST_SIZE))
            free &= abs(onsets - onsets[index]) >= _SPARE_PHRASE_GAP
    return sensible(script, sketch, phrases, sketch.accents)


def _targets(example: Example, points: Floats) -> tuple[Floats, Floats]:
    """Return the mean ln F0 around each point, and how many frames that rests on."""
    times, log_f0 = example.target
    first, stop = times.searchsorted([points - _POINT_REACH, points + _POINT_REACH])
    sums = np.concatenate([[0], log_f0.cumsum()])
    return (sums[stop] - sums[first]) / np.maximum(stop - first, 1), (stop - first).astype(float)
