"""Rows and numbers in text, as people and spreadsheets write them."""

import csv
import re
import statistics
from collections.abc import Callable, Sequence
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
# A comment, or a spreadsheet's empty row, does not show what parts the columns.
_WITHOUT_CELLS = re.compile(r"[\s,;]*|# +[^\W\d][^\t;,]*")
_SUMMARY = re.compile(
    r"((grand )?totals?|sum|summe|gesamt|soma|suma|somme|合计|总计|合計|mean|average|mittelwert"
    r"|median|min(imum)?|max(imum)?)\W*",
    re.IGNORECASE,
)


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


def to_seconds(cell: str) -> float:
    """Return the value of a cell for which `is_time` holds."""
    if not (clock := CLOCK.fullmatch(cell)):
        return to_number(cell)
    days, hours, minutes = (int(part or 0) for part in clock.groups()[:3])
    return round(((24 * days + hours) * 60 + minutes) * 60 + to_number(clock[4]), 9)


def split_rows(text: str) -> list[Row]:
    """Split a table at tabs, semicolons, spaces or commas, whichever sets its numbers apart.

    Totals and means below the table are left out.
    """
    lines = text.split("\n")
    filled = [line for line in lines if not _WITHOUT_CELLS.fullmatch(line)]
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
    return _without_summaries(rows)


def without_titles(rows: Sequence[Row], is_data: Callable[[Row], bool]) -> list[Row]:
    """Return a table from its first row of data on, without comments."""
    rows = [row for row in rows if not row.is_comment]
    first = next((i for i, row in enumerate(rows) if is_data(row)), len(rows))
    # A damaged row is no title. It stays, so that the reader can say what is wrong with it.
    while 0 < first < len(rows) and _is_damaged_data(rows[first - 1], rows[first]):
        first -= 1
    return rows[first:]


def _is_damaged_data(row: Row, below: Row) -> bool:
    if len(row.cells) != len(below.cells):
        return False
    if any(is_number(cell) and not cell.isdigit() for cell in row.cells[:2]):
        return True
    # A title may have a whole number too, but is not like a row of labels in all cells but one.
    kinds = [[(bool(cell), is_time(cell)) for cell in each.cells] for each in (row, below)]
    unlike = sum(own != other for own, other in zip(*kinds, strict=True))
    is_label = row.separator != " " and (True, False) in kinds[1]
    return is_label and unlike == 1 and any(map(is_time, row.cells))


def _without_summaries(rows: list[Row]) -> list[Row]:
    """A label or a tier may be called "total" too, so the numbers must bear the name out."""
    end = len(rows)
    while end > max(2, len(rows) - 10) and _SUMMARY.fullmatch(rows[end - 1].cells[0]):
        end -= 1
    for first in range(end, len(rows)):
        if all(_summarises(row, rows[:first]) for row in rows[first:]):
            return rows[:first]
    return rows


def _summarises(row: Row, above: Sequence[Row]) -> bool:
    numbers = {column: cell for column, cell in enumerate(row.cells) if is_number(cell)}
    for column, cell in numbers.items():
        values = [to_number(r.cell(column)) for r in above if is_number(r.cell(column))]
        if len(values) < 2:
            return False
        total, decimals = sum(values), len(re.sub(r"^[^.,]*[.,]?|[eE].*", "", cell))
        figures = total, total / len(values), statistics.median(values), min(values), max(values)
        rounding = 0.51 * 0.1**decimals + 1e-9 * abs(total)
        if not any(abs(to_number(cell) - figure) <= rounding for figure in figures):
            return False
    return bool(numbers)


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
        # With a space after each comma, "250," would pass for a number.
        table = [
            [is_time(cell) and cell[-1] != "," for cell in _cells(line, separator)]
            for line in lines
        ]
        if separator != " " and len(lines) == 1 and len(table[0]) > 1 and not any(table[0]):
            # Headings without rows, or a sentence.
            return separator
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
