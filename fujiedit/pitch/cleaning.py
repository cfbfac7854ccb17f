"""Preparing sound for measurement: taking hum out, putting a lost fundamental back, and filtering.

Only the tracker hears the result. The recording stays as it is.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.track import FRAME_STEP
from fujiedit.pitch.fundamental import lacks_fundamental, with_fundamental
from fujiedit.pitch.hum import Hum, find_hums, without_hums
from fujiedit.pitch.low_band import LowBand

# In seconds: the same as for a frame's energy.
_POWER_WINDOW = 0.03


@dataclass(frozen=True, eq=False)
class CleanSound:
    """The sound and its hums, and for every 10 ms their level and the power that went with them.

    `restored` says where the fundamental was missing.
    """

    band: LowBand
    hums: list[Hum]
    hum_level: Floats
    lost_power: Floats
    restored: Mask


def clean(
    pieces: list[tuple[LowBand, list[Hum]]],
    spans: Iterable[tuple[int, int]],
    seconds: int,
    limits: tuple[float, float],
) -> CleanSound:
    """Join overlapping pieces, given with their hums, each for its span of whole seconds.

    The spans last `seconds` in all, and `limits` is the range of F0. The list is used up.
    """
    hums = [hum for _, own in pieces for hum in own]
    rate, origin = pieces[0][0].rate, pieces[0][0].start
    samples = np.zeros(seconds * rate, np.float32)
    powers, restored = [], []
    for start, end in spans:
        # Letting go of each piece keeps an hour's sound from being in memory twice.
        raw, own = pieces.pop(0)
        # In a long pause nobody speaks over the hum, but it is known from the other pieces.
        piece = without_hums(raw, own or (find_hums(raw, hums) if hums else []))
        times = start + FRAME_STEP * np.arange(round((end - start) / FRAME_STEP))
        powers.append(np.zeros((2, len(times))))
        if piece is not raw:
            hum = raw.with_samples(raw.samples - piece.samples)
            powers[-1][:] = _power(hum, times), _power(raw, times) - _power(piece, times)
        restored.append(lacks_fundamental(piece, times))
        if restored[-1].any():
            piece = with_fundamental(piece, np.interp(piece.times, times, restored[-1]))
        filtered = piece.filtered(*limits).samples
        kept = filtered[(start - piece.start) * rate : (end - piece.start) * rate]
        samples[(start - origin) * rate :][: len(kept)] = kept
    band = LowBand(samples, rate, origin)
    hum_power, lost_power = np.concatenate(powers, axis=1)
    return CleanSound(band, hums, np.sqrt(hum_power), lost_power, np.concatenate(restored))


def _power(band: LowBand, times: Floats) -> Floats:
    frames = band.around(times, round(_POWER_WINDOW / 2 * band.rate))
    return np.asarray(np.mean(frames**2, axis=1))
