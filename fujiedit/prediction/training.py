"""Training a model on examples, and predicting with it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.units import TEXT, Script
from fujiedit.collection.rules import check_rule
from fujiedit.errors import FujieditError
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import Parameters
from fujiedit.prediction.durations import fit_durations
from fujiedit.prediction.examples import (
    ALPHAS,
    BETAS,
    Example,
    base_voices,
    has_fixed_base,
    screened,
    usual_constants,
)
from fujiedit.prediction.learning.trees import Trees
from fujiedit.prediction.methods.default import Default
from fujiedit.prediction.methods.hirose import Hirose, by_style, in_style
from fujiedit.prediction.methods.navas import Navas
from fujiedit.prediction.methods.predictor import Predictor
from fujiedit.prediction.methods.teixeira import Teixeira
from fujiedit.prediction.settings import TrainingSettings
from fujiedit.prediction.text.features import further_tiers_in
from fujiedit.prediction.voices import ANY, Voices, fit_voices

METHODS: Mapping[str, type[Predictor]] = {
    "default": Default,
    "hirose": Hirose,
    "navas": Navas,
    "teixeira": Teixeira,
}
FEWEST_UTTERANCES, FEWEST_GROUPS = 3, 15
# In ln units: the mean F0 of one speaker's utterances in one style varies less than this.
_WIDEST_VOICE = 0.17
# In semitones: a fixed Fb is kept if the predictions then lie this near to the right height.
_LEVEL_TOLERANCE = 0.25
_DEFAULTS = TrainingSettings()


@dataclass(frozen=True, eq=False)
class Model:
    """A trained predictor with an Fb for each voice.

    `durations` holds a tree of phone durations for each style, if the method has them. `needs`
    names what all the training utterances had and the predictor relies on.
    """

    settings: TrainingSettings
    utterances: tuple[str, ...]
    needs: tuple[str, ...]
    alpha: float
    beta: float
    signed: bool
    voices: Voices
    predictor: Predictor
    durations: Mapping[str, Trees]

    def __post_init__(self) -> None:
        check_rule(self.settings.corpus.style, is_kept=True)
        check_rule(self.settings.corpus.speaker, is_kept=True)
        if not (ALPHAS[0] <= self.alpha <= ALPHAS[1] and BETAS[0] <= self.beta <= BETAS[1]):
            raise ValueError("alpha or beta is out of range")
        if self.durations and ANY not in self.durations:
            raise ValueError("the tree of durations for any style is missing")

    def commands(self, script: Script) -> Parameters:
        """Return the predicted parameters."""
        blank = Parameters(
            self.voices.of(script), alpha=self.alpha, beta=self.beta, signed=self.signed
        )
        return self.predictor.predict(script, blank)

    def trees(self) -> dict[str, Trees]:
        """Return all the trees, by what they predict."""
        durations = {in_style("phone duration", s): tree for s, tree in self.durations.items()}
        return self.predictor.trees() | durations


def train(
    examples: Sequence[Example], settings: TrainingSettings = _DEFAULTS
) -> tuple[Model, list[str]]:
    """Leave out the bad fits and learn from the rest. Return the model, and notes for the user."""
    good, left_out = enough_good(examples, settings, FEWEST_UTTERANCES)
    model = fit_model(METHODS[settings.method], good, settings)
    notes = [left_out, *corpus_notes(good), *method_notes(good, settings)]
    return model, notes + _base_notes(model, good)


def enough_good(
    examples: Sequence[Example], settings: TrainingSettings, fewest: int
) -> tuple[list[Example], str]:
    """Return the good fits and what was left out, or say how much more is needed."""
    good, left_out = screened(examples, settings.corpus)
    groups = sum(len(example.script.groups) for example in good)
    if len(good) < fewest or groups < FEWEST_GROUPS:
        reason = f" ({left_out})" if len(good) < len(examples) else ""
        raise FujieditError(
            f"too little data: at least {fewest} labelled, well-fitted utterances with"
            f" {FEWEST_GROUPS} accent groups in all are needed, and there"
            f" {'is' if len(good) == 1 else 'are'} {len(good)} with {groups}{reason}"
        )
    return good, left_out


def fit_model(
    method: type[Predictor],
    examples: Sequence[Example],
    settings: TrainingSettings,
    *,
    keep_fixed_base: bool = True,
) -> Model:
    """Learn from all the given examples. Everything in a model is computed here, from them alone.

    A voice's Fb is the one that leaves the predictions for its utterances without a mean error.
    Where each voice's fits share one Fb, that is kept if it does nearly as well.
    """
    examples = method.refitted(examples, settings) if settings.refit else examples
    predictor, scripts = method.fit(examples, settings), [example.script for example in examples]
    usual = usual_constants(examples)
    model = Model(
        settings,
        tuple(example.name for example in examples),
        _needs(predictor, scripts),
        usual.alpha,
        usual.beta,
        usual.signed,
        base_voices(examples),
        predictor,
        fit_durations(examples, settings) if method is Hirose else {},
    )
    if isinstance(predictor, Default):
        return replace(model, voices=predictor.voices(model.voices))
    bases = np.log([model.voices.of(script) for script in scripts])
    levels = bases - [e.errors_of(model.commands(e.script)).mean() for e in examples]
    voices = fit_voices(scripts, levels)
    shift = SEMITONES_PER_LN * abs(np.log([voices.of(script) for script in scripts]) - bases).max()
    is_kept = keep_fixed_base and has_fixed_base(examples) and shift <= _LEVEL_TOLERANCE
    return model if is_kept else replace(model, voices=voices)


def corpus_notes(examples: Sequence[Example]) -> list[str]:
    """Say what bears on any method: further tiers, tiers that only some have, and mixed voices."""
    counts = Counter(source for example in examples for source in example.script.sources)
    notes = [
        f"only {count} of {len(examples)} utterances {'has' if count == 1 else 'have'} {source}"
        for source, count in sorted(counts.items())
        if count < len(examples)
    ]
    if further := sorted({name for example in examples for name in example.script.further}):
        notes.append(f"further tiers that give features: {', '.join(further)}")
    means = np.array([example.target[1].mean() for example in examples])
    voices = fit_voices([example.script for example in examples], means)
    if np.std(means - np.log([voices.of(e.script) for e in examples])) > _WIDEST_VOICE:
        notes.append(
            "mean F0 varies widely between utterances; if there are several speakers or styles,"
            " say how to tell them apart, and each gets its own Fb"
        )
    return notes


def method_notes(examples: Sequence[Example], settings: TrainingSettings) -> list[str]:
    """Say which of a paper's features the corpus lacks, and whether its trees have room to grow."""
    name, present = settings.method, {s for example in examples for s in example.script.sources}
    if roles.SENTENCE_TYPE in present and name == "navas":
        present.add(TEXT)
    notes = [
        f"the corpus has no {source}, so {name} goes without: {features}"
        for source, features in METHODS[name].NEEDS.items()
        if source not in present
    ]
    parts = by_style(examples).values() if name == "hirose" else [examples]
    fewest = min(sum(len(example.script.groups) for example in part) for part in parts)
    if settings.refit and (kind := METHODS[name].KIND_OF_FIT):
        notes.append(f"{name} learns from fits with {kind}, and fits any others again")
    if name != "default" and fewest < 2 * settings.fewest_in_leaf:
        notes.append(
            f"{name} has trees with only {fewest} accent groups to learn from, and a split needs"
            f" {2 * settings.fewest_in_leaf}; add utterances, or lower the leaf size"
        )
    return notes


def _needs(predictor: Predictor, scripts: Sequence[Script]) -> tuple[str, ...]:
    asked = {column.feature for trees in predictor.trees().values() for column in trees.columns}
    unused = set(scripts[0].further) - further_tiers_in(asked, scripts[0])
    if any(feature.startswith(("gl", "dgl")) or "focus" in feature for feature in asked):
        unused.discard(roles.FOCUS)
    # These shape the units and the rules, whatever the trees ask.
    unused -= {roles.ACCENT_TYPE, roles.SENTENCE_TYPE}
    if not isinstance(predictor, Default):
        unused.add(roles.PHONES)
    return tuple(sorted(frozenset.intersection(*(script.sources for script in scripts)) - unused))


def _base_notes(model: Model, examples: Sequence[Example]) -> list[str]:
    """Say so if the model has not kept the Fb that the fits share."""
    if not has_fixed_base(examples) or model.voices == base_voices(examples):
        return []
    return [
        "the fixed Fb of the fits was not kept, as the predictions would lie at the wrong height"
    ]
