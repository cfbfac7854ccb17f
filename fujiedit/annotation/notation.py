"""What the text of one label says: stress, a tone number, yes or no, a ToBI tone, a break."""

import math
import re
from collections.abc import Iterable

SECONDARY = 0.5
PRIMARY_MARKS, SECONDARY_MARKS = "'\"ˈ", "ˌ%"
ARPABET_VOWEL = re.compile(r"(A[AEHOWXY]|E[HRY]|I[HXY]|O[WY]|U[HW])R?([012])?", re.IGNORECASE)
# Kaldi adds to each phone its place in the word.
KALDI_POSITION = re.compile(r"(.+)_([BIES])")
PINYIN_FINAL = re.compile(r"[a-zü]+([1-5])")

_STRONGEST = 10.0
# No language has these as words of its own, as it may have "no" or "weak".
UNACCENTED = frozenset({"plain", "unaccented", "unstressed"})
_NO = UNACCENTED | {"", "-", "_", "n", "no", "none", "false", "u", "w", "weak"}
_YES = {"+", "y", "yes", "true", "s", "strong", "accent", "accented", "stress", "stressed"}
_YES |= {"primary", *PRIMARY_MARKS}
_HALF = {"secondary", *SECONDARY_MARKS}
_NUMBER = re.compile(r"\d+([.,]\d+)?")
# A tone number alone, or after a syllable in any alphabet.
_TONE = re.compile(r"(?:[^\W\d_]|[:\u0300-\u036f])*([0-5])")
_TOBI = re.compile(r"[HL]\*|[HL][%-]$|^%[HL]")
# An apostrophe marks stress only where a syllable starts, unlike the one in "don't".
_STRESS_WITHIN = re.compile(r"ˈ|(?<![^\s.-])'")
_LAST_NUMBER = re.compile(r"(?<!\d)(\d{1,3})\W*$")


def strength(text: str) -> float:
    """Return what a label on a tier of stress, accents or focus is worth; from 1 on it is a yes.

    A number is itself. Any other label is 1, but for such as `no`, `W` or `unaccented`.
    """
    plain = text.strip().casefold()
    try:
        value = float(plain.replace(",", ".").replace("−", "-"))
    except ValueError:
        return SECONDARY if plain in _HALF else float(plain not in _NO)
    return min(max(value, 0.0), _STRONGEST) if math.isfinite(value) else 0.0


def are_yes_or_no(texts: Iterable[str]) -> bool:
    """Say whether labels are all such as yes/no, S/W or accented/plain."""
    return {text.strip().casefold() for text in texts} <= _NO | _YES | _HALF


def are_numbers(texts: Iterable[str]) -> bool:
    return all(_NUMBER.fullmatch(text.strip()) for text in texts)


def marked_stress(text: str) -> float:
    """Return the stress of a syllable or phone by its IPA, SAMPA or ARPAbet mark: 1, 0.5 or 0."""
    text = bare_phone(text)
    # Lower case would take the tones of pinyin, as in "er2", for stress.
    if (vowel := ARPABET_VOWEL.fullmatch(text)) and text.isupper():
        return {"1": 1.0, "2": SECONDARY}.get(vowel[2], 0.0)
    if "ˈ" in text or text.lstrip("#$").startswith(tuple(PRIMARY_MARKS)):
        return 1.0
    return SECONDARY if text.startswith(tuple(SECONDARY_MARKS)) else 0.0


def has_late_accent(group: str) -> bool | None:
    """Say whether a group's label, such as `etxea 2` or `la.'gu.na`, puts the accent after the
    first syllable. None if the label does not tell."""
    if number := _LAST_NUMBER.search(group):
        return int(number[1]) > 1
    mark = _STRESS_WITHIN.search(group)
    return any(map(str.isalpha, group[: mark.start()])) if mark else None


def bare_phone(text: str) -> str:
    placed = KALDI_POSITION.fullmatch(text.strip())
    return placed[1] if placed else text.strip()


def tone_number(text: str) -> str:
    """Return the tone of a label such as `3` or `ma3`, or "" if it has none."""
    text = text.strip()
    is_stress = text.isupper() and ARPABET_VOWEL.fullmatch(text)
    return tone[1] if (tone := _TONE.fullmatch(text)) and not is_stress else ""


def is_tobi(text: str) -> bool:
    return bool(_TOBI.search(text.strip()))


def is_pitch_accent(text: str) -> bool:
    """Say whether a ToBI tone is an accent, as opposed to the edge of a phrase."""
    return "*" in text


def break_level(text: str) -> int:
    """Return 2 for a major break, 1 for a minor one and 0 for none, on a tier of breaks.

    Major are `ss`, ToBI's boundary tones (%) and break indices from 4. Pitch accents and lower
    indices than 3 are no breaks. Every other label is a minor one.
    """
    text = text.strip().removeprefix("#")
    if text == "ss" or "%" in text or text.startswith(("4", "5", "6")):
        return 2
    is_accent = is_pitch_accent(text) and not text.endswith("-")
    return 0 if is_accent or text.casefold() in _NO or text[0] in "012" else 1
