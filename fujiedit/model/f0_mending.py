"""What mending F0 needs to know of a track: where it lacks frames, and which points are stray."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from fujiedit.model.arrays import Floats, runs
from fujiedit.model.track import F0Track

# In ln F0: a change from one point to the next that no voice makes, about 3.5 semitones.
_LEAP = 0.2
# So few points between two leaps are stray, unless most of the track is like that.
_MOST_STRAYS = 4
_LEAST_SHARE_KEPT = 0.7
# In seconds: no voiceless consonant stays as loud as a vowel for so long.
_LONGEST_CONSONANT = 0.25
_STRETCHES_NAMED = 3


def with_frames_between(track: F0Track, start: float, end: float) -> F0Track:
    """Add unvoiced frames where a stretch has none, as between the points of a PitchTier."""
    step, inside = track.step, track.times[(track.times > start) & (track.times < end)]
    before, after = track.times[track.times <= start][-1:], track.times[track.times >= end][:1]
    edges = [*(before if len(before) else [start - step]), *inside]
    edges += list(after) if len(after) else [end + step]
    gaps = [
        np.arange(a + step, b - step / 2, step) for a, b in pairwise(edges) if b - a > 1.5 * step
    ]
    new = np.concatenate([np.empty(0), *gaps]).round(6)
    new = new[(new >= start - 1e-6) & (new <= end + 1e-6)]
    if not len(new):
        return track
    places = track.times.searchsorted(new)
    energy = np.interp(new, track.times, track.energy) if len(track.times) else 1.0
    return replace(
        track,
        times=np.insert(track.times, places, new),
        measured=np.insert(track.measured, places, 0),
        energy=np.insert(track.energy, places, energy),
        voicing=np.insert(track.voicing, places, 0),
        corrections=np.insert(track.corrections, places, np.nan),
    )


def mended_times(old: F0Track, new: F0Track) -> Floats:
    """Return the times at which F0 was corrected. A new measurement has none."""
    if new.shares_measurement(old):
        return new.times[old.f0 != new.f0]
    # Voicing a gap in a PitchTier adds frames, and any other difference is a new measurement.
    is_old = np.isin(new.times, old.times)
    if not np.array_equal(old.measured, new.measured[is_old]) or new.measured[~is_old].any():
        return np.empty(0)
    is_changed = new.voiced.copy()
    is_changed[is_old] = old.f0 != new.f0[is_old]
    return new.times[is_changed]


def bridge(track: F0Track, times: Floats) -> Floats:
    """Return F0 on a straight line in log F0 between the voiced points on either side."""
    return np.exp(np.interp(times, track.voiced_times, track.voiced_log_f0)).round(2)


def range_without_strays(track: F0Track) -> tuple[float, float]:
    """Return the lowest and highest ln F0, without the few points that leap far from the rest."""
    values = track.voiced_log_f0
    edges = np.concatenate([[0], np.flatnonzero(abs(np.diff(values)) > _LEAP) + 1, [len(values)]])
    kept = values[np.repeat(np.diff(edges) > _MOST_STRAYS, np.diff(edges))]
    if len(kept) >= _LEAST_SHARE_KEPT * len(values):
        values = values[(values >= kept.min() - _LEAP / 2) & (values <= kept.max() + _LEAP / 2)]
    return float(values.min()), float(values.max())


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
