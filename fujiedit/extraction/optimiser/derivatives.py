"""The responses of `model.contour` with their derivatives, as tables over commands and times."""

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Convention


def phrase_shapes(lags: Floats, alpha: Floats | float) -> tuple[Floats, Floats]:
    """Return Gp at these times since T0, and its derivative by T0."""
    scaled = alpha * np.maximum(lags, 0.0)
    decay = alpha * np.exp(-scaled)
    return scaled * decay, (scaled - 1.0) * decay * (alpha * (lags > 0))


def accent_shapes(
    lags: Floats, beta: Floats | float, gamma: float, convention: Convention
) -> tuple[Floats, Floats]:
    """Return the response to a unit pedestal, and its derivatives by T1 and by T2.

    The first axis of `lags`, and of the derivatives, has two items: for T1 and for T2.
    """
    scaled = beta * np.maximum(lags, 0.0)
    decay = np.exp(-scaled)
    slopes = scaled * decay
    remainders = decay + slopes
    slopes *= beta
    slopes[0] *= -1.0
    if convention == "pulse":
        response = remainders[1] - remainders[0]
        return np.minimum(response, gamma), slopes * (response < gamma)
    steps = np.minimum(1.0 - remainders, gamma)
    return steps[0] - steps[1], slopes * (steps < gamma)
