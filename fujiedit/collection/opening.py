"""Open an entry: its own files, those in sibling folders, and what a spreadsheet says of it."""

from dataclasses import replace

from fujiedit.collection.entry import Entry
from fujiedit.formats.opening import Opened, open_utterance
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.model.utterance import Utterance


def open_entry(entry: Entry, options: ReadOptions = NO_OPTIONS) -> Opened:
    """Open an utterance of a collection. No samples are read, and no F0 is measured."""
    opened = open_utterance(entry.path, options)
    return replace(opened, utterance=listed(opened.utterance, entry))


def listed(utterance: Utterance, entry: Entry) -> Utterance:
    """Return an utterance with what its collection knows of it. A text of its own comes first."""
    return replace(
        utterance,
        subfolder="".join(entry.name.rpartition("/")[:2]),
        conditions=entry.conditions,
        text=utterance.text or entry.text,
    )
