"""Reading a spreadsheet of conditions, an LJ Speech metadata file or a Kaldi `text` file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fujiedit.errors import FileError, counted
from fujiedit.formats.format import Source
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.rows import is_number
from fujiedit.formats.spreadsheet import unguarded

_LINES_SAMPLED = 50
# Kaldi's files have no header: a name, a space, and the rest of the line.
_KALDI_COLUMNS = {"text": "text", "utt2spk": "speaker"}
_NAME_HEADING = re.compile(
    r"((file|utt(erance)?|wav|audio|item|recording)[ _.-]?)?(name|id|path|file)?", re.IGNORECASE
)
# R writes NA for an empty cell.
_EMPTY = ("NA", "#N/A")


@dataclass(frozen=True)
class Sheet:
    """Distinct headings, and rows with a cell for each."""

    header: list[str]
    rows: list[list[str]]


def read_sheet(
    path: Path, options: ReadOptions, *, is_name: Callable[[str], bool]
) -> tuple[Sheet, list[str]]:
    """Return a table and warnings. `is_name` knows the utterances, and so finds the header."""
    source = Source(path, options)
    if source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise source.error("this is a workbook; save the sheet as CSV")
    # Excel takes a first line such as `sep=;` for advice.
    text = re.sub(r"\Asep=.\n", "\n", source.text)
    lines = [line for line in text.split("\n") if line.strip()]
    if not lines:
        raise source.error("the file is empty")
    separator = _separator(lines)
    if path.name in _KALDI_COLUMNS or _is_kaldi(lines, separator, is_name):
        rows = [[*line.strip().split(maxsplit=1), ""][:2] for line in lines]
        return Sheet(["name", _KALDI_COLUMNS.get(path.name, "text")], rows), source.warnings
    return _sheet(source, _split(source, text, separator), separator, is_name), source.warnings


def _separator(lines: list[str]) -> str:
    """Return the sign that gives most lines the same number of cells."""
    sample = [re.sub(r'"[^"|\t]*"', "x", line) for line in lines[:_LINES_SAMPLED]]
    best, most = " ", len(sample) / 2
    for separator in "\t|;,":
        counts = Counter(line.count(separator) for line in sample if separator in line)
        # Rows may lack their last cells, but only commas are common in plain sentences.
        agreeing = max(counts.values(), default=0) if separator == "," else counts.total()
        if agreeing > most:
            best, most = separator, agreeing * 1.25
    return best


def _is_kaldi(lines: list[str], separator: str, is_name: Callable[[str], bool]) -> bool:
    """Say whether the lines are names with sentences after them, which may have commas."""
    firsts = [line.split()[0] for line in lines]
    if separator not in " ," or _NAME_HEADING.fullmatch(firsts[0]) or "," in firsts[0]:
        return False
    if any(map(is_name, firsts[1:])) and not is_name(firsts[0]):
        return any(map(str.isdigit, firsts[0]))
    return is_name(firsts[0])


def _split(source: Source, text: str, separator: str) -> list[tuple[int, list[str]]]:
    """Return the rows that are not blank, each with its line number."""
    # The sentences of LJ Speech have quotation marks of their own, which need not be closed.
    is_bare = separator == "|" or (separator == "\t" and not _quotes_cells(text))
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=True,
        quoting=csv.QUOTE_NONE if is_bare else csv.QUOTE_MINIMAL,
    )
    rows = []
    try:
        for cells in reader:
            cells = ["" if cell in _EMPTY else unguarded(cell.strip()) for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise source.error(f"this is not a table ({error})", reader.line_num) from None
    return rows


def _quotes_cells(text: str) -> bool:
    quoted = (cell for cell in re.split(r"[\t\n]", text) if cell.startswith('"'))
    return all(re.fullmatch(r'"(?:[^"]|"")*"', cell) for cell in quoted)


def _sheet(
    source: Source,
    lines: list[tuple[int, list[str]]],
    separator: str,
    is_name: Callable[[str], bool],
) -> Sheet:
    # A title or a comment above the table has a single cell.
    while len(lines) > 1 and len(lines[0][1]) == 1 and not is_name(lines[0][1][0]):
        lines = lines[1:]
    lines = lines[:1] + [line for line in lines[1:] if not line[1][0].startswith("# ")]
    width = max((len(cells) for _, cells in lines), default=0)
    if width < 2:
        raise source.error(
            "there is only one column; one of names and one of conditions are needed"
        )
    first = lines[0][1]
    is_piped_data = separator == "|" and not any(map(_NAME_HEADING.fullmatch, first))
    # The first row may be that of an utterance which is not there. Its name has a number in it.
    looks_named = re.search(r"\d", first[0]) and any(is_name(cells[0]) for _, cells in lines)
    if is_piped_data or looks_named or any(map(is_name, first)):
        return _without_header(
            [cells + [""] * (width - len(cells)) for _, cells in lines], separator
        )
    header, lines = [first[0].lstrip("#% "), *first[1:]], lines[1:]
    if all(cells[0] == str(number) for number, (_, cells) in enumerate(lines, 1)) and (
        not header[0] or width == len(header) + 1
    ):
        # R numbers the rows in a column without a heading.
        header = header if header[0] else header[1:]
        lines = [(line, cells[1:]) for line, cells in lines]
    for line, cells in lines:
        if len(cells) > len(header):
            found = counted(len(cells), "cell")
            raise FileError(source.path, f"the row has {found}, and the header {len(header)}", line)
    rows = [cells + [""] * (len(header) - len(cells)) for _, cells in lines]
    return Sheet(_distinct(header), _with_decimal_points(rows) if separator != "," else rows)


def _without_header(rows: list[list[str]], separator: str) -> Sheet:
    """In LJ Speech the last column is the text as it is spoken, with its numbers in words."""
    if separator == "|":
        return Sheet(
            ["name", "text"], [[cells[0], next(filter(None, cells[:0:-1]), "")] for cells in rows]
        )
    header = [f"column {number}" for number in range(1, len(rows[0]) + 1)]
    if 2 * sum(" " in cells[-1] for cells in rows) > len(rows):
        header[-1] = "text"
    return Sheet(header, rows)


def _distinct(header: list[str]) -> list[str]:
    names: list[str] = []
    for number, heading in enumerate(header, 1):
        name = heading or f"column {number}"
        names.append(f"{name} {number}" if name in names else name)
    return names


def _with_decimal_points(rows: list[list[str]]) -> list[list[str]]:
    """Our tables are separated by commas, so a column of numbers must lose its decimal commas."""
    for column in range(len(rows[0]) if rows else 0):
        if all(is_number(cells[column]) for cells in rows if cells[column]):
            for cells in rows:
                cells[column] = cells[column].replace(",", ".")
    return rows
