"""Japanese: the phones of kana, and the words, readings and accents of Open JTalk's dictionary."""

import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from typing import Any

from fujiedit.alignment import espeak, numerals
from fujiedit.alignment.phones import is_nucleus, symbol_table
from fujiedit.alignment.spelling import HAN, KANA, WrittenWord
from fujiedit.alignment.syllables import PronouncedSyllable, Pronunciation, syllabified
from fujiedit.errors import FujieditError

_KANJI = re.compile(f"[{HAN}々]+")
_KANA_OR_OTHER = re.compile(f"([{KANA}]+)|[^{KANA}]+")
# Open JTalk refuses a text of some thousand letters.
_LONGEST_TEXT = 1000
# Unicode names each kana by its sound, as in "HIRAGANA LETTER SMALL YA".
_KANA_NAME = re.compile(r"\w+ LETTER (SMALL )?([B-Z]??)([AIUEO]|N)")
_VOWELS = {"A": "a", "I": "i", "U": "ɯ", "E": "e", "O": "o"}
_CONSONANTS = symbol_table("""
    G ɡ   R ɾ   Y j   V b   SI ɕ   ZI dʑ   TI tɕ   DI dʑ   TU ts   DU z   NI ɲ   HI ç   HU ɸ
""")
_LONG_VOWELS = {"aa", "ii", "ɯɯ", "ee", "ei", "oo", "oɯ"}
_NUMERALS = symbol_table("""
    零 ぜろ  一 いち  二 に  三 さん  四 よん  五 ご  六 ろく  七 なな  八 はち  九 きゅう
    十 じゅう  百 ひゃく  千 せん  万 まん  亿 おく  点 てん
""")


@dataclass
class _DictionaryEntry:
    spelling: str
    kana: str
    accent_type: str | None


def wants_dictionary(text: str) -> bool:
    """Kana with spaces are taken as they stand, since they may be written as they were spoken."""
    is_divided = re.search(f"[{KANA}][ \u3000]+[{KANA}]", text)
    return bool(_KANJI.search(text) or (not is_divided and find_spec("pyopenjtalk")))


def look_up(clause: Sequence[WrittenWord]) -> Iterator[tuple[WrittenWord, str, str | None]]:
    """Yield each word, its kana, and the accent type of the phrase that it begins, if any.

    The dictionary gives morphemes. A verb or adjective and its endings are joined into one word.
    """
    entries: list[_DictionaryEntry] = []
    is_inflected = False
    for part in _morphemes(" ".join(word.text for word in clause) + clause[-1].after):
        spelling = unicodedata.normalize("NFKC", part["string"])
        kana = "".join(re.findall(f"[{KANA}]", part["pron"]))
        if not (kana or re.search(r"\w", spelling)):
            continue
        is_chained = bool(entries) and part["chain_flag"] == 1
        is_ending = part["pos"] == "助動詞" or part["pos_group1"] in ("接続助詞", "接尾")
        if (is_chained and is_inflected and is_ending) or (entries and kana[:1] in tuple("ーッン")):
            entries[-1].spelling += spelling
            entries[-1].kana += kana
        else:
            entries.append(
                _DictionaryEntry(spelling, kana, None if is_chained else str(part["acc"]))
            )
        is_inflected = part["ctype"] != "*"
    for entry in entries:
        after = clause[-1].after if entry is entries[-1] else ""
        yield WrittenWord(entry.spelling, after), entry.kana, entry.accent_type


def read_word(word: str) -> list[Pronunciation]:
    """Return a lone word's pronunciations. A last は or へ is read first as a particle."""
    if _KANJI.search(word):
        return read_kana("".join(kana for _, kana, _ in look_up([WrittenWord(word)])))
    word = numerals.in_full(unicodedata.normalize("NFKC", word))
    word = re.sub("一(?=[十百千])|(?<=[百千万亿])零", "", word)
    word = "".join(_NUMERALS.get(letter, (letter,))[0] for letter in word)
    with_particle = re.sub("へ$", "え", re.sub("は$", "わ", word))
    return read_kana(with_particle) + read_kana(word)


def _morphemes(text: str) -> Iterator[dict[str, Any]]:
    if not find_spec("pyopenjtalk"):
        raise FujieditError(
            f"the text has kanji, such as '{''.join(_KANJI.findall(text)[:1])}', which need the"
            ' Japanese dictionary: install fujiedit again as ".[ja]" in place of ".", or add the'
            " package pyopenjtalk-plus; without it, write the text in kana"
        )
    for start in range(0, len(text), _LONGEST_TEXT):
        yield from _open_jtalk().run_frontend(text[start : start + _LONGEST_TEXT])


@cache
def _open_jtalk() -> Any:
    # On import it prints advice about a further package, which is not needed.
    with redirect_stdout(io.StringIO()):
        import pyopenjtalk
    return pyopenjtalk


def read_kana(word: str) -> list[Pronunciation]:
    syllables: list[PronouncedSyllable] = []
    for piece in _KANA_OR_OTHER.finditer(word):
        if piece[1]:
            syllables += (
                PronouncedSyllable("".join(each), tuple(each)) for each in _syllables(piece[1])
            )
        elif re.search(r"\w", piece[0]):
            for phones in espeak.transcribe(piece[0], "en-us"):
                syllables += syllabified(phones, is_germanic=True)
    return [tuple(syllables)]


def _syllables(kana: str) -> list[list[str]]:
    """Return the phones of each syllable. ん, っ and a vowel's second mora join the one before."""
    syllables: list[list[str]] = []
    for letter in kana.replace("を", " お").replace("ヲ", " オ"):
        last = syllables[-1] if syllables else []
        is_open = bool(last) and is_nucleus(last[-1])
        name = _KANA_NAME.fullmatch(unicodedata.name(letter))
        if name is None:
            if letter == " ":
                syllables.append([])
            elif is_open and not last[-1].endswith("ː"):
                last[-1] += "ː"
            continue
        is_small, row, column = name.groups()
        if column == "N" or letter in "っッ":
            coda = "ɴ" if column == "N" else "ʔ"
            syllables[-1:] = [[*last, coda]]
        elif is_small and row in ("", "Y", "W") and is_open:
            last[:] = [*_before_small_kana(last, row), _VOWELS[column]]
        elif not row and is_open and last[-1] + _VOWELS[column] in _LONG_VOWELS:
            last[-1] += "ː"
        else:
            onset = _CONSONANTS.get(row + column) or _CONSONANTS.get(row) or tuple(row.lower())
            if onset and last[-1:] == ["ʔ"]:
                last[-1] = onset[0][0]
            syllables.append([*onset, _VOWELS[column]])
    return [phones for phones in syllables if phones]


def _before_small_kana(phones: list[str], row: str) -> list[str]:
    """Return what is left of a mora when a small kana replaces its vowel, as in きゃ or ファ."""
    *onset, vowel = phones
    if not onset and not row:
        return {"ɯ": ["w"], "i": ["j"]}.get(vowel, [])
    is_palatal = bool(onset) and onset[-1] in ("ɕ", "dʑ", "tɕ", "ɲ", "ç")
    return onset if is_palatal or not row else [*onset, "j" if row == "Y" else "w"]
