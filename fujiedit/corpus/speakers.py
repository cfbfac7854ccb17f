"""Which utterances are one speaker's."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from fujiedit.corpus.entries import Entry
from fujiedit.errors import FileError, FujieditError
from fujiedit.model.names import piece_of_name

FOLDER, ALL = "folder", "all"


def speakers_of(entries: Sequence[Entry], rule: str = FOLDER) -> list[str]:
    """Return each entry's speaker.

    The rule is `folder` (the one that holds the file), `all` (one speaker), one of
    `model.names.NAME_RULES`, or a regular expression. That is searched for in the name with its
    subfolders, and the speaker is its first group, or else all that it matches.
    """
    if rule == ALL:
        return [ALL] * len(entries)
    if rule == FOLDER:
        names = _folder_names({entry.path.parent for entry in entries})
        return [names[entry.path.parent] for entry in entries]
    if piece_of_name("", rule) is not None:
        stems = (entry.name.rpartition("/")[2] for entry in entries)
        return _complete(entries, [piece_of_name(stem, rule) for stem in stems], rule)
    try:
        pattern = re.compile(rule)
    except re.error as error:
        raise FujieditError(f"the speaker pattern '{rule}' cannot be used: {error}") from error
    matches = (pattern.search(entry.name) for entry in entries)
    return _complete(entries, [match and match[min(pattern.groups, 1)] for match in matches], rule)


def _folder_names(folders: set[Path]) -> dict[Path, str]:
    levels = zip(*(folder.parts for folder in folders), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    start = min([shared, *(len(folder.parts) - 1 for folder in folders)])
    return {folder: "/".join(folder.parts[start:]) for folder in folders}


def _complete(entries: Sequence[Entry], found: Sequence[str | None], rule: str) -> list[str]:
    for entry, speaker in zip(entries, found, strict=True):
        if not speaker:
            raise FileError(entry.path, f"the rule '{rule}' finds no speaker in its name")
    return list(filter(None, found))
