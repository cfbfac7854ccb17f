"""Long recordings whose items are marked on a tier: each labelled interval is an utterance."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from fujiedit.annotation.pauses import spoken
from fujiedit.collection.entry import Entry
from fujiedit.collection.item_files import (
    SavedItems,
    is_of_tier,
    item_name,
    item_project,
    split_item_name,
)
from fujiedit.collection.opening import open_whole
from fujiedit.collection.pause_items import tier_from_pauses
from fujiedit.errors import AmbiguousFileError, FileError, FujieditError, naming
from fujiedit.formats.format import Source
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.project import project_stem, read_project
from fujiedit.model.item import Item
from fujiedit.model.labels import find_tier
from fujiedit.model.utterance import Utterance

# In place of the name of a tier, this asks for the stretches between the pauses in the sound.
FROM_PAUSES = ":pauses"


def as_items(
    entries: Sequence[Entry], tier: str, options: ReadOptions, results: Path | None = None
) -> tuple[list[Entry], list[str]]:
    """Return an entry for each item of each entry, in time order, and warnings.

    Items that were saved away from their recording stay as they are. Work whose interval has gone
    is reported, also if it is in the folder of `results`.
    """
    saved_in = cache(SavedItems)
    found: dict[Entry, list[Entry]] = {}
    claimed: set[Path] = set()
    errors, warnings = [], list[str]()
    # The recordings come first, as each claims the saved items that are its own.
    for entry in sorted(entries, key=lambda entry: bool(split_item_name(entry.path.name))):
        if entry.path in claimed:
            continue
        try:
            with naming(entry.path):
                opened = open_whole(entry, options)
                whole = opened.utterance
                warnings += opened.warnings
                if whole.item:
                    found[entry] = [entry]
                    continue
                items = items_of(whole, tier)
        except AmbiguousFileError:
            raise
        except FileError as error:
            errors.append(error)
            continue
        folder, subfolder = entry.path.parent, "".join(entry.name.rpartition("/")[:2])
        saved = saved_in(folder).of(entry.stem, whole)
        projects, homeless = _shared_out(folder, entry.stem, whole, items, saved)
        claimed |= {*saved, *projects}
        found[entry] = [
            replace(entry, name=subfolder + item_name(entry.stem, item), item=item, project=path)
            for item, path in zip(items, projects, strict=True)
        ] + [Entry(path, subfolder + project_stem(path)) for path in homeless]
        if results and (other := Path(os.path.realpath(results / subfolder))) != folder:
            saved = saved_in(other).of(entry.stem, whole)
            homeless += filter(_holds_work, _shared_out(other, entry.stem, whole, items, saved)[1])
        warnings += [
            f"{path}: no interval on '{tier}' is this item's any more" for path in homeless
        ]
    listed = [item for entry in entries for item in found.get(entry, ())]
    if errors and not listed:
        raise errors[0]
    return listed, warnings + [f"{error}; left out" for error in errors]


def items_of(utterance: Utterance, tier_name: str) -> list[Item]:
    """Return the intervals of a tier that are labelled, and not as pauses."""
    if tier_name == FROM_PAUSES:
        tier = tier_from_pauses(utterance)
    elif (named := find_tier(utterance.tiers, tier_name)) is not None:
        tier = named
    else:
        present = ", ".join(f"'{tier.name}'" for tier in utterance.tiers) or "none"
        raise FujieditError(
            f"there is no tier '{tier_name}'; the tiers are: {present};"
            f" --segments {FROM_PAUSES} would find items by the pauses"
        )
    if tier.is_points:
        raise FujieditError(f"the tier '{tier.name}' has points, and items must be intervals")
    labels = (label for label in spoken(tier) if label.duration > 0)
    items = [Item(tier.name, label.start, label.end, label.text.strip()) for label in labels]
    if not items:
        raise FujieditError(f"the tier '{tier.name}' has no labelled interval")
    return items


def _shared_out(
    folder: Path, stem: str, whole: Utterance, items: Sequence[Item], saved: Mapping[Path, Item]
) -> tuple[list[Path], list[Path]]:
    """Return the project of each item, and the saved ones of this tier whose interval has gone."""
    projects = [item_project(folder, stem, whole, item, saved) for item in items]
    left = sorted(saved.keys() - set(projects))
    return projects, [path for path in left if is_of_tier(saved[path], items[0].tier, whole)]


def _holds_work(path: Path) -> bool:
    try:
        return read_project(Source(path)).holds_work
    except FileError:
        return True
