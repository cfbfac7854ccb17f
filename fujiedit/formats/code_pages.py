"""Judge which legacy code page a text is in, by how surprising each reading would be.

Labels are too short for detectors that go by the statistics of running text. Here a reading
costs so many bits per character: few for the letters of one language or the everyday characters
of a script, many for symbols, rare characters and scripts mixed within a word.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise

_ASCII_BITS = 5
_ODD_BITS = 14
_PUNCTUATION = "‘’“”„–—…«»¿¡°€£§´\xa0"
_WORDS_JUDGED = 300

_WESTERN = ("äöüßé", "àâæçéèêëîïôœùûü", "áéíóúñüªº", "áàâãçéêíóôõúüªº", "àèéìíòóùúïüç", "åäöé")
_NORDIC = ("æøåé", "áðéíóúýþæö", "äöõüšž", "éèëïöüáó")
_CENTRAL = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ")


@dataclass(frozen=True)
class Reading:
    """The words with other than ASCII in them, as one code page has them, and what that costs.

    `odd` says that even so they look like no language.
    """

    encoding: str
    words: tuple[str, ...]
    bits: float
    odd: bool


def readings(data: bytes) -> list[Reading]:
    """Return the different readings that the bytes allow, the most plausible first."""
    # No code page here has these separators inside a character.
    found = dict.fromkeys(word for word in re.split(rb'[\s"<>,;]+', data) if not word.isascii())
    sample = list(islice(found, _WORDS_JUDGED))
    size = sum(map(len, sample))
    by_words: dict[tuple[str, ...], Reading] = {}
    for encoding, (rarity, cost) in _PAGES.items():
        try:
            data.decode(encoding)
            words = tuple(word.decode(encoding)[:200] for word in sample)
        except UnicodeDecodeError:
            continue
        bits = cost(words)
        high = sum(byte > 127 for word in sample for byte in word)
        odd = bits - _ASCII_BITS * (size - high) > 11 * high
        reading = Reading(encoding, words, rarity + bits, odd)
        if words not in by_words or reading.bits < by_words[words].bits:
            by_words[words] = reading
    return sorted(by_words.values(), key=lambda reading: reading.bits)


def _latin_bits(alphabets: Sequence[str], words: Sequence[str]) -> float:
    bits = _case_bits(words)
    for word in words:
        accented = [character.isalpha() and not character.isascii() for character in word]
        bits += 3 * sum(first and second for first, second in pairwise(accented))
        bits += 6 * (sum(accented) > 1 and not re.search("[A-Za-z]", word))
        bits += 8 * len(re.findall(r"\w[^\w\x00-\x7f’´–—…\xa0]\w", word))
    text = "".join(words)
    return bits + min(_letter_bits(text, alphabet, 4) for alphabet in alphabets)


def _alphabet_bits(first: str, last: str, words: Sequence[str]) -> float:
    alphabet = "".join(map(chr, range(ord(first), ord(last) + 1)))
    return _case_bits(words) + 2 * _mixing_bits(words) + _letter_bits("".join(words), alphabet, 5)


def _letter_bits(text: str, alphabet: str, usual: float) -> float:
    known = dict.fromkeys(_PUNCTUATION, 7.0) | dict.fromkeys(alphabet + alphabet.upper(), usual)
    return sum(_ASCII_BITS if c.isascii() else known.get(c, _ODD_BITS) for c in text)


def _case_bits(words: Sequence[str]) -> float:
    return sum(
        2 * (second.isupper() and not second.isascii())
        + 8 * (first.islower() and second.isupper() and not (first + second).isascii())
        for word in words
        for first, second in pairwise(" " + word)
    )


def _mixing_bits(words: Sequence[str]) -> float:
    return 5 * sum(
        (first + second).isalpha() and first.isascii() != second.isascii()
        for word in words
        for first, second in pairwise(word)
    )


def _east_asian_bits(
    encoding: str, blocks: Sequence[tuple[int, int, float]], words: Sequence[str]
) -> float:
    """`blocks` has the first code, last code and cost of each block of usual characters."""
    bits = _mixing_bits(words)
    for character in "".join(words):
        if character.isascii():
            bits += _ASCII_BITS
            continue
        code = int.from_bytes(character.encode(encoding, "ignore"))
        bits += next((cost for low, high, cost in blocks if low <= code <= high), 24)
    return bits


def _korean_bits(words: Sequence[str]) -> float:
    """Return the cost of a text as Korean, in which rare letters count extra.

    Over half of the common Chinese characters have the codes of Hangul syllables. Read as Korean
    they are a random choice of those, whereas Korean has mostly syllables of common letters.
    """
    letters = unicodedata.normalize("NFD", "".join(words))
    rarity = sum(_RARE_JAMO.get(letter, 0) for letter in letters)
    return rarity + _east_asian_bits("euc_kr", _KOREAN, words)


# National standards list punctuation, then phonetic scripts, then common and then rare ideographs.
_CHINESE = (
    (0xA1A1, 0xA1BF, 8),
    (0xA3A1, 0xA3FE, 9),
    (0xA7A1, 0xA7F1, 8),
    (0xA8A1, 0xA8BA, 5),
    (0xB0A1, 0xD7FE, 12),
    (0xD8A1, 0xF7FE, 18),
)
_SHIFT_JIS = (
    (0xA6, 0xDF, 10),
    (0x8140, 0x817A, 8),
    (0x824F, 0x829A, 12),
    (0x829F, 0x8396, 7),
    (0x8440, 0x8491, 8),
    (0x889F, 0x9872, 12),
    (0x989F, 0xEAA4, 19),
)
_EUC_JP = ((0xA1A1, 0xA1DB, 8), (0xA4A1, 0xA5F6, 7), (0xB0A1, 0xCFD3, 13), (0xD0A1, 0xF4A6, 19))
_KOREAN = ((0xA1A1, 0xA1BF, 10), (0xA4A1, 0xA4D3, 11), (0xB0A1, 0xC8FE, 9.5))
# What a Hangul syllable costs besides. Of all finals, only ㄱ, ㄴ, ㄹ and ㅇ are common.
_RARE_JAMO = {
    **dict.fromkeys("ᄁᄄᄈᄊᄍᄏ", 4),
    **dict.fromkeys("ᅣᅤᅨᅫᅬᅭᅯᅰᅱᅲ", 4),
    **dict.fromkeys("ᆷᆸᆺᆻ", 3),
    **dict.fromkeys("ᆩᆪᆬᆭᆮᆰᆱᆲᆳᆴᆵᆶᆹᆽᆾᆿᇀᇁᇂ", 6),
}
_BIG5 = ((0xA140, 0xA17E, 8), (0xA374, 0xA3BF, 10), (0xA440, 0xC67E, 12.5), (0xC940, 0xF9D5, 19))

# For each code page: what it costs to assume it at all, and what a text costs in it.
_PAGES: dict[str, tuple[float, Callable[[Sequence[str]], float]]] = {
    "cp1252": (0, partial(_latin_bits, _WESTERN + _NORDIC)),
    "gb18030": (0, partial(_east_asian_bits, "gb2312", _CHINESE)),
    "cp932": (0, partial(_east_asian_bits, "cp932", _SHIFT_JIS)),
    "cp1250": (6, partial(_latin_bits, _CENTRAL)),
    "cp1254": (6, partial(_latin_bits, ("çğıöşüâîİ",))),
    "cp1257": (7, partial(_latin_bits, ("ąčęėįšųūž", "āčēģīķļņšūž"))),
    "mac_roman": (7, partial(_latin_bits, _WESTERN + _NORDIC)),
    "cp1251": (6, partial(_alphabet_bits, "а", "ї")),
    "cp1253": (7, partial(_alphabet_bits, "ά", "ώ")),
    "cp1255": (8, partial(_alphabet_bits, "א", "ת")),
    "cp1256": (8, partial(_alphabet_bits, "ء", "ي")),
    "cp949": (6, _korean_bits),
    "cp950": (6, partial(_east_asian_bits, "cp950", _BIG5)),
    "euc_jp": (9, partial(_east_asian_bits, "euc_jp", _EUC_JP)),
}
