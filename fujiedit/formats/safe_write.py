"""The one place that writes files: whole or not at all."""

import errno
import os
import platform
import re
import secrets
import shutil
import sys
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.held_files import when_released
from fujiedit.model.names import numbered_names

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "the file or its folder is read-only, or another program has the file open",
}
# A temporary file's name has the computer and the process that write it, if it is recent.
_TEMPORARY = re.compile(r"\.fujiedit-(?:([0-9a-f]{8})-(\d{1,9})-)?[0-9a-f]{12}(\.[^.]*)?")
_COMPUTER = f"{zlib.crc32(ascii(platform.node()).encode()):08x}"
_ABANDONED_AFTER_SECONDS = 3600
_next_clearing: dict[Path, float] = {}


class WriteError(FileError):
    """A file could not be written, and is as it was. Another place may work."""


def write_bytes(path: Path | str, data: bytes) -> None:
    """Write a file atomically, making its folder if need be."""
    with replacing(path) as temporary:
        temporary.write_bytes(data)


def write_text(path: Path | str, text: str) -> None:
    """Write UTF-8 atomically, with the line ends as given on every system."""
    write_bytes(path, encoded(text))


def encoded(text: str) -> bytes:
    """Return the bytes that `write_text` writes."""
    # A file name that is not valid Unicode may have found its way into the text.
    return text.encode("utf-8", "backslashreplace")


@contextmanager
def replacing(path: Path | str) -> Iterator[Path]:
    """Yield a temporary file with the same extension, which takes the place of `path` at the end.

    If anything fails, the old file stays and the temporary one goes.
    """
    with _staged(Path(path)) as (temporary, target):
        yield temporary
        _flush(temporary, target)
        when_released(partial(temporary.replace, target))


def write_together(files: Mapping[Path, bytes]) -> None:
    """Write several files, in order. None is replaced until all are safely on the disk."""
    with ExitStack() as stack:
        moves = {}
        for path, data in files.items():
            temporary, target = stack.enter_context(_staged(path))
            temporary.write_bytes(data)
            _flush(temporary, target)
            moves[path] = temporary, target
        replaced: dict[Path, bytes | None] = {}
        try:
            for path, (temporary, target) in moves.items():
                with _explained(path):
                    old = when_released(target.read_bytes) if target.exists() else None
                    when_released(partial(temporary.replace, target))
                replaced[target] = old
        except WriteError:
            # Windows refuses to replace a file that another program has open.
            _restore(replaced)
            raise


def keep_copy(path: Path) -> Path:
    """Copy a file to its `copy_path`, unless it is there already."""
    with _explained(path):
        copy = copy_path(path)
        if not os.path.lexists(copy):
            write_bytes(copy, when_released(path.read_bytes))
    return copy


def copy_path(path: Path) -> Path:
    """Return the first of NAME.bak, NAME.2.bak and so on that is free, or equals the file."""
    with _explained(path):
        data = when_released(path.read_bytes)
        copies = (path.with_name(f"{name}.bak") for name in numbered_names(path.name, "{}.{}"))
        return next(
            copy
            for copy in copies
            if not os.path.lexists(copy) or (copy.is_file() and copy.read_bytes() == data)
        )


def check_file(path: Path) -> None:
    """Raise what can be told without writing: of the file itself, and of the folders above it."""
    with _explained(path):
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            kind = "a folder" if target.is_dir() else "not an ordinary file"
            raise WriteError(path, f"cannot be written: it is {kind}")
        if target.exists() and not os.access(target, os.W_OK):
            raise WriteError(path, "cannot be written: the file is read-only")
        _check_nearest(target.parent, path)


def check_folder(folder: Path) -> None:
    """Raise unless a folder can be written into, or made."""
    with _explained(folder):
        _check_nearest(Path(os.path.realpath(folder)), folder)


def _check_nearest(folder: Path, wanted: Path) -> None:
    nearest = next((above for above in (folder, *folder.parents) if above.exists()), None)
    if nearest is None:
        raise WriteError(wanted, "cannot be written: there is no such drive")
    if not nearest.is_dir():
        raise WriteError(wanted, f"cannot be written: a file has the name of its folder, {nearest}")
    if not _takes_new_files(nearest):
        raise WriteError(wanted, f"cannot be written: the folder {nearest} is read-only")


def _takes_new_files(folder: Path) -> bool:
    if sys.platform == "win32":
        # There os.access passes every folder. This file is deleted as it is closed.
        trial = folder / _temporary_name()
        try:
            os.close(os.open(trial, os.O_CREAT | os.O_EXCL | os.O_WRONLY | os.O_TEMPORARY))
        except PermissionError:
            return False
    return os.access(folder, os.W_OK)


@contextmanager
def _staged(path: Path) -> Iterator[tuple[Path, Path]]:
    check_file(path)
    with _explained(path):
        # A link stays a link: it is the file behind it that is replaced.
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        _clear_leftovers(target.parent)
        temporary = target.with_name(_temporary_name() + path.suffix)
        temporary.touch(exist_ok=False)
        try:
            yield temporary, target
        finally:
            with suppress(OSError):
                when_released(temporary.unlink)


def _temporary_name() -> str:
    return f".fujiedit-{_COMPUTER}-{os.getpid()}-{secrets.token_hex(6)}"


def _clear_leftovers(folder: Path) -> None:
    """Delete the temporary files that a killed fujiedit has left in a folder."""
    if time.monotonic() < _next_clearing.get(folder, 0):
        return
    with suppress(OSError):
        names = [entry.name for entry in os.scandir(folder)]
        # Looking through a large folder before each of its files would be quadratic.
        _next_clearing[folder] = time.monotonic() + len(names) // 100
        for found in filter(None, map(_TEMPORARY.fullmatch, names)):
            with suppress(OSError):
                path = folder / found[0]
                is_old = time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS
                if is_old or (found[1] == _COMPUTER and _has_ended(int(found[2]))):
                    path.unlink()


def _has_ended(process: int) -> bool:
    # On Windows this signal would not ask after the process, but interrupt it.
    if sys.platform != "win32":
        try:
            os.kill(process, 0)
        except ProcessLookupError:
            return True
    return False


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or error.strerror or str(error)
        raise WriteError(path, f"cannot be written: {cause}") from error


def _flush(temporary: Path, target: Path) -> None:
    with when_released(partial(temporary.open, "rb+")) as file:
        os.fsync(file.fileno())
    # There may be no old file, and some file systems have no permissions.
    with suppress(OSError):
        shutil.copymode(target, temporary)


def _restore(replaced: Mapping[Path, bytes | None]) -> None:
    for target, old in replaced.items():
        with suppress(OSError, WriteError):
            if old is None:
                when_released(target.unlink)
            else:
                write_bytes(target, old)
