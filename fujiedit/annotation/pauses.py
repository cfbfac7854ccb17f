"""Which labels are speech, and the pauses between those that are."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.model.labels import Label, Tier

# In seconds. Aligners leave shorter silences before plosives.
SHORTEST_PAUSE = 0.06
# Boundaries that were meant to meet are often this far apart.
ROUNDING = 0.005

# Compared in lower case.
_PAUSES = frozenset({"", "#", "_", "h#", "pau", "sil", "sp", "!sil", "vocnoise", "<p:>"})
# The ends of a sentence in HTK and Julius.
_PAUSES |= {"!enter", "!exit", "!null", "!start", "!end", "silb", "sile"}
_PAUSES |= {f"{x}sent{y}{z}" for x in ("", "!") for y in "_-" for z in ("start", "end")}
# Corpora put brackets round what is not speech. Angle brackets also hold words that were unknown,
# cut off or drawled, and square brackets hold phonetic transcriptions.
_MARKER = re.compile(
    r"<(?!unk|oov|cutoff|error|(ext|hes|laugh|noise|vocnoise)-)/?\w[^<>]*>"
    r"|\{[a-z][a-z_ -]+\}"
    r"|\[(sil(ence)?|pause|(vocalized-)?noise|laugh(ter)?|breath|cough|music)\]"
)


def is_pause(text: str) -> bool:
    """Say whether a label is no speech: a pause, or a corpus's marker such as `<VOCNOISE>`."""
    plain = text.strip().lower()
    return plain in _PAUSES or (plain[0] in "<{[" and bool(_MARKER.fullmatch(plain)))


def spoken(tier: Tier) -> tuple[Label, ...]:
    """Return the labels that are not pauses."""
    return tuple(label for label in tier.labels if not is_pause(label.text))


def has_speech(tier: Tier) -> bool:
    """Say whether any label is not a pause."""
    return not all(is_pause(label.text) for label in tier.labels)


def without_pauses(tier: Tier) -> Tier:
    """Return a tier with its spoken labels only."""
    return Tier(tier.name, spoken(tier), tier.is_points, tier.role)


def pause_before(tier: Tier) -> Floats:
    """Return for each spoken label the seconds of pause before it. The first has none."""
    labels = spoken(tier)
    gaps = np.array([after.start - before.end for before, after in pairwise(labels)])
    return np.concatenate([[0.0], np.where(gaps >= ROUNDING, gaps, 0.0)])[: len(labels)]


def stretches_of_speech(labels: Sequence[Label]) -> list[Label]:
    """Join spoken labels into a stretch without text between each two pauses."""
    stretches: list[Label] = []
    for label in labels:
        if stretches and label.start - stretches[-1].end <= ROUNDING:
            stretches[-1] = Label(stretches[-1].start, max(label.end, stretches[-1].end), "")
        else:
            stretches.append(Label(label.start, label.end, ""))
    return stretches
