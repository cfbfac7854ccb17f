"""What a folder's name says: whether it is named for the kind of file that it holds."""

import re
from functools import cache

_WORDS = {
    "recording": r"wave?s?|audios?|sounds?|recordings?|flacs?|mp3s?|aiff?|sph|clips",
    "labels": r"text ?grids?|grids?|tgs?|labs?|labels?|align(?:ed|ments?)?|annotations?|eafs?|mfa",
    "track": r"f0s?(?: ascii)?|pitch(?: ?tiers?)?|tracks?",
    "parameters": r"pacs?",
    "text": r"txts?|texts?|transcript(?:ion)?s?|prompts?",
}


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
