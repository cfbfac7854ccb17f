"""Where the work on an item is saved.

Each item has a project and a PAC file of its own, such as talk_0012340_yes.fuji.json for the item
"yes" that begins at 12,340 ms of talk.wav. Workers that fit the items of one recording therefore
never write to the same file.
"""

import os
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fujiedit.errors import FileError
from fujiedit.formats.identity import moved_recording
from fujiedit.formats.project import SUFFIX, read_heading
from fujiedit.formats.stamps import recording_id
from fujiedit.model.item import Item
from fujiedit.model.labels import find_tier
from fujiedit.model.utterance import Utterance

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


class SavedItems:
    """The projects of items in a folder, which are told apart by recording and by time."""

    def __init__(self, folder: Path, near: Item | None = None) -> None:
        """With `near`, only those that could be that item are read."""
        self._folder = folder
        self._by_key: dict[str, list[tuple[Path, Utterance]]] = defaultdict(list)
        for name in sorted(os.listdir(folder) if folder.is_dir() else []):  # noqa: PTH208
            parts = split_item_name(name)
            if not parts or (near and abs(parts.start - near.start) > 2 * (near.end - near.start)):
                continue
            with suppress(FileError):
                if (saved := read_heading(folder / name)).item:
                    for key in {parts.recording, saved.recording_id} - {""}:
                        self._by_key[key].append((folder / name, saved))

    def of(self, stem: str, whole: Utterance) -> dict[Path, Item]:
        """Return those of a recording, even if that has been renamed without them."""
        found = {}
        for path, saved in [*self._by_key[stem], *self._by_key[whole.recording_id]]:
            parts = split_item_name(path.name)
            assert parts and saved.item
            has_name = parts.recording == stem
            if has_name and saved.recording_id in ("", whole.recording_id):
                is_its = True
            elif has_name:
                # The recording has changed. If the old one is still about, they are that one's.
                old = moved_recording(saved, self._folder)
                is_its = not old or old.parent != (whole.recording_path or old).parent
            else:
                # Of two copies of a recording, each keeps the items that have its name.
                namesake = whole.recording_path and whole.recording_path.with_stem(parts.recording)
                is_its = not namesake or recording_id(namesake) != saved.recording_id
            if is_its:
                found[path] = saved.item
        return found


def item_project(
    folder: Path, stem: str, whole: Utterance, item: Item, saved: Mapping[Path, Item]
) -> Path:
    """Return where an item's project is, or would be. `saved` are those of its recording.

    Work that was saved before the interval was moved a little, or relabelled, or before its tier
    was renamed, is found too.
    """
    exact = folder / (item_name(stem, item) + SUFFIX)
    if exact in saved:
        return exact
    alike = (path for path, old in saved.items() if old.overlap(item) > _SAME_ITEM_OVERLAP)
    return next((path for path in alike if is_of_tier(saved[path], item.tier, whole)), exact)


def is_of_tier(saved: Item, tier: str, whole: Utterance) -> bool:
    """Say whether a saved item is of a tier, which it may be if its own has gone."""
    return saved.tier == tier or find_tier(whole.tiers, saved.tier) is None
