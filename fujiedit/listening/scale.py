"""What the answers of a rating scale count as, and which keys give the answers."""

import re
from collections.abc import Sequence
from itertools import pairwise

_NUMBER = re.compile(r"(?:(?<!\w)[-−–])?(?<!\w)\d+(?:[.,]\d+)?(?!\w)")
_KEYS_FROM_0, _KEYS_FROM_1 = "0123456789AB", "1234567890AB"


def scale_values(labels: Sequence[str]) -> list[float]:
    """Return the numbers that a scale's labels show, or 1, 2, 3 and so on if they show none.

    Some labels may be words alone, as in `none, 1, 2, all`, if the others are equally spaced.
    """
    shown = {
        place: float(re.sub("[−–]", "-", found[0]).replace(",", "."))
        for place, label in enumerate(labels)
        if (found := _NUMBER.search(label))
    }
    steps = [round((b - a) / (j - i), 9) for (i, a), (j, b) in pairwise(shown.items())]
    if steps and (min(steps) > 0 or max(steps) < 0):
        if len(shown) == len(labels):
            return list(shown.values())
        if len(set(steps)) == 1:
            first, value = min(shown.items())
            return [round(value + (place - first) * steps[0], 9) for place in range(len(labels))]
    return [place + 1.0 for place in range(len(labels))]


def answer_keys(labels: Sequence[str], *, is_scale: bool) -> str:
    """Return a key for each button. On a scale from 0 or 1, it is the number on the button."""
    values = scale_values(labels) if is_scale else []
    for lowest, keys in enumerate((_KEYS_FROM_0, _KEYS_FROM_1)):
        if sorted(values) == list(range(lowest, lowest + len(labels))):
            return "".join(keys[int(value) - lowest] for value in values)
    return _KEYS_FROM_1[: len(labels)]
