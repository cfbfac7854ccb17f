"""Where the work on an item is saved.

Each item has a project and a PAC file of its own, such as talk_0012340_yes.fuji.json for the item
"yes" that begins at 12,340 ms of talk.wav. Workers that fit the items of one recording therefore
never write to the same file.
"""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fujiedit.errors import FileError
from fujiedit.formats.format import Source
from fujiedit.formats.project import SUFFIX, read_project
from fujiedit.model.item import Item

_LONGEST_LABEL = 24
_SAVED = re.compile(rf"(.+)_(\d{{7,8}})(?:_([^_]+))?{re.escape(SUFFIX)}")
# An interval that has been moved or relabelled is still the saved item if they share more than
# this. No two intervals of a tier can both do so.
_SAME_ITEM_OVERLAP = 0.5


class NameParts(NamedTuple):
    """What the name of an item's project says. `start` is in seconds, and `label` shortened."""

    recording: str
    start: float
    label: str


def item_name(recording: str, item: Item) -> str:
    """Return a name that tells repeated labels apart, sorts by time, and suits any disk."""
    words = re.split(r"""[\s\x00-\x1f_.,;:!?'"<>/\\|*#%&~]+""", item.label)
    label = "-".join(filter(None, words))[:_LONGEST_LABEL].strip("-")
    # A label of digits alone must not be taken for the time.
    label = f"n{label}" if re.fullmatch(r"\d{7,8}", label) else label
    return "_".join(filter(None, (recording, f"{max(round(1000 * item.start), 0):07d}", label)))


def split_item_name(file_name: str) -> NameParts | None:
    """Return the parts of a file's name, if it is named as the project of an item is."""
    found = _SAVED.fullmatch(file_name)
    return NameParts(found[1], int(found[2]) / 1000, found[3] or "") if found else None


def saved_item_project(
    folder: Path, recording: str, item: Item, names: Sequence[str] | None = None
) -> Path:
    """Return where an item's project is, or would be. `names` are those of the folder's files.

    Work that was saved before the interval was moved a little, or relabelled, is found too.
    """
    exact = folder / (item_name(recording, item) + SUFFIX)
    if os.path.lexists(exact):
        return exact
    if names is None:
        names = os.listdir(folder) if folder.is_dir() else []  # noqa: PTH208
    reach = item.end - item.start
    for name in (name for name in names if name.startswith(recording)):
        parts = split_item_name(name)
        if parts and parts.recording == recording and abs(parts.start - item.start) < reach:
            try:
                saved = read_project(Source(folder / name)).utterance.item
            except FileError:
                continue
            if saved and saved.tier == item.tier and saved.overlap(item) > _SAME_ITEM_OVERLAP:
                return folder / name
    return exact
