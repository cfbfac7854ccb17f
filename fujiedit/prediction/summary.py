"""What a trained model is, and whether it is of any use on its own corpus."""

from collections.abc import Sequence

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.prediction.evaluation import FLAT, held_out, loses_to_flat, split_in_folds
from fujiedit.prediction.examples import Example, screened
from fujiedit.prediction.methods.baselines import Flat
from fujiedit.prediction.training import Model, fit_model
from fujiedit.prediction.voices import ANY

# Table 3 of Navas and colleagues has six.
_FEATURES_SHOWN = 6
_FOLDS = 3
# Of a larger corpus an even sample is predicted, since the default method is slow to predict.
_MOST_TESTED = 100


def describe_voices(model: Model) -> list[str]:
    """Return a line for each speaker, with the Fb of each style."""
    lines = []
    for speaker in model.voices.speakers or [ANY]:
        values = (f"{s} {model.voices.at(speaker, s):g} Hz" for s in model.voices.styles or [ANY])
        whose = f" of speaker {speaker}" if speaker else ""
        lines.append(f"Fb{whose}: {', '.join(value.strip() for value in values)}")
    return lines


def describe_trees(model: Model) -> list[str]:
    """Return a line for each tree that has a split, with its most important features."""
    lines = []
    for title, trees in model.trees().items():
        if ranked := list(trees.importances.items())[:_FEATURES_SHOWN]:
            listed = ", ".join(f"{name} ({value:.0f})" for name, value in ranked)
            lines.append(f"importances for {title}: {listed}")
    return lines


def model_warnings(model: Model, examples: Sequence[Example]) -> list[str]:
    """Warn if the model's contours lie further from the F0 of its corpus than a flat line does.

    A tree flatters itself on the utterances that it learnt from, so a published method that passes
    that test is cross-validated too. The default takes too long to train for that.
    """
    settings = model.settings
    good, _ = screened(examples, settings.corpus)
    tested = good[:: 1 + len(good) // _MOST_TESTED]
    flat = fit_model(Flat, good, settings, keep_fixed_base=False)
    own, level = (float(np.mean([_f0_mse(m, e) for e in tested])) for m in (model, flat))
    where = "the utterances that it learnt from"
    if own <= level and settings.method != "default":
        try:
            own, level = (_cross_validated(n, good, model) for n in (settings.method, FLAT))
        except FujieditError:
            # The corpus is too small to spare a fold.
            return []
        where = "utterances of its corpus that were held back"
    if own <= level:
        return []
    advice = "add utterances" if settings.method == "default" else "try the method default"
    return [f"{loses_to_flat(settings.method, own, level)} on {where}; {advice}"]


def _f0_mse(model: Model, example: Example) -> float:
    return float(np.mean(example.errors_of(model.commands(example.script)) ** 2))


def _cross_validated(name: str, good: Sequence[Example], model: Model) -> float:
    outcomes = [
        outcome
        for seen, unseen in split_in_folds(good, _FOLDS)
        for outcome in held_out(name, seen, unseen, set(good), model.settings)
    ]
    return float(np.mean([outcome.f0_mse for outcome in outcomes]))
