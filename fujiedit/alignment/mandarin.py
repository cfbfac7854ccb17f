"""Mandarin, in characters or in pinyin. A syllable is labelled in pinyin with its tone number."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from pypinyin import Style, lazy_pinyin
from pypinyin.contrib.tone_convert import to_finals, to_initials, to_normal
from pypinyin.pinyin_dict import pinyin_dict

from fujiedit.alignment import espeak, numerals
from fujiedit.alignment.phones import symbol_table
from fujiedit.alignment.spelling import HAN, WrittenWord
from fujiedit.alignment.syllables import PronouncedSyllable, Pronunciation, syllabified

_CHARACTER = re.compile(f"[{HAN}]")
_CHARACTER_OR_OTHER = re.compile(f"[{HAN}]|[^{HAN}]+")
_NUMBERED_PINYIN = re.compile(r"(?<![a-zA-Z])[a-zü:]{1,7}[1-5](?!\d)")
# The combining marks of tones 1 to 4.
_TONE_MARKS = "\u0304\u0301\u030c\u0300"

_INITIALS = symbol_table("""
    b p    p pʰ   m m    f f    d t     t tʰ    n n    l l    g k    k kʰ    h x
    j tɕ   q tɕʰ  x ɕ    zh ʈʂ  ch ʈʂʰ  sh ʂ    r ʐ    z ts   c tsʰ  s s
""")
_FINALS = symbol_table("""
    a a       o w|o     e ɤ       ê ɛ       ai ai     ei ei       ao au       ou ou     er ɚ
    an a|n    en ə|n    ang ɑ|ŋ   eng ə|ŋ   ong ʊ|ŋ   i i         ia j|a      ie j|ɛ    io j|o
    iao j|au  iou j|ou  ian j|ɛ|n in i|n    ing i|ŋ   iang j|ɑ|ŋ  iong j|ʊ|ŋ  u u       ua w|a
    uo w|o    uai w|ai  uei w|ei  uan w|a|n uen w|ə|n uang w|ɑ|ŋ  ueng w|ə|ŋ  v y       ve ɥ|ɛ
    van ɥ|ɛ|n vn y|n
""")


def without_given_pinyin(text: str) -> tuple[str, list[str]]:
    """Take out pinyin that repeats the characters, on a line below or after each, as in corpora.

    It is returned if it has a syllable for each character, and so can give the tones as spoken.
    """
    given, count = _NUMBERED_PINYIN.findall(text), len(_CHARACTER.findall(text))
    # The ending 儿 has no syllable of its own.
    if not given or not count - text.count("儿") <= len(given) <= count:
        return text, []
    pinyin = [each for syllable in given for each in _pinyin_syllables(syllable)]
    return _NUMBERED_PINYIN.sub("", text), pinyin if len(pinyin) == count else []


def is_divided(pieces: Sequence[Sequence[WrittenWord]]) -> bool:
    """Say whether the writer has divided the characters into words, with spaces."""
    return any(
        not word.after and _CHARACTER.match(word.text[-1]) and _CHARACTER.match(following.text)
        for words in pieces
        for word, following in pairwise(words)
    )


def divided(words: Sequence[WrittenWord]) -> list[WrittenWord]:
    """Make a word of each character."""
    pieces: list[WrittenWord] = []
    for word in words:
        spoken = [text for text in _CHARACTER_OR_OTHER.findall(word.text) if re.search(r"\w", text)]
        *first, last = [re.sub(r"^\W+|[^\w%]+$", "", text) for text in spoken] or [word.text]
        pieces += [*map(WrittenWord, first), WrittenWord(last, word.after)]
    return pieces if any(_CHARACTER.search(word.text) for word in words) else list(words)


def read_mandarin(words: Sequence[WrittenWord], pinyin: Sequence[str]) -> list[list[Pronunciation]]:
    """Return the pronunciations of each word: by the given `pinyin`, or else by a dictionary."""
    # Characters with several readings are told apart by their neighbours.
    text = "".join(word.text + word.after for word in words)
    in_context = iter(pinyin if len(pinyin) == len(_CHARACTER.findall(text)) else _pinyin_of(text))
    readings = []
    for word in words:
        pieces = [
            [(_syllable(next(in_context)),)] * 2 if _CHARACTER.match(piece) else _read_other(piece)
            for piece in _CHARACTER_OR_OTHER.findall(word.text)
        ]
        readings.append([sum(way, ()) for way in zip(*pieces, strict=True)])
    if not re.search(f"[{HAN}0-9{_TONE_MARKS}]", unicodedata.normalize("NFD", text)):
        # Where no tone is written at all, the lack of one does not mean the neutral tone.
        return [[tuple(replace(s, text=s.text.rstrip("5")) for s in way)] for way, _ in readings]
    return readings


def _pinyin_of(text: str) -> list[str]:
    """Return a syllable for each character. One that the dictionary lacks gets a question mark."""
    # What has no pinyin comes back letter by letter, so that the two can be read side by side.
    read = lazy_pinyin(text, Style.TONE3, errors=list, neutral_tone_with_five=True)  # type: ignore[arg-type]
    return [
        pinyin if pinyin.isascii() else "?"
        for letter, pinyin in zip(text, read, strict=True)
        if _CHARACTER.match(letter)
    ]


def _read_other(text: str) -> list[Pronunciation]:
    """Return two readings of pinyin, a number or a foreign word. Only a number's differ."""
    text = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"[\d.,]+%?", text):
        number = "百分之" * text.endswith("%") + text.rstrip("%")
        ways = (numerals.in_full(number), numerals.digit_by_digit(number))
        return [tuple(map(_syllable, _pinyin_of(way))) for way in ways]
    if pinyin := _pinyin_syllables(text):
        return [tuple(map(_syllable, pinyin))] * 2
    spoken = espeak.transcribe(text, "en-us") if re.search(r"\w", text) else []
    return [sum((syllabified(word, is_germanic=True) for word in spoken), ())] * 2


def _pinyin_syllables(text: str) -> list[str]:
    """Divide "ni3hao3" or "nǐhǎo" into ni3 and hao3. What is not pinyin gives nothing."""
    marked = unicodedata.normalize("NFD", text.lower()).replace("u\u0308", "v").replace("u:", "v")
    letters = re.findall(f"[a-z0-5'’-][{_TONE_MARKS}]?", marked)
    plain = "".join(letter[0] for letter in letters)
    syllables, at = [], 0
    while at < len(plain) and "".join(letters) == marked:
        found = _syllable_pattern().match(plain, at)
        if found is None:
            return []
        marks = "".join(letter[1:] for letter in letters[at : found.end()])
        tone = str(_TONE_MARKS.index(marks[0]) + 1) if marks else (found[2] or "5")
        syllables.append(found[1] + tone.replace("0", "5"))
        at = found.end()
    return syllables


@cache
def _syllable_pattern() -> re.Pattern[str]:
    """Pinyin puts an apostrophe before a vowel that starts a syllable, so "fangan" is fan-gan."""
    readings = {reading for entry in pinyin_dict.values() for reading in entry.split(",")}
    known = {each for each in map(to_normal, readings) if re.search("[aeiouv]", each)}
    longest_first = "|".join(sorted(known, key=len, reverse=True))
    return re.compile(f"((?:{longest_first})r?)(?![aeiouv])([0-5])?['’-]?")


def _syllable(pinyin: str) -> PronouncedSyllable:
    plain = pinyin.rstrip("12345")
    has_r_ending = plain.endswith("r") and plain != "er"
    plain = plain.removesuffix("r") if has_r_ending else plain
    initial, final = to_initials(plain), to_finals(plain)
    vowel = _FINALS.get(final, ("ə",))
    if final == "i" and initial in ("z", "c", "s", "zh", "ch", "sh", "r"):
        vowel = ("ɨ",)
    phones = _INITIALS.get(initial, ()) + vowel + ("ɻ",) * has_r_ending
    return PronouncedSyllable(pinyin.replace("v", "ü"), phones)
