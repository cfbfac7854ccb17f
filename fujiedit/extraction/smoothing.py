"""From measured F0 to a smooth contour without gaps, after Fujisaki and Narusawa (2001).

Tracks have a frame every 10 ms, and contours are ln F0 on those frames.
"""

from dataclasses import dataclass

import numpy as np

from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Integers, Mask, runs
from fujiedit.model.settings import setting
from fujiedit.model.track import FRAME_STEP, F0Track


@dataclass(frozen=True)
class CleaningSettings:
    """Which frames are left out. The authors' thresholds are not known, so these are ours."""

    median_window: float = setting(
        0.2,
        "Median window",
        "How much voiced F0 a frame is held against",
        unit="s",
        limits=(0.03, 2),
    )
    gross_error: float = setting(
        7.0, "Gross error", "Drop frames this far from the median", unit="st", limits=(0.5, 24)
    )
    steepest_edge: float = setting(
        80.0, "Steepest edge", "Drop steeper frames beside a gap", unit="st/s", limits=(5, 1000)
    )
    edge_duration: float = setting(
        0.03, "Edge", "How far from a gap a consonant disturbs F0", unit="s", limits=(0, 0.1)
    )


def stretches(voiced: Mask, pause: float) -> Integers:
    """Return a row (first frame, frame past the last) per stretch of speech between pauses.

    A pause is an unvoiced gap of over `pause` seconds.
    """
    spans = runs(voiced)
    parted = (spans[1:, 0] - spans[:-1, 1]) * FRAME_STEP > pause + 1e-9
    return np.column_stack([spans[np.r_[True, parted], 0], spans[np.r_[parted, True], 1]])


def reliable_frames(track: F0Track, options: CleaningSettings) -> Mask:
    """Return the voiced frames less gross errors and the steep frames beside consonants."""
    from scipy.ndimage import median_filter

    size = round(options.median_window / FRAME_STEP) | 1
    errors = track.voiced_log_f0 - median_filter(track.voiced_log_f0, size, mode="nearest")
    kept = track.voiced.copy()
    kept[track.voiced] = abs(errors) * SEMITONES_PER_LN <= options.gross_error
    log_f0 = np.log(np.where(kept, track.f0, 1.0))
    # Item i says whether the step from frame i - 1 to frame i is steep.
    slopes = np.diff(log_f0, prepend=0.0, append=0.0) * SEMITONES_PER_LN / FRAME_STEP
    steep = abs(slopes) > options.steepest_edge
    for _ in range(round(options.edge_duration / FRAME_STEP)):
        padded = np.pad(kept, 1)
        kept &= ~((~padded[:-2] & steep[1:]) | (~padded[2:] & steep[:-1]))
    return kept if kept.sum() > 1 else track.voiced


def bridged(track: F0Track, kept: Mask, *, pause: float) -> Floats:
    """Bridge gaps between kept frames with cubics, and pauses with straight lines."""
    from scipy.interpolate import PchipInterpolator

    times, values = track.times[kept], np.log(track.f0[kept])
    contour = np.interp(track.times, times, values)
    # These cubics never swing beyond the frames that they join.
    cubic = PchipInterpolator(times, values)(track.times)
    for first, stop in stretches(kept, pause):
        contour[first:stop] = cubic[first:stop]
    return contour


def piecewise_cubic(contour: Floats, kept: Mask, *, piece: float, pause: float) -> Floats:
    """Fit cubics of about `piece` seconds that join without a kink. Pauses stay straight."""
    from scipy.interpolate import make_lsq_spline

    smooth = np.full(len(contour), np.nan)
    for first, stop in stretches(kept, pause):
        frames, values = np.arange(stop - first, dtype=np.float64), contour[first:stop]
        if len(frames) < 5:
            smooth[first:stop] = values.mean()
            continue
        pieces = max(1, round(frames[-1] * FRAME_STEP / piece))
        # Doubled knots leave the curvature free to jump, as it does where a command begins.
        knots = np.pad(np.repeat(np.linspace(0, frames[-1], pieces + 1), 2), 2, mode="edge")
        smooth[first:stop] = make_lsq_spline(frames, values, knots)(frames)
    known = np.flatnonzero(~np.isnan(smooth))
    return np.interp(np.arange(len(smooth)), known, smooth[known])


def low_pass(contour: Floats, frequency: float) -> Floats:
    """Return what changes more slowly than `frequency` Hz, without any delay.

    The gain is that of a second-order Butterworth filter run forwards and backwards. The cosine
    transform mirrors the contour at both ends, so that they do not ring.
    """
    from scipy.fft import dct, idct

    frequencies = np.arange(len(contour)) / (2 * len(contour) * FRAME_STEP)
    return idct(dct(contour) / (1 + (frequencies / frequency) ** 4))
