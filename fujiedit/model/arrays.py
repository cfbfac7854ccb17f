"""Array types and the small array operations that many modules share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Mask = NDArray[np.bool_]
Samples = NDArray[np.float32]

SEMITONES_PER_LN = float(12 / np.log(2))
# In Hz: where an axis in semitones has its zero.
SEMITONE_REFERENCE = 100.0


def frozen(values: ArrayLike) -> Floats:
    """Return the values as a read-only array, which snapshots can safely share."""
    if isinstance(values, np.ndarray) and values.dtype == np.float64 and not values.flags.writeable:
        return values
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def runs(mask: Mask) -> Integers:
    """Return a row (first index, index past the last) for each run of true values."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def nearest(ordered: Floats, values: ArrayLike) -> Integers:
    """Return for each value the index of the closest item of a rising, non-empty array."""
    return np.asarray(np.searchsorted((ordered[:-1] + ordered[1:]) / 2, np.asarray(values)))


def spread(starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """Lay index ranges end to end. Return for each index its range's number, and the index."""
    lengths = np.maximum(stops - starts, 0)
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + np.repeat(starts - lengths.cumsum() + lengths, lengths)


def percentiles(values: Floats, percents: tuple[float, ...]) -> list[float]:
    """Return what `np.percentile` does, at a fraction of its cost on a sentence."""
    places = np.multiply(percents, (len(values) - 1) / 100)
    return list(map(float, np.interp(places, np.arange(len(values)), np.sort(values))))
