"""The errors that users are meant to read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path


class FujieditError(Exception):
    """Something that the user can put right. The message is one line that says what."""


class FileError(FujieditError):
    """A file cannot be read or written."""

    def __init__(self, path: Path | str, cause: str, line: int | None = None) -> None:
        # Exceptions cross between processes by their args, so those must match the signature.
        super().__init__(path, cause, line)
        self.path = Path(path)
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        where = f", line {self.line}" if self.line else ""
        return f"{self.path}{where}: {self.cause}"


class AmbiguousFileError(FileError):
    """A file can be read in several ways, and only the user knows which is right.

    `option` names the reading option that settles it. Each choice is a value for that option
    and a description of what it would give.
    """

    def __init__(
        self,
        path: Path | str,
        cause: str,
        option: str,
        choices: Sequence[tuple[str | float, str]],
    ) -> None:
        super().__init__(path, cause)
        self.args = (path, cause, option, choices)
        self.option = option
        self.choices = tuple(choices)


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Put a file's name before any error that has none."""
    try:
        yield
    except FileError:
        raise
    except FujieditError as error:
        raise FileError(path, str(error)) from error


def counted(count: int, thing: str) -> str:
    """Return "1 row" or "2 rows", for a message."""
    return f"{count} {thing}{'' if count == 1 else 's'}"
