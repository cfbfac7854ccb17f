"""Tables for R and spreadsheets."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from fujiedit.formats.safe_write import write_text

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_ESCAPES = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}

Rows = Iterable[Sequence[object]]


def csv_text(header: Sequence[str], rows: Rows) -> str:
    """Return CSV. None and NaN are empty, and text that looks like a formula gets a `'` first.

    Pass numbers as numbers: the text "-0.3" would get the apostrophe too.
    """
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    for row in (header, *rows):
        writer.writerow(_as_text(cell) if isinstance(cell, str) else _plain(cell) for cell in row)
    return output.getvalue()


def csv_file_text(header: Sequence[str], rows: Rows) -> str:
    """Return CSV for a file: with a byte-order mark where Excel needs one to show the text."""
    text = csv_text(header, rows)
    return text if text.isascii() else "\ufeff" + text


def write_csv(path: Path | str, header: Sequence[str], rows: Rows) -> None:
    """Write a CSV file in UTF-8."""
    write_text(path, csv_file_text(header, rows))


def tsv_text(header: Sequence[str], rows: Rows) -> str:
    """Return tab-separated text with one line to a row; tabs and line ends in it are escaped."""
    escapes = str.maketrans(_ESCAPES)
    lines = ("\t".join(_plain(cell).translate(escapes) for cell in row) for row in (header, *rows))
    return "".join(f"{line}\n" for line in lines)


def unguarded(cell: str) -> str:
    """Return a cell's text without the apostrophe that `csv_text` gave it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _as_text(cell: str) -> str:
    cell = re.sub(r"\r\n?", "\n", cell)
    return "'" + cell if _FORMULA.match(cell) else cell


def _plain(cell: object) -> str:
    if isinstance(cell, float | np.floating):
        return "" if math.isnan(cell) else f"{cell + 0.0:.12g}"
    return "" if cell is None else str(cell)
