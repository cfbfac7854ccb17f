"""Tables of time and F0, without headings, and the tables of F0 that we write."""

import numpy as np

from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.headed_table import HeadedTable
from fujiedit.formats.options import ASK
from fujiedit.formats.pac import frame_count, stated_duration
from fujiedit.formats.rows import is_number, split_rows, to_number
from fujiedit.formats.spreadsheet import csv_file_text
from fujiedit.formats.tracks.frames import (
    checked_track,
    column,
    in_seconds,
    is_numeric,
    numeric_rows,
)
from fujiedit.formats.tracks.scales import in_hertz
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import accent_component, contour, phrase_component
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.model.utterance import Utterance

Table = tuple[tuple[str, ...], list[tuple[float | None, ...]]]


def voiced_table(track: F0Track) -> Table:
    """Return the header and rows of time and F0 at the voiced frames."""
    rows = zip(track.voiced_times.tolist(), track.f0[track.voiced].tolist(), strict=True)
    return ("time", "f0"), list(rows)


def contour_times(parameters: Parameters, duration: float, start: float = 0.0) -> Floats:
    """Return a time every 10 ms from `start` to where the set's PAC file ends, else `duration`."""
    frames = np.arange(frame_count(start) - 1, frame_count(stated_duration(parameters) or duration))
    return np.round(FRAME_STEP * frames, 2)


def contour_table(parameters: Parameters, duration: float, start: float = 0.0) -> Table:
    """Return the header and rows of the model's F0 in Hz and its two components in ln units."""
    times = contour_times(parameters, duration, start)
    columns = [f(parameters, times) for f in (contour, phrase_component, accent_component)]
    rows = np.round(np.column_stack([times, *columns]), 6).tolist()
    return ("time", "f0", "phrase", "accent"), [tuple(row) for row in rows]


def _is_bare_table(source: Source) -> bool:
    return is_numeric(numeric_rows(source.head_rows)) and source.suffix != ".f0_ascii"


def _read(source: Source) -> Contents:
    rows = numeric_rows(split_rows(source.text_at_any_rate))
    width = max((len(row.cells) for row in rows), default=0)
    table = HeadedTable([str(number + 1) for number in range(width)], rows)
    times = column(source, rows, table.choose(source, "time_column", [0], "the time"), "the time")
    f0 = in_hertz(source, column(source, rows, _f0_column(source, table), "F0"))
    if width == 3 and (f0 > 0).all() and _looks_like_confidence(table.cells(2)):
        source.warn("if column 3 is a confidence, add the headings time, f0 and confidence")
    if len(times) > 1 and (np.diff(times) < 0).all():
        times, f0, rows = times[::-1], f0[::-1], rows[::-1]
    track = checked_track(source, in_seconds(source, times), f0, rows=rows)
    return Contents(track=track, duration=track.end, f0_is_assumed=not source.options.f0_column)


def _looks_like_confidence(cells: list[str]) -> bool:
    values = [to_number(cell) for cell in cells if is_number(cell)]
    return bool(values) and 0 <= min(values) < 0.5 < max(values) <= 1


def _f0_column(source: Source, table: HeadedTable) -> int:
    """Return the second column, or the third where the second is a voiced flag as in REAPER."""
    if (chosen := table.named(source.options.f0_column)) is not None:
        return chosen
    second = column(source, table.rows, 1, "F0")
    is_flag = np.isin(second, (0, 1)).all() and all(len(row.cells) > 2 for row in table.rows)
    usual = 2 if is_flag else 1
    for other in range(usual + 1, len(table.headings)):
        values = [to_number(cell) for cell in table.cells(other) if is_number(cell)]
        if any(values) and 50 <= np.median([value for value in values if value]) <= 600:
            if source.options.f0_column == ASK:
                return table.choose(source, "f0_column", range(usual, len(table.headings)), "F0")
            source.warn(f"F0 was taken from column {usual + 1}, but could be in {other + 1} too")
            break
    return usual


def _render_track(utterance: Utterance) -> tuple[str, list[str]]:
    assert utterance.track is not None
    track = utterance.track
    f0 = np.where(track.voiced, track.f0, np.nan)
    return csv_file_text(("time", "f0"), zip(track.times.tolist(), f0.tolist(), strict=True)), []


def _render_contour(utterance: Utterance) -> tuple[str, list[str]]:
    table = contour_table(utterance.parameters, utterance.duration, utterance.start)
    return csv_file_text(*table), []


FORMAT = Format(
    "table of time and F0",
    "track",
    # These come last among companions. Whichever format recognises such a file reads it.
    (".lf0", ".pit", ".samplef0"),
    _is_bare_table,
    _read,
    (
        Export("f0-csv", "F0 as CSV", ".csv", ("track",), _render_track),
        Export("contour-csv", "Model contour as CSV", ".csv", ("parameters",), _render_contour),
    ),
)
