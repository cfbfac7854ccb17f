"""Tables whose columns have headings, and the user's choice among their columns and rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fujiedit.errors import AmbiguousFileError
from fujiedit.formats.format import Source
from fujiedit.formats.rows import Row, is_missing, is_number, is_time

FILE_HEADING = r"file( ?(name|path|id))?|utt|(utt|utterance|recording|audio|wav) ?(id|name|file)"
SPEAKER_HEADING = r"(speaker|spk|participant|talker|subject)( ?(id|name))?"

_HEADER_ROWS = 30
# A row of units may stand under the headings.
_UNIT_CELL = re.compile(
    r"\W*((m?s|m?secs?|(milli)?seconds|k?hz|db|mel|erb|st|semitones)\b.*)?", re.IGNORECASE
)


def in_words(heading: str) -> str:
    """Return a heading in lower case, with a space between its words: "frame time"."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower()
    return " ".join(re.findall(r"(?:[^\W_]|(?<=\d)\.(?=\d))+", parted))


@dataclass(frozen=True)
class HeadedTable:
    """The headings as they are written, and the rows below them."""

    headings: Sequence[str]
    rows: Sequence[Row]

    @cached_property
    def names(self) -> list[str]:
        return [in_words(heading) for heading in self.headings]

    def columns(self, pattern: str) -> list[int]:
        """Return the columns whose whole heading, as `in_words` gives it, matches."""
        return [column for column, name in enumerate(self.names) if re.fullmatch(pattern, name)]

    def named(self, heading: str | None) -> int | None:
        """Return the column that the user means by a heading, or by its number from 1."""
        if not heading:
            return None
        if heading in self.headings:
            return self.headings.index(heading)
        if heading.isdecimal() and 1 <= int(heading[:9]) <= len(self.headings):
            return int(heading) - 1
        return next(iter(self.columns(re.escape(in_words(heading)))), None)

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def is_numeric(self, column: int) -> bool:
        cells = self.cells(column)[:50]
        return 2 * sum(is_number(cell) or is_missing(cell) for cell in cells) > len(cells)

    def choose(self, source: Source, option: str, candidates: Sequence[int], what: str) -> int:
        """Return the column that an option names, or the only candidate; or ask for `what`."""
        wanted = getattr(source.options, option)
        if (column := self.named(wanted)) is not None:
            return column
        if not wanted and len(candidates) == 1:
            return candidates[0]
        cause = f"there is no column '{wanted}'" if wanted else f"several columns could be {what}"
        raise self.question(source, option, candidates, cause)

    def question(
        self, source: Source, option: str, columns: Sequence[int], cause: str
    ) -> AmbiguousFileError:
        choices = []
        for column in columns[:20]:
            heading = self.headings[column]
            values = [cell for cell in self.cells(column) if not is_missing(cell) and cell != "0"]
            is_handy = re.fullmatch(r"[\w.]+", heading) and self.named(heading) == column
            sample = " ".join(", ".join(values[:3]).split())[:40]
            choices.append(
                (heading, sample) if is_handy else (str(column + 1), f"{heading[:40]}: {sample}")
            )
        return AmbiguousFileError(source.path, cause, option, choices)

    def of_one(self, source: Source, pattern: str, what: str) -> "HeadedTable":
        """Return the rows of one file or speaker, where such a column names several."""
        columns = self.columns(pattern)
        varying = [column for column in columns if len(set(self.cells(column))) > 1]
        if not varying:
            return self
        owners = [" ".join(row.cell(column) for column in varying) for row in self.rows]
        chosen = chosen_owner(source, owners, what)
        mine = [row for row, owner in zip(self.rows, owners, strict=True) if owner == chosen]
        return replace(self, rows=mine)


def chosen_owner(source: Source, owners: Sequence[str], what: str) -> str:
    """Return whose rows are wanted: the user's choice, or the one that the file is named after."""
    known = list(dict.fromkeys(owners))
    if len(known) == 1:
        return known[0]
    wanted = source.options.rows_of or source.path.stem
    stems = [re.sub(r"^.*[/\\]|\.\w+$", "", owner.strip("'")).lower() for owner in known]
    if wanted in known:
        return wanted
    if stems.count(wanted.lower()) == 1:
        chosen = known[stems.index(wanted.lower())]
        if not source.options.rows_of:
            source.warn(f"of its {len(known)} {what}, only {chosen} was read")
        return chosen
    choices = [(owner, f"{owners.count(owner)} rows") for owner in known[:20]]
    cause = f"this has the rows of {len(known)} {what}"
    raise AmbiguousFileError(source.path, cause, "rows_of", choices)


def find_table(
    rows: Sequence[Row], is_wanted: Callable[[HeadedTable], object]
) -> HeadedTable | None:
    """Return the table under the first row that `is_wanted` takes for its header."""
    for index, top in _possible_tops(rows):
        if is_wanted(top):
            below = [r for r in rows[index:] if _is_data(r) and r.cells != rows[index - 1].cells]
            return replace(top, rows=below[1:] if below and _is_units(below[0]) else below)
    return None


def _possible_tops(rows: Sequence[Row]) -> Iterator[tuple[int, HeadedTable]]:
    """Yield where the data would begin, and the headings with the first rows."""
    for index, row in enumerate(rows[:_HEADER_ROWS], 1):
        if is_number(row.cells[0]) or not row.headings:
            continue
        headings = list(row.headings)
        while headings and not headings[-1]:
            headings.pop()
        below = [r for r in rows[index : index + 50] if _is_data(r)]
        width = max((len(r.cells) for r in below), default=len(headings))
        if row.separator == " " and len(headings) > width > 1:
            # Spaces part the columns, and also the words of the last heading.
            headings[width - 1 :] = [" ".join(headings[width - 1 :])]
        if below and all(
            (len(r.cells), r.cells[0]) == (len(row.headings) + 1, str(number))
            for number, r in enumerate(below[:3], 1)
        ):
            # R's write.table gives the column of row numbers no heading.
            headings.insert(0, "")
        if below and _is_units(below[0]):
            units = below.pop(0)
            headings = [_with_unit(heading, units.cell(i)) for i, heading in enumerate(headings)]
        yield index, HeadedTable(headings, below)


def _is_units(row: Row) -> bool:
    return len(row.cells) > 1 and all(map(_UNIT_CELL.fullmatch, row.cells))


def _with_unit(heading: str, unit: str) -> str:
    is_said = in_words(heading).endswith(f" {in_words(unit)}") or not in_words(unit)
    return heading if is_said else f"{heading} {unit}"


def _is_data(row: Row) -> bool:
    # A label may be "#", and may stand first in its row.
    is_label = row.separator != " " and any(map(is_time, row.cells[1:])) and len(row.cells[0]) == 1
    return not row.is_comment or is_label
