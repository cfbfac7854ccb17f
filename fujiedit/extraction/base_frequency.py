"""One Fb for a set of files, by the rule of Hirose and colleagues."""

from collections.abc import Iterable

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.track import F0Track

_DEVIATIONS = 3.0


def hirose_base_frequency(tracks: Iterable[F0Track]) -> float:
    """Return the mean F0 of all voiced frames less three standard deviations, in Hz.

    Both are taken on ln F0, the model's own scale: in Hz the rule can give a negative Fb for
    lively speech. The tracks are visited once, so they may come from a generator.
    """
    moments = np.zeros(3)
    for track in tracks:
        moments += [np.sum(track.voiced_log_f0**power) for power in range(3)]
    if not moments[0]:
        raise FujieditError("there is no voiced frame to take Fb from")
    mean, mean_square = moments[1:] / moments[0]
    return round(float(np.exp(mean - _DEVIATIONS * np.sqrt(max(mean_square - mean**2, 0.0)))), 2)
