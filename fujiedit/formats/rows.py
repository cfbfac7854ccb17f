"""Rows and numbers in text, as people and spreadsheets write them."""

import csv
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

_NUMBER = re.compile(r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
# Days, hours, minutes and seconds, as in 01:02.5, 00:01:02,500 or pandas's "0 days 00:01:02.5".
CLOCK = re.compile(r"(?:(\d{1,4}) days? )?(?:(\d{1,4}):)?(\d{1,4}):(\d\d(?:[.,]\d+)?)")
_MISSING = frozenset(
    {"", "na", "nan", "-nan", "n/a", "#n/a", "--undefined--", "undefined", "null", "none", "?", "-"}
)
_COMMENTS = ("#", "//", "%")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])$")
_LINES_SAMPLED = 60


class Row(NamedTuple):
    """The trimmed cells of a line that is not blank, and the line's number."""

    line: int
    cells: list[str]
    separator: str = " "

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def rest(self, column: int) -> str:
        """Return the cells from `column` on as one text, which had the separator in it."""
        joint = " " if self.separator == "\t" else self.separator
        cells = self.cells[column:]
        while cells and not cells[-1]:
            cells.pop()
        return joint.join(cells)

    @property
    def headings(self) -> list[str]:
        """The cells of a header, which may have been written as a comment."""
        is_marked = self.separator == " " and self.cells[0] in _COMMENTS
        return self.cells[1:] if is_marked else self.cells

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(_COMMENTS) and not _SPREADSHEET_ERROR.match(self.cells[0])


def is_number(cell: str) -> bool:
    """Say whether a cell is a number, with a decimal point or comma."""
    return _NUMBER.fullmatch(cell) is not None


def is_time(cell: str) -> bool:
    """Say whether a cell is a number, or a time as a clock shows it."""
    return is_number(cell) or CLOCK.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Say whether a cell is one of the ways to write "no value"."""
    return cell.lower() in _MISSING


def to_number(cell: str) -> float:
    """Return the value of a cell for which `is_number` holds."""
    return float(cell.replace(",", ".").replace("−", "-"))


def split_rows(text: str) -> list[Row]:
    """Split a table at tabs, semicolons, spaces or commas, whichever sets its numbers apart."""
    lines = text.split("\n")
    filled = [line for line in lines if line.strip()]
    sample = filled[:: max(1, len(filled) // _LINES_SAMPLED)]
    separator = _separator(sample)
    rows, index = [], 0
    while index < len(lines):
        line, first = lines[index], index
        index += 1
        if separator in ",;" and line.count('"') % 2 and re.search(f'(^|{separator})"', line):
            # A quoted cell goes on in the following lines.
            ahead = range(index, min(index + 20, len(lines)))
            index = next((i + 1 for i in ahead if lines[i].count('"') % 2), index)
            line = "\n".join(lines[first:index])
        cells = _cells(line, separator)
        if any(cells):
            rows.append(Row(first + 1, cells, separator))
    return rows


def without_titles(rows: Sequence[Row], is_data: Callable[[Row], bool]) -> list[Row]:
    """Return a table from its first row of data on, without comments."""
    rows = [row for row in rows if not row.is_comment]
    first = next((i for i, row in enumerate(rows) if is_data(row)), len(rows))
    # A damaged row is no title. It stays, so that the reader can say what is wrong with it.
    while (
        0 < first < len(rows)
        and any(is_number(c) and not c.isdigit() for c in rows[first - 1].cells[:2])
        and len(rows[first - 1].cells) == len(rows[first].cells)
    ):
        first -= 1
    return rows[first:]


def find_header(
    rows: Sequence[Row], names: Mapping[str, str], required: Iterable[str]
) -> tuple[int, dict[str, int]] | None:
    """Return the index of the row that names the required columns, and the column of each name.

    `names` gives a pattern for each column's heading, in lower case and with spaces between words.
    """
    for index, row in enumerate(rows[:30]):
        if is_number(row.cells[0]):
            continue
        headings = [" ".join(re.findall(r"[^\W_]+", cell.lower())) for cell in row.headings]
        columns: dict[str, int] = {}
        for name, pattern in names.items():
            matches = [i for i, heading in enumerate(headings) if re.fullmatch(pattern, heading)]
            if matches:
                columns[name] = matches[0]
        if all(name in columns for name in required):
            # R's write.table gives the column of row numbers no heading.
            below = rows[index + 1 : index + 4]
            numbered = [(len(r.cells), r.cells[0]) for r in below] == [
                (len(headings) + 1, str(number + 1)) for number in range(len(below))
            ]
            return index, {name: column + numbered for name, column in columns.items()}
    return None


def _cells(line: str, separator: str) -> list[str]:
    if '"' in line:
        quoted = re.fullmatch(
            rf'(?:(?: *"(?:[^"]|"")*"|[^"{separator}]*)(?:{separator}|$))*+', line
        )
        if quoted and len(line) < csv.field_size_limit():
            reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
            return [cell.strip() for cell in next(reader)]
    if separator == " ":
        if ("(" in line or "[" in line) and not re.match(r"\s*[-\d]", line):
            # In a header, a unit in brackets belongs to the name before it.
            return re.split(r"(?<!\s)\s++(?![(\[]\w{1,7}[)\]])", line.strip())
        return line.split()
    return [cell.strip() for cell in line.split(separator)]


def _separator(lines: Sequence[str]) -> str:
    for separator in "\t; ":
        table = [[is_time(cell) for cell in _cells(line, separator)] for line in lines]
        if separator == " " and any(" days " in line and "," in line for line in lines):
            return ","
        leading = sum(numbers[:2] == [True, True] for numbers in table)
        anywhere = sum(sum(numbers) >= 2 for numbers in table)
        parted = sum(len(numbers) > 1 and any(numbers) for numbers in table)
        if leading > len(lines) / 20 or anywhere >= len(lines) / 2:
            return separator
        if separator != " " and parted >= len(lines) / 2:
            return separator
    if all(is_number(line.strip()) or "," not in line for line in lines):
        # "120,5" is one number, unless what stands before the commas rises as times do.
        firsts = [line.partition(",")[0].strip() for line in lines if "," in line]
        values = [to_number(first) for first in firsts if is_number(first)]
        if len(values) < max(3, len(lines) - 1) or values != sorted(set(values)):
            return " "
    return ","
