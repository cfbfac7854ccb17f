"""Checks on --out. They come before the work, so that a mistyped name costs no time and no file."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fujiedit.cli.messages import print_warnings
from fujiedit.errors import FileError
from fujiedit.formats.replacing import keeping_copy
from fujiedit.formats.safe_write import check_file, check_folder


def check_out_folder(folder: Path) -> None:
    """Raise unless files can be written into a folder, which need not exist yet."""
    if folder.is_file():
        raise FileError(folder, "--out must be a folder, and this is a file")
    check_folder(folder)


def check_out_file(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Raise unless a file can be written, and is none of the inputs."""
    check_file(path)
    for source in filter(None, inputs):
        with suppress(OSError):
            if path.samefile(source):
                raise FileError(path, "this is one of the inputs; choose another name for --out")


@contextmanager
def sparing(path: Path) -> Iterator[None]:
    """Keep a copy of a file that is about to be replaced, unless this very command wrote it."""
    with keeping_copy(path) as notes:
        yield
    print_warnings(f"{path}: {note}" for note in notes)
