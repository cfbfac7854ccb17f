"""What kind of file a folder holds, going by its name or by its manifest of stimuli."""

import re
from functools import cache
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.spreadsheet import read_csv

_WORDS = {
    "recording": r"wave?s?|audios?|sounds?|recordings?|flacs?|mp3s?|aiff?|sph|clips",
    "labels": r"text ?grids?|grids?|tgs?|labs?|labels?|align(?:ed|ments?)?|annotations?|eafs?|mfa",
    "track": r"f0s?(?: ascii)?|pitch(?: ?tiers?)?|tracks?",
    "parameters": r"pacs?",
    "text": r"txts?|texts?|transcript(?:ion)?s?|prompts?",
}
MANIFEST_NAME = "manifest.csv"


@cache
def kind_named(folder_name: str) -> str:
    """Return "recording" for a name such as wav48, "labels" for TextGrids, and so on, or ""."""
    words = " ".join(re.findall(r"[^\W_]+", folder_name.lower()))
    return next(
        (
            kind
            for kind, named in _WORDS.items()
            if re.fullmatch(rf"(?:{named})(?: ?\d+k?(?: silence trimmed)?)?", words)
        ),
        "",
    )


def holds_stimuli(folder: Path) -> bool:
    """Say whether a folder has a manifest of ours, and not just any file of that name."""
    try:
        return bool(read_csv(folder / MANIFEST_NAME, ["file", "pac", "step", "gain_db"]))
    except FileError:
        return False
