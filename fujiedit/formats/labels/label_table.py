"""Labels as rows of start, end and text without headings, as Audacity's; and our table of them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.labels.tiers import Span, tier_name, tiers_of
from fujiedit.formats.rows import (
    Row,
    is_missing,
    is_number,
    split_rows,
    to_number,
    without_titles,
)
from fujiedit.formats.spreadsheet import csv_file_text
from fujiedit.model.labels import Tier
from fujiedit.model.track import LONGEST_STEP
from fujiedit.model.utterance import Utterance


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
    # Numbers as labels: unlike frames of F0, they lie well apart and end soon after they start.
    steps = [abs(after - start) for (start, _), (after, _) in pairwise(spans)]
    if (
        all(len(row.cells) > 2 and not row.cell(3) for row in timed)
        and median(steps or [1]) > LONGEST_STEP
    ):
        durations = [end - start for start, end in spans]
        if min(durations) >= 0 and median(durations) < 25:
            return True
    ends = {end for _, end in spans}
    return all(in_turn) and len(ends) == len(spans) and (len(spans) > 1 or max(ends) < 25)


def _read(source: Source) -> Contents:
    rows = _timed_rows(split_rows(source.text))
    spans = [
        Span(
            tier_name(source),
            source.number(row.cell(0), "the start", row.line),
            source.number(row.cell(1), "the end", row.line),
            row.rest(2),
            row.line,
        )
        for row in rows
    ]
    # Audacity writes seconds with six decimals, however long its labels are.
    is_audacitys = all(re.search(r"[.,]\d{6}$", row.cell(1)) for row in rows)
    return Contents(tiers=tiers_of(source, spans, if_long=1.0 if is_audacitys else None))


def _render(utterance: Utterance) -> tuple[str, list[str]]:
    return csv_file_text(*label_table(utterance.tiers)), []


FORMAT = Format(
    "table of labels",
    "labels",
    (),
    _is_bare_table,
    _read,
    (Export("labels-csv", "Labels as CSV", ".csv", ("labels",), _render),),
)
