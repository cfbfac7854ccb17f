"""What a format module declares, what it is given to read, and what it gives back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.rows import Row, is_number, split_rows, to_number
from fujiedit.formats.text import decode, opened_file, read_bytes, rough_text
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Tier
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

# "other" is what can be told from our kinds, but not used: reading it says what it is.
Kind = Literal["project", "recording", "track", "parameters", "labels", "text", "other"]

_HEAD_BYTES = 8192
_HEAD_ROWS = 60


@dataclass
class Source:
    """A file being read. Formats are told apart by its `head`, `head_text` and `head_rows`.

    The duration and the rate are those of the recording that the file goes with, if one is known.
    """

    path: Path
    options: ReadOptions = NO_OPTIONS
    warnings: list[str] = field(default_factory=list)
    recording_duration: float = 0.0
    recording_rate: int = 0

    @cached_property
    def head(self) -> bytes:
        with opened_file(self.path) as file:
            return file.read(_HEAD_BYTES)

    @cached_property
    def head_text(self) -> str:
        """The first whole lines, reliable only in their ASCII."""
        text = rough_text(self.head)
        return text if len(self.head) < _HEAD_BYTES else text.rpartition("\n")[0] or text

    @cached_property
    def head_rows(self) -> list[Row]:
        return split_rows("\n".join(self.head_text.split("\n")[:_HEAD_ROWS]))

    @cached_property
    def data(self) -> bytes:
        return read_bytes(self.path)

    @cached_property
    def text(self) -> str:
        text, doubt = decode(self.data, self.path, self.options.encoding)
        if doubt:
            self.warn(doubt)
        return text

    @property
    def text_at_any_rate(self) -> str:
        """The text of a file in which only numbers matter, so any likely encoding will do."""
        try:
            return decode(self.data, self.path, self.options.encoding)[0]
        except AmbiguousFileError as error:
            return decode(self.data, self.path, str(error.choices[0][0]))[0]

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def error(self, cause: str, line: int | None = None) -> FileError:
        return FileError(self.path, cause, line)

    def warn(self, cause: str, line: int | None = None) -> None:
        self.warnings.append(str(self.error(cause, line)))

    def number(
        self, cell: str, what: str, line: int | None, limits: tuple[float, float] | None = None
    ) -> float:
        """Return a cell's finite number, or say what is wrong with it."""
        if not is_number(cell) or not math.isfinite(value := to_number(cell)):
            found = f"is {cell[:30]!r}" if cell else "is missing"
            raise self.error(f"{what} should be a number, but {found}", line)
        if limits and not limits[0] <= value <= limits[1]:
            raise self.error(f"{what} is {value:g}, outside {limits[0]:g} to {limits[1]:g}", line)
        return value


@dataclass(frozen=True)
class Contents:
    """What one file holds. `duration` is in seconds, and 0 where the file does not say.

    A recording has a `rate`, and the `channel` that is to be used, if not the mix of all. With
    `f0_is_assumed`, the file has bare numbers, and nothing in it says that they are F0.
    """

    parameters: Parameters | None = None
    track: F0Track | None = None
    tiers: tuple[Tier, ...] = ()
    text: str = ""
    duration: float = 0.0
    channel: int | None = None
    f0_is_assumed: bool = False
    rate: int = 0


@dataclass(frozen=True)
class Export:
    """A way to write an utterance. `render` returns the text, and notes on what it cannot hold."""

    name: str
    title: str
    suffix: str
    needs: tuple[Kind, ...]
    render: Callable[[Utterance], tuple[str, list[str]]]

    def can_write(self, utterance: Utterance) -> bool:
        """Say whether the utterance has at least one of the things that this export `needs`."""
        has = {
            "track": utterance.track is not None,
            "parameters": bool(utterance.result),
            "labels": bool(utterance.tiers),
        }
        return any(has[kind] for kind in self.needs)


@dataclass(frozen=True)
class Format:
    """A kind of file. `suffixes` are spelled as is usual, and matched in any letter case.

    `recognises` goes by content. A file that no format recognises is read by the format of its
    suffix, which can then say what is wrong with it. Files with Praat's header are offered only
    to formats that say `is_praat`.
    """

    title: str
    holds: Kind
    suffixes: tuple[str, ...]
    recognises: Callable[[Source], bool]
    read: Callable[[Source], Contents]
    exports: tuple[Export, ...] = ()
    is_praat: bool = False
