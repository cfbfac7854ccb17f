"""Finding a text in the labels of an utterance."""

import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from fujiedit.model.labels import Label
from fujiedit.model.utterance import Utterance

# Labels on either side of a match that are shown with it.
_CONTEXT = 2


@dataclass(frozen=True)
class Query:
    """If `is_exact`, whole labels must match, and in their letter case, as phone symbols need."""

    text: str
    is_exact: bool = False
    skipped_tiers: Collection[str] = ()


@dataclass(frozen=True)
class Match:
    """`tier` is an index, or None for a match in the sentence's text, which has no times."""

    start: float
    end: float
    tier: int | None
    tier_name: str
    context: str


def find_text(utterance: Utterance, query: Query) -> list[Match]:
    """Return the matches in time order. A text with spaces may run over several labels."""
    matches = [
        Match(start, end, index, tier.name, context)
        for index, tier in enumerate(utterance.tiers)
        if tier.name not in query.skipped_tiers
        for start, end, context in _matches(tier.labels, query)
    ]
    if matches:
        return sorted(matches, key=lambda match: match.start)
    words = [Label(utterance.start, utterance.duration, word) for word in utterance.text.split()]
    return [Match(start, end, None, "text", text) for start, end, text in _matches(words, query)][
        :1
    ]


def _matches(labels: Sequence[Label], query: Query) -> Iterator[tuple[float, float, str]]:
    def comparable(text: str) -> str:
        text = unicodedata.normalize("NFC", " ".join(text.split()))
        return text if query.is_exact else text.casefold()

    labels = [label for label in labels if label.text.strip()]
    wanted, texts = comparable(query.text), [comparable(label.text) for label in labels]
    line = " ".join(texts)
    starts = np.array([0, *accumulate(len(text) + 1 for text in texts)])
    place = line.find(wanted) if wanted else -1
    while place >= 0:
        stop = place + len(wanted)
        first, last = (int(n) - 1 for n in starts.searchsorted([place, stop - 1], side="right"))
        if not query.is_exact or (starts[first], starts[last + 1]) == (place, stop + 1):
            parts = (
                labels[max(first - _CONTEXT, 0) : first],
                labels[first : last + 1],
                labels[last + 1 : last + 1 + _CONTEXT],
            )
            before, found, after = (" ".join(label.text for label in part) for part in parts)
            context = " ".join(f"{before} [{found}] {after}".split())
            yield labels[first].start, labels[last].end, context
        place = line.find(wanted, int(starts[first + 1]))
