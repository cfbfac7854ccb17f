"""The learnt weights of the logistic regressions. `scripts/learn_weights.py` writes their file."""

import tomllib
from collections.abc import Mapping
from functools import cache

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.paths import resource_folder

Features = Mapping[str, Floats]


@cache
def shipped_weights() -> dict[str, dict[str, float]]:
    """Return the weights by regression and feature."""
    return tomllib.loads((resource_folder() / "weights.toml").read_text("utf-8"))


def log_odds(regression: str, features: Features) -> Floats:
    weights = shipped_weights()[regression]
    terms = np.array([weights.get(name, 0.0) for name in features]) @ list(features.values())
    return np.asarray(weights["constant"] + terms)


def probability(odds: Floats) -> Floats:
    return np.exp(-np.logaddexp(0, -odds))
