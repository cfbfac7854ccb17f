"""Find the files that belong together: those with one stem, in any letter case."""

import os
import re
import time
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats import project, trace
from fujiedit.formats.format import Kind, Source
from fujiedit.formats.registry import FORMATS, PLAIN_SUFFIXES, SUFFIX_KINDS, format_of

# Where edited labels go when NAME.TextGrid is taken by other labels.
EDITED_SUFFIX = ".edited.TextGrid"

_DOUBLE_SUFFIXES = (project.SUFFIX, EDITED_SUFFIX.lower())
_SUFFIXES = (EDITED_SUFFIX, *(s for f in FORMATS for s in f.suffixes), *PLAIN_SUFFIXES)
_RANKS = {suffix.lower(): rank for rank, suffix in enumerate(_SUFFIXES)}
_KINDS: dict[str, Kind] = SUFFIX_KINDS | {EDITED_SUFFIX.lower(): "labels"}
_OPENING_ORDER = ("project", "recording", "track", "parameters", "labels")

# The listing of a large folder is used for a while, or opening all its files would be quadratic.
_LARGE_FOLDER = 500
_LISTING_SECONDS = 10.0
_LISTINGS_KEPT = 8
_listings: dict[Path, tuple[float, list[str], str]] = {}


@dataclass(frozen=True)
class UtteranceFiles:
    """The names of the files in `folder` that share the stem `name`, the preferred ones first."""

    folder: Path
    name: str
    file_names: tuple[str, ...]

    @property
    def path(self) -> Path:
        """The file to open: the project, else the recording, F0, parameters or labels."""
        found = (path for kind in _OPENING_ORDER for path in self.of_kind(kind))
        return next(found, None) or self.folder / self.file_names[0]

    @property
    def project_path(self) -> Path:
        """Where the project is, or would be."""
        return next(iter(self.of_kind("project")), self.folder / (self.name + project.SUFFIX))

    def of_kind(self, kind: Kind | str) -> list[Path]:
        """Return the files whose extension promises a kind, such as "recording" or "labels"."""
        return [self.folder / n for n in self.file_names if _KINDS.get(split_name(n)[1]) == kind]

    def with_suffix(self, *suffixes: str) -> list[Path]:
        """Return the files with one of these extensions, in any letter case."""
        wanted = [suffix.lower() for suffix in suffixes]
        return [self.folder / n for n in self.file_names if split_name(n)[1] in wanted]


def split_name(file_name: str) -> tuple[str, str]:
    """Return a file's stem, and its extension in lower case."""
    lower = file_name.lower()
    if lower.endswith(_DOUBLE_SUFFIXES):
        suffix = next(suffix for suffix in _DOUBLE_SUFFIXES if lower.endswith(suffix))
        return file_name[: -len(suffix)], suffix
    stem, dot, suffix = file_name.rpartition(".")
    return (stem, dot + suffix.lower()) if stem else (file_name, "")


def companions(path: Path, *, suffixes: Sequence[str] = ()) -> UtteranceFiles:
    """Return the files that share a file's stem. `suffixes` are further extensions to expect."""
    stem, folder = split_name(path.name)[0], path.parent
    names, is_fresh = _listed(folder, stem)
    if not is_fresh:
        # Whatever has come since the listing is found if it is spelled in a usual way.
        names = [name for name in names if os.path.lexists(folder / name)]
        listed = {name.lower() for name in names if split_name(name)[0] == stem}
        for name in (path.name, *(stem + suffix for suffix in (*_SUFFIXES, *suffixes))):
            if name.lower() not in listed and _is_new(folder, name, names):
                names.append(name)
                listed.add(name.lower())
    if not os.path.lexists(path):
        # A file that is about to be saved decides, too, whether a.PAC goes with A.fuji.json.
        names.append(path.name)
    groups = _utterances(folder, names)
    mine = (group for group in groups if len(groups) == 1 or group.name == stem)
    return next(mine, UtteranceFiles(folder, stem, ()))


def utterance_files(folder: Path | str) -> list[UtteranceFiles]:
    """Return one entry per utterance in a folder and all below it, in order of path.

    Only the names are looked at, except for a .txt, .csv or .tsv file that stands alone.
    """
    if not Path(folder).is_dir():
        raise FileError(folder, "there is no such folder")
    found = []
    for current, names in _walk(Path(folder)):
        for _, group in sorted(_by_stem(names).items()):
            found += [files for files in _utterances(current, group) if _is_utterance(files)]
    return found


def _walk(top: Path) -> Iterator[tuple[Path, list[str]]]:
    seen = set()
    for folder, folders, names in os.walk(top, followlinks=True):
        real = os.path.realpath(folder)
        visible = (name for name in folders if not name.startswith((".", "__MACOSX")))
        folders[:] = [] if real in seen else sorted(visible)
        if real not in seen:
            seen.add(real)
            yield Path(folder), [name for name in names if not name.startswith(".")]


def _key(stem: str) -> str:
    # macOS may spell an accented letter as two characters.
    return stem.lower() if stem.isascii() else unicodedata.normalize("NFC", stem).casefold()


def _by_stem(names: Iterable[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[_key(split_name(name)[0])].append(name)
    return groups


def _listed(folder: Path, stem: str) -> tuple[list[str], bool]:
    """Return the names in a folder that have this stem, and whether the listing is fresh."""
    expires, names, folded = _listings.get(folder, (0.0, [], ""))
    if is_fresh := time.monotonic() >= expires:
        try:
            names = os.listdir(folder)  # noqa: PTH208 (a Path for each name takes far longer)
        except OSError:
            return [], False
        # Searching one long text is much quicker than sorting every name under its stem.
        folded = _key("".join(f"/{name}" for name in names))
        if len(names) > _LARGE_FOLDER:
            if len(_listings) > _LISTINGS_KEPT:
                _listings.clear()
            _listings[folder] = time.monotonic() + _LISTING_SECONDS, names, folded
    found, index, position = [], 0, 0
    for match in re.finditer(f"/{re.escape(_key(stem))}(?![^./])", folded):
        index, position = index + folded.count("/", position, match.start()), match.start()
        found.append(names[index])
    return [name for name in found if _key(split_name(name)[0]) == _key(stem)], is_fresh


def _is_new(folder: Path, name: str, known: Sequence[str]) -> bool:
    path = folder / name
    try:
        # Where letter case does not count, this may be a known file by another spelling.
        return path.is_file() and not any(path.samefile(folder / other) for other in known)
    except OSError:
        return False


def _utterances(folder: Path, names: Sequence[str]) -> list[UtteranceFiles]:
    """Return the files of one stem as one utterance, but a.wav and A.wav as two."""
    parts = [(*split_name(name), name) for name in names]
    parts.sort(key=lambda part: (_RANKS.get(part[1], len(_RANKS)), part[2]))
    spellings = dict.fromkeys(stem for stem, _, _ in parts)
    if len({part[1] for part in parts}) == len({part[:2] for part in parts}):
        return [UtteranceFiles(folder, s, tuple(p[2] for p in parts)) for s in list(spellings)[:1]]
    return [UtteranceFiles(folder, s, tuple(p[2] for p in parts if p[0] == s)) for s in spellings]


def _is_utterance(files: UtteranceFiles) -> bool:
    if split_name(files.file_names[0])[1] in _KINDS:
        return True
    for path in files.with_suffix(*PLAIN_SUFFIXES)[:1]:
        try:
            found = format_of(Source(path))
        except FileError:
            return False
        return found.holds == "track" and found is not trace.FORMAT
    return False
