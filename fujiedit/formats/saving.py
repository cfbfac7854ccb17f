"""Save an utterance as NAME.fuji.json, NAME.PAC and its edited labels, losing nothing."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.companions import EDITED_SUFFIX, UtteranceFiles, companions
from fujiedit.formats.exporting import refuse_to_replace_recording
from fujiedit.formats.format import Source
from fujiedit.formats.identity import is_recording_of, moved_recording
from fujiedit.formats.labels import textgrid
from fujiedit.formats.opening import Opened
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.pac import pac_text, utterance_as_pac
from fujiedit.formats.project import (
    FileChecksums,
    Project,
    absolute,
    project_stem,
    project_text,
    read_project,
)
from fujiedit.formats.reading import read_parameters, read_tiers
from fujiedit.formats.replacing import was_exported
from fujiedit.formats.safe_write import encoded, keep_copy, write_together
from fujiedit.formats.stamps import (
    Stamps,
    changed_files,
    checksum,
    file_checksum,
    recording_id,
    tiers_checksum,
)
from fujiedit.model.label_doubts import with_doubts_tier, without_doubts_tier
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance


class ChangedOnDiskError(FileError):
    """A file that saving would replace is not as it was when it was opened. Nothing was written."""


class MovedError(FileError):
    """The utterance has been renamed or moved since it was opened. Nothing was written."""


@dataclass(frozen=True)
class Saved:
    """The utterance as saved (its `labels_path` may be new), stamps for next time, and notes."""

    utterance: Utterance
    stamps: Stamps
    notes: tuple[str, ...] = ()
    written: tuple[Path, ...] = ()


def save_utterance(
    utterance: Utterance,
    project_path: Path | str,
    stamps: Stamps | None = None,
    *,
    overwrite: bool = False,
    unattended: bool = False,
) -> Saved:
    """Save the project, the result as PAC, and labels that were edited as a TextGrid.

    Either all files are written or none; `WriteError` says why not. `stamps` come from opening or
    from the last save. A file that differs from its stamp raises `ChangedOnDiskError`, and an
    utterance whose files have gone raises `MovedError`, unless `overwrite` is set.

    Whatever we replace without having written it is first copied to NAME.bak. So is hand work,
    unless the user had it open and changed it, which is not so in a run that is `unattended`.
    """
    path, stamps = absolute(project_path), stamps or Stamps()
    is_users_edit = path in stamps.files and not unattended
    return _Saving(utterance, path, stamps, is_users_edit).run(overwrite=overwrite)


def after_move(utterance: Utterance, project_path: Path, stamps: Stamps) -> Opened | None:
    """Return open work as it is to be saved with its renamed recording, if that can be found."""
    old, new = utterance.recording_path, moved_recording(utterance, project_path.parent)
    if old is None or new is None or new == old:
        return None

    def followed(path: Path) -> Path:
        if stamps.files.get(path) == file_checksum(path) != "":
            return path
        name = path.name.removeprefix(old.stem)
        name = name if name == path.name else new.stem + name
        if path.parent == old.parent or not path.parent.is_dir():
            return absolute(new.parent / os.path.relpath(path.parent, old.parent) / name)
        return path.with_name(name)

    files = {followed(path): stamp for path, stamp in stamps.files.items()}
    path, labels = followed(project_path), utterance.labels_path and followed(utterance.labels_path)
    if not path.exists():
        files[path] = ""
    name = project_stem(path) if utterance.name == project_stem(project_path) else utterance.name
    moved = replace(utterance, name=name, recording_path=new, labels_path=labels)
    return Opened(moved, path, replace(stamps, files=files, anchor=new))


class _Saving:
    """Gathers the bytes of every file, and only then looks at the disk and writes."""

    def __init__(
        self, utterance: Utterance, path: Path, stamps: Stamps, is_users_edit: bool
    ) -> None:
        self.utterance, self.path, self.stamps = utterance, path, stamps
        self.is_users_edit = is_users_edit
        self.beside = companions(path)
        # Reading a long project again would double the time that saving it takes.
        is_known = stamps.checksums and stamps.files.get(path) == file_checksum(path) != ""
        known = stamps.checksums if is_known else self.earlier and self.earlier.checksums
        self.replaces_project = known is not None
        self.checksums = known or FileChecksums()
        self.ours = set(self.checksums.written)
        # Labels that were typed here, and that another file has since taken the place of.
        typed = self.checksums.labels
        self.labels_were_replaced = typed in self.ours and typed not in stamps.files.values()
        self.files: dict[Path, bytes] = {}
        self.after: dict[Path, str] = {}
        self.notes: list[str] = []

    @cached_property
    def earlier(self) -> Project | None:
        """The project that is about to be replaced, if there is a readable one."""
        try:
            return read_project(Source(self.path))
        except FileError:
            return None

    def run(self, *, overwrite: bool) -> Saved:
        if not overwrite and self.path in self.stamps.files:
            self._refuse_if_moved()
        recording = self.utterance.recording_path
        if recording and not self.utterance.recording_id:
            self.utterance = replace(self.utterance, recording_id=recording_id(recording) or "")
        self._add_labels()
        self._add_pac()
        # The project goes last. After a crash between the files, opening takes up the newer ones.
        self._add_project()
        for path in self.files:
            refuse_to_replace_recording(self.utterance, path)
        self._keep_copies(self._changed_files(allowed=overwrite))
        write_together(self.files)
        anchor = recording if recording and recording.exists() else None
        stamps = Stamps(self.after, tiers_checksum(self.utterance.tiers), self.checksums, anchor)
        return Saved(self.utterance, stamps, tuple(self.notes), tuple(self.files))

    def _refuse_if_moved(self) -> None:
        cause = "this file has been renamed, moved or deleted since it was opened"
        anchor, recording = self.stamps.anchor, self.utterance.recording_path
        if anchor and anchor == recording:
            if not (anchor.exists() and is_recording_of(self.utterance, anchor)):
                raise MovedError(anchor, cause)
        elif anchor and not recording and not anchor.exists():
            raise MovedError(anchor, cause)
        if self.stamps.files[self.path] and not self.path.exists():
            raise MovedError(self.path, cause)

    def _add(self, path: Path, text: str) -> None:
        self.files[path] = encoded(text)
        self.after[path] = checksum(self.files[path])

    def _stamp(self, path: Path) -> str:
        return self.stamps.files[path] if path in self.stamps.files else file_checksum(path)

    def _add_labels(self) -> None:
        path = old = self._labels_file()
        tiers = self.utterance.tiers
        if tiers and _labels_were_edited(self.utterance, self.stamps):
            path = _place_for_labels(old, self.beside)
            tiers = with_doubts_tier(tiers, self.utterance.label_doubts)
            self._add(path, textgrid.textgrid_text(tiers, duration=self.utterance.duration))
            if path != old:
                # A file in that place holds other labels, which are kept whoever wrote them.
                self.ours.discard(file_checksum(path))
            if old and path != old:
                self.checksums = replace(self.checksums, superseded=self._stamp(old))
                self.notes.append(f"the edited labels are in {path}; {old.name} is left as it was")
        elif path:
            # If the file has changed since, the old checksum makes the next opening read it.
            self.after[path] = self._stamp(path)
        self.utterance = replace(self.utterance, labels_path=path)
        self.checksums = replace(self.checksums, labels=self.after[path] if path else "")

    def _labels_file(self) -> Path | None:
        """Return where the labels are now. After an undo, the utterance may name their old file."""
        named = self.utterance.labels_path and absolute(self.utterance.labels_path)
        is_stale = not named or self._stamp(named) == self.checksums.superseded != ""
        if not (is_stale and self.utterance.tiers and self.checksums.labels):
            return named
        stamps = self.stamps.files.items()
        return next((path for path, stamp in stamps if stamp == self.checksums.labels), named)

    def _add_pac(self) -> None:
        path = self.beside.pac_path
        if not self.utterance.result:
            self.after[path] = self._stamp(path)
            return
        text, notes = utterance_as_pac(self.utterance)
        self.notes += notes
        self.after[path] = file_checksum(path)
        if self.after[path] in ("", *self.ours) or not _already_says(path, text):
            self._add(path, text)

    def _add_project(self) -> None:
        written = (s for path, s in self.after.items() if path in self.files or s in self.ours)
        self.checksums = replace(self.checksums, written=tuple(written))
        utterance = self.utterance
        is_silent = utterance.recording_path is None and utterance.recording_duration
        if is_silent and self.stamps.files.get(self.path) and self.earlier:
            # It was opened without sound, as another recording has its name. Its own may return.
            utterance = replace(utterance, recording_path=self.earlier.utterance.recording_path)
        self._add(self.path, project_text(Project(utterance, self.checksums), self.path))

    def _changed_files(self, *, allowed: bool) -> list[Path]:
        # A save that was cut short may have written some of these very bytes.
        changed = [
            path
            for path in changed_files(self.stamps)
            if path in self.files and file_checksum(path) != self.after[path]
        ]
        if changed and not allowed:
            cause = "another program or window has changed this file since it was opened"
            if not self.stamps.files[changed[0]]:
                cause = "this file was not there, or could not be read, at the time of opening"
            raise ChangedOnDiskError(changed[0], cause)
        return changed

    def _keep_copies(self, changed: Sequence[Path]) -> None:
        for path in self.files:
            stamp = file_checksum(path)
            if stamp in ("", self.after[path]):
                continue
            if path == self.path:
                may_go = self.replaces_project and not self._loses_hand_work()
            else:
                is_ours = stamp in self.ours or was_exported(path, stamp)
                # What our PAC file holds is in the project too, but typed labels may not be.
                may_go = is_ours and (self.is_users_edit or path == self.beside.pac_path)
            if path in changed or not may_go:
                self.notes.append(f"the earlier {path.name} is kept as {keep_copy(path).name}")

    def _loses_hand_work(self) -> bool:
        if (self.is_users_edit and not self.labels_were_replaced) or self.earlier is None:
            return False
        old, new = self.earlier.utterance, self.utterance
        if self.labels_were_replaced and not _labels_of(old) <= _labels_of(new):
            # Unless their file is about to be kept as a copy, the project alone has them.
            typed = self.earlier.checksums.labels
            if typed not in map(file_checksum, self.files):
                return True
        return not (self.is_users_edit or new.keeps_work_of(old))


def _labels_of(utterance: Utterance) -> set[Label]:
    return {label for tier in utterance.tiers for label in tier.labels if label.text}


def _already_says(pac_path: Path, text: str) -> bool:
    """Say whether someone else's PAC file has these very numbers, and so can be left alone."""
    try:
        return pac_text(read_parameters(pac_path), name="", duration=0) == text
    except FileError:
        return False


def _labels_were_edited(utterance: Utterance, stamps: Stamps) -> bool:
    if stamps.tiers:
        return tiers_checksum(utterance.tiers) != stamps.tiers
    if utterance.labels_path is None:
        return True
    return not _holds(utterance.labels_path, utterance.tiers, NO_OPTIONS)


def _holds(path: Path, tiers: Sequence[Tier], options: ReadOptions) -> bool:
    """Say whether any reading of a file gives these tiers."""
    with suppress(FileError):
        try:
            read, _ = without_doubts_tier(read_tiers(path, options))
            return tiers_checksum(read) == tiers_checksum(tiers)
        except AmbiguousFileError as error:
            answers = ({error.option: value} for value, _ in error.choices)
            return any(_holds(path, tiers, replace(options, **a)) for a in answers)  # type: ignore[arg-type]
    return False


def _place_for_labels(own: Path | None, beside: UtteranceFiles) -> Path:
    """Return the labels' own TextGrid if it is beside the project, else a name for one there."""
    if own and own in beside.with_suffix(".TextGrid", EDITED_SUFFIX):
        return own
    if not beside.with_suffix(".TextGrid"):
        return beside.folder / f"{beside.name}.TextGrid"
    return beside.folder / f"{beside.name}{EDITED_SUFFIX}"
