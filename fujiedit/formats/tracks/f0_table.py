"""Tables of time and F0, as Praat, R, trackers and spreadsheets write them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.pac import frame_count, stated_duration
from fujiedit.formats.rows import Row, find_header, is_number, split_rows
from fujiedit.formats.spreadsheet import csv_file_text
from fujiedit.formats.time_units import MILLISECONDS, UNIT_HEADING, chosen_unit, heading_unit
from fujiedit.formats.tracks.frames import checked_track, column, is_numeric, numeric_rows
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import accent_component, contour, phrase_component
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.model.utterance import Utterance

Table = tuple[tuple[str, ...], list[tuple[float | None, ...]]]

_HEADINGS = {
    "time": rf"(t|times?|timestamp|frame ?time|zeit|ti?emp[so]){UNIT_HEADING}|secs?|seconds",
    "f0": r"(f0|fo|pitch|frequency|freq|hz)( ?(in )?hz| values?)?",
}


def voiced_table(track: F0Track) -> Table:
    """Return the header and rows of time and F0 at the voiced frames."""
    rows = zip(track.voiced_times.tolist(), track.f0[track.voiced].tolist(), strict=True)
    return ("time", "f0"), list(rows)


def contour_times(parameters: Parameters, duration: float) -> Floats:
    """Return a time every 10 ms from 0, for as long as the set's PAC file says, else `duration`."""
    return np.round(FRAME_STEP * np.arange(frame_count(stated_duration(parameters) or duration)), 2)


def contour_table(parameters: Parameters, duration: float) -> Table:
    """Return the header and rows of the model's F0 in Hz and its two components in ln units."""
    times = contour_times(parameters, duration)
    columns = [f(parameters, times) for f in (contour, phrase_component, accent_component)]
    rows = np.round(np.column_stack([times, *columns]), 6).tolist()
    return ("time", "f0", "phrase", "accent"), [tuple(row) for row in rows]


def _has_header(source: Source) -> bool:
    return find_header(source.head_rows, _HEADINGS, _HEADINGS) is not None


def _is_bare_table(source: Source) -> bool:
    return is_numeric(numeric_rows(source.head_rows)) and source.suffix != ".f0_ascii"


def _read(source: Source) -> Contents:
    rows = split_rows(source.text_at_any_rate)
    unit = None
    if header := find_header(rows, _HEADINGS, _HEADINGS):
        index, columns = header
        unit = heading_unit(rows[index].headings[columns["time"]])
        time_column, f0_column = columns["time"], columns["f0"]
        rows = [r for r in rows[index + 1 :] if not r.is_comment and r.cells != rows[index].cells]
        if rows and not any(map(is_number, rows[0].cells)):
            # A row of units under the names.
            unit = unit or heading_unit(" " + rows.pop(0).cell(time_column))
    else:
        rows = numeric_rows(rows)
        time_column, f0_column = 0, _f0_column(source, rows)
    times = column(source, rows, time_column, "the time")
    f0 = column(source, rows, f0_column, "F0")
    if len(times) > 1 and (np.diff(times) < 0).all():
        times, f0, rows = times[::-1], f0[::-1], rows[::-1]
    unit = unit or _unit(source, times)
    track = checked_track(source, times if unit == 1 else np.round(times * unit, 9), f0, rows=rows)
    return Contents(track=track, duration=track.end, f0_is_assumed=not header)


def _f0_column(source: Source, rows: Sequence[Row]) -> int:
    """Return the second column, or the third where the second is a voiced flag as in REAPER."""
    second = column(source, rows, 1, "F0")
    is_flag = np.isin(second, (0, 1)).all() and all(len(row.cells) > 2 for row in rows)
    return 2 if is_flag else 1


def _unit(source: Source, times: Floats) -> float:
    steps = np.diff(times)
    # A stylised contour can have its points a second apart, but has only a few.
    if len(steps) < 10 or not np.median(steps) >= 1:
        return 1.0
    units = {"milliseconds": MILLISECONDS, "10 ms frames": FRAME_STEP, "seconds": 1.0}
    return chosen_unit(source, times[-1], units)


def _render_track(utterance: Utterance) -> tuple[str, list[str]]:
    assert utterance.track is not None
    track = utterance.track
    f0 = np.where(track.voiced, track.f0, np.nan)
    return csv_file_text(("time", "f0"), zip(track.times.tolist(), f0.tolist(), strict=True)), []


def _render_contour(utterance: Utterance) -> tuple[str, list[str]]:
    return csv_file_text(*contour_table(utterance.parameters, utterance.duration)), []


FORMAT = Format(
    "table of time and F0",
    "track",
    (),
    _has_header,
    _read,
    (
        Export("f0-csv", "F0 as CSV", ".csv", ("track",), _render_track),
        Export("contour-csv", "Model contour as CSV", ".csv", ("parameters",), _render_contour),
    ),
)
WITHOUT_HEADER = replace(FORMAT, recognises=_is_bare_table, exports=())
