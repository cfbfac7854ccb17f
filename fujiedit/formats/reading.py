"""Read one file, of any format, by itself."""

from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.annotation.roles import with_roles
from fujiedit.errors import FileError
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.registry import format_of
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Tier
from fujiedit.model.track import F0Track


@dataclass(frozen=True)
class Read:
    """A file's format, what it holds, and what the user should be told about it."""

    format: Format
    contents: Contents
    warnings: tuple[str, ...]


def read_file(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Read:
    """Read whatever a file holds. Of a recording that is only the duration."""
    source = Source(Path(path), options)
    found = format_of(source)
    contents = found.read(source)
    if options.roles and contents.tiers:
        tiers, problems = with_roles(contents.tiers, options.roles)
        contents = replace(contents, tiers=tiers)
        source.warnings.extend(f"{path}: {problem}" for problem in problems)
    return Read(found, contents, tuple(source.warnings))


def read_parameters(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Parameters:
    """Return the commands of a PAC file or a table, or the result of a project."""
    read = read_file(path, options)
    if read.contents.parameters is None:
        raise lacking(path, read, "commands")
    return read.contents.parameters


def read_track(path: Path | str, options: ReadOptions = NO_OPTIONS) -> F0Track:
    """Return the F0 track of a file. It is not measured from a recording."""
    read = read_file(path, options)
    if read.contents.track is None:
        raise lacking(path, read, "F0 track")
    return read.contents.track


def read_tiers(path: Path | str, options: ReadOptions = NO_OPTIONS) -> tuple[Tier, ...]:
    """Return the tiers of a label file or a project."""
    read = read_file(path, options)
    if not read.contents.tiers:
        raise lacking(path, read, "labels")
    return read.contents.tiers


def lacking(path: Path | str, read: Read, what: str) -> FileError:
    """Return the error for a file that does not hold what is wanted of it."""
    return FileError(path, f"this holds no {what} (it was read as: {read.format.title})")
