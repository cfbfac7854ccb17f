"""Marking the accents and breaks of many utterances."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fujiedit.annotation.links import fully_linked
from fujiedit.annotation.words import require_words
from fujiedit.collection.entry import Entry
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.table_rows import Row
from fujiedit.corpus.tables import Table, with_conditions
from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.exporting import export
from fujiedit.formats.replacing import keeping_copy
from fujiedit.marking.levels import ACCENT_SYMBOLS, BREAK_SYMBOLS
from fujiedit.marking.marks import MarkingSettings, Marks, mark
from fujiedit.model.utterance import Utterance


def marks_of(utterance: Utterance, settings: MarkingSettings) -> Marks:
    """Mark an utterance's words by its result."""
    if not utterance.result:
        raise FujieditError(f"{utterance.name} has no commands to mark by; run extract first")
    words = require_words(utterance.tiers, name=settings.tier, text=utterance.text)
    return mark(fully_linked(utterance).parameters, words, settings)


def mark_files(
    corpus: Corpus, settings: MarkingSettings, out: Path | None, *, with_labels: bool = False
) -> Iterator[tuple[Entry, Utterance, Marks]]:
    """Mark each fit that the selection lets through, and yield it once it is written.

    `out` is a folder for NAME.TextGrid, or a CSV file for one table with a row per word.
    """
    table, is_table = Table(), out is not None and out.suffix.lower() == ".csv"
    for entry, utterance in corpus.fitted(whole=True):
        marks = None
        with corpus.noting_errors(entry):
            found = marks_of(corpus.measured(utterance), settings)
            if out and not is_table:
                path = out / f"{entry.name}.TextGrid"
                notes = _write(utterance, found, path, with_labels)
                corpus.warnings += [f"{path}: {note}" for note in notes]
            marks = found
        if marks:
            _add_rows(table, entry, utterance, marks)
            yield entry, utterance, marks
    if not table:
        raise corpus.nothing_found("commands", "run extract first")
    if out and is_table:
        with keeping_copy(out) as notes:
            table.write(out)
        corpus.warnings += [f"{out}: {note}" for note in notes]


def _write(utterance: Utterance, marks: Marks, path: Path, with_labels: bool) -> list[str]:
    source = utterance.labels_path
    with suppress(OSError):
        if source and path.parent.samefile(source.parent):
            raise FileError(
                path, "the marks would take the place of the labels; choose another folder"
            )
    tiers = (*marks.tiers, *(utterance.tiers if with_labels else ()))
    return export(Utterance(path.stem, tiers=tiers, recording_duration=utterance.duration), path)


def _add_rows(table: Table, entry: Entry, utterance: Utterance, marks: Marks) -> None:
    lead: Row = {"utterance": entry.name, "status": utterance.status}
    for word, accent, pause in zip(marks.words.labels, marks.accents, marks.breaks, strict=True):
        row: Row = {
            "word": word.text,
            "start": word.start,
            "end": word.end,
            "accent": ACCENT_SYMBOLS[accent],
            "break": BREAK_SYMBOLS[pause],
        }
        table.add(with_conditions(lead, entry.conditions, row))
