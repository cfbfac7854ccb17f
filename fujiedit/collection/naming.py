"""Making the names of a collection distinct, as results are saved under them."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.model.names import numbered_names


def told_apart(groups: dict[Path, list[Entry]]) -> list[Entry]:
    """Begin the names of each input with as much of its path as tells them from the others'."""
    if len(groups) == 1:
        return next(iter(groups.values()))
    depths = dict.fromkeys(groups, 0)
    while True:
        prefixes = {
            root: "".join(f"{part}/" for part in root.parts[len(root.parts) - depth :])
            for root, depth in depths.items()
        }
        names = {
            root: {(prefixes[root] + entry.name).casefold() for entry in entries}
            for root, entries in groups.items()
        }
        counts = Counter(name for own in names.values() for name in own)
        clashing = [
            root
            for root, own in names.items()
            if depths[root] < len(root.parts) - 1 and any(counts[name] > 1 for name in own)
        ]
        if not clashing:
            break
        for root in clashing:
            depths[root] += 1
    return [
        replace(entry, name=prefixes[root] + entry.name) if depths[root] else entry
        for root, entries in groups.items()
        for entry in entries
    ]


def numbered(entries: list[Entry]) -> list[Entry]:
    """Number the names that are still alike, such as `a` and `A`, which most disks take for one."""
    taken = {entry.name.casefold() for entry in entries}
    if len(taken) == len(entries):
        return entries
    used: set[str] = set()
    result = []
    for entry in entries:
        names = numbered_names(entry.name, "{}~{}")
        name = next(names)
        if name.casefold() in used:
            name = next(name for name in names if name.casefold() not in taken | used)
        used.add(name.casefold())
        result.append(replace(entry, name=name))
    return result
