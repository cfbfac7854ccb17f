"""What goes to stderr, so that piped output stays clean: errors, warnings and progress."""

import errno
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any

from fujiedit.collection.reports import folded
from fujiedit.errors import AmbiguousFileError

if TYPE_CHECKING:
    from fujiedit.model.track import F0Track


def report(error: Exception) -> None:
    """Print an error as one line on stderr."""
    message = str(error)
    if isinstance(error, AmbiguousFileError):
        flag = "--" + error.option.replace("_", "-")
        choices = " or ".join(f"{flag} {value} ({what})" for value, what in error.choices)
        message = f"{message}; choose with {choices}"
    elif isinstance(error, OSError) and error.filename:
        message = f"{error.filename}: {error.strerror}"
    elif isinstance(error, OSError) and error.errno == errno.ENOSPC:
        # Files report this themselves, so it is redirected output.
        message = "the printed output cannot be written: the disk is full"
    print_warnings([message])


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning or note as one line on stderr, and many of one kind together."""
    for warning in folded(warnings):
        print("fujiedit:", " ".join(warning.splitlines()), file=sys.stderr)


def print_findings(path: object, track: "F0Track | None") -> None:
    """Say so if F0 was measured in spite of hum, or of missing low frequencies."""
    if track is not None and track.origin.is_noteworthy:
        print_warnings([f"{path}: F0 {track.provenance}"])


class ProgressBar:
    """Shows on a terminal only. Elsewhere it costs nothing, not even an import."""

    def __init__(self, files: int, unit: str = "file") -> None:
        self._bar: Any = None
        if files > 1 and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(total=files, unit=unit, leave=False, dynamic_ncols=True)

    def show(self, fraction: float, title: str = "") -> None:
        if self._bar is None:
            return
        if title != self._bar.desc:
            self._bar.set_description_str(title, refresh=False)
            self._bar.reset()
        self._bar.update(round(fraction * self._bar.total) - self._bar.n)

    def hidden(self) -> AbstractContextManager[object]:
        """Take the bar away while a line is printed."""
        return nullcontext() if self._bar is None else self._bar.external_write_mode()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
