"""Open an entry: its own files, those in sibling folders, and what a spreadsheet says of it."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fujiedit.collection.entry import Entry
from fujiedit.collection.item_files import SavedItems, item_project
from fujiedit.errors import FileError
from fujiedit.formats.companions import companions, split_name
from fujiedit.formats.measuring import measure_file
from fujiedit.formats.opening import Opened, open_utterance
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.project import SUFFIX, absolute, read_heading
from fujiedit.formats.stamps import Stamps, tiers_checksum
from fujiedit.formats.text import file_state
from fujiedit.model.arrays import nearest
from fujiedit.model.item import Former, Item
from fujiedit.model.labels import Label, Tier, find_tier
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class _Whole:
    """A recording as it was opened, with what would have to differ for another opening."""

    request: tuple[object, ...]
    files: dict[Path, object]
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


def saved_in(folder: Path, entry: Entry, options: ReadOptions = NO_OPTIONS) -> Entry:
    """Return an item's entry with its work in a folder of results, not beside the recording."""
    assert entry.item is not None
    exact = absolute(folder / f"{entry.name}{SUFFIX}")
    whole = open_whole(entry, options).utterance
    with suppress(FileError):
        if read_heading(exact).recording_id in ("", whole.recording_id):
            return replace(entry, project=exact)
    saved = SavedItems(exact.parent, entry.item).of(entry.stem, whole)
    found = item_project(exact.parent, entry.stem, whole, entry.item, saved)
    return replace(entry, project=found if found in saved else exact)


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
        recording_id=whole.recording_id,
        channel=whole.channel,
        language=whole.language,
        label_doubts=item.crop_intervals(whole.label_doubts),
        item=item,
    )


def _states(paths: Iterable[Path]) -> dict[Path, object]:
    return {path: file_state(path) for path in paths}


def _open_files(entry: Entry, options: ReadOptions) -> Opened:
    return open_utterance(entry.path, options, partners=entry.partners, labels=entry.labels)


def _open_item(entry: Entry, item: Item, options: ReadOptions) -> Opened:
    project = entry.project
    assert project is not None
    fresh = part_of(open_whole(entry, options).utterance, item, split_name(project.name)[0])
    own_files = (project, companions(project).pac_path)
    stamps = Stamps(dict.fromkeys(own_files, ""), tiers_checksum(fresh.tiers))
    unsaved = Opened(fresh, project, replace(stamps, anchor=fresh.recording_path))
    saved = next(filter(os.path.lexists, own_files), None)
    if saved is None:
        return unsaved
    opened = open_utterance(saved, replace(options, labels_ext=None), sound=fresh.recording_path)
    if opened.other_work:
        return replace(unsaved, warnings=opened.warnings, other_work=True)
    utterance, warnings = _brought_up_to_date(opened.utterance, fresh), opened.warnings
    if (old := opened.utterance.item) and (old.start, old.end) != (item.start, item.end):
        moved = f"its interval lay from {old.start:g} to {old.end:g} s when it was saved"
        warnings += (f"{project}: {moved}, so look at the commands at its ends",)
    stamps = replace(opened.stamps, tiers=tiers_checksum(utterance.tiers))
    return replace(opened, utterance=utterance, stamps=stamps, warnings=warnings)


def _brought_up_to_date(saved: Utterance, fresh: Utterance) -> Utterance:
    """Give saved work the item's present bounds. What was done by hand beyond them is kept.

    The labels follow those of the recording, unless the item's have been edited.
    """
    item, old, former = fresh.item, saved.item or fresh.item, saved.former
    assert item is not None and old is not None
    covered, tiers = old, saved.tiers if saved.labels_path else ()
    if former:
        covered, tiers = _widened(covered, tiers, former.start, former.end, former.tiers)
    covered, tiers = _widened(covered, tiers, item.start, item.end, fresh.tiers)
    track, corrections = _track_within(saved, fresh), saved.corrections
    if track and (former or track is not saved.track):
        times, f0 = np.array(list(corrections.items())).reshape(-1, 2).T
        frames = nearest(track.times, times)
        is_inside = abs(track.times[frames] - times) <= track.step / 2 + 1e-9
        track = track.with_corrections(frames[is_inside], f0[is_inside])
        corrections = dict(zip(times[~is_inside].tolist(), f0[~is_inside].tolist(), strict=True))
    elif track:
        corrections = {}
    is_shorter = (covered.start, covered.end) != (item.start, item.end)
    former = Former(covered.start, covered.end, tiers, tuple(corrections.items()))
    if saved.labels_path:
        shown = tuple(map(item.crop, tiers))
    else:
        roles = {tier.name: tier.role for tier in saved.tiers if tier.role}
        shown = tuple(replace(tier, role=roles.get(tier.name, tier.role)) for tier in fresh.tiers)
    return replace(
        saved,
        track=track,
        tiers=shown,
        label_doubts=(saved if saved.labels_path or shown == saved.tiers else fresh).label_doubts,
        recording_path=fresh.recording_path,
        recording_duration=fresh.recording_duration,
        item=item,
        former=former if corrections or (is_shorter and tiers) else None,
    )


def _widened(
    covered: Item, tiers: tuple[Tier, ...], start: float, end: float, others: Sequence[Tier]
) -> tuple[Item, tuple[Tier, ...]]:
    """Add to the tiers of one stretch what those of another have beyond it."""
    if covered.start <= start and end <= covered.end:
        return covered, tiers
    by_name = {(tier.name, tier.is_points): tier for tier in others}
    joined = (
        covered.extended(tier, by_name.get((tier.name, tier.is_points), tier)) for tier in tiers
    )
    wider = replace(covered, start=min(start, covered.start), end=max(end, covered.end))
    return wider, tuple(joined)


def _track_within(saved: Utterance, fresh: Utterance) -> F0Track | None:
    """Return the saved F0 within the present bounds. Only a longer item has to be measured."""
    track = saved.track
    if track is None or (saved.start, saved.duration) == (fresh.start, fresh.duration):
        return track or fresh.track
    if saved.start > fresh.start or saved.duration < fresh.duration:
        if fresh.track or not fresh.recording_path:
            return fresh.track or track
        settings = track.settings or PitchSettings()
        return measure_file(fresh.recording_path, saved.channel, settings, item=fresh.item)
    return track.between(fresh.start, fresh.duration)
