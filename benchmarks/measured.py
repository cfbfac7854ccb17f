"""How a benchmark reports: it prints its figures, and can write them into docs/measured.md.

A table there follows a line `<!-- table NAME -->`. It is written only with FUJIEDIT_RECORD=1, so
that a trial on other data, or on a busy machine, leaves the page alone.
"""

import os
import re
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "measured.md"


def record(table, row):
    """Report a row, given as a dict from column to cell. Its first cell names the row."""
    row = {column: str(cell) for column, cell in row.items()}
    name, *columns = row
    print(f"{row[name]}:", "; ".join(f"{column} {row[column]}" for column in columns), flush=True)
    if os.environ.get("FUJIEDIT_RECORD") == "1":
        page = with_row(PAGE.read_text(encoding="utf-8"), table, row)
        PAGE.write_text(page, encoding="utf-8", newline="\n")


def record_figure(table, what, value, unit, column="Measured"):
    """Report one number, to about two digits."""
    digits = 0 if value >= 10 else 1 if value >= 1 else 2
    record(table, {"Figure": what, column: f"{value:.{digits}f} {unit}"})


def with_row(page, table, row):
    """Return the page with the row's cells in the table. A new row or column comes last."""
    found = re.search(rf"^<!-- table {re.escape(table)} -->\n((?:\|.*\n)*)", page, re.MULTILINE)
    if not found:
        raise SystemExit(f"{PAGE} has no line <!-- table {table} -->")
    lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in found[1].splitlines()]
    header = lines[0] if lines else []
    rows = {cells[0]: dict(zip(header, cells, strict=True)) for cells in lines[2:]}
    rows.setdefault(next(iter(row.values())), {}).update(row)
    header += [column for column in row if column not in header]
    body = ([cells.get(column, "") for column in header] for cells in rows.values())
    first, *rest = (f"| {' | '.join(cells)} |\n" for cells in (header, *body))
    rule = "|---" * len(header) + "|\n"
    return page[: found.start(1)] + first + rule + "".join(rest) + page[found.end(1) :]
