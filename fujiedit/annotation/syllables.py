"""Syllables and their stress: from their tier, else from the vowels, else from the spelling."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fujiedit.annotation import notation
from fujiedit.annotation.label_finder import text_in, within
from fujiedit.annotation.notation import ARPABET_VOWEL, PINYIN_FINAL, marked_stress
from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.units import Syllable
from fujiedit.model.labels import Label, Tier

# In IPA, SAMPA and romanisations.
_VOWELS = frozenset("aeiouAEIOU@{}&23689æɐɑɒəɚɛɜɝɘɞɤɨɪɔɵøœɶʉʊʌɯʏ")
# Vowels in SAMPA, consonants elsewhere: they count where no other vowel is beside them.
_DOUBTFUL_VOWELS = frozenset("yYVQ")
_SPELLED_SYLLABLE = re.compile(r"[aeiouyæøœаеиоуыэюяαεηιουω]+|[\u3040-\u30ff\u3400-\u9fff]")


def labelled_syllables(tier: Tier, phones: Sequence[Label]) -> list[Syllable]:
    """Return the syllables of a tier, stressed by a mark in them or in their phones."""
    labels, is_vowel = spoken(tier), dict(zip(phones, _vowels(phones), strict=True))
    texts = {label.text for label in labels}
    read = notation.strength if len(texts) > 1 and notation.are_yes_or_no(texts) else marked_stress
    syllables = []
    for label, own in zip(labels, within(labels, phones), strict=True):
        vowel = next((phone for phone in own if is_vowel[phone]), None)
        stress = max([read(label.text), *(marked_stress(phone.text) for phone in own)])
        syllables.append(Syllable(label.start, label.end, stress, own, vowel))
    return syllables


def syllables_of_phones(spans: Sequence[Label], phones: Sequence[Label]) -> list[Syllable]:
    """Make a syllable of each vowel. None crosses the edge of a span, such as a word."""
    is_vowel = dict(zip(phones, _vowels(phones), strict=True))
    syllables = []
    for own in filter(None, within(spans, phones)):
        vowels = [index for index, phone in enumerate(own) if is_vowel[phone]]
        # The consonants between two vowels are shared, and the later vowel gets the odd one.
        cuts = [0, *((before + after + 1) // 2 for before, after in pairwise(vowels)), len(own)]
        for number, (first, stop) in enumerate(pairwise(cuts)):
            part = own[first:stop]
            stress = max(marked_stress(phone.text) for phone in part)
            vowel = own[vowels[number]] if vowels else None
            syllables.append(Syllable(part[0].start, part[-1].end, stress, part, vowel))
    return syllables


def syllables_of_spelling(word: Label) -> list[Syllable]:
    """Guess a word's syllables from its vowel letters, and give each the same time."""
    parts = _SPELLED_SYLLABLE.findall(_without_accents(word.text).casefold())
    count = max(1, min(len(parts), int(word.duration / 0.08)))
    edges = [word.start + word.duration * number / count for number in range(count + 1)]
    return [Syllable(start, end) for start, end in pairwise(edges)]


def with_stress_tier(syllables: Sequence[Syllable], tier: Tier) -> list[Syllable]:
    """Take stress from its own tier: a number that grows with it, or any mark."""
    return [replace(s, stress=notation.strength(text_in(tier, s.start, s.end))) for s in syllables]


def tone_of(syllable: Syllable) -> str:
    """Return the tone number of a pinyin final, or "" for any other syllable."""
    final = syllable.phones and PINYIN_FINAL.fullmatch(syllable.phones[-1].text)
    return final[1] if final else ""


def _vowels(phones: Sequence[Label]) -> list[bool]:
    texts = [notation.bare_phone(phone.text) for phone in phones]
    arpabet = [bool(ARPABET_VOWEL.fullmatch(text)) for text in texts]
    initials = [
        _without_accents(text).lstrip(notation.PRIMARY_MARKS + "ˌ%#$")[:1] for text in texts
    ]
    sure = [
        initial in _VOWELS or bool(PINYIN_FINAL.fullmatch(text))
        for initial, text in zip(initials, texts, strict=True)
    ]
    if 2 * sum(arpabet) > sum(sure):
        return sure
    beside = [False, *sure, False]
    return [
        sure[at] or (initial in _DOUBTFUL_VOWELS and not (beside[at] or beside[at + 2]))
        for at, initial in enumerate(initials)
    ]


def _without_accents(text: str) -> str:
    return "".join(s for s in unicodedata.normalize("NFD", text) if not unicodedata.combining(s))
