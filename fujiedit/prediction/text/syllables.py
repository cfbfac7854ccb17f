"""Syllables and their stress: from their tier, else from the vowels, else from the spelling."""

import math
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fujiedit.formats.rows import to_number
from fujiedit.model.labels import Label, Tier
from fujiedit.model.words import TONED_FINAL
from fujiedit.prediction.text.tiers import text_in
from fujiedit.prediction.text.units import Syllable

_ARPABET_VOWEL = re.compile(r"(A[AEHOWXY]|E[HRY]|I[HXY]|O[WY]|U[HW])R?([012])?", re.IGNORECASE)
# In IPA, SAMPA and romanisations.
_VOWELS = frozenset("aeiouAEIOU@{}&23689æɐɑɒəɚɛɜɝɘɞɤɨɪɔɵøœɶʉʊʌɯʏ")
# Vowels in SAMPA, consonants elsewhere: they count where no other vowel is beside them.
_DOUBTFUL_VOWELS = frozenset("yYVQ")
_SPELLED_SYLLABLE = re.compile(r"[aeiouyæøœаеиоуыэюяαεηιουω]+|[\u3040-\u30ff\u3400-\u9fff]")
_PRIMARY_MARKS, _SECONDARY_MARKS = "'\"ˈ", "ˌ%"
_UNSTRESSED = frozenset({"", "-", "_", "n", "no", "u", "w", "weak", "unstressed", "false"})
_SECONDARY = 0.5
_STRONGEST = 10.0


def labelled_syllables(tier: Tier, phones: Sequence[Label]) -> list[Syllable]:
    """Return the syllables of a tier, stressed by a mark in them or in their phones."""
    labels, is_vowel = tier.spoken, dict(zip(phones, _vowels(phones), strict=True))
    strong_and_weak = {label.text for label in labels} == {"S", "W"}
    syllables = []
    for label, own in zip(labels, within(labels, phones), strict=True):
        vowel = next((phone for phone in own if is_vowel[phone]), None)
        marked = float(label.text == "S") if strong_and_weak else _marked_stress(label.text)
        stress = max([marked, *(_marked_stress(phone.text) for phone in own)])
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
            stress = max(_marked_stress(phone.text) for phone in part)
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
    return [replace(s, stress=_stress_value(text_in(tier, s.start, s.end))) for s in syllables]


def tone_of(syllable: Syllable) -> str:
    """Return the tone number of a pinyin final, or "" for any other syllable."""
    final = syllable.phones and TONED_FINAL.fullmatch(syllable.phones[-1].text)
    return final[1] if final else ""


def within(spans: Sequence[Label], labels: Sequence[Label]) -> list[tuple[Label, ...]]:
    """Return for each span the labels whose middle it holds."""
    middles = [(label.start + label.end) / 2 for label in labels]
    return [
        tuple(labels[bisect_left(middles, span.start) : bisect_left(middles, span.end)])
        for span in spans
    ]


def _vowels(phones: Sequence[Label]) -> list[bool]:
    # Kaldi adds the place in the word to each phone.
    texts = [re.sub(r"_[BIES]$", "", phone.text.strip()) for phone in phones]
    arpabet = [bool(_ARPABET_VOWEL.fullmatch(text)) for text in texts]
    initials = [_without_accents(text).lstrip(_PRIMARY_MARKS + "ˌ%#$")[:1] for text in texts]
    sure = [
        initial in _VOWELS or bool(TONED_FINAL.fullmatch(text))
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


def _marked_stress(text: str) -> float:
    text = re.sub(r"_[BIES]$", "", text.strip())
    # Lower case would take the tones of pinyin, as in "er2", for stress.
    if (vowel := _ARPABET_VOWEL.fullmatch(text)) and text.isupper():
        return {"1": 1.0, "2": _SECONDARY}.get(vowel[2], 0.0)
    if "ˈ" in text or text.lstrip("#$").startswith(tuple(_PRIMARY_MARKS)):
        return 1.0
    return _SECONDARY if text.startswith(tuple(_SECONDARY_MARKS)) else 0.0


def _stress_value(text: str) -> float:
    try:
        value = to_number(text)
    except ValueError:
        if text.casefold() in (*_SECONDARY_MARKS, "secondary"):
            return _SECONDARY
        return float(text.casefold() not in _UNSTRESSED)
    return min(max(value, 0.0), _STRONGEST) if math.isfinite(value) else 0.0
