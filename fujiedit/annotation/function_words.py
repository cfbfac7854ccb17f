"""Which words are function words or hesitations, going by their spelling."""

import tomllib
from collections.abc import Sequence
from functools import cache

import numpy as np

from fujiedit.model.arrays import Mask
from fujiedit.paths import resource_folder

_PUNCTUATION = ' .,;:!?"“”„«»¿¡()'


def weak_words(texts: Sequence[str]) -> tuple[Mask, Mask]:
    """Say which of an utterance's words are function words, and which are hesitations.

    Labels do not name their language, so it is the one whose list holds most of the words.
    """
    hesitations, languages = _lists()
    words = [text.lower().replace("’", "'").strip(_PUNCTUATION) for text in texts]
    found = max(([word in listed for word in words] for listed in languages), key=sum)
    return np.array(found, bool), np.array([word in hesitations for word in words], bool)


@cache
def _lists() -> tuple[set[str], list[set[str]]]:
    lists = tomllib.loads((resource_folder() / "function-words.toml").read_text("utf-8"))
    return set(lists["hesitations"].split()), [set(x.split()) for x in lists["languages"].values()]
