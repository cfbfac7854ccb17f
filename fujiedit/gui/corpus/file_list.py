"""The open folder: its rows, how they are filled in, and moving from one to the next."""

import os
from dataclasses import astuple, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import AS_FOUND, Layout, collect
from fujiedit.collection.opening import listed
from fujiedit.errors import AmbiguousFileError, FileError, FujieditError
from fujiedit.formats.companions import split_name
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.jobs import ListedSummary
from fujiedit.gui.corpus.rows import FileRow, Rows
from fujiedit.gui.files.controller import Files
from fujiedit.gui.notices import Notice
from fujiedit.gui.workspace import Workspace

_LAYOUTS, _LAST_OPEN = "corpus.layouts", "corpus.last_open"
_READING = "Reading the list"
_SETTLING_MS = 250
# In seconds. Summing up a longer utterance after every edit would be felt, so it waits for saving.
_LONGEST_FOLLOWED = 60.0


class FileList(QObject):
    """`chosen` are the rows that the user has selected, and `inputs` what they opened.

    `layout` says how those are kept, and `warnings` what could not be paired in them.
    """

    loaded = Signal()
    moved = Signal()  # another row is the open one
    changed = Signal()  # rows have been read
    ranked = Signal()  # the order is now worst first

    def __init__(self, work: Workspace, opener: Files) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self.opener, self.channels = opener, opener.channels
        self.rows = Rows()
        self.rows.setParent(self)
        self.inputs: list[Path] = []
        self.layout, self.options = AS_FOUND, NO_OPTIONS
        opener.roles_chosen.connect(self._use_roles)
        self.warnings: list[str] = []
        self.has_rival_labels = False
        self.chosen: list[FileRow] = []
        self._by_place: dict[tuple[str, str], FileRow] = {}
        # Where Next goes on from: the open row, or one that would not open.
        self._position: FileRow | None = None
        self._ranks_again = False
        self._document.opened.connect(self._follow_document)
        self._document.saved.connect(self._take_saved)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(self._show_unsaved)
        self._document.edited.connect(self._settling.start)

    @property
    def entries(self) -> list[Entry]:
        """The utterances that the filter lets through."""
        return [row.entry for row in self.rows.shown]

    @property
    def folder(self) -> Path:
        """Where what is made of the whole list is offered a place."""
        return self.inputs[0] if self.inputs[0].is_dir() else self.inputs[0].parent

    @property
    def is_reading(self) -> bool:
        return self._work.jobs.is_running(_READING)

    def need_list(self) -> str | None:
        return None if self.rows.all else "Open a folder first."

    def need_shown(self) -> str | None:
        return self.need_list() or (None if self.rows.shown else "The filter hides every file.")

    def load(self, inputs: list[Path], layout: Layout, options: ReadOptions) -> bool:
        """List folders or files, and say whether that went through."""
        answer = dialogs.read_asking(
            self._work.dialog_parent,
            lambda settled: (collect(inputs, layout, settled), settled),
            options,
        )
        if answer is None:
            return False
        found, self.options = answer
        self.inputs, self.layout, self.warnings = inputs, layout, found.warnings
        self.has_rival_labels = found.has_rival_labels
        self._set_rows([FileRow(entry) for entry in found.entries])
        self.loaded.emit()
        return True

    def open_first(self) -> None:
        """Open the utterance that was open last time, or the first, unless one is open already."""
        if self.rows.current is None:
            name = self._remembered(_LAST_OPEN, self.inputs)
            self.open(next((r for r in self.rows.all if r.entry.name == name), self.rows.all[0]))
        else:
            self._follow_listing(self.rows.current)

    def open_again(self) -> None:
        """Read the open utterance anew, as its labels may now be others; or else open the first."""
        row = self.rows.current
        if row is None or self._document.is_modified:
            self.open_first()
        else:
            self.opener.open(row.entry, self.options)

    def remembered_layout(self, inputs: list[Path]) -> Layout | None:
        """Return what the user last said of how these files are kept."""
        match self._remembered(_LAYOUTS, inputs):
            case [str(labels), str(metadata), str(segments)]:
                labels_dir, sheet = (Path(name) if name else None for name in (labels, metadata))
                return Layout(labels_dir, sheet, segments or None)
        return None

    def remember_layout(self) -> None:
        self._remember(_LAYOUTS, [str(value or "") for value in astuple(self.layout)])

    def refresh(self) -> None:
        """Look for files that have come, gone or changed. The others keep their order."""
        with dialogs.waiting():
            entries = collect(self.inputs, self.layout, self.options).entries
        order = {row.entry.name: place for place, row in enumerate(self.rows.all)}
        known = {row.entry.name: row.saved for row in self.rows.all}
        entries.sort(key=lambda entry: order.get(entry.name, len(order)))
        self._set_rows([FileRow(entry, known.get(entry.name)) for entry in entries])
        if self.rows.current is not None:
            self._follow_listing(self.rows.current)

    def close(self) -> None:
        self.inputs = []
        self._set_rows([])

    def row_of(self, path: Path | None) -> FileRow | None:
        """Return the row of the utterance that a file belongs to."""
        return self._by_place.get(_place(path)) if path else None

    def take(self, row: FileRow, finding: jobs.Finding) -> None:
        """Show what is newly known of a row."""
        _fill(row, finding)
        row.is_fresh = True
        self.rows.note_changes([row])
        self.changed.emit()

    def note_failure(self, row: FileRow, error: FileError) -> None:
        """Show why a row could not be fitted. It may still open."""
        row.error = error
        self.rows.note_changes([row])
        self.changed.emit()

    def open(self, row: FileRow) -> None:
        self._ranks_again = False
        is_open = row is self.rows.current or self.opener.open(row.entry, self.options)
        if is_open or not self._document.is_modified:
            self._position = row
        if is_open:
            self._remember(_LAST_OPEN, row.entry.name)
        self.moved.emit()

    def step(self, direction: int) -> bool:
        """Open the next (1) or the previous (-1) readable file. Say whether there was one."""
        rows = self.rows.all[::direction]
        start = rows.index(self._position) + 1 if self._position else 0
        for row in rows[start:]:
            is_broken = row.summary is None and row.error is not None
            if row.is_shown and (not is_broken or isinstance(row.error, AmbiguousFileError)):
                self.open(row)
                return True
        return False

    def worst_first(self) -> None:
        """Rank the files and open the worst; once more when all are read, unless work has begun."""
        self.rows.sort_worst_first()
        self.ranked.emit()
        self._position = None
        self.step(1)
        self._ranks_again = self.is_reading

    def _remembered(self, what: str, inputs: list[Path]) -> object:
        known: dict[str, object] = self._work.preferences.get(what, {})
        return known.get(os.fspath(inputs[0]))

    def _remember(self, what: str, value: object) -> None:
        self._work.preferences.set_for_place(what, self.inputs[0], value)

    def _set_rows(self, rows: list[FileRow]) -> None:
        self._work.jobs.cancel(_READING)
        self.chosen, self._position, self._ranks_again = [], None, False
        self.rows.set_rows(rows)
        self._by_place = {_place(row.entry.own_path): row for row in rows}
        if rows:
            self._work.jobs.submit(
                _READING,
                partial(jobs.summaries, [row.entry for row in rows], self.options),
                each=partial(self._take_read, rows),
                then=self._finish_reading,
                failed=self._report,
                worker=self._work.jobs.spare_worker(),
                shown=False,
            )
        self._follow_document()
        self.changed.emit()

    def _take_read(self, rows: list[FileRow], findings: list[tuple[int, jobs.Finding]]) -> None:
        for index, finding in findings:
            if not rows[index].is_fresh:
                _fill(rows[index], finding)
        self.rows.note_changes(rows[index] for index, _ in findings)
        self.changed.emit()

    def _finish_reading(self, _: None) -> None:
        if self._ranks_again and not self._document.is_modified and is_at_rest(self._work):
            self.worst_first()
        self.changed.emit()

    def _report(self, error: FujieditError) -> None:
        self.changed.emit()
        text = f"Not all files were read. {error}"
        self._work.notices.post(Notice(text, offers={"Retry": self.refresh}, lasts=True))

    def _use_roles(self, chosen: dict[str, str]) -> None:
        roles = dict(self.options.roles) | chosen
        self.options = replace(self.options, roles=tuple(roles.items()))

    def _follow_document(self) -> None:
        before, row = self.rows.current, self.row_of(self._document.project_path)
        self.rows.current = row
        if before:
            before.unsaved = None
        self._position = row or self._position
        if row and self._document.utterance.track is not None and not self._document.is_modified:
            self.take(row, ListedSummary.of(self._document.utterance))
        self.rows.note_changes(filter(None, (before, row)))
        self._show_unsaved()
        self.moved.emit()

    def _show_unsaved(self) -> None:
        row, utterance = self.rows.current, self._document.utterance
        if row is None:
            return
        is_short = utterance.duration - utterance.start <= _LONGEST_FOLLOWED
        is_followed = is_short and self._document.is_modified
        row.unsaved = ListedSummary.of(utterance) if is_followed else None
        self.rows.note_changes([row])
        self.changed.emit()

    def _follow_listing(self, row: FileRow) -> None:
        self.opener.entry = row.entry
        self._document.amend(lambda utterance: listed(utterance, row.entry))

    def _take_saved(self) -> None:
        path = self._document.project_path
        row = self.row_of(path)
        if path and row:
            row.entry = row.entry if row.entry.item else replace(row.entry, path=path)
            row.unsaved = None
            self.take(row, ListedSummary.of(self._document.utterance))
        if row is not self.rows.current:
            self._follow_document()


def is_at_rest(work: Workspace) -> bool:
    """Say whether another utterance can be shown without pulling it from under a drag or dialog."""
    return not work.document.is_previewing and QApplication.activeModalWidget() is None


def _fill(row: FileRow, finding: jobs.Finding) -> None:
    row.saved, row.error = (None, finding) if isinstance(finding, FileError) else (finding, None)


def _place(path: Path) -> tuple[str, str]:
    folder, name = os.path.split(path)
    return folder, split_name(name)[0]
