"""One Fb for a set of utterances, and what to say if it does not suit one of them."""

from collections.abc import Iterable, Sequence

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.track import F0Track

_DEVIATIONS = 3.0
# As a ratio. An estimate this far under the others is nearer to half their F0 than to theirs.
_HALF_OCTAVE = 2**0.5
# Creak and microprosody take a few frames a little under any Fb.
_SHARE_UNDER, _SEMITONE = 0.15, 2 ** (1 / 12)


def common_base_frequency(estimates: Sequence[float], *, signed: bool) -> float:
    """Return one Fb in Hz from those of a speaker's utterances: the lowest, as Fb is a floor.

    An estimate half an octave under the lower quartile is passed over, as it comes from creak or
    an octave error. Tone commands go down from Fb as well as up, so there it is the median.
    """
    if not estimates:
        raise FujieditError("there is no voiced frame to take Fb from")
    least = np.percentile(estimates, 25, method="lower") / _HALF_OCTAVE
    base = np.median(estimates) if signed else min(each for each in estimates if each > least)
    return round(float(base), 1)


def unsuitable_base(base: float, track: F0Track, *, signed: bool) -> str:
    """Say so if an Fb that was not fitted to a track lies above its speech, or far below."""
    under = float(np.mean(track.voiced_f0 < base / _SEMITONE))
    if under > _SHARE_UNDER and not signed:
        return (
            f"{under:.0%} of the F0 lies under the Fb of {base:g} Hz, where no command can reach;"
            " correct the F0, or lower Fb"
        )
    if np.mean(track.voiced_f0 < 2 * base) < _SHARE_UNDER / 3:
        return (
            f"the Fb of {base:g} Hz lies an octave or more under the speech, which inflates Ap;"
            " is it shared between speakers or styles?"
        )
    return ""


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
