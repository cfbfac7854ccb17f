"""Syllables, and how the phones of a word divide into them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fujiedit.alignment.phones import GLIDES, LIQUIDS, NASALS, STOPS, is_nucleus, letters

PRIMARY, SECONDARY = "ˈ", "ˌ"


@dataclass(frozen=True)
class PronouncedSyllable:
    """What the tier of syllables shows, and the phones in IPA."""

    text: str
    phones: tuple[str, ...]


Pronunciation = tuple[PronouncedSyllable, ...]


def syllabified(marked: Sequence[str], *, is_germanic: bool) -> Pronunciation:
    """Divide one word's phones, whose vowels may begin with a stress mark, into syllables.

    Each syllable begins with as many consonants as it can. Only in the Germanic languages may those
    be "st" and the like, and only there does eSpeak know secondary stress: elsewhere it merely
    marks every other syllable.
    """
    phones = [phone.lstrip(PRIMARY + SECONDARY) for phone in marked]
    nuclei = [at for at, phone in enumerate(phones) if is_nucleus(phone)]
    marks = [marked[at].removesuffix(phones[at])[:1] for at in nuclei] or [""]
    # eSpeak weakens the stress of function words, such as "about", but a word keeps its own.
    if len(marks) > 1 and PRIMARY not in marks and SECONDARY in marks:
        marks[marks.index(SECONDARY)] = PRIMARY
    if not is_germanic or len(marks) == 1:
        marks = [mark.replace(SECONDARY, "") for mark in marks]
    starts = [
        after - _onset_length(phones[before + 1 : after], is_germanic)
        for before, after in pairwise(nuclei)
    ]
    spans = pairwise([0, *starts, len(phones)])
    return tuple(
        PronouncedSyllable(mark + "".join(phones[start:stop]), tuple(phones[start:stop]))
        for mark, (start, stop) in zip(marks, spans, strict=True)
    )


def _onset_length(consonants: Sequence[str], is_germanic: bool) -> int:
    """Return how many of the consonants between two vowels go with the second."""
    sounds = [letters(phone) for phone in reversed(consonants)]
    if not sounds or sounds[0] == "ŋ":
        return 0
    length = 1
    while length < min(3, len(sounds)) and _may_precede(
        sounds[length], sounds[length - 1], is_germanic
    ):
        length += 1
    return length


def _may_precede(first: str, second: str, is_germanic: bool) -> bool:
    if first == second or first == "ŋ":
        return False
    if second in GLIDES:
        return first not in GLIDES and not (is_germanic and first in LIQUIDS | NASALS)
    if second in LIQUIDS:
        is_obstruent = first in STOPS or first in ("f", "pf", "θ", "ʃ", "β", "ð", "ɣ")
        return is_obstruent and not (first in ("t", "d", "ð", "θ") and second == "l")
    return is_germanic and first in ("s", "ʃ") and second in ("p", "t", "k")
