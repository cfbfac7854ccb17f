"""Tables of labels, read by their headings: ours, and those of Praat, ELAN, Whisper, the Montreal
Forced Aligner and spreadsheets.
"""

from collections.abc import Sequence
from itertools import pairwise

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.headed_table import FILE_HEADING, SPEAKER_HEADING, HeadedTable, find_table
from fujiedit.formats.labels.tiers import SAME_BOUNDARY, Span, tier_name, tiers_of, with_speakers
from fujiedit.formats.rows import CLOCK, Row, is_time, split_rows
from fujiedit.formats.spreadsheet import unguarded
from fujiedit.formats.time_units import MILLISECONDS, UNIT_HEADING, heading_unit, time_in

_START = rf"(start|begin|beg|tmin|xmin|onset|from|t1)( ?time)?{UNIT_HEADING}"
_END = rf"(end|stop|tmax|xmax|offset|to|t2)( ?time)?{UNIT_HEADING}"
_DURATION = rf"(duration|dur){UNIT_HEADING}"
_TIER = r"tier( ?(name|id))?|level|layer"
# Of these groups, the first that occurs holds the labels.
_LABELS = (
    r"labels?|text|mark|annotations?( value)?|transcript(ion)?",
    r"words?|phones?|phonemes?|syllables?|tones?|tokens?",
    r"name|value",
)
# The aligner calls the column of its tiers "Type".
_ALIGNERS_TIERS = {"words", "phones", "utterances", "word", "phone"}


def _find(source: Source, rows: Sequence[Row]) -> HeadedTable | None:
    def is_wanted(table: HeadedTable) -> bool:
        if not (table.columns(_START) and table.columns(f"{_END}|{_DURATION}")):
            return False
        # A sentence, too, may have the words "from" and "to" in it.
        is_empty = not table.rows and rows[0].separator != " "
        is_timed = is_empty or any(map(is_time, table.cells(table.columns(_START)[0])))
        return bool(is_timed and _label_columns(source, table))

    return find_table(rows, is_wanted)


def _label_columns(source: Source, table: HeadedTable) -> list[int]:
    for pattern in _LABELS:
        if columns := table.columns(pattern):
            return columns
    known = f"{_START}|{_END}|{_DURATION}|{_TIER}|{FILE_HEADING}|{SPEAKER_HEADING}|.* (pal|ntsc)|"
    others = [i for i in range(len(table.headings)) if i not in table.columns(known)]
    worded = [i for i in others if any(cell and not is_time(cell) for cell in table.cells(i))]
    chosen = table.named(source.options.label_column)
    return others if _is_elans(table) else worded or ([] if chosen is None else [chosen])


def _is_elans(table: HeadedTable) -> bool:
    is_as_written = any(heading.startswith("Begin Time - ") for heading in table.headings)
    return is_as_written or bool(table.columns("begin time (ss msec|hh mm ss ms)"))


def _read(source: Source) -> Contents:
    table = _find(source, split_rows(source.text))
    if table is None or not table.rows:
        raise source.error("there are no rows of start, end and label")
    table = table.of_one(source, FILE_HEADING, "files")
    times, unit = _times(source, table)
    columns = _label_columns(source, table)
    if _is_elans(table) and not table.columns(_TIER) and source.options.label_column is None:
        # ELAN can give each tier a column.
        spans = [
            Span(table.headings[column], *time, row.cell(column), row.line)
            for column in columns
            for row, time in zip(table.rows, times, strict=True)
            if row.cell(column)
        ]
        return Contents(tiers=tiers_of(source, spans, unit))
    texts = _texts(table, table.choose(source, "label_column", columns, "the labels"))
    speakers = next((table.cells(i) for i in table.columns(SPEAKER_HEADING)), [""] * len(texts))
    spans = [
        Span(name, *time, text, row.line)
        for name, time, text, row in zip(
            _tier_names(source, table, times), times, texts, table.rows, strict=True
        )
    ]
    # ELAN's tiers have one participant each.
    spans = spans if _is_elans(table) else with_speakers(spans, speakers)
    is_whispers = table.names == ["start", "end", "text"] and table.rows[0].separator == "\t"
    is_whispers = is_whispers and all(map(str.isdigit, table.cells(1)))
    if_long = MILLISECONDS if is_whispers else None
    return Contents(tiers=tiers_of(source, spans, unit, if_long=if_long))


def _times(source: Source, table: HeadedTable) -> tuple[list[tuple[float, float]], float | None]:
    """Return each row's start and end, and their unit if the table states it."""
    first, last = table.columns(_START)[0], (table.columns(_END) or table.columns(_DURATION))[0]
    is_duration = not table.columns(_END)
    units = [
        1.0 if CLOCK.fullmatch(table.rows[0].cell(i)) else heading_unit(table.headings[i])
        for i in (first, last)
    ]
    ratio = units[1] / units[0] if units[0] and units[1] else 1.0
    times = []
    for row in table.rows:
        start = time_in(source, row.cell(first), "the start", row.line)
        end = ratio * time_in(
            source, row.cell(last), "the duration" if is_duration else "the end", row.line
        )
        times.append((start, round(start + end, 9) if is_duration else end))
    return times, units[0] or units[1]


def _texts(table: HeadedTable, column: int) -> list[str]:
    # In the last column, a text may have the separator in it.
    is_last = column == len(table.headings) - 1
    return [unguarded(row.rest(column) if is_last else row.cell(column)) for row in table.rows]


def _tier_names(
    source: Source, table: HeadedTable, times: Sequence[tuple[float, float]]
) -> list[str]:
    columns = table.columns(_TIER)
    if not columns and (types := table.columns("type")):
        overlap = any(a[1] > b[0] + SAME_BOUNDARY for a, b in pairwise(sorted(times)))
        columns = types if overlap or set(table.cells(types[0])) <= _ALIGNERS_TIERS else []
    if columns:
        return [unguarded(cell) for cell in table.cells(columns[0])]
    return [tier_name(source)] * len(times)


FORMAT = Format(
    "table of labels",
    "labels",
    (),
    lambda source: _find(source, source.head_rows) is not None,
    _read,
)
