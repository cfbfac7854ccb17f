"""Making the names of a collection distinct, as results are saved under them."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from fujiedit.collection.entry import Entry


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
        name, number = entry.name, 1
        while name.casefold() in (used if number == 1 else taken | used):
            name = f"{entry.name}~{(number := number + 1)}"
        used.add(name.casefold())
        result.append(replace(entry, name=name))
    return result
