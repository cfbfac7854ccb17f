"""Speech that the F0 measurement missed. No error of a fit shows it, as there is nothing to fit."""

import numpy as np

from fujiedit.model.arrays import runs
from fujiedit.model.track import F0Track

# In seconds: no voiceless consonant stays as loud as a vowel for so long.
_LONGEST_CONSONANT = 0.25
_STRETCHES_NAMED = 3


def missed_speech(track: F0Track) -> list[tuple[float, float]]:
    """Return the first and last time of each loud stretch without F0 that nobody has corrected."""
    if track.settings is None:
        return []
    stretches = _loud_without_f0(track) if track.missed is None else track.missed
    frames = (track.times.searchsorted([start - 1e-6, end + 1e-6]) for start, end in stretches)
    return [
        stretch
        for stretch, (first, stop) in zip(stretches, frames, strict=True)
        if 2 * track.corrected[first:stop].sum() < stop - first
    ]


def describe_missed(stretches: list[tuple[float, float]]) -> str:
    """Return a phrase such as "speech without F0 at 1.20-1.45 s"."""
    places = ", ".join(f"{start:.2f}-{end:.2f} s" for start, end in stretches[:_STRETCHES_NAMED])
    more = len(stretches) - _STRETCHES_NAMED
    return f"speech without F0 at {places}" + (f" and {more} more" if more > 0 else "")


def _loud_without_f0(track: F0Track) -> tuple[tuple[float, float], ...]:
    """Projects of format 1 do not record what was periodic, so they are judged by energy alone."""
    has_f0 = track.measured > 0
    if not has_f0.any():
        return ()
    loud = ~has_f0 & (track.energy > np.median(track.energy[has_f0]) / 2)
    spans = (
        (float(track.times[first]), float(track.times[stop - 1])) for first, stop in runs(loud)
    )
    return tuple((start, end) for start, end in spans if end - start >= _LONGEST_CONSONANT)
