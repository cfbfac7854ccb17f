"""The utterances that some files and folders hold, each under a name of its own."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.companions import companions, split_name, utterance_files
from fujiedit.formats.project import absolute
from fujiedit.listening.manifest import holds_stimuli
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class Entry:
    """The file by which an utterance opens, and its name, with `/` after any subfolder.

    `is_named` says that the user gave this very file. `utterance` stands in for the files, as
    unsaved work does.
    """

    path: Path
    name: str
    is_named: bool = False
    utterance: Utterance | None = None


def find_entries(inputs: Iterable[Path | str], *, leave_out: Path | None = None) -> list[Entry]:
    """Return each utterance once. Folders are searched with their subfolders, except `leave_out`.

    Subfolders of stimuli are passed over too: they are no speech to count or learn from.
    Where two inputs would give one name, each input's names begin with enough of its own path to
    tell them apart. A file that is missing is listed, and fails when it is opened.
    """
    groups: dict[Path, list[Entry]] = defaultdict(list)
    paths = dict.fromkeys(map(Path, inputs))
    seen: set[tuple[Path, str]] = set()
    for path in sorted(paths, key=lambda path: not os.path.isdir(path)):  # noqa: PTH112
        is_folder = os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises for overlong names)
        root = Path(os.path.realpath(path if is_folder else path.parent))
        found = _in_folder(root, leave_out) if is_folder else [_named(path, paths)]
        if len(paths) == 1:
            return _numbered(found)
        for entry in found:
            place = (entry.path.parent, split_name(entry.path.name)[0])
            if place not in seen:
                seen.add(place)
                groups[root].append(entry)
    return _numbered(_told_apart(groups))


def _in_folder(folder: Path, leave_out: Path | None) -> list[Entry]:
    found = utterance_files(folder)
    unwanted = Path(os.path.realpath(leave_out)) if leave_out else None
    prefixes = {
        below: "".join(f"{part}/" for part in below.relative_to(folder).parts)
        for below in {files.folder for files in found}
        if not (unwanted and folder in unwanted.parents and below.is_relative_to(unwanted))
    }
    # Unless there is nothing else.
    prefixes = {b: p for b, p in prefixes.items() if not (p and holds_stimuli(b))} or prefixes
    if not prefixes:
        raise FileError(folder, "there are no recordings, F0 tracks or commands in this folder")
    return [Entry(f.path, prefixes[f.folder] + f.name) for f in found if f.folder in prefixes]


def _named(path: Path, others: Collection[Path]) -> Entry:
    """Of several files of one utterance, as a wildcard gives them, the preferred one opens it."""
    if len(others) > 1 and (files := companions(path)).file_names[1:] and files.path in others:
        path = files.path
    return Entry(absolute(path), split_name(path.name)[0], is_named=True)


def _told_apart(groups: dict[Path, list[Entry]]) -> list[Entry]:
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


def _numbered(entries: list[Entry]) -> list[Entry]:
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
