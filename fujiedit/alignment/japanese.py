"""Japanese in kana. The spelling does not show pitch accents, so no syllable is marked."""

import re
import unicodedata

from fujiedit.alignment import espeak, numerals
from fujiedit.alignment.phones import is_nucleus, symbol_table
from fujiedit.alignment.spelling import HAN
from fujiedit.alignment.syllables import Pronunciation, Syllable, syllabified
from fujiedit.errors import FujieditError

_KANA_OR_OTHER = re.compile("([ぁ-ゖァ-ヺー]+)|[^ぁ-ゖァ-ヺー]+")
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


def read_kana(word: str) -> list[Pronunciation]:
    """Return a word's pronunciations. A last は or へ is read first as a particle."""
    if kanji := re.search(f"[{HAN}々]+", word):
        raise FujieditError(f"Japanese must be written in kana, and the text has '{kanji[0]}'")
    word = numerals.in_full(unicodedata.normalize("NFKC", word))
    word = re.sub("一(?=[十百千])|(?<=[百千万亿])零", "", word)
    word = "".join(_NUMERALS.get(letter, (letter,))[0] for letter in word)
    with_particle = re.sub("へ$", "え", re.sub("は$", "わ", word))
    return [_read(with_particle), _read(word)]


def _read(word: str) -> Pronunciation:
    syllables: list[Syllable] = []
    for piece in _KANA_OR_OTHER.finditer(word):
        if piece[1]:
            syllables += (Syllable("".join(each), tuple(each)) for each in _syllables(piece[1]))
        elif re.search(r"\w", piece[0]):
            for phones in espeak.transcribe(piece[0], "en-us"):
                syllables += syllabified(phones, is_germanic=True)
    return tuple(syllables)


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
