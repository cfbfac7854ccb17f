"""What the readers of F0 share: numbers from cells, and the checks that make them a track."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.errors import AmbiguousFileError
from fujiedit.formats import limits
from fujiedit.formats.format import Source
from fujiedit.formats.rows import Row, is_missing, is_number, without_titles
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.track import F0Track

# No voice is as low as this, but the logarithm of F0, or F0 in Bark or ERB, is.
_LOWEST_MEDIAN = 25.0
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


def frame_times(source: Source, frames: int, usual_step: float | None = None) -> Floats:
    """Return the times of frames that have none, or ask for their step if the format has none."""
    step = source.options.frame_step or usual_step or _step_that_fits(source, frames)
    if step is None:
        choices = [(step, f"lasts {frames * step:.2f} s") for step in _USUAL_STEPS[:3]]
        cause = "a bare column of F0 values does not give its frame step"
        raise AmbiguousFileError(source.path, cause, "frame_step", choices)
    return np.round(np.arange(frames) * step, 9)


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
    """Return the track, or say which of the `rows` is wrong. F0 of 0, less or NaN is unvoiced."""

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
    voiced = f0 > 0
    if not voiced.any():
        raise source.error("no frame is voiced")
    if (median := np.median(f0[voiced])) < _LOWEST_MEDIAN:
        raise source.error(f"F0 should be in Hz, but the values are around {median:.3g}")
    track = F0Track.from_frames(
        times,
        f0,
        energy=None if energy is None else np.nan_to_num(energy, posinf=0, neginf=0),
        voicing=None if voicing is None else np.nan_to_num(voicing).clip(0, 1),
    )
    return replace(track, source=source.path.name)


def _is_mostly_numbers(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    numbers = sum(is_number(cell) or is_missing(cell) for cell in filled)
    # "Speaker 1" and "1 Monday" are titles.
    return 2 * numbers > len(filled)
