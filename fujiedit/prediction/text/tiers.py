"""Telling what each tier holds from its name."""

import re
from collections.abc import Sequence

from fujiedit.model.labels import Tier

GROUPS = "accent groups"
WORDS = "words"
SYLLABLES = "syllables"
STRESS = "stress"
PHONES = "phones"
CONTEXTS = "contexts"
TEXT = "punctuated text"
PART_OF_SPEECH = "part of speech"
CONJUGATION = "conjugation"
BOUNDARY_DEPTH = "boundary depth"
FOCUS = "focus"
SENTENCE_TYPE = "sentence type"
ACCENT_TYPE = "accent type"

# These give the units. Every other tier is a further one, and gives features.
STRUCTURE = (GROUPS, WORDS, SYLLABLES, STRESS, PHONES, CONTEXTS)

_SPELLINGS = {
    GROUPS: r"accent(ual)? ?(group|phrase)s?|groups?|ags?|aps?|akzentgruppen?",
    SYLLABLES: r"syll?(able)?s?|silben?|s[íi]labas?|syllabes?|mora[es]?|mas",
    STRESS: r"stress(es)?|lexical stress|betonung",
    PHONES: r"phon(e|eme|etic)?s?|phn|segments?|mau|fon(e|ema)s?|laute?",
    CONTEXTS: r"contexts",
    PART_OF_SPEECH: r"pos|parts? ?of ?speech|word ?class|wortart",
    CONJUGATION: r"conj(ugation)?( type)?|inflection",
    BOUNDARY_DEPTH: r"(boundary ?)?depth( code)?",
    FOCUS: r"fo[ck]us",
    SENTENCE_TYPE: r"sentence ?(type|mode)|modality",
    ACCENT_TYPE: r"accent ?type",
}


def usual_name(name: str) -> str:
    """Return our name for what a tier holds, or else its own name in lower case."""
    # Aligners put the speaker before the name: "Anna - phones".
    plain = re.sub(r"[\s_-]+", " ", name.rpartition(" - ")[2]).strip().casefold()
    known = (role for role, spelling in _SPELLINGS.items() if re.fullmatch(spelling, plain))
    return next(known, name.strip().casefold())


def by_usual_name(tiers: Sequence[Tier]) -> dict[str, Tier]:
    """Return the first tier of each kind."""
    found: dict[str, Tier] = {}
    for tier in tiers:
        found.setdefault(usual_name(tier.name), tier)
    return found


def text_at(tier: Tier, time: float) -> str:
    """Return the label of the interval that holds a time, or "" if there is none."""
    index = tier.index_at(time)
    return "" if index is None else tier.labels[index].text.strip()


def point_in(tier: Tier, start: float, end: float) -> str:
    """Return the label of the first point from `start` up to `end`, or "" if there is none."""
    index = int(tier.starts.searchsorted(start))
    return tier.labels[index].text.strip() if (tier.starts[index : index + 1] < end).any() else ""


def text_in(tier: Tier, start: float, end: float) -> str:
    """Return what a tier of either kind says of a span."""
    return point_in(tier, start, end) if tier.is_points else text_at(tier, (start + end) / 2)
