"""Open an entry: its own files, those in sibling folders, and what a spreadsheet says of it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.formats.companions import companions, split_name
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import Opened, open_utterance
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.stamps import Stamps, tiers_checksum
from fujiedit.model.item import Item
from fujiedit.model.labels import Label, Tier, find_tier
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class _Whole:
    """A recording as it was opened, with what would have to differ for another opening."""

    request: tuple[object, ...]
    files: dict[Path, tuple[int, int] | None]
    opened: Opened


# The labels of an hour take a second to read, which is too long to repeat for each item. Two are
# kept, as a comparison goes through two collections at once.
_wholes: list[_Whole] = []


def open_entry(entry: Entry, options: ReadOptions = NO_OPTIONS) -> Opened:
    """Open an utterance of a collection. No samples are read, and no F0 is measured."""
    opened = _open_item(entry, entry.item, options) if entry.item else _open_files(entry, options)
    utterance = entry.channel.applied(opened.utterance) if entry.channel else opened.utterance
    return replace(opened, utterance=listed(utterance, entry))


def open_whole(entry: Entry, options: ReadOptions = NO_OPTIONS) -> Opened:
    """Open all of an entry's recording. While its files stay as they are, that is done once."""
    request = (entry.path, entry.partners, entry.labels, options)
    beside = entry.files()
    paths = [beside.folder / name for name in beside.file_names]
    for whole in _wholes:
        if whole.request == request and _states([*whole.files, *paths]) == whole.files:
            return whole.opened
    # Noted before the files are read, so that no change can slip in between.
    states = _states(paths)
    opened = _open_files(entry, options)
    linked = (opened.utterance.recording_path, opened.utterance.labels_path)
    others = [whole for whole in _wholes if whole.request != request]
    _wholes[:] = [_Whole(request, _states(filter(None, linked)) | states, opened), *others[:1]]
    return opened


def listed(utterance: Utterance, entry: Entry) -> Utterance:
    """Return an utterance with what its collection knows of it. A text of its own comes first."""
    return replace(
        utterance,
        subfolder="".join(entry.name.rpartition("/")[:2]),
        conditions=entry.conditions,
        text=utterance.text or entry.text,
    )


def part_of(whole: Utterance, item: Item, name: str) -> Utterance:
    """Return an item with its share of a recording's labels and F0, and nothing of its own yet."""
    tiers = tuple(map(item.crop, whole.tiers))
    if find_tier(tiers, item.tier) is None:
        tiers += (Tier(item.tier, (Label(item.start, item.end, item.label),)),)
    return Utterance(
        name,
        whole.track and whole.track.between(item.start, item.end),
        tiers,
        recording_path=whole.recording_path,
        recording_duration=whole.recording_duration,
        channel=whole.channel,
        language=whole.language,
        label_doubts=item.crop_intervals(whole.label_doubts),
        item=item,
    )


def _open_files(entry: Entry, options: ReadOptions) -> Opened:
    return open_utterance(entry.path, options, partners=entry.partners, labels=entry.labels)


def _open_item(entry: Entry, item: Item, options: ReadOptions) -> Opened:
    project = entry.project
    assert project is not None
    fresh = part_of(open_whole(entry, options).utterance, item, split_name(project.name)[0])
    own_files = (project, companions(project).pac_path)
    saved = next(filter(os.path.lexists, own_files), None)
    if saved is None:
        return Opened(
            fresh, project, Stamps(dict.fromkeys(own_files, ""), tiers_checksum(fresh.tiers))
        )
    opened = open_utterance(saved, replace(options, labels_ext=None))
    utterance, warnings = _brought_up_to_date(opened.utterance, fresh), opened.warnings
    if (old := opened.utterance.item) and (old.start, old.end) != (item.start, item.end):
        moved = f"its interval lay from {old.start:g} to {old.end:g} s when it was saved"
        warnings += (f"{project}: {moved}, so look at the commands at its ends",)
    stamps = replace(opened.stamps, tiers=tiers_checksum(utterance.tiers))
    return replace(opened, utterance=utterance, stamps=stamps, warnings=warnings)


def _brought_up_to_date(saved: Utterance, fresh: Utterance) -> Utterance:
    """The labels follow those of the recording, unless the item's have been edited."""
    assert fresh.item is not None
    if saved.labels_path:
        tiers = tuple(map(fresh.item.crop, saved.tiers))
    else:
        roles = {tier.name: tier.role for tier in saved.tiers if tier.role}
        tiers = tuple(replace(tier, role=roles.get(tier.name, tier.role)) for tier in fresh.tiers)
    track = saved.track or fresh.track
    if saved.track and (saved.start, saved.duration) != (fresh.start, fresh.duration):
        track = with_f0(replace(fresh, channel=saved.channel)).track
        track = track.with_corrections_of(saved.track) if track else saved.track
    return replace(
        saved,
        track=track,
        tiers=tiers,
        label_doubts=(saved if saved.labels_path or tiers == saved.tiers else fresh).label_doubts,
        recording_path=fresh.recording_path,
        recording_duration=fresh.recording_duration,
        item=fresh.item,
    )


def _states(paths: Iterable[Path]) -> dict[Path, tuple[int, int] | None]:
    states: dict[Path, tuple[int, int] | None] = {}
    for path in paths:
        try:
            status = path.stat()
            states[path] = status.st_mtime_ns, status.st_size
        except OSError:
            states[path] = None
    return states
