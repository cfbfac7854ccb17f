"""The utterances of a collection: where the files of each are, and under what distinct name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.audio import audio_info
from fujiedit.formats.companions import UtteranceFiles, companions, split_name
from fujiedit.model.item import Item
from fujiedit.model.names import numbered_names
from fujiedit.model.utterance import Conditions, Utterance


@dataclass(frozen=True)
class PreferredChannel:
    """`number` counts from 1.

    With `replaces_mix`, F0 that was measured from the mix is dropped, unless a person has worked
    on it or on its commands.
    """

    number: int
    replaces_mix: bool = False

    def applied(self, utterance: Utterance) -> Utterance:
        """Give an utterance the channel, unless it has its own, or F0 from the mix that stays."""
        path, track = utterance.recording_path, utterance.track
        if path is None or utterance.channel:
            return utterance
        if track and track.settings:
            if not self.replaces_mix or utterance.has_hand_work or track.corrected.any():
                return utterance
            track = None
        try:
            has_it = audio_info(path).channels >= max(self.number, 2)
        except FileError:
            # Reading the sound comes next, and reports the cause.
            return utterance
        return replace(utterance, channel=self.number, track=track) if has_it else utterance


@dataclass(frozen=True)
class Entry:
    """The file by which an utterance opens, and its name, with `/` after any subfolder.

    `is_named` says that the user gave this very file. `utterance` stands in for the files, as
    unsaved work does. `partners` are the paths of its files in sibling folders, as strings, which
    are far quicker to make. `labels` is the label file that the user chose for it.
    `conditions` and `text` come from a spreadsheet. `channel` is the one chosen for its folder.

    An entry with an `item` is that stretch of the utterance at `path`. Its own work is saved
    apart from that of the other items, in the file `project`.
    """

    path: Path
    name: str
    is_named: bool = False
    utterance: Utterance | None = None
    partners: tuple[str, ...] = field(default=(), compare=False)
    labels: Path | None = field(default=None, compare=False)
    conditions: Conditions = field(default=(), compare=False)
    text: str = field(default="", compare=False)
    item: Item | None = None
    project: Path | None = field(default=None, compare=False)
    channel: PreferredChannel | None = field(default=None, compare=False)

    @property
    def stem(self) -> str:
        """The name that the files share, without folder or extension."""
        return split_name(self.path.name)[0]

    @property
    def own_path(self) -> Path:
        """A file that belongs to this utterance alone. An item's need not exist yet."""
        return self.project or self.path

    def files(self) -> UtteranceFiles:
        """Look up the files beside `path`, and add those in sibling folders."""
        return companions(self.path).with_partners(self.partners)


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


def entries_of(utterances: Sequence[Utterance]) -> list[Entry]:
    """Return an entry that stands for each utterance, with the folder that rules are to see."""
    has_subfolders = any(utterance.subfolder for utterance in utterances)
    entries = []
    for utterance in utterances:
        path = utterance.recording_path or utterance.labels_path or Path(f"{utterance.name}.PAC")
        entries.append(
            Entry(
                Path(utterance.subfolder, path.name) if has_subfolders else path,
                utterance.subfolder + utterance.name,
                utterance=utterance,
                conditions=utterance.conditions,
                item=utterance.item,
            )
        )
    return numbered(entries)
