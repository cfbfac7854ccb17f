"""Tiers that say outright where accents, lexical tones or breaks are."""

import re
from collections.abc import Sequence

import numpy as np

from fujiedit.annotation import notation, roles
from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.punctuation import closing_mark
from fujiedit.annotation.words import words_of_phones
from fujiedit.model.arrays import Floats
from fujiedit.model.labels import Label, Tier

UNKNOWN = "unknown"
# Bars, and the major breaks of Chinese corpora.
_BREAK_SIGN = re.compile(r"[|‖]$|#[34]$")


def accented_labels(tier: Tier, wanted: str = "") -> tuple[Label, ...]:
    """Return the labels that take accents: those that `wanted` lists, or else the marked ones.

    `wanted` has commas between its items, and * for any text. On a tier where nothing is marked
    as stressed or accented, every label may take an accent.
    """
    labels = spoken(tier)
    texts = [label.text.strip() for label in labels]
    if wanted.strip():
        items = (re.escape(item.strip()).replace(r"\*", ".*") for item in wanted.split(","))
        pattern = re.compile(rf"(?:{'|'.join(items)})[.,;:!?]*", re.IGNORECASE)
        chosen = [bool(pattern.fullmatch(text)) for text in texts]
    elif any(map(notation.is_tobi, texts)):
        chosen = [notation.is_pitch_accent(text) for text in texts]
    elif _says_yes_or_no(tier, texts):
        chosen = [notation.strength(text) >= 1 for text in texts]
    else:
        chosen = [notation.marked_stress(t) >= 1 or notation.is_pitch_accent(t) for t in texts]
        # In "'t" or "'em" the apostrophe is spelling.
        if not any(chosen) or roles.is_named_as_words(tier):
            chosen = [text.lower() not in notation.UNACCENTED for text in texts]
    return tuple(label for label, is_chosen in zip(labels, chosen, strict=True) if is_chosen)


def tells_accents(tier: Tier) -> bool:
    """Say whether a tier marks the accents that were spoken, as lexical stress does not."""
    texts = [label.text.strip() for label in spoken(tier)]
    is_yes_or_no = {text.lower() for text in texts} <= {"accented", UNKNOWN, *notation.UNACCENTED}
    says_so = is_yes_or_no or any(map(notation.is_tobi, texts))
    return says_so or roles.roles_of([tier])[0] in roles.FROM_MELODY


def heard_accents(reference: Tier) -> tuple[Label, ...]:
    """Return the accents of a tier that is known to hold them: starred tones, or every yes."""
    labels = spoken(reference)
    if any(notation.is_tobi(label.text) for label in labels):
        return tuple(label for label in labels if notation.is_pitch_accent(label.text))
    return tuple(label for label in labels if notation.strength(label.text) >= 1)


def toned_syllables(tier: Tier) -> list[Label]:
    """Return each syllable with its tone number as text, or nothing if the tier has no tones."""
    (role,) = roles.roles_of([tier])
    if tier.is_points or tier.role == roles.OTHER or role in _NUMBERED_OTHERWISE:
        return []
    labels = spoken(tier)
    if not all(notation.tone_number(label.text) for label in labels):
        # Initials and finals, if that is what they are, join into syllables.
        labels = words_of_phones(labels) or labels
    tones = [notation.tone_number(label.text) for label in labels]
    if 2 * sum(map(bool, tones)) <= len(tones):
        return []
    return [Label(s.start, s.end, tone or "5") for s, tone in zip(labels, tones, strict=True)]


_NUMBERED_OTHERWISE = (roles.STRESS, roles.ACCENT_TYPE, roles.BOUNDARY_DEPTH, *roles.FROM_MELODY)


def holds_only_breaks(tier: Tier) -> bool:
    """Say whether a tier tells where phrases end, and nothing about accents."""
    marks = (_ends_phrase(label.text) and len(label.text) <= 4 for label in spoken(tier))
    return roles.roles_of([tier]) == (roles.BREAKS,) or (tier.is_points and all(marks))


def break_times(tier: Tier) -> Floats:
    """Return the times at which a tier ends a phrase: by a break, a ToBI tone or punctuation."""
    is_break = notation.break_level if roles.roles_of([tier]) == (roles.BREAKS,) else _ends_phrase
    return np.array([label.end for label in spoken(tier) if is_break(label.text)])


def _ends_phrase(text: str) -> bool:
    text = text.strip()
    if notation.is_tobi(text):
        return text.endswith(("%", "-"))
    return closing_mark(text) not in ("", "-") or bool(_BREAK_SIGN.search(text))


def _says_yes_or_no(tier: Tier, texts: Sequence[str]) -> bool:
    if roles.roles_of([tier])[0] in (roles.STRESS, roles.PITCH_ACCENTS, roles.FOCUS):
        return True
    is_marks = notation.are_yes_or_no(texts) or notation.are_numbers(texts)
    # Words too may be nothing but "no" or "1 2 3".
    return is_marks and not (tier.role == roles.WORDS or roles.is_named_as_words(tier))
