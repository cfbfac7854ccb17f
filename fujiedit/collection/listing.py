"""Which utterances some files and folders hold, each under a name of its own."""

import gc
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from fujiedit.collection.entry import Entry, numbered, told_apart
from fujiedit.collection.folder_names import holds_stimuli
from fujiedit.collection.labels_folder import with_labels_from
from fujiedit.collection.metadata import with_metadata
from fujiedit.collection.opening import open_entry
from fujiedit.collection.segments import as_items
from fujiedit.collection.siblings import folders_beside, pair, shared_texts
from fujiedit.errors import FileError
from fujiedit.formats.companions import (
    UtteranceFiles,
    companions,
    file_groups,
    is_utterance,
    kind_of_suffix,
    split_name,
    stem_key,
)
from fujiedit.formats.opening import Opened
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.project import absolute


@dataclass(frozen=True)
class Layout:
    """What the user has said of how a corpus is kept.

    `labels_dir` is a folder of label files, and `metadata` a spreadsheet of conditions or a file
    of transcripts. `segments` names a tier whose labelled intervals are the utterances.
    """

    labels_dir: Path | None = None
    metadata: Path | None = None
    segments: str | None = None


AS_FOUND = Layout()


@dataclass
class Collection:
    """The utterances in order, and what the user should know of how they were found.

    With `has_rival_labels`, the user should choose among several folders of labels.
    """

    entries: list[Entry]
    warnings: list[str] = field(default_factory=list)
    has_rival_labels: bool = False


class _Found(NamedTuple):
    """Files of one stem under the input `root`. `named` is the one that the user gave, if any.

    Files that lie outside of all inputs have no root, and can only be partners.
    """

    files: UtteranceFiles
    root: Path | None = None
    subfolder: str = ""
    named: Path | None = None


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Listing makes very many objects and no cycles. Seeking them takes a third of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_garbage_collection()
def collect(
    inputs: Iterable[Path | str],
    layout: Layout = AS_FOUND,
    options: ReadOptions = NO_OPTIONS,
    *,
    leave_out: Path | None = None,
) -> Collection:
    """Return each utterance once. Folders are searched with their subfolders, except `leave_out`.

    Subfolders of stimuli are passed over too. Files of one name in sibling folders make one
    utterance. Where two inputs would give one name, each input's names begin with enough of its
    own path to tell them apart. A file that is missing is listed, and fails when it is opened.
    """
    paths = list(dict.fromkeys(map(Path, inputs)))
    found, warnings = _search(paths, leave_out, options), []
    if layout.labels_dir:
        found = _without_spare_labels(found)
    else:
        found += _beside(found)
    pairing = pair([each.files for each in found], labels_suffix(options))
    warnings += pairing.warnings
    sheet = layout.metadata and absolute(layout.metadata)
    by_root: dict[Path, list[Entry]] = defaultdict(list)
    for index, each in enumerate(found):
        if (
            each.root
            and index not in pairing.guests
            and (each.named or _counts(each.files, options))
        ):
            entry = _entry(each, pairing.partners.get(index, ()))
            if entry.path != sheet:
                by_root[each.root].append(entry)
    if paths and not by_root:
        raise _empty(paths[0])
    entries = numbered(told_apart(by_root))
    if layout.labels_dir:
        folder = Path(os.path.realpath(layout.labels_dir))
        entries, notes = with_labels_from(folder, entries, labels_suffix(options))
        warnings += notes
    if layout.segments:
        entries, notes = as_items(entries, layout.segments, options, leave_out)
        entries, warnings = numbered(entries), warnings + notes
    if layout.metadata:
        entries, notes = with_metadata(layout.metadata, entries, options)
        warnings += notes
    return Collection(entries, warnings, pairing.has_rival_labels)


def open_file(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Opened:
    """Open a single file, with its companions beside it and in sibling folders."""
    if os.path.isdir(path):  # noqa: PTH112 (overlong names)
        raise FileError(path, "this is a folder, not a file")
    found = collect([path], options=options)
    # Messages then name the file as the user did.
    opened = open_entry(replace(found.entries[0], path=Path(path)), options)
    return replace(opened, warnings=(*found.warnings, *opened.warnings))


def labels_suffix(options: ReadOptions) -> str:
    """Return the extension that the user gave for labels, with its dot and in lower case, or ""."""
    return "." + options.labels_ext.lstrip(".").lower() if options.labels_ext else ""


def _counts(files: UtteranceFiles, options: ReadOptions) -> bool:
    suffix = labels_suffix(options)
    is_asked_for = suffix and any(name.lower().endswith(suffix) for name in files.file_names)
    return bool(is_asked_for) or is_utterance(files)


def _entry(found: _Found, partners: Sequence[str]) -> Entry:
    partners = [*partners, *shared_texts(found.files)]
    if found.named:
        name = split_name(found.named.name)[0]
        return Entry(found.named, name, is_named=True, partners=tuple(partners))
    return Entry(found.files.path, found.subfolder + found.files.name, partners=tuple(partners))


def _search(paths: Sequence[Path], leave_out: Path | None, options: ReadOptions) -> list[_Found]:
    """Return the files of each stem once. Folders come before files that are named singly."""
    is_folder = {path: os.path.isdir(path) for path in paths}  # noqa: PTH112 (overlong names)
    if len(paths) == 1 and is_folder[paths[0]]:
        return _in_folder(paths[0], leave_out, options)
    found: dict[tuple[str, str], _Found] = {}
    for path in sorted(paths, key=lambda path: not is_folder[path]):
        for each in (
            _in_folder(path, leave_out, options) if is_folder[path] else [_named(path, is_folder)]
        ):
            found.setdefault((os.fspath(each.files.folder), each.files.name), each)
    return list(found.values())


def _in_folder(path: Path, leave_out: Path | None, options: ReadOptions) -> list[_Found]:
    root = Path(os.path.realpath(path))
    unwanted = Path(os.path.realpath(leave_out)) if leave_out else None
    by_folder = {f: list(own) for f, own in groupby(file_groups(root), attrgetter("folder"))}
    if unwanted and root in unwanted.parents:
        by_folder = {f: own for f, own in by_folder.items() if not f.is_relative_to(unwanted)}
    stimuli = {folder for folder in by_folder if folder != root and holds_stimuli(folder)}
    # Stimuli are listed after all if there is nothing else.
    for passed_over in (stimuli, set()):
        kept = {folder: own for folder, own in by_folder.items() if folder not in passed_over}
        if any(
            _counts(files, options) or files.with_suffix(".txt")
            for own in kept.values()
            for files in own
        ):
            subfolders = {
                f: "".join(f"{part}/" for part in f.relative_to(root).parts) for f in kept
            }
            return [_Found(files, root, subfolders[f]) for f, own in kept.items() for files in own]
    raise _empty(root)


def _named(path: Path, others: dict[Path, bool]) -> _Found:
    """Of several files of one utterance, as a wildcard gives them, the preferred one opens it."""
    files = companions(path)
    if len(others) > 1 and files.file_names[1:] and files.path in others:
        path = files.path
    path = absolute(path)
    return _Found(replace(files, folder=path.parent), path.parent, named=path)


def _beside(found: Sequence[_Found]) -> list[_Found]:
    """Return the labels and texts that lie beside the inputs, as TextGrid/ does beside wav/."""
    stems: dict[Path, list[str]] = defaultdict(list)
    for each in found:
        stems[each.files.folder].append(each.files.name)
    more = []
    for folder, own in stems.items():
        for mirror in (mirror for mirror in folders_beside(folder) if mirror not in stems):
            if len(own) == 1:
                # Listing a large folder would delay the opening of a single file.
                groups = [companions(mirror / f"{own[0]}.TextGrid", must_exist=True)]
            else:
                groups = file_groups(mirror, below=False)
            more += [_Found(files) for files in groups if files.file_names]
    return more


def _without_spare_labels(found: Sequence[_Found]) -> list[_Found]:
    """Once the folder of labels is named, lone label files of the same names are no utterances."""

    def is_lone(each: _Found) -> bool:
        kinds = set(map(kind_of_suffix, each.files.suffixes))
        return "labels" in kinds and kinds <= {"labels", None}

    lone = [is_lone(each) for each in found]
    hosts = {stem_key(e.files.name) for e, alone in zip(found, lone, strict=True) if not alone}
    return [
        each
        for each, alone in zip(found, lone, strict=True)
        if not (alone and stem_key(each.files.name) in hosts)
    ]


def _empty(folder: Path) -> FileError:
    return FileError(folder, "there are no recordings, F0 tracks or commands in this folder")
