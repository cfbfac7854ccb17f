"""Save an utterance as NAME.fuji.json, NAME.PAC and its edited labels, losing nothing."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats import textgrid
from fujiedit.formats.companions import EDITED_SUFFIX, UtteranceFiles, companions
from fujiedit.formats.exporting import refuse_to_replace_recording, was_exported
from fujiedit.formats.format import Source
from fujiedit.formats.json_values import parse_json
from fujiedit.formats.limits import LARGEST_TEXT_MB
from fujiedit.formats.opening import pac_path_of
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.pac import pac_text, utterance_as_pac
from fujiedit.formats.project import (
    Checksums,
    Project,
    absolute,
    from_document,
    project_text,
    read_project,
)
from fujiedit.formats.reading import read_parameters, read_tiers
from fujiedit.formats.safe_write import encoded, keep_copy, write_together
from fujiedit.formats.stamps import Stamps, changed_files, checksum, file_checksum, tiers_checksum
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
    """Save the project, the active version as PAC, and labels that were edited as a TextGrid.

    Either all files are written or none; `WriteError` says why not. `stamps` come from opening or
    from the last save. A file that differs from its stamp raises `ChangedOnDiskError`, unless
    `overwrite` is set. Whatever we replace without having written it is first copied to NAME.bak.
    """
    path = absolute(project_path)
    beside = companions(path)
    known = dict(stamps.files) if stamps else {}
    earlier = _earlier_checksums(path)
    ours = set(earlier.written if earlier else ())
    files: dict[Path, bytes] = {}
    notes: list[str] = []

    if utterance.tiers and _labels_were_edited(utterance, stamps):
        labels_path = _place_for_labels(utterance, beside)
        text = textgrid.textgrid_text(utterance.tiers, duration=utterance.duration)
        files[labels_path] = encoded(text)
        if utterance.labels_path and absolute(utterance.labels_path) != labels_path:
            old = utterance.labels_path.name
            notes.append(f"the edited labels are in {labels_path}, and {old} is left as it was")
        utterance = replace(utterance, labels_path=labels_path)
    pac_path = pac_path_of(beside)
    if utterance.versions:
        text, pac_notes = utterance_as_pac(utterance)
        notes += pac_notes
        if not _already_says(pac_path, text, ours):
            files[pac_path] = encoded(text)

    after = {file: checksum(data) for file, data in files.items()}
    labels = absolute(utterance.labels_path) if utterance.labels_path else None
    if labels and labels not in after:
        # If it has changed since, the old checksum makes the next opening read it.
        after[labels] = known[labels] if labels in known else file_checksum(labels)
    if pac_path not in after:
        after[pac_path] = file_checksum(pac_path) if utterance.versions else known.get(pac_path, "")
    written = tuple(stamp for file, stamp in after.items() if file in files or stamp in ours)
    project = Project(utterance, Checksums(after[labels] if labels else "", written))
    # The project goes last. After a crash between the files, opening takes up the newer ones.
    files[path] = _checked(project, path)
    after[path] = checksum(files[path])

    for file in files:
        refuse_to_replace_recording(utterance, file)
    changed = changed_files(Stamps({file: known[file] for file in files if file in known}))
    if changed and not overwrite:
        cause = "another program or window has changed this file since it was opened"
        if not known[changed[0]]:
            cause = "this file was not there, or could not be read, when the utterance was opened"
        raise ChangedOnDiskError(changed[0], cause)
    for file in files:
        stamp = file_checksum(file)
        is_ours = earlier is not None if file == path else stamp in ours or was_exported(stamp)
        if stamp not in ("", after[file]) and (file in changed or not is_ours):
            notes.append(f"the earlier {file.name} is kept as {keep_copy(file).name}")
    write_together(files)
    return Saved(utterance, Stamps(after, tiers_checksum(utterance.tiers)), tuple(notes))


def _earlier_checksums(path: Path) -> Checksums | None:
    try:
        return read_project(Source(path)).checksums
    except FileError:
        return None


def _checked(project: Project, path: Path) -> bytes:
    """Return the project's bytes, unless they could not be opened again."""
    text = project_text(project, path)
    try:
        if len(text) > LARGEST_TEXT_MB * 10**6:
            raise FileError(path, f"it would be larger than the limit of {LARGEST_TEXT_MB} MB")
        from_document(parse_json(text, path), "", path.parent)
    except FileError as error:
        raise FileError(path, f"cannot be saved: {error.cause}") from error
    return encoded(text)


def _already_says(pac_path: Path, text: str, ours: set[str]) -> bool:
    """Say whether someone else's PAC file has these very numbers, and so can be left alone."""
    if file_checksum(pac_path) in ("", *ours):
        return False
    try:
        return pac_text(read_parameters(pac_path), name="", duration=0) == text
    except FileError:
        return False


def _labels_were_edited(utterance: Utterance, stamps: Stamps | None) -> bool:
    if stamps and stamps.tiers:
        return tiers_checksum(utterance.tiers) != stamps.tiers
    if utterance.labels_path is None:
        return True
    return not _holds(utterance.labels_path, utterance.tiers, NO_OPTIONS)


def _holds(path: Path, tiers: Sequence[Tier], options: ReadOptions) -> bool:
    """Say whether any reading of a file gives these tiers, or it is our TextGrid of them."""
    with suppress(FileError):
        try:
            return read_tiers(path, options) == tuple(tiers)
        except AmbiguousFileError as error:
            answers = ({error.option: value} for value, _ in error.choices)
            return any(_holds(path, tiers, replace(options, **a)) for a in answers)  # type: ignore[arg-type]
    return False


def _place_for_labels(utterance: Utterance, beside: UtteranceFiles) -> Path:
    """Return the labels' own TextGrid if it is beside the project, else a free name there."""
    own = absolute(utterance.labels_path) if utterance.labels_path else None
    if own and own in beside.with_suffix(".TextGrid", EDITED_SUFFIX):
        return own
    if not beside.with_suffix(".TextGrid"):
        return beside.folder / f"{beside.name}.TextGrid"
    return beside.folder / f"{beside.name}{EDITED_SUFFIX}"
