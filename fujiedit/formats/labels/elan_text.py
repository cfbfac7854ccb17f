"""ELAN's tab-delimited export without headings: tier, participant, times, and the annotation.

The times are the begin, the end and perhaps the duration, each in as many as three spellings.
"""

from collections.abc import Sequence
from statistics import median_high

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.labels.tiers import Span, tiers_of
from fujiedit.formats.rows import CLOCK, Row, is_time, split_rows, without_titles
from fujiedit.formats.time_units import MILLISECONDS, time_in


def _timed_rows(rows: Sequence[Row]) -> list[Row]:
    # The export may begin with the names of the media files.
    return without_titles(rows, lambda row: sum(map(is_time, row.cells[1:])) >= 2)


def _layout(source: Source, rows: Sequence[Row]) -> tuple[int, int, int] | None:
    """Return the columns of the begin, the end and the annotation, if the rows have such."""
    timed = [(row, count) for row in rows[:50] if (count := sum(map(is_time, row.cells))) >= 2]
    if layout := _layout_of_all(source, [row for row, _ in timed]):
        return layout
    # A damaged row must not hide the format, whose reader will say what is wrong with that row.
    usual = median_high([count for _, count in timed] or [0])
    return _layout_of_all(source, [row for row, count in timed if count >= usual])


def _layout_of_all(source: Source, rows: Sequence[Row]) -> tuple[int, int, int] | None:
    if not rows or any(is_time(row.cells[0]) or row.separator == " " for row in rows):
        return None
    columns: dict[int, list[float]] = {}
    for index in range(1, min(12, *(len(row.cells) for row in rows))):
        if all(is_time(row.cells[index]) for row in rows):
            columns[index] = [time_in(source, row.cells[index], "a time", row.line) for row in rows]

    def same(first: Sequence[float], second: Sequence[float]) -> bool:
        pairs = list(zip(first, second, strict=True))
        return any(all(abs(a - b * unit) < 0.0021 for a, b in pairs) for unit in (1, MILLISECONDS))

    for begin in (column for column in (2, 1) if column in columns and column + 1 in columns):
        if begin == 2 and 1 in columns and len(set(columns[1])) > 1:
            continue
        end = begin + 1
        while end in columns and same(columns[begin], columns[end]):
            end += 1
        if end not in columns:
            continue
        durations = [b - a for a, b in zip(columns[begin], columns[end], strict=True)]
        text, spellings = 2 * end - begin, end - begin
        has_duration = text in columns and same(durations, columns[text])
        text += spellings * has_duration
        is_worded = any(row.cell(text) and not is_time(row.cell(text)) for row in rows)
        is_elans = has_duration or spellings > 1 or not any(row.cells[1] for row in rows)
        if min(durations) >= 0 and (is_worded or is_elans):
            return begin, end, text
    return None


def _read(source: Source) -> Contents:
    rows = _timed_rows(split_rows(source.text))
    if (layout := _layout(source, rows)) is None:
        raise source.error("the rows should hold a tier, a begin, an end and an annotation")
    begin, end, text = layout
    spans = [
        Span(
            row.cells[0],
            time_in(source, row.cell(begin), "the begin", row.line),
            time_in(source, row.cell(end), "the end", row.line),
            row.cell(text),
            row.line,
        )
        for row in rows
    ]
    # ELAN's whole numbers are milliseconds.
    is_whole = all(row.cell(end).isdigit() for row in rows)
    unit = 1.0 if CLOCK.fullmatch(rows[0].cell(begin)) else None
    return Contents(tiers=tiers_of(source, spans, unit, if_long=MILLISECONDS if is_whole else None))


FORMAT = Format(
    "ELAN's text export",
    "labels",
    (),
    lambda source: _layout(source, _timed_rows(source.head_rows)) is not None,
    _read,
)
