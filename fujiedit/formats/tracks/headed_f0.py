"""Tables of frames, read by their headings: those of Praat's listings, CREPE, openSMILE,
VoiceSauce, ProsodyPro, R and spreadsheets.
"""

from dataclasses import replace

import numpy as np

from fujiedit.errors import counted
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.headed_table import FILE_HEADING, SPEAKER_HEADING, HeadedTable, find_table
from fujiedit.formats.rows import CLOCK, Row, is_missing, is_time, split_rows, to_number, to_seconds
from fujiedit.formats.time_units import heading_unit, time_in
from fujiedit.formats.tracks import headings
from fujiedit.formats.tracks.frames import checked_track, column, frame_times, in_seconds
from fujiedit.formats.tracks.scales import in_hertz, stated_unit
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.track import LONGEST_STEP

_SPEAKER = f"{SPEAKER_HEADING}|channel"
_FLAGS = {"true": 1.0, "yes": 1.0, "v": 1.0, "false": 0.0, "no": 0.0, "u": 0.0, "uv": 0.0}
_LEAST_CONFIDENCE = 0.5
# Periodicity is on another scale. This is the threshold that torchcrepe's manual suggests.
_LEAST_PERIODICITY = 0.21
# Of their several columns, VoiceSauce works from STRAIGHT's F0, and openSMILE from the final one.
_TOOLS_USUAL_F0 = r"str ?f0|f0final( sma\w*)?"


def _f0_columns(source: Source, table: HeadedTable) -> list[int]:
    chosen = table.named(source.options.f0_column)
    is_of_frames = _time_columns(source, table) or not (source.options.f0_column or "").isdigit()
    return headings.f0_columns(table) or ([chosen] if chosen is not None and is_of_frames else [])


def _time_columns(source: Source, table: HeadedTable) -> list[int]:
    chosen = table.named(source.options.time_column)
    return table.columns(headings.TIME) or ([] if chosen is None else [chosen])


def _find(source: Source, rows: list[Row]) -> HeadedTable | None:
    def has_times(table: HeadedTable) -> bool:
        times = _time_columns(source, table)
        is_data = any(is_time(cell) for time in times for cell in table.cells(time))
        return bool(
            times
            and (is_data or (not table.rows and rows[0].separator != " "))
            and _f0_columns(source, table)
        )

    def has_f0_alone(table: HeadedTable) -> bool:
        if not _is_over_numbers(table) or not (columns := _f0_columns(source, table)):
            return False
        if _is_of_other_things(table, columns):
            return False
        has_flag = len(table.headings) > 2 and table.columns(headings.VOICED) == [1]
        is_f0_ascii = (columns == [0] and has_flag) or source.suffix == ".f0_ascii"
        # A title such as "F0 values" may stand above times.
        return not (is_f0_ascii or _rises_from_zero(table, columns[0]))

    return find_table(rows, has_times) or find_table(rows, has_f0_alone)


def _is_of_other_things(table: HeadedTable, f0_columns: list[int]) -> bool:
    """Say whether the rows are labels with their mean F0, or the frequencies of a spectrum."""
    names = [table.names[i] for i in f0_columns]
    if all(name.startswith("freq") for name in names) and any("db" in n for n in table.names):
        return True
    cells = enumerate(table.rows[0].cells)
    worded = {i for i, cell in cells if not (is_time(cell) or is_missing(cell))}
    is_labels = table.columns(headings.START) and worded - set(table.columns(FILE_HEADING))
    return bool(is_labels and not _starts_are_frames(table)) or all("mean" in n for n in names)


def _starts_are_frames(table: HeadedTable) -> bool:
    """Labels, unlike frames, are not all equally short."""
    cells = table.cells(table.columns(headings.START)[0])[:50]
    if len(cells) < 5 or not all(map(is_time, cells)):
        return False
    steps = np.diff([to_seconds(cell) for cell in cells])
    return bool(0 < steps[0] < LONGEST_STEP and np.allclose(steps, steps[0], atol=1e-4))


def _is_over_numbers(table: HeadedTable) -> bool:
    """Say whether a row stands right above rows of numbers, with a word for each column."""
    if not table.rows or any(map(is_time, table.headings)):
        return False
    width = max(len(row.cells) - (len(row.cells) > 1 and not row.cells[-1]) for row in table.rows)
    numbers = sum(is_time(cell) or is_missing(cell) for cell in table.rows[0].cells)
    return width == len(table.headings) and 2 * numbers >= width


def _rises_from_zero(table: HeadedTable, index: int) -> bool:
    cells = table.cells(index)[:50]
    if len(cells) < 2 or not all(is_time(cell) and ":" not in cell for cell in cells):
        return False
    values = [to_number(cell) for cell in cells]
    return values[0] < 25 and values[1] - values[0] <= 25 and values == sorted(set(values))


def _read(source: Source) -> Contents:
    table = _find(source, split_rows(source.text_at_any_rate))
    if table is None:
        raise source.error("no heading names a column of F0")
    table = table.of_one(source, FILE_HEADING, "files")
    index = _time_column(source, table)
    # Speakers who take turns share one track. Those whose times overlap cannot.
    if table.columns(_SPEAKER) and (
        index is None or (np.diff(_times(source, table, index, in_any_unit=True)) <= 0).any()
    ):
        table = table.of_one(source, _SPEAKER, "speakers")
    chosen = _f0_column(source, table)
    values = column(source, table.rows, chosen, "F0")
    voiced, confidence = _voicing(source, table, values)
    stated, is_praats = stated_unit(table.names[chosen]), table.headings[0] == "Time_s"
    f0 = in_hertz(source, np.where(voiced, values, np.nan), stated, is_praats=is_praats)
    times = _frame_times(source, table) if index is None else _times(source, table, index)
    order = np.arange(len(times))[:: -1 if (np.diff(times) < 0).all() else 1]
    # A frame on the boundary between two labels may be listed under both.
    pairs = np.column_stack([times, np.nan_to_num(f0)])[order]
    order = order[np.diff(pairs, axis=0, prepend=np.nan).any(axis=1)]
    track = checked_track(
        source,
        times[order],
        f0[order],
        rows=[table.rows[i] for i in order],
        voicing=None if confidence is None else (confidence * (f0 > 0))[order],
    )
    if not headings.is_plain_f0(table.names[chosen]):
        track = replace(track, origin=replace(track.origin, column=table.headings[chosen]))
    return Contents(track=track, duration=track.end)


def _f0_column(source: Source, table: HeadedTable) -> int:
    columns = _f0_columns(source, table)
    usual = [i for i in columns if headings.is_plain_f0(table.names[i])]
    usual = usual or table.columns(_TOOLS_USUAL_F0)
    if len(columns) > 1 and len(usual) == 1 and source.options.f0_column is None:
        others = ", ".join(table.headings[i] for i in columns if i not in usual)
        source.warn(f"F0 is from the column {table.headings[usual[0]]}; there is also {others}")
        return usual[0]
    return table.choose(source, "f0_column", columns, "F0")


def _time_column(source: Source, table: HeadedTable) -> int | None:
    columns = _time_columns(source, table) or table.columns(headings.START)
    columns = columns or [i for i in table.columns(headings.LIKE_TIME) if table.is_numeric(i)]
    if not columns:
        unnamed = (
            i for i, name in enumerate(table.names) if not headings.names_other_measure(name)
        )
        rising = (i for i in unnamed if _rises_from_zero(table, i))
        columns = [i for i in rising if any(to_number(c) % 1 for c in table.cells(i)[:50])][:1]
    if len(columns) > 1 and source.options.time_column is None:
        first, *others = (
            _times(source, table, i, in_any_unit=True) * (heading_unit(table.headings[i]) or 1)
            for i in columns
        )
        if all(np.allclose(first, other, atol=1e-3) for other in others):
            return columns[0]
    return table.choose(source, "time_column", columns, "the time") if columns else None


def _times(source: Source, table: HeadedTable, index: int, *, in_any_unit: bool = False) -> Floats:
    if table.rows and CLOCK.fullmatch(table.rows[0].cell(index)):
        return np.array([time_in(source, r.cell(index), "the time", r.line) for r in table.rows])
    times = column(source, table.rows, index, "the time")
    return times if in_any_unit else in_seconds(source, times, heading_unit(table.headings[index]))


def _frame_times(source: Source, table: HeadedTable) -> Floats:
    if not table.columns(headings.FRAME) or not table.rows:
        return frame_times(source, len(table.rows))
    numbers = column(source, table.rows, table.columns(headings.FRAME)[0], "the frame's number")
    if source.options.time_unit and not source.options.frame_step:
        return np.round(numbers * source.options.time_unit, 9)
    return frame_times(source, len(numbers), numbers=numbers)


def _voicing(source: Source, table: HeadedTable, f0: Floats) -> tuple[Mask, Floats | None]:
    """Return which frames the table calls voiced, and its confidence if that is what says so."""
    for index in table.columns(f"{headings.VOICED}|{headings.UNVOICED}"):
        cells = [cell.lower() for cell in table.cells(index)]
        if all(cell in _FLAGS or is_missing(cell) for cell in cells):
            flags = np.array([_FLAGS.get(cell, np.nan) for cell in cells])
        else:
            flags = column(source, table.rows, index, "the voiced flag")
        if np.isin(flags[~np.isnan(flags)], (0, 1)).all():
            return flags == (index not in table.columns(headings.UNVOICED)), None
    columns = table.columns(headings.CONFIDENCE)
    # A tracker that marks unvoiced frames has weighed its probabilities already.
    if not columns and len(f0) and (f0 > 0).all():
        columns = table.columns(f"{headings.PROBABILITY}|{headings.VOICED}")
    if not columns:
        return np.ones(len(f0), bool), None
    confidence = np.nan_to_num(column(source, table.rows, columns[0], "the confidence"))
    heading = table.headings[columns[0]]
    least = _LEAST_PERIODICITY if "periodicity" in heading.lower() else _LEAST_CONFIDENCE
    scale = 100 if confidence.max(initial=0) > 2 else 1
    voiced = confidence >= least * scale
    if dropped := int((~voiced & (f0 > 0)).sum()):
        frames = counted(dropped, "frame")
        source.warn(f"F0 was left out in {frames} with a {heading} below {least * scale:g}")
    return voiced, confidence / scale


def _find_other(source: Source) -> HeadedTable | None:
    def is_wanted(table: HeadedTable) -> bool:
        if not _is_over_numbers(table) or table.columns(headings.START):
            return False
        is_timed = table.columns(f"{headings.TIME}|{headings.FRAME}")
        is_pair = len(table.headings) <= 2 and not table.columns("f0|pitch")
        measures = [name for name in table.names if headings.names_other_measure(name)]
        if is_timed:
            # Such headings say no more than none would.
            return not (is_pair and table.columns(r"values?|y|v2"))
        return is_pair and bool(measures)

    return find_table(source.head_rows, is_wanted)


def _has_numbers(table: HeadedTable, index: int) -> bool:
    return table.is_numeric(index) and any(map(is_time, table.cells(index)))


def _refuse(source: Source) -> Contents:
    table = _find_other(source)
    assert table is not None
    times = table.columns(f"{headings.TIME}|{headings.FRAME}")
    others = [i for i in range(len(table.headings)) if i not in times and _has_numbers(table, i)]
    listed = ", ".join(table.headings[i] for i in others if table.headings[i])[:80]
    unknown = [i for i in others if not headings.names_other_measure(table.names[i])]
    if unknown and times:
        raise table.question(source, "f0_column", unknown, "no heading says that it is F0")
    raise source.error(f"this is a table of {listed or 'times'}, not of F0; open the recording")


def _has_normalised_time(source: Source) -> bool:
    def is_wanted(table: HeadedTable) -> bool:
        is_normalised = table.columns(headings.NORMALISED_TIME) and _is_over_numbers(table)
        return bool(is_normalised) and not table.columns(headings.TIME)

    return find_table(source.head_rows, is_wanted) is not None


def _refuse_normalised_time(source: Source) -> Contents:
    cause = "its time is normalised, and not that of the recording"
    raise source.error(f"{cause}; of ProsodyPro's files, open the .samplef0 or .f0")


FORMAT = Format(
    "table of time and F0",
    "track",
    (),
    lambda source: _find(source, source.head_rows) is not None,
    _read,
)
NORMALISED = Format(
    "table in normalised time", "other", (), _has_normalised_time, _refuse_normalised_time
)
OTHER_MEASURES = Format(
    "table without F0", "other", (), lambda source: _find_other(source) is not None, _refuse
)
