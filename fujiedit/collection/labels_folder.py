"""Labels that are kept elsewhere, in a folder that the user names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.collection.reports import some_of
from fujiedit.errors import FileError, counted
from fujiedit.formats.companions import UtteranceFiles, file_groups, stem_key
from fujiedit.formats.registry import PLAIN_SUFFIXES
from fujiedit.formats.transcript import TEXT_SUFFIXES


def with_labels_from(
    folder: Path, entries: Sequence[Entry], labels_suffix: str = ""
) -> tuple[list[Entry], list[str]]:
    """Give each entry the label file of its name in or below a folder. Return warnings too.

    Among files of one name, the one is taken whose subfolders are also on the entry's path.
    """
    by_stem: dict[str, list[tuple[UtteranceFiles, Path]]] = defaultdict(list)
    for group in file_groups(folder):
        for path in _label_files(group, labels_suffix)[:1]:
            by_stem[stem_key(group.name)].append((group, path))
    if not by_stem:
        raise FileError(folder, f"there are no {labels_suffix or 'label'} files in this folder")
    namesakes = defaultdict(list)
    for entry in entries:
        namesakes[stem_key(entry.stem)].append(entry)
    chosen: dict[Entry, Entry] = {}
    for stem, own in namesakes.items():
        for entry, (group, path) in _matches(own, by_stem.get(stem, []), len(folder.parts)):
            partners = (*map(str, group.with_suffix(*TEXT_SUFFIXES)), *entry.partners)
            chosen[entry] = replace(entry, labels=path, partners=partners)
    warnings = []
    for is_there, cause in ((False, "no labels"), (True, "no telling which labels are meant")):
        left = [
            entry.name
            for entry in entries
            if entry not in chosen and (stem_key(entry.stem) in by_stem) == is_there
        ]
        if left:
            count = counted(len(left), "utterance")
            verb = "is" if is_there else "are"
            warnings.append(f"{folder}: there {verb} {cause} for {count}: {some_of(left)}")
    return [chosen.get(entry, entry) for entry in entries], warnings


def _label_files(group: UtteranceFiles, labels_suffix: str) -> list[Path]:
    if labels_suffix:
        return group.with_suffix(labels_suffix)
    return group.of_kind("labels") or group.with_suffix(*PLAIN_SUFFIXES)


def _matches(
    entries: list[Entry], files: list[tuple[UtteranceFiles, Path]], depth: int
) -> list[tuple[Entry, tuple[UtteranceFiles, Path]]]:
    """Return the pairs in which each is the other's only best match."""
    if len(entries) == len(files) == 1:
        return [(entries[0], files[0])]
    subfolders = [set(group.folder.parts[depth:]) for group, _ in files]
    scores = [[len(own.intersection(e.path.parts)) for own in subfolders] for e in entries]
    pairs = []
    for entry, row in zip(entries, scores, strict=True):
        if row and row.count(best := max(row)) == 1:
            column = row.index(best)
            if sum(other[column] >= best for other in scores) == 1:
                pairs.append((entry, files[column]))
    return pairs
