"""Reading a spreadsheet of conditions, or a corpus's list of names and sentences."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fujiedit.annotation.roles import word_count
from fujiedit.collection.folder_names import kind_named
from fujiedit.errors import FileError, counted
from fujiedit.formats.format import Source
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.rows import is_number
from fujiedit.formats.spreadsheet import csv_rows, unguarded

SPEAKER_COLUMN = re.compile(
    r"(speaker|spkr?|talker|subject|participant|informant|client)[ _.-]?(id|name)?", re.IGNORECASE
)
_LINES_SAMPLED = 50
# Kaldi's files have no header: a name, a space, and the rest of the line.
_KALDI_COLUMNS = {"text": "text", "utt2spk": "speaker"}
_NAME_HEADING = re.compile(
    r"((file|utt(erance)?|wav|audio|item|recording)[ _.-]?)?(name|id|path|file)?", re.IGNORECASE
)
_USUAL_HEADING = re.compile(r"text|transcript(ion)?|sentence|speaker", re.IGNORECASE)
# Lists without a header, by the form of a line: Festvox's, JSUT's, Sphinx's and Kaldi's.
_LISTS = tuple(
    map(
        re.compile,
        (
            r'\(\s*(?P<name>\S+)\s+"(?P<text>.*)"\s*\)',
            r"(?P<name>[^\s:：]+)[:：]\s*(?P<text>.*)",
            r"(?:<s> )?(?P<text>.*?)(?: </s>)? \((?P<name>\S+)\)",
            r"(?P<name>\S+)\s*(?P<text>.*)",
        ),
    )
)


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
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if not lines:
        raise source.error("the file is empty")
    if lines[0].startswith('{"'):
        return _manifest(source), source.warnings
    separator, form = _layout(lines, is_name)
    if form := form or (_LISTS[-1] if path.name in _KALDI_COLUMNS else None):
        found = filter(None, map(form.fullmatch, lines))
        rows = [[x["name"], x["text"].replace('\\"', '"')] for x in found]
        return Sheet(["name", _KALDI_COLUMNS.get(path.name, "text")], rows), source.warnings
    return _sheet(source, _split(source, text, separator), separator, is_name), source.warnings


def _layout(lines: list[str], is_name: Callable[[str], bool]) -> tuple[str, re.Pattern[str] | None]:
    """Return a table's separator, and the form of a list if that finds more names."""
    # A few files of a large corpus may all lie far down its list.
    for sample in (lines[:_LINES_SAMPLED], lines):
        separator, in_table = _separator(sample, is_name)
        names = {form: [x["name"] for x in map(form.fullmatch, sample) if x] for form in _LISTS}
        form = max(names, key=lambda form: sum(map(is_name, names[form])))
        in_list = sum(map(is_name, names[form]))
        if in_table or in_list:
            break
    if separator != " " or not in_list:
        return separator, form if in_list > in_table else None
    # Spaces part the cells of a table too, but that has a header and rows of its length.
    header = lines[0].split()
    is_even = 2 * sum(len(line.split()) == len(header) for line in sample) > len(sample)
    is_table = form is _LISTS[-1] and is_even and not _is_data(header, names[form], is_name)
    return separator, None if is_table else form


def is_prose(cells: Sequence[str]) -> bool:
    return 2 * sum(" " in cell or word_count(cell) > 1 for cell in cells) > len(cells)


def _separator(lines: list[str], is_name: Callable[[str], bool]) -> tuple[str, int]:
    """Return the sign that sets most names apart, and in how many lines it does."""

    def named(separator: str) -> int:
        rows = (line.split(separator) for line in lines if separator in line)
        return sum(any(is_name(cell.strip('" ')) for cell in cells) for cells in rows)

    counts = {separator: named(separator) for separator in "\t|;,"}
    if any(counts.values()):
        return max(counts.items(), key=lambda pair: pair[1])
    if spaced := named(" "):
        return " ", spaced
    return next((sign for sign in counts if sign in lines[0]), " "), 0


def _is_data(first: list[str], names: list[str], is_name: Callable[[str], bool]) -> bool:
    """Say whether a first row is an utterance's. That of a missing one is named like the others."""

    def shape(name: str) -> str:
        return re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+", "a", name))

    if any(map(is_name, first)):
        return True
    if (
        kind_named(first[0])
        or _NAME_HEADING.fullmatch(first[0])
        or any(map(_USUAL_HEADING.fullmatch, first[:3]))
    ):
        return False
    return "0" in shape(first[0]) and shape(first[0]) in {shape(n) for n in names if is_name(n)}


def _manifest(source: Source) -> Sheet:
    """Read a JSON object from each line, as NeMo and Hugging Face write them."""
    objects = []
    for number, line in enumerate(source.text.split("\n"), 1):
        try:
            objects += [dict(json.loads(line))] if line.strip() else []
        except (ValueError, TypeError, RecursionError):
            raise source.error("each line should hold one JSON object", number) from None
    header = [key for key, value in objects[0].items() if not isinstance(value, list | dict)]
    return Sheet(header, [[str(each.get(key, "")) for key in header] for each in objects])


def _split(source: Source, text: str, separator: str) -> list[tuple[int, list[str]]]:
    """Return the rows that are not blank, each with its line number."""
    # The sentences of LJ Speech have quotation marks of their own, which need not be closed.
    is_bare = separator in "|\t" and not _quotes_cells(text, separator)
    # R puts every text in quotes, and writes a bare NA for an empty cell.
    is_from_r = text.lstrip().startswith('"') and not is_bare
    text = re.sub(rf"(?m)(?<={separator})NA(?={separator}|$)", '""', text) if is_from_r else text
    rows = []
    for line, row in csv_rows(source.path, text, separator, has_quotes=not is_bare, is_padded=True):
        cells = ["" if cell == "#N/A" else unguarded(cell.strip()) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        rows += [(line, cells)] if cells else []
    return rows


def _quotes_cells(text: str, separator: str) -> bool:
    quoted = (cell for cell in re.split(f"[{separator}\n]", text) if cell.startswith('"'))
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
    lines = _with_continuations(lines) if separator == "\t" else lines
    width = max((len(cells) for _, cells in lines), default=0)
    if width < 2:
        raise source.error(
            "there is only one column; one of names and one of conditions are needed"
        )
    first = lines[0][1]
    is_heading = (_NAME_HEADING.fullmatch(c) or _USUAL_HEADING.fullmatch(c) for c in first if c)
    is_piped_data = separator == "|" and not any(is_heading)
    if is_piped_data or _is_data(first, [cells[0] for _, cells in lines], is_name):
        return _without_header(
            [cells + [""] * (width - len(cells)) for _, cells in lines], separator, is_name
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
    return Sheet(_distinct(header), _tidied(_distinct(header), rows, separator))


def _with_continuations(lines: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """In a list of names and texts, a line that lacks the name goes on with the text above."""
    if any(len(cells) > 2 for _, cells in lines):
        return lines
    joined = lines[:1]
    for line, cells in lines[1:]:
        if not cells[0] and word_count(cells[-1]) > 1:
            joined[-1][1][-1] += "\n" + cells[-1]
        else:
            joined.append((line, cells))
    return joined


def _without_header(rows: list[list[str]], separator: str, is_name: Callable[[str], bool]) -> Sheet:
    """The text is the column with most to read. LJ Speech has it twice, the second as spoken."""
    columns = list(zip(*rows, strict=True))
    key = max(range(len(columns)), key=lambda at: sum(map(is_name, columns[at][:_LINES_SAMPLED])))
    sizes = {
        at: sum(map(str.isalnum, "".join(set(cells[:_LINES_SAMPLED]))))
        for at, cells in enumerate(columns)
        if at != key and (is_prose(cells) or separator == "|")
    }
    sizes = {at: size for at, size in sizes.items() if is_prose(columns[at])} or sizes
    texts = [at for at, size in sizes.items() if size >= 0.5 * max(sizes.values())]
    others = [at for at in range(len(columns)) if at not in texts]
    header = [f"column {at + 1}" for at in others] + ["text"] * bool(texts)
    said = (next(filter(None, (cells[at] for at in reversed(texts))), "") for cells in rows)
    rows = [[*(cells[at] for at in others), text] for cells, text in zip(rows, said, strict=True)]
    return Sheet(header, [cells[: len(header)] for cells in rows])


def _distinct(header: list[str]) -> list[str]:
    names: list[str] = []
    for number, heading in enumerate(header, 1):
        name = heading or f"column {number}"
        names.append(f"{name} {number}" if name in names else name)
    return names


def _tidied(header: list[str], rows: list[list[str]], separator: str) -> list[list[str]]:
    """Numbers lose their decimal commas. NA is an empty cell, unless it may be initials."""
    for column, heading in enumerate(header):
        values = {cells[column] for cells in rows} - {"", "NA"}
        are_numbers = separator != "," and all(map(is_number, values))
        has_initials = any(re.fullmatch("[A-Z]{2,3}", value) for value in values)
        is_kept = has_initials or SPEAKER_COLUMN.fullmatch(heading)
        for cells in rows:
            cell = "" if cells[column] == "NA" and not is_kept else cells[column]
            cells[column] = cell.replace(",", ".") if are_numbers else cell
    return rows
