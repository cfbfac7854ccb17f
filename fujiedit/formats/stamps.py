"""Remember how files were when they were opened, to notice when someone else changes them."""

import hashlib
import json
import stat
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from fujiedit.formats.held_files import when_released
from fujiedit.formats.project import FileChecksums
from fujiedit.formats.project_parts import tier_values
from fujiedit.formats.text import file_state
from fujiedit.model.labels import Tier

# A long recording is known by so many evenly spread pieces of so many bytes.
_PIECES, _PIECE_BYTES = 64, 2**16


@dataclass(frozen=True)
class Stamps:
    """The checksum of each file that saving may replace, which is "" for one that was not there.

    `tiers` is the checksum of the labels as they were read or last saved, and tells saving whether
    they have been edited. Checksums are used because times of change are as coarse as 2 s on some
    disks, and are lost in copying. `anchor` is the recording, or else the file that was opened:
    if it has gone, the utterance has been renamed or moved.
    """

    files: Mapping[Path, str] = field(default_factory=dict)
    tiers: str = ""
    # Those in the stamped project, which saving would otherwise have to read again.
    checksums: FileChecksums | None = field(default=None, compare=False)
    anchor: Path | None = field(default=None, compare=False)


def changed_files(stamps: Stamps) -> list[Path]:
    """Return the files that have changed or appeared since. One that has gone does not count."""
    return [path for path, stamp in stamps.files.items() if file_checksum(path) not in ("", stamp)]


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def file_checksum(path: Path) -> str:
    """Return the checksum of a file, or "" if there is none to read."""
    try:
        if not path.is_file():
            return ""
        with when_released(lambda: path.open("rb")) as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def recording_id(path: Path) -> str | None:
    """Return a recording's size and checksum, as "SIZE-SUM", or None if it cannot be read."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            return None
        # The items of a long recording all ask for this.
        digest = _sampled if status.st_size > _PIECES * _PIECE_BYTES else _sampled.__wrapped__
        return f"{status.st_size}-{digest(path, status.st_size, file_state(path))}"
    except OSError:
        return None


@lru_cache(maxsize=8)
def _sampled(path: Path, size: int, state: object) -> str:
    """Return the checksum of pieces of a file. `state` only keeps the cache up to date."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        for start in range(0, size, max(_PIECE_BYTES, size // _PIECES)):
            file.seek(start)
            digest.update(file.read(_PIECE_BYTES))
    return digest.hexdigest()[:32]


def tiers_checksum(tiers: Sequence[Tier]) -> str:
    """Return the checksum of what a label file would hold. Roles are kept in the project only."""
    values = [{k: v for k, v in tier_values(tier).items() if k != "role"} for tier in tiers]
    return checksum(json.dumps(values).encode())
