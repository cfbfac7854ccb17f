"""Write an utterance in another program's format."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats import audio
from fujiedit.formats.companions import companions
from fujiedit.formats.format import Export, Kind, Source
from fujiedit.formats.project import SUFFIX, read_project
from fujiedit.formats.registry import FORMATS
from fujiedit.formats.safe_write import copy_path, keep_copy, write_text
from fujiedit.formats.stamps import checksum, file_checksum
from fujiedit.model.utterance import Utterance
from fujiedit.paths import user_folder

EXPORTS: tuple[Export, ...] = tuple(export for known in FORMATS for export in known.exports)

_NEEDS = {"track": "F0 track", "parameters": "commands", "labels": "labels"}
_REMEMBERED_EXPORTS = 1000


def export(utterance: Utterance, path: Path | str, *, format: str | None = None) -> list[str]:
    """Write one of `EXPORTS`, by its name or else by the extension. Return notes for the user."""
    path = Path(path)
    chosen = choose_export(utterance, path, format=format)
    refuse_to_replace_recording(utterance, path)
    try:
        text, notes = chosen.render(utterance)
    except FujieditError as error:
        raise FileError(path, f"cannot be written: {error}") from error
    return notes + replace_keeping_copy(path, text)


def choose_export(
    utterance: Utterance, path: Path, *, format: str | None = None, prefer: Kind | None = None
) -> Export:
    """Return the export with this name, else one for the extension that the utterance can fill.

    Where an extension has several, as .csv has, one that writes the kind `prefer` comes first.
    """
    if format is None:
        candidates = [e for e in EXPORTS if e.suffix.lower() == path.suffix.lower()]
        known = "the extensions are " + ", ".join(dict.fromkeys(e.suffix for e in EXPORTS))
    else:
        candidates = [e for e in EXPORTS if e.name == format.lower()]
        known = "the formats are " + ", ".join(e.name for e in EXPORTS)
    if not candidates:
        what = f"'{format or path.suffix}'" if format or path.suffix else "a name without extension"
        raise FileError(path, f"{what} cannot be written; {known}")
    possible = [candidate for candidate in candidates if candidate.can_write(utterance)]
    if not possible:
        needs = dict.fromkeys(_NEEDS[kind] for candidate in candidates for kind in candidate.needs)
        raise FileError(path, f"cannot be written: {utterance.name} has no {' or '.join(needs)}")
    return next((candidate for candidate in possible if prefer in candidate.needs), possible[0])


def refuse_to_replace_recording(utterance: Utterance, path: Path | str) -> None:
    """Raise if `path` is the utterance's recording, even through a link or in other letter case."""
    if utterance.recording_path is None:
        return
    # Letter case does not count on Windows and macOS, where the folder may yet be copied.
    source, target = (os.path.realpath(p).casefold() for p in (utterance.recording_path, path))
    is_same = source == target
    with suppress(OSError):
        is_same = is_same or utterance.recording_path.samefile(path)
    if is_same:
        raise FileError(path, "this is the source recording, which is never replaced")


def replace_keeping_copy(path: Path, text: str) -> list[str]:
    """Write a text file. A file there that we did not write is copied first, which a note says."""
    if file_checksum(path) and path.stat().st_size and audio.FORMAT.recognises(Source(path)):
        raise FileError(path, "this is a recording, which is never replaced by text")
    with keeping_copy(path) as notes:
        write_text(path, text)
    return notes


@contextmanager
def keeping_copy(path: Path) -> Iterator[list[str]]:
    """Let the block replace a file, copying it first if we did not write it. Yield the notes.

    The copy goes again if the file stays as it was.
    """
    notes: list[str] = []
    old = file_checksum(path)
    is_foreign = old not in ("", checksum(b"")) and not (
        was_exported(path, old) or _was_saved(path, old)
    )
    had_copy = is_foreign and copy_path(path).exists()
    copy = keep_copy(path) if is_foreign else None
    try:
        yield notes
    finally:
        new = file_checksum(path)
        if copy and new != old:
            notes.append(f"the earlier {path.name} is kept as {copy.name}")
        elif copy and not had_copy:
            with suppress(OSError):
                copy.unlink()
    if is_foreign and new == old:
        return
    # Without this record we would only keep more copies than are needed.
    with suppress(FileError):
        write_text(_record(), "\n".join([*_exported()[-_REMEMBERED_EXPORTS:], _entry(path, new)]))


def was_exported(path: Path, stamp: str) -> bool:
    """Say whether a file with this checksum is one of this user's latest exports."""
    return _entry(path, stamp) in _exported()


def _entry(path: Path, stamp: str) -> str:
    # The place counts too: an export may equal, byte for byte, the original that it was made from.
    return checksum(os.fsencode(os.path.realpath(path)) + stamp.encode())


def _record() -> Path:
    return user_folder() / "exported.txt"


def _exported() -> list[str]:
    try:
        return _record().read_text("ascii", "replace").split()
    except OSError:
        return []


def _was_saved(path: Path, stamp: str) -> bool:
    try:
        projects = companions(path).with_suffix(SUFFIX)
        return any(stamp in read_project(Source(p)).checksums.written for p in projects)
    except FileError:
        return False
