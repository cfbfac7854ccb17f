"""ELAN's tab-delimited export without headings: tier, participant, times, and the annotation.

The times are the begin, the end and perhaps the duration, each in as many as three spellings.
Where the columns have been moved, their cells tell which is which.
"""

from collections.abc import Sequence
from itertools import pairwise, permutations
from statistics import median_high
from typing import NamedTuple

from fujiedit.annotation.roles import is_usual_name
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.labels.tiers import Span, tiers_of
from fujiedit.formats.rows import CLOCK, Row, is_time, split_rows, without_titles
from fujiedit.formats.time_units import MILLISECONDS, time_in


class _Layout(NamedTuple):
    tier: int
    begin: int
    end: int
    text: int


def _timed_rows(rows: Sequence[Row]) -> list[Row]:
    # The export may begin with the names of the media files.
    return without_titles(rows, lambda row: sum(map(is_time, row.cells[1:])) >= 2)


def _layout(source: Source, rows: Sequence[Row]) -> _Layout | None:
    timed = [(row, count) for row in rows[:50] if (count := sum(map(is_time, row.cells))) >= 2]
    if layout := _layout_of_all(source, [row for row, _ in timed]):
        return layout
    # A damaged row must not hide the format, whose reader will say what is wrong with that row.
    usual = median_high([count for _, count in timed] or [0])
    return _layout_of_all(source, [row for row, count in timed if count >= usual])


def _layout_of_all(source: Source, rows: Sequence[Row]) -> _Layout | None:
    """Return the columns that suit all these rows, or None if they are no such export.

    ELAN's own order is assumed unless the cells speak against it: times that only make sense the
    other way round, or a column of texts that is far more varied than the supposed annotations.
    """
    if not rows or any(row.separator == " " for row in rows):
        return None
    times: dict[int, list[float]] = {}
    texts: dict[int, set[str]] = {}
    for index in range(min(12, max(len(row.cells) for row in rows))):
        if all(is_time(row.cell(index)) for row in rows):
            times[index] = [time_in(source, row.cell(index), "a time", row.line) for row in rows]
        elif cells := {row.cell(index) for row in rows} - {""}:
            texts[index] = cells
    usual = None if any(is_time(row.cells[0]) for row in rows) else _usual_layout(rows, times)
    is_damaged = any(2 * sum(map(is_time, cells)) >= len(cells) for cells in texts.values())
    if len(texts) < 2 or is_damaged:
        return usual
    span = _moved_times(times)
    pairs = zip(span, usual[1:3], strict=True) if span and usual else ()
    if not all(_same(times[found], times[expected]) for found, expected in pairs):
        usual = None
    # There are far fewer tiers than annotations, and tiers have names such as "words".
    text = max(reversed(texts), key=lambda index: len(texts[index]))
    others = [index for index in texts if index != text]
    named = [index for index in others if all(map(is_usual_name, texts[index]))]
    tier = (named or others)[0]
    if usual is None:
        return _Layout(tier, *span, text) if span else None
    is_varied = len(texts[text]) > 2 * max(len(texts[index]) for index in others)
    is_moved = is_varied or (named and text == 0)
    is_other = all(is_usual_name(cell) or cell.endswith(".eaf") for cell in texts[text])
    if is_moved and not is_other and usual.text not in times:
        return usual._replace(tier=tier, text=text)
    return usual._replace(tier=tier) if named and text == usual.text else usual


def _same(first: Sequence[float], second: Sequence[float]) -> bool:
    """Say whether two columns give the same times, the second perhaps in milliseconds."""
    pairs = list(zip(first, second, strict=True))
    return any(all(abs(a - b * unit) < 0.0021 for a, b in pairs) for unit in (1, MILLISECONDS))


def _moved_times(times: dict[int, list[float]]) -> tuple[int, int] | None:
    """Return the begin and the end, if a duration bears them out or they are plainly exchanged."""
    found = {}
    for begin, end in permutations(times, 2):
        spans = list(zip(times[begin], times[end], strict=True))
        durations = [b - a for a, b in spans]
        in_turn = sum(before[1] <= after[0] + 0.0021 for before, after in pairwise(spans))
        others = (cells for index, cells in times.items() if index not in (begin, end))
        is_exchanged = len(times) == 2 and 2 * in_turn >= len(spans)
        if min(durations) > 0 and (is_exchanged or any(_same(durations, each) for each in others)):
            found[begin, end] = in_turn
    return max(found, key=found.__getitem__, default=None)


def _usual_layout(rows: Sequence[Row], columns: dict[int, list[float]]) -> _Layout | None:
    """Return the columns if they are in ELAN's order, with or without the participant."""
    for begin in (column for column in (2, 1) if column in columns and column + 1 in columns):
        if begin == 2 and 1 in columns and len(set(columns[1])) > 1:
            continue
        end = begin + 1
        while end in columns and _same(columns[begin], columns[end]):
            end += 1
        if end not in columns:
            continue
        durations = [b - a for a, b in zip(columns[begin], columns[end], strict=True)]
        text, spellings = 2 * end - begin, end - begin
        has_duration = text in columns and _same(durations, columns[text])
        text += spellings * has_duration
        is_worded = any(row.cell(text) and not is_time(row.cell(text)) for row in rows)
        is_elans = has_duration or spellings > 1 or not any(row.cells[1] for row in rows)
        if min(durations) >= 0 and (is_worded or is_elans):
            return _Layout(0, begin, end, text)
    return None


def _read(source: Source) -> Contents:
    rows = _timed_rows(split_rows(source.text))
    if (layout := _layout(source, rows)) is None:
        raise source.error("the rows should hold a tier, a begin, an end and an annotation")
    tier, begin, end, text = layout
    if tier or not begin < end < text:
        order = ", ".join(f"{name} in {at + 1}" for name, at in layout._asdict().items())
        source.warn(f"the columns are not in ELAN's order, and were read as: {order}")
    spans = [
        Span(
            row.cell(tier),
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
