"""Tables for R and spreadsheets."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from fujiedit.errors import FileError, counted
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import read_text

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


def csv_rows(
    path: Path, text: str, separator: str, *, has_quotes: bool = True, is_padded: bool = False
) -> list[tuple[int, list[str]]]:
    """Return the rows that are not blank, each with its line number.

    `is_padded` says that spaces may stand between a separator and the next cell.
    """
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=is_padded,
        quoting=csv.QUOTE_MINIMAL if has_quotes else csv.QUOTE_NONE,
    )
    try:
        return [(reader.line_num, cells) for cells in reader if any(cells)]
    except csv.Error as error:
        raise FileError(path, f"this is not a table ({error})", reader.line_num) from None


def read_csv(path: Path, columns: Sequence[str]) -> list[tuple[int, dict[str, str]]]:
    """Return each row with its line number. The table must have `columns`, and may have more."""
    text = read_text(path)
    # In much of Europe a spreadsheet saves with semicolons.
    separator = max(",;\t", key=text.partition("\n")[0].count)
    lines = csv_rows(path, text, separator)
    header = lines[0][1] if lines else []
    if missing := [column for column in columns if column not in header]:
        raise FileError(path, f"there is no column '{missing[0]}'", 1)
    for line, cells in lines:
        if len(cells) != len(header):
            raise FileError(
                path, f"the row has {counted(len(cells), 'cell')}, not {len(header)}", line
            )
    return [(n, dict(zip(header, map(unguarded, cells), strict=True))) for n, cells in lines[1:]]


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
