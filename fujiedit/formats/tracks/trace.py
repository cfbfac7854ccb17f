"""NAME.4.txt, the trace of Mixdorff's extractor, which holds its model contour."""

import numpy as np

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.rows import split_rows
from fujiedit.formats.tracks.frames import checked_track, column, is_numeric, numeric_rows

_COLUMNS = 10
_PARTS = {5: "the accent component", 6: "the phrase component", 9: "ln Fb"}


def _recognises(source: Source) -> bool:
    rows = numeric_rows(source.head_rows)
    if not is_numeric(rows) or any(not row.cell(_COLUMNS - 1) for row in rows):
        return False
    constant_base = len({row.cells[_COLUMNS - 1] for row in rows}) == 1
    logarithms = all(
        row.cells[2][:2] in ("3.", "4.", "5.", "6.", "3,", "4,", "5,", "6,") for row in rows
    )
    return constant_base and logarithms and not any(rows[0].cells[_COLUMNS:])


def _read(source: Source) -> Contents:
    rows = numeric_rows(split_rows(source.text_at_any_rate))
    ln_f0 = np.sum([column(source, rows, i, what) for i, what in _PARTS.items()], axis=0)
    if np.isnan(ln_f0).any():
        raise source.error("this row lacks a value", rows[np.isnan(ln_f0).argmax()].line)
    times = column(source, rows, 0, "the time")
    track = checked_track(source, times, np.exp(ln_f0.clip(-50, 50)), rows=rows)
    source.warn("this is an extractor's trace: its F0 is the model contour, not a measurement")
    return Contents(track=track, duration=track.end)


FORMAT = Format("extractor's trace", "track", (), _recognises, _read)
