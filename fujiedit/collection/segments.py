"""Long recordings whose items are marked on a tier: each labelled interval is an utterance."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fujiedit.annotation.pauses import spoken
from fujiedit.collection.entry import Entry
from fujiedit.collection.item_files import item_name, saved_item_project, split_item_name
from fujiedit.collection.opening import open_whole
from fujiedit.collection.pause_items import tier_from_pauses
from fujiedit.errors import AmbiguousFileError, FileError, FujieditError, naming
from fujiedit.formats.options import ReadOptions
from fujiedit.model.item import Item
from fujiedit.model.labels import find_tier
from fujiedit.model.utterance import Utterance

# In place of the name of a tier, this asks for the stretches between the pauses in the sound.
FROM_PAUSES = ":pauses"


def as_items(
    entries: Sequence[Entry], tier: str, options: ReadOptions
) -> tuple[list[Entry], list[str]]:
    """Return an entry for each item of each entry, in time order, and warnings.

    Items that were saved away from their recording, as in a folder of results, stay as they are.
    """
    places = {(entry.path.parent, entry.stem) for entry in entries}
    saved: dict[tuple[Path, str], list[Entry]] = defaultdict(list)
    wholes = []
    for entry in entries:
        parts = split_item_name(entry.path.name)
        if parts and (entry.path.parent, parts.recording) in places:
            saved[entry.path.parent, parts.recording].append(entry)
        else:
            wholes.append(entry)
    items, errors, warnings = [], [], list[str]()
    for entry in wholes:
        own = saved[entry.path.parent, entry.stem]
        try:
            with naming(entry.path):
                opened = open_whole(entry, options)
                warnings += opened.warnings
                if opened.utterance.item:
                    items.append(entry)
                    continue
                found = _entries(entry, items_of(opened.utterance, tier), own)
        except AmbiguousFileError:
            raise
        except FileError as error:
            errors.append(error)
            continue
        orphans = _orphans(own, found, options)
        warnings += [f"{o.path}: no interval on '{tier}' is this item's any more" for o in orphans]
        items += found + orphans
    if errors and not items:
        raise errors[0]
    return items, warnings + [f"{error}; left out" for error in errors]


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


def _entries(whole: Entry, items: Sequence[Item], saved: Sequence[Entry]) -> list[Entry]:
    folder, subfolder = whole.path.parent, "".join(whole.name.rpartition("/")[:2])
    names = [entry.path.name for entry in saved]
    entries = []
    for item in items:
        name = item_name(whole.stem, item)
        project = saved_item_project(folder, whole.stem, item, names)
        entries.append(replace(whole, name=subfolder + name, item=item, project=project))
    return entries


def _orphans(saved: Sequence[Entry], items: Sequence[Entry], options: ReadOptions) -> list[Entry]:
    """Return the saved items of this tier whose interval has gone, as they may hold hand work."""
    claimed = {os.fspath(entry.project or "") for entry in items}
    assert items[0].item is not None
    orphans = []
    for entry in (entry for entry in saved if os.fspath(entry.path) not in claimed):
        try:
            item = open_whole(entry, options).utterance.item
        except FileError:
            item = None
        if item is None or item.tier == items[0].item.tier:
            orphans.append(entry)
    return orphans
