"""Small feed-forward networks, trained by Levenberg-Marquardt with early stopping.

After Hagan and Menhaj (1994). scipy's own least squares cannot be stopped between steps by this
method, and refuses more weights than examples.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fujiedit.model.arrays import Floats, Mask

_KINDS = ("tanh", "logistic", "linear")
_MOST_STEPS = 100
# Training stops after this many steps without a better result on the held-back examples.
_PATIENCE = 6
_STARTS = 5
_DAMPINGS = (1e-9, 1e9)


@dataclass(frozen=True, eq=False)
class NodeLayer:
    """A column of `weights` for each node; the last row holds the biases."""

    kind: str
    weights: Floats


@dataclass(frozen=True, eq=False)
class NeuralNetwork:
    """Layers between standardised inputs and one output, which stays in the range that was seen."""

    input_means: Floats
    input_scales: Floats
    layers: tuple[NodeLayer, ...]
    output_mean: float
    output_scale: float
    lowest: float
    highest: float

    def __post_init__(self) -> None:
        width = len(self.input_means)
        fits = self.input_means.shape == self.input_scales.shape == (width,)
        for layer in self.layers:
            fits &= layer.kind in _KINDS and layer.weights.shape[:-1] == (width + 1,)
            width = layer.weights.shape[-1]
        if (
            not fits
            or width != 1
            or not 0 < len(self.layers) < 9
            or (self.input_scales < 1e-6).any()
        ):
            raise ValueError("the layers of a network do not fit together")

    def predict(self, inputs: Floats) -> Floats:
        output = _activations(self.layers, (inputs - self.input_means) / self.input_scales)[-1]
        return (self.output_mean + self.output_scale * output[:, 0]).clip(self.lowest, self.highest)


def fit_network(
    inputs: Floats, target: Floats, held_back: Mask, hidden: Sequence[tuple[int, str]]
) -> NeuralNetwork:
    """Train from a few seeded starts, and keep what does best on the examples `held_back`.

    `hidden` gives the number of nodes and their kind for each hidden layer.
    """
    means, scales = inputs.mean(axis=0), np.where(inputs.std(axis=0) > 1e-5, inputs.std(axis=0), 1)
    mean, scale = float(target.mean()), float(target.std())
    standard, wanted = (inputs - means) / scales, (target - mean) / (scale or 1.0)
    widths = [inputs.shape[1], *(nodes for nodes, _ in hidden), 1]
    kinds = [*(kind for _, kind in hidden), "linear"]
    random, results = np.random.default_rng(0), []
    for _ in range(_STARTS):
        layers = [
            NodeLayer(kind, random.normal(0, 0.5 / np.sqrt(before), (before + 1, after)))
            for kind, (before, after) in zip(kinds, pairwise(widths), strict=True)
        ]
        results.append(_trained(layers, standard, wanted, held_back))
    best = min(results, key=lambda result: result[0])[1]
    return NeuralNetwork(
        means, scales, tuple(best), mean, scale, float(target.min()), float(target.max())
    )


def _trained(
    layers: list[NodeLayer], inputs: Floats, target: Floats, held_back: Mask
) -> tuple[float, list[NodeLayer]]:
    from scipy.linalg import eigh

    def error(tried: Sequence[NodeLayer], rows: Mask) -> float:
        return float(np.mean((_activations(tried, inputs[rows])[-1][:, 0] - target[rows]) ** 2))

    used = ~held_back
    # Heavy damping at first makes the early steps small, and so the early stop a gentle one.
    damping, best, best_step = float(used.sum()), (error(layers, held_back), layers), 0
    for step in range(_MOST_STEPS):
        output, slopes = jacobian(layers, inputs[used])
        curvatures, directions = eigh(slopes.T @ slopes)
        pull, before = directions.T @ slopes.T @ (target[used] - output), error(layers, used)
        while True:
            moved = _moved(layers, directions @ (pull / (curvatures.clip(0) + damping)))
            if error(moved, used) < before:
                break
            damping *= 4
            if damping > _DAMPINGS[1]:
                return best
        layers, damping = moved, max(damping / 2, _DAMPINGS[0])
        if (checked := error(layers, held_back)) < best[0]:
            best, best_step = (checked, layers), step
        elif step - best_step >= _PATIENCE:
            break
    return best


def jacobian(layers: Sequence[NodeLayer], inputs: Floats) -> tuple[Floats, Floats]:
    """Return the output for each example, and its derivative by every weight."""
    activations = _activations(layers, inputs)
    slope, blocks = np.ones((len(inputs), 1)), []
    for layer, (before, after) in reversed(list(zip(layers, pairwise(activations), strict=True))):
        if layer.kind != "linear":
            slope = slope * (1 - after**2 if layer.kind == "tanh" else after * (1 - after))
        with_bias = np.column_stack([before, np.ones(len(inputs))])
        blocks.append((with_bias[:, :, None] * slope[:, None, :]).reshape(len(inputs), -1))
        slope = slope @ layer.weights[:-1].T
    return activations[-1][:, 0], np.hstack(blocks[::-1])


def _activations(layers: Sequence[NodeLayer], inputs: Floats) -> list[Floats]:
    found = [inputs]
    for layer in layers:
        total = found[-1] @ layer.weights[:-1] + layer.weights[-1]
        if layer.kind != "linear":
            total = np.tanh(total) if layer.kind == "tanh" else (1 + np.tanh(total / 2)) / 2
        found.append(total)
    return found


def _moved(layers: Sequence[NodeLayer], change: Floats) -> list[NodeLayer]:
    parts = np.split(change, np.cumsum([layer.weights.size for layer in layers])[:-1])
    return [
        replace(layer, weights=layer.weights + part.reshape(layer.weights.shape))
        for layer, part in zip(layers, parts, strict=True)
    ]
