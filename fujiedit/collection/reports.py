"""Wording for reports on many files at once."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

_MOST_NAMED = 5
_FEWEST_FOLDED = 4
# A number, a stretch of time, or a list of those.
_NUMBERS = re.compile(r"\d[\d.-]*(?: s)?(?:, | and )?")


def some_of(names: Sequence[str]) -> str:
    """Return the first few names, and how many more there are."""
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def folded(warnings: Iterable[str]) -> list[str]:
    """Return each warning once, and many of one kind as a single line.

    Warnings are of one kind if they differ only in their file, before the colon, and in numbers.
    """
    kinds: dict[str, list[str]] = {}
    for warning in dict.fromkeys(warnings):
        cause = warning.partition(": ")[2]
        kinds.setdefault(_NUMBERS.sub("", cause) or warning, []).append(warning)
    lines = []
    for first, *others in kinds.values():
        if 1 + len(others) < _FEWEST_FOLDED:
            lines += [first, *others]
        else:
            names = [PurePath(other.partition(": ")[0]).name for other in others]
            lines.append(f"{first} (likewise {some_of(names)})")
    return lines
