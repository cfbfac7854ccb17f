"""What the readers of F0 share: numbers from cells, and the checks that make them a track."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.errors import AmbiguousFileError
from fujiedit.formats import limits
from fujiedit.formats.format import Source
from fujiedit.formats.rows import Row, is_missing, is_number, without_titles
from fujiedit.formats.time_units import MILLISECONDS, chosen_unit, given_unit
from fujiedit.formats.tracks.scales import LOWEST_MEDIAN
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.origins import TrackOrigin
from fujiedit.model.track import F0_LIMITS, FRAME_STEP, F0Track

_USUAL_STEPS = (0.01, 0.005, 0.001, 0.002, 0.0125, 0.02)


def numeric_rows(rows: Sequence[Row]) -> list[Row]:
    """Return a table's rows without its titles and comments."""
    return without_titles(rows, _is_mostly_numbers)


def is_numeric(rows: Sequence[Row]) -> bool:
    """Say whether there are rows, and nearly all hold nothing but numbers and gaps."""
    clean = sum(all(is_number(cell) or is_missing(cell) for cell in row.cells) for row in rows)
    return clean > 0.7 * len(rows)


def column(source: Source, rows: Sequence[Row], index: int, what: str) -> Floats:
    """Return a column's numbers, with NaN where a value is missing."""
    cells = [row.cell(index) for row in rows]
    try:
        values = np.array([float(cell) for cell in cells])
        if not np.isinf(values).any():
            return values
    except ValueError:
        pass
    return np.array(
        [
            np.nan if is_missing(cell) else source.number(cell, what, row.line)
            for cell, row in zip(cells, rows, strict=True)
        ]
    )


def frame_times(
    source: Source, frames: int, usual_step: float | None = None, *, numbers: Floats | None = None
) -> Floats:
    """Return the times of frames that have none, or ask for their step if the format has none.

    The frames count from 0, unless `numbers` gives each its own.
    """
    step = source.options.frame_step or usual_step or _step_that_fits(source, frames)
    if step is None:
        choices = [(step, f"lasts {frames * step:.2f} s") for step in _USUAL_STEPS[:3]]
        cause = "a bare column of F0 values does not give its frame step"
        raise AmbiguousFileError(source.path, cause, "frame_step", choices)
    return np.round((np.arange(frames) if numbers is None else numbers) * step, 9)


def in_seconds(source: Source, times: Floats, stated: float | None = None) -> Floats:
    """Return times in seconds, by the unit that the file states or the user gives."""
    steps = abs(np.diff(times))
    unit = stated or given_unit(source, times.tolist())
    # A stylised contour can have its points a second apart, but has only a few.
    if unit is None and len(steps) and np.median(steps) >= (1 if len(steps) >= 10 else 5):
        units = {"milliseconds": MILLISECONDS, "10 ms frames": FRAME_STEP, "seconds": 1.0}
        unit = chosen_unit(source, np.nanmax(times), units)
    return times if unit in (None, 1) else np.round(times * (unit or 1), 9)


def hertz_or_ln(values: Floats) -> Floats | None:
    """Return F0 in Hz if the numbers could be F0 or ln F0, with 0 where unvoiced."""
    # HTS and SPTK write -1e10 for the logarithm of 0.
    unvoiced = np.isin(values, (0, -1, -1e10, -np.inf)) | np.isnan(values)
    voiced, (lowest, highest) = values[~unvoiced], F0_LIMITS
    # Smoothing and interpolation leave a few frames out of range.
    if not len(voiced) or np.mean((voiced >= lowest) & (voiced <= highest)) >= 0.95:
        return np.where(unvoiced, 0.0, values)
    if ((voiced >= np.log(lowest)) & (voiced <= np.log(highest))).all():
        return np.exp(np.where(unvoiced, -np.inf, values))
    return None


def _step_that_fits(source: Source, frames: int) -> float | None:
    """Return the only usual step with which the frames last as long as the recording."""
    duration = source.recording_duration
    fitting = [step for step in _USUAL_STEPS if abs(frames * step - duration) <= 2.5 * step]
    if not duration or len(fitting) != 1:
        return None
    source.warn(f"a frame step of {fitting[0] * 1000:g} ms was taken, as that fits the recording")
    return fitting[0]


def checked_track(
    source: Source,
    times: Floats,
    f0: Floats,
    *,
    rows: Sequence[Row] = (),
    energy: Floats | None = None,
    voicing: Floats | None = None,
) -> F0Track:
    """Return the track, or say which of the `rows` is wrong. F0 below 1 Hz, or NaN, is unvoiced."""

    def refuse(wrong: Mask, values: Floats, cause: str) -> None:
        if wrong.any():
            first = int(wrong.argmax())
            line = rows[first].line if rows else None
            raise source.error(cause.format(f"{values[first]:g}"), line)

    if not len(times):
        raise source.error("there are no F0 values")
    refuse(np.isnan(times), times, "the time is missing")
    too_late = f"the time {{}} s is beyond the limit of {limits.LONGEST_HOURS} hours"
    refuse(abs(times) > limits.LONGEST_TIME, times, too_late)
    refuse(np.diff(times, prepend=-np.inf) <= 0, times, "the time {} is not after the one before")
    refuse(f0 > limits.HIGHEST_F0, f0, "{} Hz is too high for F0")
    voiced = f0 >= 1
    if not voiced.any():
        raise source.error("no frame is voiced")
    if (median := np.median(f0[voiced])) < LOWEST_MEDIAN:
        raise source.error(f"F0 should be in Hz, but the values are around {median:.3g}")
    track = F0Track.from_frames(
        times,
        np.where(voiced, f0, 0.0),
        energy=None if energy is None else np.nan_to_num(energy, posinf=0, neginf=0),
        voicing=None if voicing is None else np.nan_to_num(voicing).clip(0, 1),
    )
    return replace(track, origin=TrackOrigin(source.path.name))


def _is_mostly_numbers(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    numbers = sum(is_number(cell) or is_missing(cell) for cell in filled)
    # "Speaker 1" and "1 Monday" are titles.
    return 2 * numbers > len(filled)
