"""Write an utterance in another program's format."""

import os
from contextlib import suppress
from pathlib import Path

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats import audio
from fujiedit.formats.format import Export, Kind, Source
from fujiedit.formats.registry import FORMATS
from fujiedit.formats.replacing import keeping_copy
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.stamps import file_checksum
from fujiedit.model.utterance import Utterance

EXPORTS: tuple[Export, ...] = tuple(export for known in FORMATS for export in known.exports)

_NEEDS = {"track": "F0 track", "parameters": "commands", "labels": "labels"}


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
    """Write a text file. If `keeping_copy` copies the file that was there, a note says so."""
    if file_checksum(path) and path.stat().st_size and audio.FORMAT.recognises(Source(path)):
        raise FileError(path, "this is a recording, which is never replaced by text")
    with keeping_copy(path) as notes:
        write_text(path, text)
    return notes
