"""The search of many files, in a worker. Nothing here imports Qt."""

from collections.abc import Iterator, Sequence

from fujiedit.collection.entry import Entry
from fujiedit.collection.opening import open_entry
from fujiedit.errors import FujieditError
from fujiedit.formats.options import ReadOptions
from fujiedit.model.label_search import Match, Query, find_text
from fujiedit.workers.process import report_progress

# The window hears of so many files at once, so that it is not flooded with messages.
_FILES_PER_REPORT = 50


def search_files(
    entries: Sequence[Entry], options: ReadOptions, query: Query
) -> Iterator[dict[str, list[Match] | None]]:
    """Yield the matches by the name of each entry, or None for one that cannot be read."""
    for first in range(0, len(entries), _FILES_PER_REPORT):
        report_progress(first / len(entries))
        batch = entries[first : first + _FILES_PER_REPORT]
        yield {entry.name: _search(entry, options, query) for entry in batch}


def _search(entry: Entry, options: ReadOptions, query: Query) -> list[Match] | None:
    try:
        return find_text(open_entry(entry, options).utterance, query)
    except FujieditError:
        return None
