"""Reading back the CSV files that this package writes."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from fujiedit.errors import FileError, counted
from fujiedit.formats.spreadsheet import unguarded
from fujiedit.formats.text import read_text


def read_table(path: Path, columns: Sequence[str]) -> list[tuple[int, dict[str, str]]]:
    """Return each row with its line number. The table must have `columns`, and may have more."""
    text = read_text(path)
    # In much of Europe a spreadsheet saves with semicolons.
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    try:
        lines = [(reader.line_num, cells) for cells in reader if any(cells)]
    except csv.Error as error:
        raise FileError(path, f"this is not a CSV table ({error})", reader.line_num) from None
    header = lines[0][1] if lines else []
    if missing := [column for column in columns if column not in header]:
        raise FileError(path, f"there is no column '{missing[0]}'", 1)
    for line, cells in lines:
        if len(cells) != len(header):
            raise FileError(
                path, f"the row has {counted(len(cells), 'cell')}, not {len(header)}", line
            )
    return [(n, dict(zip(header, map(unguarded, cells), strict=True))) for n, cells in lines[1:]]
