"""Pairing files that have one name but lie in different folders, as in wav/ and TextGrid/.

A *host* is what an utterance opens by: a recording, or without one an F0 track or a project. A
*guest* is a file of labels, text, F0 or commands in a folder that has no recordings.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from fujiedit.collection.folder_names import kind_named
from fujiedit.errors import counted
from fujiedit.formats.companions import UtteranceFiles, kind_of_suffix, stem_key
from fujiedit.formats.registry import PLAIN_SUFFIXES

# How far above a file its wav/ or audio/ folder is looked for, as in audio/speaker/session/.
_MOST_LEVELS = 3
_MICROPHONE = re.compile(r"(.+)[_-](?:mic|ch|channel)\d", re.IGNORECASE)


@dataclass
class Pairing:
    """By their index: the `partners` of each host, and the `guests` that have become partners.

    `has_rival_labels` says that some host was left alone, as several folders offer it files.
    """

    partners: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    guests: set[int] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    has_rival_labels: bool = False


def pair(groups: Sequence[UtteranceFiles], labels_suffix: str = "") -> Pairing:
    """Give each guest to the host of its name in the nearest folder, if there is just one.

    `labels_suffix` is a further extension that means labels.
    """
    pairing = Pairing()
    # Strings, as a Path takes long to hash and there may be 100,000 of them.
    folders = [os.fspath(group.folder) for group in groups]
    if len(set(folders)) < 2:
        return pairing
    ranks = [_host_rank(group.suffixes) for group in groups]
    with_sound = {folder for folder, rank in zip(folders, ranks, strict=True) if rank == 0}
    by_stem = defaultdict(list)
    for index, group in enumerate(groups):
        by_stem[stem_key(group.name)].append(index)
    offers: dict[int, list[int]] = {}
    for members in (members for members in by_stem.values() if len(members) > 1):
        best = min(ranks[index] for index in members)
        hosts = [index for index in members if ranks[index] == best != _NO_HOST]
        for index in members:
            is_free = ranks[index] != best and folders[index] not in with_sound
            if (
                hosts
                and is_free
                and _is_guest(folders[index], groups[index].suffixes, labels_suffix)
            ):
                offers[index] = hosts
    _settle(groups, folders, _nearest(folders, offers), pairing, labels_suffix)
    return pairing


def folders_beside(folder: Path) -> list[Path]:
    """Return the folders of labels and text that mirror one of sound, going by their names.

    For corpus/audio/anna that is corpus/TextGrid/anna and corpus/txt/anna, if they exist.
    """
    for level in [folder, *folder.parents][:_MOST_LEVELS]:
        if kind_named(level.name) == "recording":
            try:
                names = sorted(os.listdir(level.parent))  # noqa: PTH208
            except OSError:
                return []
            named = (level.parent / n for n in names if kind_named(n) in ("labels", "text"))
            mirrors = (sibling / folder.relative_to(level) for sibling in named)
            return [mirror for mirror in mirrors if mirror.is_dir()]
    return []


def shared_texts(files: UtteranceFiles) -> list[str]:
    """Return the text of a recording by one of several microphones: a.txt for a_mic1.flac."""
    if not (named := _MICROPHONE.fullmatch(files.name)):
        return []
    paths = (folder / f"{named[1]}.txt" for folder in (files.folder, *folders_beside(files.folder)))
    return [os.fspath(path) for path in paths if path.is_file()]


_HOST_KINDS = ("recording", "track", "project", "parameters")
_NO_HOST = len(_HOST_KINDS)


@lru_cache
def _host_rank(suffixes: tuple[str, ...]) -> int:
    kinds = set(map(kind_of_suffix, suffixes))
    return next((rank for rank, kind in enumerate(_HOST_KINDS) if kind in kinds), _NO_HOST)


@lru_cache
def _is_guest(folder: str, suffixes: tuple[str, ...], labels_suffix: str) -> bool:
    """F0 and commands could be another speaker's, so their folder must be named for them."""
    kinds = {"labels" if s == labels_suffix else kind_of_suffix(s) for s in suffixes}
    if kinds <= {"labels", None} and "labels" in kinds:
        return True
    named = set(map(kind_named, Path(folder).parts[-_MOST_LEVELS:]))
    if kinds == {None}:
        is_plain = any(suffix in PLAIN_SUFFIXES for suffix in suffixes)
        return is_plain and bool(named & {"text", "labels", "track"})
    return "project" not in kinds and bool(named & kinds - {"labels"})


def _distance(host: str, guest: str) -> int | None:
    """Return 0 for folders that differ in one place, 1 for others that may be paired, or None."""
    ours, theirs = list(Path(host).parts), list(Path(guest).parts)
    for end in (0, -1):
        while ours and theirs and ours[end] == theirs[end]:
            del ours[end], theirs[end]
    is_close = len(ours) <= 1 and len(theirs) <= 1
    ours, theirs = (
        [name for name in own if not kind_named(name) and name not in other]
        for own, other in ((ours, theirs), (theirs, ours))
    )
    # audio/anna does not go with aligned/ben, but it does with a flat aligned/.
    return 0 if is_close else None if ours and theirs else 1


def _nearest(folders: Sequence[str], offers: dict[int, list[int]]) -> dict[int, list[int]]:
    """Keep the hosts in the folders that lie nearest to a guest's own.

    That is judged folder by folder, so that labels whose recording is missing do not go to a
    namesake by another speaker.
    """
    distances: dict[str, dict[str, int | None]] = defaultdict(dict)
    for guest, hosts in offers.items():
        known = distances[folders[guest]]
        for host in hosts:
            if folders[host] not in known:
                known[folders[host]] = _distance(folders[host], folders[guest])
    near = {}
    for folder, known in distances.items():
        least = min((d for d in known.values() if d is not None), default=-1)
        near[folder] = {host for host, distance in known.items() if distance == least}
    return {
        guest: [host for host in hosts if folders[host] in near[folders[guest]]]
        for guest, hosts in offers.items()
    }


def _settle(
    groups: Sequence[UtteranceFiles],
    folders: Sequence[str],
    offers: dict[int, list[int]],
    pairing: Pairing,
    labels_suffix: str,
) -> None:
    """Make the pairs that leave no doubt, given each guest's possible hosts. Warn of the rest."""
    suitors = defaultdict(list)
    doubts: Counter[tuple[str, ...]] = Counter()
    for guest, hosts in offers.items():
        # A recording with labels of its own has no use for those of its namesakes.
        if len(hosts) > 1:
            hosts = [
                host
                for host in hosts
                if not _has_its_own(groups[host].suffixes, groups[guest].suffixes)
            ]
        if len(hosts) == 1:
            suitors[hosts[0]].append(guest)
        elif hosts:
            doubts["hosts", folders[guest], *(folders[host] for host in hosts)] += 1
    for host, guests in suitors.items():
        guests = [
            guest
            for guest in guests
            if not _has_its_own(groups[host].suffixes, groups[guest].suffixes)
        ]
        rivals = _rivals(groups, guests, labels_suffix) if len(guests) > 1 else []
        if rivals:
            pairing.has_rival_labels = True
            doubts["guests", folders[host], *(folders[rival] for rival in rivals)] += 1
        for guest in (guest for guest in guests if guest not in rivals):
            pairing.partners[host] += [
                folders[guest] + os.sep + n for n in groups[guest].file_names
            ]
            pairing.guests.add(guest)
    pairing.warnings += [_doubt(count, *doubt) for doubt, count in doubts.items()]


@lru_cache
def _has_its_own(host: tuple[str, ...], guest: tuple[str, ...]) -> bool:
    """Say whether a host has files of all a guest's extensions already, and so needs none of it.

    That does not count once it has a project. Saving puts edited labels and commands beside the
    project, and must not undo a pairing.
    """
    is_saved = any(kind_of_suffix(suffix) == "project" for suffix in host)
    return not is_saved and all(suffix in host for suffix in guest)


def _rivals(groups: Sequence[UtteranceFiles], guests: list[int], labels_suffix: str) -> list[int]:
    """Return the guests that offer files of one format. Other formats have their usual order."""
    wanted = [guest for guest in guests if labels_suffix in groups[guest].suffixes]
    if wanted:
        return wanted if len(wanted) > 1 else []
    formats = [groups[guest].suffixes[0] for guest in guests]
    return [guest for guest, own in zip(guests, formats, strict=True) if formats.count(own) > 1]


def _doubt(count: int, several: str, one: str, *others: str) -> str:
    if several == "hosts":
        return (
            f"{one}: {counted(count, 'file')} not paired, as there are utterances of the same name"
            f" in {_listed(others)}; give both the same subfolders, or open one speaker at a time"
        )
    return (
        f"{one}: {counted(count, 'utterance')} not paired, as there are files of the same name in"
        f" {_listed(others)}; choose the folder of labels (--labels-dir)"
    )


def _listed(folders: Iterable[str]) -> str:
    first, second, *more = folders
    return f"{first}, {second} and {len(more)} more" if more else f"both {first} and {second}"
