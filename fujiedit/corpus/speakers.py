"""Which utterances are one speaker's."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from fujiedit.corpus.entries import Entry
from fujiedit.errors import FileError, FujieditError

FOLDER, ALL = "folder", "all"


def speakers_of(entries: Sequence[Entry], rule: str = FOLDER) -> list[str]:
    """Return each entry's speaker.

    The rule is `folder` (the one that holds the file), `all` (one speaker), a number (so many
    characters from the start of the file's name), or a regular expression. That is searched for
    in the name with its subfolders, and the speaker is its first group, or else all it matches.
    """
    if rule == ALL:
        return [ALL] * len(entries)
    if rule == FOLDER:
        names = _folder_names({entry.path.parent for entry in entries})
        return [names[entry.path.parent] for entry in entries]
    if rule.isdecimal() and int(rule) > 0:
        return [entry.name.rpartition("/")[2][: int(rule)] for entry in entries]
    try:
        pattern = re.compile(rule)
    except re.error as error:
        raise FujieditError(f"the speaker pattern '{rule}' cannot be used: {error}") from error
    return [_matched(entry, pattern) for entry in entries]


def _folder_names(folders: set[Path]) -> dict[Path, str]:
    levels = zip(*(folder.parts for folder in folders), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    start = min([shared, *(len(folder.parts) - 1 for folder in folders)])
    return {folder: "/".join(folder.parts[start:]) for folder in folders}


def _matched(entry: Entry, pattern: re.Pattern[str]) -> str:
    match = pattern.search(entry.name)
    if match is None or not (speaker := match[1 if pattern.groups else 0]):
        raise FileError(entry.path, f"the pattern '{pattern.pattern}' finds no speaker in its name")
    return speaker
