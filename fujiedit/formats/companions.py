"""Find the files that belong together: those with one stem, in any letter case."""

import os
import re
import time
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats import project
from fujiedit.formats.format import Kind, Source
from fujiedit.formats.registry import FORMATS, PLAIN_SUFFIXES, SUFFIX_KINDS, format_of
from fujiedit.formats.tracks import trace
from fujiedit.formats.transcript import TEXT_SUFFIXES

# Where edited labels go when NAME.TextGrid is taken by other labels.
EDITED_SUFFIX = ".edited.TextGrid"

# EMU names the labels of NAME.wav NAME_annot.json, and whisper.cpp names them NAME.wav.json.
_DOUBLE_SUFFIXES = (project.SUFFIX, EDITED_SUFFIX.lower(), "_annot.json", *TEXT_SUFFIXES[2:])
_AFTER_SOUND = re.compile(r"(.+)\.(?:wav|mp3|flac|ogg|m4a)(\.(?:json|srt|vtt|txt))", re.IGNORECASE)
_SUFFIXES = (EDITED_SUFFIX, *(s for f in FORMATS for s in f.suffixes), *PLAIN_SUFFIXES)
_RANKS = {suffix.lower(): rank for rank, suffix in enumerate(_SUFFIXES)}
_KINDS: dict[str, Kind] = SUFFIX_KINDS | {EDITED_SUFFIX.lower(): "labels"}
_OPENING_ORDER = ("project", "recording", "track", "parameters", "labels")
_OPENING_RANKS = {s: _OPENING_ORDER.index(k) for s, k in _KINDS.items() if k in _OPENING_ORDER}
_LAST = len(_SUFFIXES)

# A file's rank, name, stem and extension. These sort with the preferred files first.
_Parts = tuple[int, str, str, str]

# The listing of a large folder is used for a while, or opening all its files would be quadratic.
LARGE_FOLDER = 500
_LISTING_SECONDS = 10.0
_LISTINGS_KEPT = 8
_listings: dict[Path, tuple[float, list[str], str]] = {}


@dataclass(frozen=True)
class UtteranceFiles:
    """The names of the files in `folder` that share the stem `name`, the preferred ones first.

    `suffixes` are their extensions, in lower case.
    """

    folder: Path
    name: str
    file_names: tuple[str, ...] = ()
    suffixes: tuple[str, ...] = ()

    @property
    def path(self) -> Path:
        """The file to open: the project, else the recording, F0, parameters or labels."""
        if len(self.file_names) == 1:
            return self.folder / self.file_names[0]
        ranks = [_OPENING_RANKS.get(suffix, _LAST) for suffix in self.suffixes]
        return self.folder / self.file_names[ranks.index(min(ranks))]

    @property
    def project_path(self) -> Path:
        """Where the project is, or would be."""
        return next(iter(self.of_kind("project")), self.folder / (self.name + project.SUFFIX))

    @property
    def pac_path(self) -> Path:
        """Where the PAC file is, or would be."""
        return next(iter(self.with_suffix(".pac")), self.folder / f"{self.name}.PAC")

    def of_kind(self, kind: Kind | str) -> list[Path]:
        """Return the files whose extension promises a kind, such as "recording" or "labels"."""
        return self.with_suffix(*(s for s in self.suffixes if _KINDS.get(s) == kind))

    def with_suffix(self, *suffixes: str) -> list[Path]:
        """Return the files with one of these extensions, in any letter case."""
        wanted = [suffix.lower() for suffix in suffixes]
        files = zip(self.file_names, self.suffixes, strict=True)
        return [self.folder / name for name, suffix in files if suffix in wanted]

    def with_partners(self, paths: Sequence[Path | str]) -> "UtteranceFiles":
        """Add files of the same stem in other folders, by their absolute paths. They come last."""
        added = sorted(
            (_RANKS.get(s := split_name(Path(p).name)[1], _LAST), str(p), s) for p in paths
        )
        return replace(
            self,
            file_names=(*self.file_names, *(name for _, name, _ in added)),
            suffixes=(*self.suffixes, *(suffix for _, _, suffix in added)),
        )


def kind_of_suffix(suffix: str) -> Kind | None:
    """Return what an extension in lower case promises, if anything."""
    return _KINDS.get(suffix)


def split_name(file_name: str) -> tuple[str, str]:
    """Return a file's stem, and its extension in lower case."""
    lower = file_name.lower()
    if lower.endswith(_DOUBLE_SUFFIXES):
        for suffix in _DOUBLE_SUFFIXES:
            if lower.endswith(suffix):
                return file_name[: -len(suffix)], suffix
    if file_name.count(".") > 1 and (parts := _AFTER_SOUND.fullmatch(file_name)):
        return parts[1], parts[2].lower()
    dot = file_name.rfind(".")
    return (file_name[:dot], file_name[dot:].lower()) if dot > 0 else (file_name, "")


def companions(
    path: Path, *, suffixes: Sequence[str] = (), must_exist: bool = False
) -> UtteranceFiles:
    """Return the files that share a file's stem. `suffixes` are further extensions to expect.

    The file itself is among them even if it is not there, unless it `must_exist`.
    """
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
    if not must_exist and not os.path.lexists(path):
        # A file that is about to be saved decides, too, whether a.PAC goes with A.fuji.json.
        names.append(path.name)
    groups = _utterances(folder, _by_stem(names)[stem_key(stem)])
    mine = (group for group in groups if len(groups) == 1 or group.name == stem)
    return next(mine, UtteranceFiles(folder, stem))


def file_groups(folder: Path | str, *, below: bool = True) -> list[UtteranceFiles]:
    """Return the files of each stem in a folder, and in all `below` it, in order of path."""
    if not Path(folder).is_dir():
        is_file = Path(folder).exists()
        raise FileError(
            folder, "this is a file, not a folder" if is_file else "there is no such folder"
        )
    found: list[UtteranceFiles] = []
    for current, names in islice(_walk(Path(folder)), None if below else 1):
        groups = _by_stem(names)
        for key in sorted(groups):
            found += _utterances(current, groups[key])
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


def stem_key(stem: str) -> str:
    """Return the spelling by which stems are compared."""
    # macOS may spell an accented letter as two characters.
    return stem.lower() if stem.isascii() else unicodedata.normalize("NFC", stem).casefold()


def _by_stem(names: Iterable[str]) -> dict[str, list[_Parts]]:
    """Group names by their `stem_key`. Each name is split, and each stem folded, once."""
    spelled = defaultdict(list)
    groups: dict[str, list[_Parts]] = defaultdict(list)
    for name in names:
        stem, suffix = split_name(name)
        spelled[stem].append((_RANKS.get(suffix, _LAST), name, stem, suffix))
    for stem, files in spelled.items():
        groups[stem_key(stem)] += files
    return groups


def names_in(folder: Path) -> list[str]:
    """Return the names in a folder, if it can be read. Those of a large one may be a little old."""
    return _listing(folder)[0]


def _listing(folder: Path) -> tuple[list[str], str, bool]:
    """Return the names in a folder, their `stem_key` as one text, and whether they are fresh."""
    expires, names, folded = _listings.get(folder, (0.0, [], ""))
    if is_fresh := time.monotonic() >= expires:
        try:
            names = os.listdir(folder)  # noqa: PTH208 (a Path for each name takes far longer)
        except OSError:
            return [], "", False
        # Searching one long text is much quicker than sorting every name under its stem.
        folded = stem_key("/".join(["", *names]))
        if len(names) > LARGE_FOLDER:
            if len(_listings) > _LISTINGS_KEPT:
                _listings.clear()
            _listings[folder] = time.monotonic() + _LISTING_SECONDS, names, folded
    return names, folded, is_fresh


def _listed(folder: Path, stem: str) -> tuple[list[str], bool]:
    """Return the names in a folder that have this stem, and whether the listing is fresh."""
    names, folded, is_fresh = _listing(folder)
    found, index, position = [], 0, 0
    for match in re.finditer(f"/{re.escape(stem_key(stem))}(?:_annot)?(?![^./])", folded):
        index, position = index + folded.count("/", position, match.start()), match.start()
        found.append(names[index])
    return [name for name in found if stem_key(split_name(name)[0]) == stem_key(stem)], is_fresh


def _is_new(folder: Path, name: str, known: Sequence[str]) -> bool:
    path = folder / name
    try:
        # Where letter case does not count, this may be a known file by another spelling.
        return path.is_file() and not any(path.samefile(folder / other) for other in known)
    except OSError:
        return False


def _utterances(folder: Path, files: Sequence[_Parts]) -> list[UtteranceFiles]:
    """Return the files of one stem as one utterance, but a.wav and A.wav as two."""
    if not files:
        return []
    if len(files) == 1:
        _, name, stem, suffix = files[0]
        return [UtteranceFiles(folder, stem, (name,), (suffix,))]
    _, names, stems, suffixes = zip(*sorted(files), strict=True)
    is_one = len(set(stems)) == 1
    if is_one or len(set(suffixes)) == len(set(zip(stems, suffixes, strict=True))):
        return [UtteranceFiles(folder, stems[0], names, suffixes)]
    spellings = ([file for file in files if file[2] == stem] for stem in dict.fromkeys(stems))
    return [found for own in spellings for found in _utterances(folder, own)]


def is_utterance(files: UtteranceFiles) -> bool:
    """Only the names are looked at, except for a .txt, .csv or .tsv file that stands alone."""
    if files.suffixes[0] in _KINDS:
        return True
    for path in files.with_suffix(*PLAIN_SUFFIXES)[:1]:
        try:
            found = format_of(Source(path))
        except FileError:
            return False
        return found.holds == "track" and found is not trace.FORMAT
    return False
