"""The rule for output that goes where a file already is: no run destroys what another made.

The old file is kept as NAME.bak, unless the same writer made it and nobody has changed it since. A
writer is a command line, word for word. The window and Python scripts count as one more.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.safe_write import copy_path, keep_copy, write_text
from fujiedit.formats.stamps import checksum, file_checksum
from fujiedit.paths import user_folder

# The running command is known by an environment variable, which its worker processes inherit.
_RUN_VARIABLE = "FUJIEDIT_RUN"
_NO_RUN = "-"
# The record is spread over 256 files, so that a run with thousands of outputs stays quick.
_ENTRIES_PER_FILE = 200


@contextmanager
def running_command(words: Sequence[str]) -> Iterator[None]:
    """Let `keeping_copy` know which command is writing: its words, in the current folder."""
    os.environ[_RUN_VARIABLE] = _digest(ascii([os.path.realpath("."), *words]))
    try:
        yield
    finally:
        os.environ.pop(_RUN_VARIABLE, None)


@contextmanager
def keeping_copy(
    path: Path, *, unasked: bool = False, source: Path | None = None
) -> Iterator[list[str]]:
    """Let the block replace a file, copying it first where the rule says so. Yield the notes.

    `unasked` says that the user has not chosen this very file, so the window keeps even its own.
    With `source`, all writers that make the file from that one count as the same. The copy goes
    again if the file stays as it was.
    """
    notes: list[str] = []
    old = file_checksum(path)
    is_own = _writer(path, old) == _maker(source) and not (unasked and _maker(source) == _NO_RUN)
    may_go = is_own or old in ("", checksum(b""))
    had_copy = not may_go and copy_path(path).exists()
    copy = None if may_go else keep_copy(path)
    try:
        yield notes
    finally:
        new = file_checksum(path)
        if copy and new != old:
            notes.append(f"the earlier {path.name} is kept as {copy.name}")
        elif copy and not had_copy:
            with suppress(OSError):
                copy.unlink()
    if may_go or new != old:
        remember_output(path, source)


def remember_output(path: Path, source: Path | None = None) -> None:
    """Record that the running command has written a file, or that it was made from `source`."""
    place, run = _place(path), _maker(source)
    others = [line for line in _entries(place) if not line.startswith(place)]
    lines = [*others[-_ENTRIES_PER_FILE:], f"{place} {file_checksum(path)} {run}"]
    # Without this record we would only keep more copies than are needed.
    with suppress(FileError):
        write_text(_record(place), "\n".join(lines))


def was_written_by_this_command(path: Path) -> bool:
    """Say whether an earlier run of the very same command left a file as it is now."""
    return _writer(path, file_checksum(path)) == _maker() != _NO_RUN


def was_exported(path: Path, stamp: str) -> bool:
    """Say whether a file with this checksum is this user's latest output to that place."""
    return _writer(path, stamp) is not None


def _maker(source: Path | None = None) -> str:
    return _place(source) if source else os.environ.get(_RUN_VARIABLE, _NO_RUN)


def _writer(path: Path, stamp: str) -> str | None:
    # The place counts too: an export may equal, byte for byte, the original that it was made from.
    place = _place(path)
    start = f"{place} {stamp} "
    return next((line[len(start) :] for line in _entries(place) if line.startswith(start)), None)


def _place(path: Path) -> str:
    return _digest(ascii(os.path.realpath(path)))


def _digest(text: str) -> str:
    return checksum(text.encode())[:24]


def _record(place: str) -> Path:
    return user_folder() / "written" / f"{place[:2]}.txt"


def _entries(place: str) -> list[str]:
    try:
        return _record(place).read_text("ascii", "replace").splitlines()
    except OSError:
        return []
