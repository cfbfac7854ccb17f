"""Copies of unsaved work, which outlive a crash.

Whoever writes a recovery file holds a lock on a file beside it. The system lifts the lock when
that process ends, however it ends, and so a live window's file is told from a dead one's.
"""

import os
import secrets
import sys
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from fujiedit.errors import FileError
from fujiedit.formats.json_values import json_text, parse_json
from fujiedit.formats.opening import Opened
from fujiedit.formats.project import Project, absolute, from_document, to_document
from fujiedit.formats.safe_write import WriteError, write_text
from fujiedit.formats.stamps import Stamps
from fujiedit.formats.text import read_text
from fujiedit.model.utterance import Utterance
from fujiedit.paths import user_folder

_locks: dict[Path, BinaryIO] = {}


@dataclass(frozen=True)
class Recovery:
    """A recovery file, whose work it holds, and when it was written."""

    path: Path
    name: str
    project_path: Path
    written: datetime


def write_recovery(
    utterance: Utterance, project_path: Path, stamps: Stamps | None, *, path: Path | None = None
) -> Path:
    """Write the whole of the work, labels too, and return the file.

    Give that file as `path` the next time, to have it replaced. A recovered file can be carried on
    in the same way.
    """
    path = path or _folder() / f"{secrets.token_hex(8)}.json"
    stamps = stamps or Stamps()
    document = {
        "project_path": str(absolute(project_path)),
        "files": [[str(file), stamp] for file, stamp in stamps.files.items()],
        "tiers": stamps.tiers,
        "project": to_document(Project(utterance), None),
    }
    if not _claim(path):
        raise WriteError(path, "cannot be written: another window is using it")
    write_text(path, json_text(document))
    return path


def pending_recoveries() -> list[Recovery]:
    """Return the work that ended processes left behind, the latest first."""
    found = []
    for path in _folder().glob("[!.]*.json"):
        # A file that cannot be read is left alone: a newer fujiedit may have written it.
        with suppress(FileError, OSError):
            if path not in _locks and _claim(path):
                _release(path)
                opened = _read(path)
                written = datetime.fromtimestamp(path.stat().st_mtime)
                found.append(Recovery(path, opened.utterance.name, opened.project_path, written))
    return sorted(found, key=lambda recovery: recovery.written, reverse=True)


def read_recovery(path: Path) -> Opened:
    """Return recovered work, with the stamps that it had. The file stays until it is discarded."""
    opened = _read(path)
    if not _claim(path):
        raise FileError(path, "another window has recovered this work already")
    return opened


def discard_recovery(path: Path) -> None:
    """Delete a recovery file, unless another live window is using it."""
    with suppress(FileError, OSError):
        if _claim(path):
            try:
                path.unlink(missing_ok=True)
            finally:
                _release(path)
            path.with_suffix(".lock").unlink()


def _folder() -> Path:
    return user_folder() / "recovery"


def _read(path: Path) -> Opened:
    document = parse_json(read_text(path), path)
    project_path = Path(document["project_path"].text())
    pairs = (item.items(2) for item in document["files"].items())
    files = {Path(file.text()): stamp.text() for file, stamp in pairs}
    utterance = from_document(document["project"], "", project_path.parent).utterance
    recording = utterance.recording_path
    is_lost = recording is not None and not os.path.lexists(recording)
    warnings = (f"{recording}: the recording has moved or is gone",) if is_lost else ()
    stamps = Stamps(files, document["tiers"].text(), anchor=recording)
    return Opened(utterance, project_path, stamps, warnings)


def _claim(path: Path) -> bool:
    """Take the lock for a recovery file, and say whether we have it."""
    if path in _locks:
        return True
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.with_suffix(".lock").open("ab")
    except OSError as error:
        raise WriteError(path, f"cannot be written: {error.strerror}") from error
    try:
        _lock(file)
    except (BlockingIOError, PermissionError):
        file.close()
        return False
    except OSError:
        # Some network drives have no locks. Recovery matters more than telling windows apart.
        pass
    _locks[path] = file
    return True


def _release(path: Path) -> None:
    _locks.pop(path).close()


def _lock(file: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
