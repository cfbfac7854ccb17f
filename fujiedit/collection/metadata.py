"""Giving each utterance its row of a spreadsheet of conditions, or its transcript."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.collection.folder_names import kind_named
from fujiedit.collection.item_files import split_item_name
from fujiedit.collection.reports import some_of
from fujiedit.collection.sheet import Sheet, is_prose, read_sheet
from fujiedit.errors import FileError, counted
from fujiedit.formats.companions import kind_of_suffix, split_name, stem_key
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.registry import PLAIN_SUFFIXES
from fujiedit.formats.transcript import TEXT_SUFFIXES

# The rows that are looked at to find the column of names, and the files that may be offered.
_ROWS_SAMPLED, _MOST_CANDIDATES = 2000, 12
_LIST_SUFFIXES = (*PLAIN_SUFFIXES, ".data", ".jsonl", ".list", ".trn", ".transcription")
_TRANSCRIPT = re.compile(r"text|transcript(ion)?|orthography", re.IGNORECASE)
# Our own tables name the utterances too, but hold no conditions.
_OUR_COLUMNS = ({"utterance", "version", "status"}, {"file", "pac", "step"})


def with_metadata(
    path: Path, entries: Sequence[Entry], options: ReadOptions = NO_OPTIONS
) -> tuple[list[Entry], list[str]]:
    """Give entries their conditions and texts. Return warnings on what has no partner.

    The column of names is the one that names most utterances. An item takes the row of its own
    name, or else that of its label, or else that of its recording.
    """
    names = _Names(entries)
    sheet, warnings = read_sheet(path, options, is_name=names.has)
    key = names.best_column(sheet)
    if key is None:
        example = f", such as {entries[0].stem}" if entries else ""
        raise FileError(path, f"no column holds the names of the utterances{example}")
    rows, unused, clashing = _rows_of(sheet, key, names)
    text = _text_column(sheet, key)
    is_hidden = text is not None and _TRANSCRIPT.fullmatch(sheet.header[text])
    columns = [n for n in range(len(sheet.header)) if n != key and not (is_hidden and n == text)]
    result = []
    for index, entry in enumerate(entries):
        cells, is_own = rows.get(index, ([""] * len(sheet.header), False))
        conditions = tuple((sheet.header[column], cells[column]) for column in columns)
        said = cells[text] if text is not None and is_own else ""
        result.append(replace(entry, conditions=conditions, text=said))
    lacking = [e.name for n, e in enumerate(entries) if n not in rows and n not in clashing]
    for found, thing, cause in (
        (lacking, "utterance", "there is no row for"),
        ([entries[n].name for n in clashing], "utterance", "there are rows that disagree for"),
        (unused, "row", "there is no utterance for"),
    ):
        if found:
            warnings.append(f"{path}: {cause} {counted(len(found), thing)}: {some_of(found)}")
    return result, warnings


def find_metadata(
    folder: Path, entries: Sequence[Entry], options: ReadOptions = NO_OPTIONS
) -> Path | None:
    """Return a file in or near a folder that has rows for most of its utterances, if any has."""
    names = _Names(entries)
    for path, sheet, key in _sheets(_places(folder), names, options):
        if 2 * len(_rows_of(sheet, key, names)[0]) >= len(entries):
            return path
    return None


def with_listed_texts(
    entries: Sequence[Entry], options: ReadOptions = NO_OPTIONS
) -> tuple[list[Entry], list[str]]:
    """Give entries without a text file the texts in their corpus's lists, and say which lists."""
    result, notes = list(entries), []
    near = defaultdict(list)
    for index, entry in enumerate(entries):
        if not (entry.text or entry.files().with_suffix(*TEXT_SUFFIXES)):
            for place in _places(entry.path.parent):
                near[place].append(index)
    for place, indices in near.items():
        names = _Names([entries[index] for index in indices])
        for path, sheet, key in _sheets([place], names, options):
            if (column := _text_column(sheet, key)) is not None:
                rows = _rows_of(sheet, key, names)[0].items()
                new = {
                    indices[n]: row[column] for n, (row, _) in rows if not result[indices[n]].text
                }
                for index, text in new.items():
                    result[index] = replace(result[index], text=text)
                notes += (
                    [f"{path}: {counted(len(new), 'text')} taken from this list"] if new else []
                )
    return result, notes


@lru_cache
def _places(folder: Path) -> list[Path]:
    """Lists lie with the recordings, or beside a folder such as wavs/. Festvox's are in etc/."""
    above = [level.parent for level in (folder, folder.parent) if kind_named(level.name)][:1]
    return [folder, *above, *(place / "etc" for place in above)]


def _sheets(
    places: Sequence[Path], names: "_Names", options: ReadOptions
) -> Iterator[tuple[Path, Sheet, int]]:
    """Yield each file that names some of the utterances, its table, and the column of names."""
    for path in (path for place in places for path in _candidates(place, names)):
        with suppress(FileError):
            sheet, _ = read_sheet(path, options, is_name=names.has)
            key = names.best_column(sheet)
            if key is not None and not any(ours <= set(sheet.header) for ours in _OUR_COLUMNS):
                yield path, sheet, key


def _candidates(folder: Path, names: "_Names") -> list[Path]:
    try:
        listed = os.listdir(folder)  # noqa: PTH208 (a Path for each name takes far longer)
    except OSError:
        return []
    plain = (name for name in listed if name.lower().endswith(_LIST_SUFFIXES) or name == "text")
    others = [name for name in plain if not name.startswith(".") and not names.has(name)]
    others.sort(key=lambda name: ("meta" not in name.lower(), name.lower().endswith(".txt"), name))
    return [folder / name for name in others[:_MOST_CANDIDATES]]


class _Names:
    """Finds the entries that a cell names, each with how exactly: 0 by its own name, and so on."""

    OWN, LABEL, RECORDING = range(3)

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries

    @cached_property
    def _by_key(self) -> dict[str, list[tuple[int, int]]]:
        by_key = defaultdict(list)
        for index, entry in enumerate(self.entries):
            keys = [entry.stem]
            if entry.item:
                keys = [entry.name.rpartition("/")[2], entry.item.label, entry.stem]
            elif saved := split_item_name(entry.path.name):
                keys += [saved.label, saved.recording]
            for rank, key in enumerate(keys):
                by_key[_key(key)].append((index, rank))
        return by_key

    def has(self, cell: str) -> bool:
        return bool(self.find(cell))

    def find(self, cell: str) -> list[tuple[int, int]]:
        """The cell may have an extension, and folders before the name."""
        if found := self._by_key.get(_key(cell)):
            return found
        *folders, name = re.split(r"[/\\]", cell)
        stem, suffix = split_name(name)
        has_suffix = kind_of_suffix(suffix) or suffix in PLAIN_SUFFIXES
        found = self._by_key.get(_key(stem if has_suffix else name), [])
        # A row for ben/a.wav is not one for anna/a.wav, but a path may be of another computer.
        return self.most_alike(found, folders) if folders and len(found) > 1 else found

    def most_alike(
        self, found: list[tuple[int, int]], words: Iterable[str]
    ) -> list[tuple[int, int]]:
        """Keep the entries that have most of these words among the folders on their paths."""
        scores = [self.likeness(index, words) for index, _ in found]
        return [each for each, score in zip(found, scores, strict=True) if score == max(scores)]

    def likeness(self, index: int, words: Iterable[str]) -> int:
        folders = {part.casefold() for part in self.entries[index].path.parts[:-1]}
        return len(folders.intersection(word.casefold() for word in words))

    def best_column(self, sheet: Sheet) -> int | None:
        rows = sheet.rows
        while True:
            sample = rows[:: max(1, len(rows) // _ROWS_SAMPLED)]
            columns = ({cells[n] for cells in sample} - {""} for n in range(len(sheet.header)))
            counts = [sum(map(self.has, cells)) for cells in columns]
            if any(counts):
                return counts.index(max(counts))
            if len(sample) == len(rows):
                return None
            # A few files of a large corpus may all lie between the rows that were sampled.
            rows = [cells for cells in rows if any(map(self.has, cells))][:_ROWS_SAMPLED]


def _key(name: str) -> str:
    # A spreadsheet turns the name 007 into the number 7.
    return name.lstrip("0") or "0" if name.isdigit() else stem_key(name)


def _rows_of(
    sheet: Sheet, key: int, names: _Names
) -> tuple[dict[int, tuple[list[str], bool]], list[str], list[int]]:
    """Return each entry's cells and whether they are its very own; unused names; and clashes."""
    offers = defaultdict(list)
    for number, cells in enumerate(sheet.rows):
        for index, rank in names.find(cells[key]) if cells[key] else ():
            offers[index].append((rank, number))
    rows, used, clashing = {}, set(), []
    for index, own in offers.items():
        rank = min(own)[0]
        numbers = [number for each, number in own if each == rank]
        if len(numbers) > 1:
            numbers = _likeliest(sheet, key, numbers, names, index)
        used.update(numbers)
        if len({tuple(sheet.rows[number]) for number in numbers}) > 1:
            clashing.append(index)
        else:
            rows[index] = sheet.rows[numbers[0]], rank != names.RECORDING
    unused = [cells[key] or "(no name)" for n, cells in enumerate(sheet.rows) if n not in used]
    return rows, unused, clashing


def _likeliest(sheet: Sheet, key: int, numbers: list[int], names: _Names, index: int) -> list[int]:
    """Of rows with one name, keep those whose other cells name the entry's folder or recording."""
    stem, scores = names.entries[index].stem.casefold(), []
    for cells in (sheet.rows[number] for number in numbers):
        words = [*cells, *re.split(r"[/\\]", cells[key])]
        others = (cell for column, cell in enumerate(cells) if column != key)
        has_recording = any(split_name(cell)[0].casefold() == stem for cell in others)
        scores.append(names.likeness(index, words) + has_recording)
    return [number for number, score in zip(numbers, scores, strict=True) if score == max(scores)]


def _text_column(sheet: Sheet, key: int) -> int | None:
    """A column `sentence` may hold just a code for the sentence, so its cells decide."""
    for column, heading in enumerate(sheet.header):
        if column != key and _TRANSCRIPT.fullmatch(heading):
            return column
    for column, heading in enumerate(sheet.header):
        is_named = column != key and heading.casefold() in ("sentence", "prompt")
        if is_named and is_prose([cells[column] for cells in sheet.rows]):
            return column
    return None
