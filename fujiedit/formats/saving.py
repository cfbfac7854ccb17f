"""Save an utterance as NAME.fuji.json, NAME.PAC and its edited labels, losing nothing."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.companions import EDITED_SUFFIX, UtteranceFiles, companions
from fujiedit.formats.exporting import refuse_to_replace_recording
from fujiedit.formats.format import Source
from fujiedit.formats.labels import textgrid
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.pac import pac_text, utterance_as_pac
from fujiedit.formats.project import Checksums, Project, absolute, project_text, read_project
from fujiedit.formats.reading import read_parameters, read_tiers
from fujiedit.formats.replacing import was_exported
from fujiedit.formats.safe_write import encoded, keep_copy, write_together
from fujiedit.formats.stamps import Stamps, changed_files, checksum, file_checksum, tiers_checksum
from fujiedit.model.label_doubts import with_doubts_tier, without_doubts_tier
from fujiedit.model.labels import Tier
from fujiedit.model.utterance import Utterance

__all__ = ["ChangedOnDiskError", "Saved", "Stamps", "changed_files", "save_utterance"]


class ChangedOnDiskError(FileError):
    """A file that saving would replace is not as it was when it was opened. Nothing was written."""


@dataclass(frozen=True)
class Saved:
    """The utterance as saved (its `labels_path` may be new), stamps for next time, and notes."""

    utterance: Utterance
    stamps: Stamps
    notes: tuple[str, ...] = ()


def save_utterance(
    utterance: Utterance,
    project_path: Path | str,
    stamps: Stamps | None = None,
    *,
    overwrite: bool = False,
) -> Saved:
    """Save the project, the result as PAC, and labels that were edited as a TextGrid.

    Either all files are written or none; `WriteError` says why not. `stamps` come from opening or
    from the last save. A file that differs from its stamp raises `ChangedOnDiskError`, unless
    `overwrite` is set. Whatever we replace without having written it is first copied to NAME.bak.
    """
    return _Saving(utterance, absolute(project_path), stamps or Stamps()).run(overwrite=overwrite)


class _Saving:
    """Gathers the bytes of every file, and only then looks at the disk and writes."""

    def __init__(self, utterance: Utterance, path: Path, stamps: Stamps) -> None:
        self.utterance, self.path, self.stamps = utterance, path, stamps
        self.beside = companions(path)
        earlier = _earlier_checksums(path, stamps)
        self.replaces_project = earlier is not None
        self.checksums = earlier or Checksums()
        self.ours = set(self.checksums.written)
        self.files: dict[Path, bytes] = {}
        self.after: dict[Path, str] = {}
        self.notes: list[str] = []

    def run(self, *, overwrite: bool) -> Saved:
        self._add_labels()
        self._add_pac()
        # The project goes last. After a crash between the files, opening takes up the newer ones.
        self._add_project()
        for path in self.files:
            refuse_to_replace_recording(self.utterance, path)
        self._keep_copies(self._changed_files(allowed=overwrite))
        write_together(self.files)
        stamps = Stamps(self.after, tiers_checksum(self.utterance.tiers), self.checksums)
        return Saved(self.utterance, stamps, tuple(self.notes))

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
        self._add(self.path, project_text(Project(self.utterance, self.checksums), self.path))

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
                is_ours = self.replaces_project
            else:
                is_ours = stamp in self.ours or was_exported(path, stamp)
            if path in changed or not is_ours:
                self.notes.append(f"the earlier {path.name} is kept as {keep_copy(path).name}")


def _earlier_checksums(path: Path, stamps: Stamps) -> Checksums | None:
    """Return those of the project that is about to be replaced, if there is a readable one."""
    if stamps.checksums and stamps.files.get(path) == file_checksum(path) != "":
        return stamps.checksums
    try:
        return read_project(Source(path)).checksums
    except FileError:
        return None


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
