"""Cross-validation of the methods, always beside two baselines."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.errors import FujieditError, counted
from fujiedit.prediction.durations import predict_durations, spoken_phones
from fujiedit.prediction.examples import Example
from fujiedit.prediction.measures import F0MSE, PredictedExample, measures
from fujiedit.prediction.methods.baselines import Flat, MeanCommands
from fujiedit.prediction.methods.predictor import Predictor
from fujiedit.prediction.settings import METHOD_NAMES, EvaluationSettings, TrainingSettings
from fujiedit.prediction.training import (
    FEWEST_UTTERANCES,
    METHODS,
    corpus_notes,
    enough_good,
    fit_model,
    method_notes,
)

MEAN, FLAT = "mean commands", "flat contour"
FOLDS = EvaluationSettings.folds
_BASELINES: Mapping[str, type[Predictor]] = {MEAN: MeanCommands, FLAT: Flat}
_DEFAULTS = TrainingSettings()


@dataclass(frozen=True)
class Evaluation:
    """The measures of each method and baseline, and what to know when reading them."""

    columns: Mapping[str, Mapping[str, float]]
    notes: tuple[str, ...]

    @property
    def header(self) -> list[str]:
        return ["measure", *self.columns]

    @property
    def rows(self) -> list[list[str | float]]:
        """A row for each measure, rounded to what means something."""
        return [
            [name, *(_rounded(name, column[name]) for column in self.columns.values())]
            for name in self.columns[FLAT]
        ]


def evaluate(
    examples: Sequence[Example],
    settings: TrainingSettings = _DEFAULTS,
    *,
    methods: Sequence[str] = METHOD_NAMES,
    folds: int = FOLDS,
    closed: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Evaluation:
    """Predict every example by models that have not seen it, and measure the predictions.

    With `closed`, the models are instead trained on all examples and tested on the same.
    """
    good, left_out = enough_good(examples, settings, FEWEST_UTTERANCES + 1)
    parts = [(examples, examples)] if closed else split_in_folds(examples, folds)
    how = "tested on the training data" if closed else f"cross-validated in {len(parts)} folds"
    notes = [how, f"training {left_out}", *corpus_notes(good), *_cautions(parts)]
    names, columns = list(dict.fromkeys([*methods, *_BASELINES])), {}
    for number, name in enumerate(names):
        outcomes = []
        try:
            for done, (seen, unseen) in enumerate(parts):
                if progress:
                    progress((number + done / len(parts)) / len(names))
                outcomes += held_out(name, seen, unseen, set(good), settings)
        except FujieditError as error:
            if name in _BASELINES or len(methods) == 1:
                raise
            notes.append(str(error))
            continue
        columns[name] = measures(outcomes)
        notes += method_notes(good, replace(settings, method=name)) if name in METHODS else []
    flat = columns[FLAT][F0MSE]
    for name, column in columns.items():
        gain = 100 * (1 - column[F0MSE] / flat) if flat else math.nan
        columns[name] = {F0MSE: column[F0MSE], f"{F0MSE} below flat (%)": gain} | column
        if name in METHODS and column[F0MSE] > flat:
            notes.append(loses_to_flat(name, column[F0MSE], flat))
    return Evaluation(columns, tuple(notes))


def loses_to_flat(method: str, own: float, flat: float) -> str:
    """Say that a method's F0MSE is higher than that of a flat contour."""
    return f"{method} does worse than a flat contour ({F0MSE} {own:.4f} against {flat:.4f})"


def split_in_folds(
    examples: Sequence[Example], folds: int
) -> list[tuple[Sequence[Example], Sequence[Example]]]:
    """Return the training and the test examples of each fold. They are dealt out in turn."""
    keys = [example.split or index for index, example in enumerate(examples)]
    numbers = {key: number % max(folds, 1) for number, key in enumerate(dict.fromkeys(keys))}
    if (count := len(set(numbers.values()))) < 2:
        raise FujieditError("cross-validation needs at least 2 folds, but all would fall in one")
    dealt = [(numbers[key], example) for key, example in zip(keys, examples, strict=True)]
    return [
        ([e for own, e in dealt if own != fold], [e for own, e in dealt if own == fold])
        for fold in range(count)
    ]


def held_out(
    name: str,
    seen: Sequence[Example],
    unseen: Sequence[Example],
    good: set[Example],
    settings: TrainingSettings,
) -> list[PredictedExample]:
    """Train a method or a baseline on the good fits that are `seen`, and predict the `unseen`."""
    # A flat contour needs no fit, so it learns from the bad ones as well.
    usable = [example for example in seen if example in good or name == FLAT]
    if len(usable) < 2:
        raise FujieditError("too little data: a fold leaves fewer than 2 good fits to learn from")
    method = _BASELINES.get(name) or METHODS[name]
    settings = replace(settings, method=name) if name in METHODS else settings
    model = fit_model(method, usable, settings, keep_fixed_base=name not in _BASELINES)
    means = _mean_durations(usable) if name == MEAN else None
    outcomes = []
    for example in unseen:
        script, durations = example.script, None
        if model.durations:
            durations = predict_durations(model.durations, script)
        elif means:
            durations = np.array([means.get(p.text, means[""]) for p in spoken_phones(script)])
        placed = model.predictor.phrases_at(script, example.phrases.flag)
        outcomes.append(
            PredictedExample(example, example in good, model.commands(script), placed, durations)
        )
    return outcomes


def _mean_durations(examples: Sequence[Example]) -> dict[str, float]:
    """Return the mean duration of each phone, and under "" that of all."""
    durations = defaultdict(list)
    for phone in (phone for example in examples for phone in spoken_phones(example.script)):
        durations[phone.text].append(phone.duration)
        durations[""].append(phone.duration)
    return {text: float(np.mean(own)) for text, own in durations.items()}


def _cautions(parts: Sequence[tuple[Sequence[Example], Sequence[Example]]]) -> list[str]:
    repeated = unmeasured = 0
    for seen, unseen in parts:
        known = {e.script.wording for e in seen} - {""} if seen is not unseen else set()
        repeated += sum(example.script.wording in known for example in unseen)
        unmeasured += sum(example.track is None for example in unseen)
    cautions = {
        "repeated a sentence of the training data; split by text to test on new ones": repeated,
        "had no measured F0, so the fitted contour stands in for it": unmeasured,
    }
    return [f"{counted(count, 'utterance')} {what}" for what, count in cautions.items() if count]


def _rounded(name: str, value: float) -> float:
    return round(value, 1 if "%" in name else 4 if name.startswith(F0MSE) else 3)
