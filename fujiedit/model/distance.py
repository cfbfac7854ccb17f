"""How far apart two model contours lie."""

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour


def f0_mse(first: Parameters, second: Parameters, voiced_times: Floats) -> float:
    """Return F0MSE, the mean square difference in ln F0 over the voiced frames; NaN without any.

    This is equation 2 of Hirose and colleagues, who average it over sentences.
    """
    if not len(voiced_times):
        return float("nan")
    differences = log_contour(first, voiced_times) - log_contour(second, voiced_times)
    return float(np.mean(differences**2))
