"""A project knows its recording and its labels by their content, whatever they are called now.

The same bytes settle it. A recording that was converted or made louder is known by the project's
F0, and a label file that was edited by the intervals that it still shares with the project.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Literal

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.words import word_tier
from fujiedit.errors import FileError
from fujiedit.formats.agreement import has_f0_of
from fujiedit.formats.audio import audio_info
from fujiedit.formats.companions import (
    LARGE_FOLDER,
    UtteranceFiles,
    companions,
    kind_of_suffix,
    names_in,
    split_name,
    stem_key,
)
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.project import FileChecksums, Project
from fujiedit.formats.reading import read_tiers
from fujiedit.formats.stamps import file_checksum, recording_id
from fujiedit.model.labels import Tier
from fujiedit.model.utterance import NO_RESULT, Utterance

# In seconds. Lossy codings pad a recording by some hundredths.
_SAME_DURATION = 0.05
_MOST_FOLDERS_TRIED = 200
_INDEX_SECONDS = 10


@dataclass(frozen=True)
class OwnFiles:
    """What of a project goes with the files as they are now, and the `recordings` to try.

    If another recording is in the place of its own, an automatic fit is void, and hand work is
    either left out as other work, or goes without sound. `has_labels` is false if its label file is
    now another utterance's.
    """

    project: Project
    recordings: Sequence[Path] = ()
    warning: str = ""
    state: Literal["own", "void fit", "other work"] = "own"
    has_labels: bool = True


def find_own_files(
    project: Project, files: UtteranceFiles, wanted: Path | None, options: ReadOptions
) -> OwnFiles:
    """Find a project's recording and labels. `wanted` is a recording that the user has named."""
    own = _with_recording(project, files, wanted)
    saved, recording = own.project.utterance, next(iter(own.recordings), None)
    linked = saved.labels_path
    if linked and own.state == "void fit":
        if recording and not (linked.exists() and split_name(linked.name)[0] == recording.stem):
            saved = replace(saved, labels_path=None, tiers=())
    elif linked and project.checksums.labels:
        labels = _own_labels(project, files, recording, options)
        own, saved = (
            replace(own, has_labels=bool(labels)),
            replace(saved, labels_path=labels or linked),
        )
    return replace(own, project=replace(own.project, utterance=saved))


def _with_recording(project: Project, files: UtteranceFiles, wanted: Path | None) -> OwnFiles:
    saved, checksums = project.utterance, project.checksums
    linked, beside = saved.recording_path, files.of_kind("recording")
    if linked is None:
        return OwnFiles(project, beside)
    there = [linked] if _size(linked) else companions(linked).of_kind("recording")
    near = [*there, *beside] if linked.stem == files.name else [*beside, *there]
    near = [wanted] if wanted else list(filter(_size, dict.fromkeys(near)))
    own = _own_recording(project, files, near)
    if own and wanted in (None, own):
        warning = "" if own in near else f"its recording has moved to {own}"
        if beside and stem_key(own.stem) != stem_key(files.name):
            warning = f"its work is on {own}, not on {beside[0].name}; give it that one's name"
        return OwnFiles(project, [own], warning)
    if not near:
        cause = f"its recording {linked} has moved or is gone"
        return OwnFiles(project, [], f"{cause}; the rest was opened without it")
    cause = f"{near[0].name} is not the recording that it was saved with"
    cause += f", which is now {own}" if own else ""
    if not project.holds_work:
        void = replace(saved, track=None, active=NO_RESULT, status="new", text="", channel=None)
        project = Project(void, replace(checksums, labels=""))
        return OwnFiles(project, near, f"{cause}, so its fit no longer counts", "void fit")
    if wanted:
        nothing = Project(Utterance(files.name), FileChecksums(written=checksums.written))
        return OwnFiles(nothing, near, f"{cause}, so its work was left out", "other work")
    advice = f"to use {near[0].name} all the same, choose it with Locate Recording"
    silent = Project(replace(saved, recording_path=None), checksums)
    return OwnFiles(silent, [], f"{cause}, so it was opened without sound; {advice}")


def _own_recording(project: Project, files: UtteranceFiles, near: Sequence[Path]) -> Path | None:
    """Return the recording that a project was saved with: one of those `near`, or one elsewhere.

    A project without hand work is not worth a search if there is a recording in the place of its
    own, as that can simply be fitted.
    """
    saved, linked = project.utterance, project.utterance.recording_path
    assert linked is not None
    if exact := next((p for p in near if recording_id(p) == saved.recording_id), None):
        return exact
    is_in_place = list(near) == [linked] and not saved.recording_id
    if is_in_place and (saved.item or not project.holds_work) and _lasts_as_long(saved, linked):
        # Older formats have no checksum, and listening to every recording would slow a corpus down.
        return linked
    alike = next((path for path in near if is_recording_of(saved, path)), None)
    if near and not project.holds_work:
        return alike
    moved = moved_recording(saved, files.folder)
    if not (alike or moved) and saved.track and project.holds_work:
        equally_long = _found([linked.parent, files.folder], _duration, saved.recording_duration)
        return next((p for p in equally_long if has_f0_of(p, saved.channel, saved.track)), None)
    if alike and moved and saved.track:
        # Stimuli of one sentence sound alike. An original that was put aside has no project.
        name = split_name(moved.name)[0]
        is_taken = name != files.name and companions(files.folder / moved.name).of_kind("project")
        return moved if is_taken else alike
    return moved or alike


def moved_recording(saved: Utterance, folder: Path) -> Path | None:
    """Find the very file: renamed in its folder or in `folder`, or moved to a folder nearby."""
    linked, wanted = saved.recording_path, saved.recording_id
    if linked is None or not wanted:
        return None
    size = wanted.partition("-")[0]
    found = _found([linked.parent, folder], _size, size)
    for above in dict.fromkeys([linked.parent, linked.parent.parent, folder]):
        # Asking which names are folders would take as long as trying them.
        below = islice((name for name in names_in(above) if "." not in name), _MOST_FOLDERS_TRIED)
        found += [above / name / linked.name for name in ["", *below]]
    return next((path for path in found if recording_id(path) == wanted), None)


def is_recording_of(saved: Utterance, path: Path) -> bool:
    """Say whether a file has the sound that an utterance was saved with, perhaps converted."""
    if saved.recording_id and recording_id(path) == saved.recording_id:
        return True
    heard = has_f0_of(path, saved.channel, saved.track) if saved.track else None
    # F0 from a file may never have matched the recording, so it alone is no proof against that.
    if heard is False and not (saved.recording_id or (saved.track and saved.track.settings)):
        heard = None
    return _lasts_as_long(saved, path) if heard is None else heard


def _own_labels(
    project: Project, files: UtteranceFiles, recording: Path | None, options: ReadOptions
) -> Path | None:
    """Return the project's label file, which may have been edited, replaced or deleted since.

    None means that its name has passed to another utterance's labels.
    """
    saved, stamp = project.utterance, project.checksums.labels
    linked = saved.labels_path
    assert linked is not None
    stem = split_name(linked.name)[0]
    stems = [files.name, *([split_name(recording.name)[0]] if recording else [])]
    folders = [linked.parent, files.folder, *([recording.parent] if recording else [])]
    renamed = [folder / (name + linked.name[len(stem) :]) for name in stems for folder in folders]
    near = [path for path in dict.fromkeys([*renamed, linked]) if _size(path)]
    for path in near:
        if file_checksum(path) == stamp:
            return path
    others = set()
    for path in near:
        with suppress(FileError):
            if _are_same_labels(saved.tiers, read := read_tiers(path, options)):
                return path
            if project.holds_work and _have_other_words(saved.tiers, read):
                others.add(path)
    for path in _found([linked.parent, files.folder], file_checksum, stamp, linked.suffix.lower()):
        # A copy that the user put aside before aligning anew has no recording of its name.
        if not near or companions((recording or path).with_name(path.name)).of_kind("recording"):
            return path
    was_renamed = saved.recording_path and split_name(saved.recording_path.name)[0] == stem
    if was_renamed and stem not in stems:
        others.add(linked)
    return next((path for path in near if path not in others), None if near else linked)


def _are_same_labels(saved: Iterable[Tier], read: Iterable[Tier]) -> bool:
    """Say whether half of the saved labels are still where they were."""
    then, now = (
        {(round(x.start, 3), round(x.end, 3)) for tier in tiers for x in tier.labels if x.text}
        for tiers in (saved, read)
    )
    return 2 * len(then & now) >= len(then)


def _have_other_words(saved: Sequence[Tier], read: Sequence[Tier]) -> bool:
    """Labels that were aligned anew have other times, but most of the same words."""
    then, now = (
        {word.text.casefold() for word in spoken(tier)} if (tier := word_tier(tiers)) else set()
        for tiers in (saved, read)
    )
    return bool(then and now) and 2 * len(then & now) < len(then)


def _lasts_as_long(saved: Utterance, path: Path) -> bool:
    """A file that cannot be read passes, so that opening it says what is wrong."""
    then, now = saved.recording_duration, _duration(path)
    return not then or not now or abs(now - then) <= _SAME_DURATION


def _duration(path: Path) -> float:
    try:
        return audio_info(path).duration
    except FileError:
        return 0.0


def _size(path: Path) -> str:
    """Return a file's size as a `recording_id` begins with it, or "" if there is no such file."""
    try:
        return str(path.stat().st_size) if path.is_file() else ""
    except OSError:
        return ""


def _found(
    folders: Iterable[Path], key: Callable[[Path], object], value: object, suffix: str = ""
) -> list[Path]:
    """Return the recordings, or the files with a suffix, of which `key` gives a value."""
    found = []
    for folder in dict.fromkeys(folders):
        # A large folder is indexed once in a while, or opening all its files would be quadratic.
        index = _index if len(names_in(folder)) > LARGE_FOLDER else _index.__wrapped__
        found += index(folder, key, suffix, time.monotonic() // _INDEX_SECONDS).get(value, [])
    return found


@lru_cache(maxsize=8)
def _index(
    folder: Path, key: Callable[[Path], object], suffix: str, period: float
) -> dict[object, list[Path]]:
    """Group a folder's files by `key`. `period` only makes the cached answer expire."""
    index = defaultdict(list)
    for name in sorted(names_in(folder)):
        own = split_name(name)[1]
        if own.endswith(suffix) if suffix else kind_of_suffix(own) == "recording":
            index[key(folder / name)].append(folder / name)
    return index
