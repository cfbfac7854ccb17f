"""Labels as rows of start, end and text in seconds: Audacity's, and tables with a header."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.labels.tiers import as_tiers, checked_label, tier_name
from fujiedit.formats.rows import (
    Row,
    find_header,
    is_missing,
    is_number,
    split_rows,
    to_number,
    without_titles,
)
from fujiedit.formats.spreadsheet import csv_file_text, unguarded
from fujiedit.formats.time_units import UNIT_HEADING, heading_unit
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

_HEADINGS = {
    "tier": r"tier( name)?|level",
    "start": rf"(start|begin|tmin|xmin|onset|from|t1)( ?time)?{UNIT_HEADING}",
    "end": rf"(end|stop|tmax|xmax|offset|to|t2)( ?time)?{UNIT_HEADING}",
    "label": r"labels?|text|mark|annotation|word|phone|syllable|tone|name|value",
}
_REQUIRED = ("start", "end", "label")


def label_table(tiers: Sequence[Tier]) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
    """Return the header and a row per label. A point starts and ends at the same time."""
    rows: list[tuple[object, ...]] = [
        (tier.name, label.start, label.end, label.text) for tier in tiers for label in tier.labels
    ]
    return ("tier", "start", "end", "label"), rows


def _timed_rows(rows: Sequence[Row]) -> list[Row]:
    # Under a label, Audacity may give its range of frequencies after a backslash.
    return without_titles([row for row in rows if row.cells[0] != "\\"], _is_timed)


def _is_timed(row: Row) -> bool:
    return is_number(row.cell(0)) and is_number(row.cell(1))


def _has_header(source: Source) -> bool:
    return find_header(source.head_rows, _HEADINGS, _REQUIRED) is not None


def _is_bare_table(source: Source) -> bool:
    rows = _timed_rows(source.head_rows)
    timed = [row for row in rows if _is_timed(row)]
    spans = [(to_number(row.cells[0]), to_number(row.cells[1])) for row in timed]
    if not spans or 2 * sum(start <= end for start, end in spans) < len(rows):
        return False
    # The second number is F0, and no end, if it is far beyond the next row's time.
    in_turn = [start <= end <= after + 1 for (start, end), (after, _) in pairwise(spans)]
    worded = sum(not is_number(row.cell(2)) and not is_missing(row.cell(2)) for row in timed)
    if 2 * worded >= len(rows):
        return len(spans) < 10 or 4 * sum(in_turn) > len(in_turn)
    ends = {end for _, end in spans}
    return all(in_turn) and len(ends) == len(spans) and (len(spans) > 1 or max(ends) < 25)


def _read(source: Source) -> Contents:
    rows = split_rows(source.text)
    by_tier: dict[str, list[Label]] = defaultdict(list)
    unit, columns = 1.0, {"start": 0, "end": 1}
    if header := find_header(rows, _HEADINGS, _REQUIRED):
        index, columns = header
        unit = heading_unit(rows[index].headings[columns["start"]]) or 1.0
        headings = rows[index].cells
        rows = [
            r
            for r in rows[index + 1 :]
            if r.cells != headings and (len(r.cells) > 2 or not r.is_comment)
        ]
    else:
        rows = _timed_rows(rows)
    for row in rows:
        start, end = (
            source.number(row.cell(columns[name]), f"the {name}", row.line) * unit
            for name in ("start", "end")
        )
        text = unguarded(row.cell(columns["label"])) if header else row.rest(2)
        name = unguarded(row.cell(columns["tier"])) if "tier" in columns else tier_name(source)
        by_tier[name].append(checked_label(source, start, end, text, row.line))
    if not by_tier:
        raise source.error("there are no rows of start, end and label")
    return Contents(
        tiers=tuple(t for name, found in by_tier.items() for t in as_tiers(name, found))
    )


def _render(utterance: Utterance) -> tuple[str, list[str]]:
    return csv_file_text(*label_table(utterance.tiers)), []


FORMAT = Format(
    "table of labels",
    "labels",
    (),
    _has_header,
    _read,
    (Export("labels-csv", "Labels as CSV", ".csv", ("labels",), _render),),
)
WITHOUT_HEADER = replace(FORMAT, recognises=_is_bare_table, exports=())
