"""A search and its matches, and going from one to the next."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.workspace import Workspace
from fujiedit.model.label_search import Match, Query, find_text
from fujiedit.model.labels import Tier

_SEARCHING = "Searching"


class FoundLabel(NamedTuple):
    """`name` is that of an entry of the file list, or empty if the open utterance is in none."""

    name: str
    match: Match


class Finder(QObject):
    """The open utterance is searched as it is in the window, and other files as they are saved.

    `current` is the place in `found` that was gone to last.
    """

    changed = Signal()
    moved = Signal()

    def __init__(self, work: Workspace, files: FileList) -> None:
        super().__init__(work)
        self._work, self._document, self._files = work, work.document, files
        self.text, self.is_exact, self.in_folder = "", False, False
        self.found: list[FoundLabel] = []
        self.current: int | None = None
        self.has_read_folder = False
        self._by_name: dict[str, list[Match] | None] = {}
        self._searched: tuple[tuple[Tier, ...], str, Query] | None = None
        for signal in (self._document.committed, work.tiers.changed, files.moved):
            signal.connect(self._follow_utterance)
        files.loaded.connect(self._start_over)

    @property
    def is_busy(self) -> bool:
        return self._work.jobs.is_running(_SEARCHING)

    @property
    def unreadable(self) -> int:
        return sum(matches is None for matches in self._by_name.values())

    def need_text(self) -> str | None:
        key = self._work.actions.key_text("find.text")
        return None if self.text.strip() else f"Say what to find first ({key})."

    def ask(self, text: str, *, is_exact: bool, in_folder: bool) -> None:
        """Search the open utterance at once. Other files wait for `read_folder`."""
        self.text, self.is_exact, self.in_folder = text, is_exact, in_folder
        self._start_over()

    def read_folder(self) -> None:
        if not self.in_folder or self.has_read_folder or self.is_busy or self.need_text():
            return
        call = partial(jobs.search_files, self._files.entries, self._files.options, self._query())
        worker = self._work.jobs.spare_worker()
        job = self._work.jobs.submit(
            _SEARCHING, call, each=self._take, then=self._finish, worker=worker
        )
        job.ended.connect(self.changed)
        self.changed.emit()

    def step(self, direction: int) -> None:
        """Go to the next (1) or the previous (-1) match, and round at the ends."""
        self.read_folder()
        if not self.found:
            if not self.is_busy:
                self._work.notices.say(f"“{self.text.strip()}” was not found.")
            return
        if self.current is not None and self._is_selected(self.found[self.current]):
            self.go_to((self.current + direction) % len(self.found))
            return
        timeline, order = self._work.timeline, self._order()
        here = (order.get(self._open_name, -1), min(timeline.anchor, timeline.cursor))
        before = sum((order.get(name, -1), match.start) < here for name, match in self.found)
        self.go_to((before + min(direction, 0)) % len(self.found))

    def go_to(self, place: int) -> None:
        wanted, work = self.found[place], self._work
        if wanted.name != self._open_name:
            for row in self._files.rows.all:
                if row.entry.name == wanted.name:
                    self._files.open(row)
        match = wanted.match
        # The user may have chosen to stay, or the file may have changed since it was searched.
        if wanted.name != self._open_name or wanted not in self.found:
            return
        if match.tier is not None:
            work.tiers.set_guide(match.tier)
        work.timeline.select(match.start, match.end)
        work.timeline.reveal(match.start, match.end)
        self.current = self.found.index(wanted)
        work.notices.say(f"Match {self.current + 1} of {len(self.found)}: {match.context[:120]}")
        self.moved.emit()

    @property
    def _open_name(self) -> str:
        row = self._files.rows.current
        return row.entry.name if row else ""

    def _order(self) -> dict[str, int]:
        return {entry.name: place for place, entry in enumerate(self._files.entries)}

    def _query(self) -> Query:
        return Query(self.text, self.is_exact, self._work.tiers.hidden)

    def _is_selected(self, found: FoundLabel) -> bool:
        timeline = self._work.timeline
        span = (timeline.anchor, timeline.cursor)
        return found.name == self._open_name and span == (found.match.start, found.match.end)

    def _start_over(self) -> None:
        self._work.jobs.cancel(_SEARCHING)
        self._by_name, self._searched, self.has_read_folder = {}, None, False
        self._list()
        self._follow_utterance()

    def _follow_utterance(self) -> None:
        if self.need_text():
            return
        utterance, name = self._document.utterance, self._open_name
        searched = (utterance.tiers, name, self._query())
        if searched != self._searched:
            self._searched = searched
            kept = self._by_name if self.in_folder else {}
            kept.pop("", None)
            self._by_name = kept | {name: find_text(utterance, self._query())}
            self._list()

    def _take(self, matches: dict[str, list[Match] | None]) -> None:
        matches.pop(self._open_name, None)
        self._by_name |= matches
        if any(matches.values()):
            self._list()

    def _finish(self, _: None) -> None:
        self.has_read_folder = True

    def _list(self) -> None:
        was = None if self.current is None else self.found[self.current]
        order = self._order()
        names = sorted(self._by_name, key=lambda name: order.get(name, -1))
        self.found = [
            FoundLabel(name, match) for name in names for match in self._by_name[name] or ()
        ]
        self.current = self.found.index(was) if was in self.found else None
        self.changed.emit()
