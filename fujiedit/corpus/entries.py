"""The old names of `collection.entry` and `collection.listing`."""

from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import collect

__all__ = ["Entry", "find_entries"]


def find_entries(inputs: list[Path], leave_out: Path | None = None) -> list[Entry]:
    return collect(inputs, leave_out=leave_out).entries
