"""What kind of sound an IPA symbol is, and which of the acoustic model's phones are like it."""

import unicodedata
from functools import cache

VOWELS = frozenset("aeiouyæøœɐɑɒɔɘəɚɛɜɝɞɤɨɪɯɵɶʉʊʌʏᵻ")
GLIDES = frozenset("jwɥʋ")
LIQUIDS = frozenset("lrɫɭɹɺɻɽɾʀʁʎ")
NASALS = frozenset("mnŋɱɲɳɴ")
STOPS = frozenset("bcdgkpqtɖɟɡʈʔ")
_SYLLABIC = "\u0329"
_NASALISED = "\u0303"


def symbol_table(text: str) -> dict[str, tuple[str, ...]]:
    """Read pairs of a symbol and its values, such as "e EY|IH"."""
    cells = text.split()
    return {key: tuple(row.split("|")) for key, row in zip(cells[::2], cells[1::2], strict=True)}


# Each symbol, and the English phones that may stand for it. Whichever fits a frame best counts.
_MODEL_PHONES = symbol_table("""
    i IY      ɪ IH       e EY|IH    ɛ EH       æ AE       a AA|AE|AH  ɑ AA     ɒ AA|AO   ɔ AO|AA
    o OW|AO   ʊ UH|UW    u UW|W     ʌ AH       ə AH|IH    ɐ AH      ɜ ER|AH    ɚ ER      ɝ ER
    y UW|IY   ʏ UH|IH    ø UH|UW    œ UH|AH    ɶ AH       ɨ IH      ᵻ IH|AH    ʉ UW      ɯ UW|UH
    ɤ AH|UH   ɵ UH       ɘ AH       ɞ AH
    aɪ AY     ai AY      aʊ AW      au AW      ɑu AW      eɪ EY     ei EY      ɛɪ EY|AY  oʊ OW
    ou OW     əʊ OW      ɔɪ OY      oɪ OY      ɔʏ OY      ʌʊ AW     œy AW|AY
    p P|B     b B        t T|D      d D        k K|G      ɡ G       g G        q K       ʔ T
    c K|CH    ɟ JH|Y     ʈ T        ɖ D        tʃ CH      dʒ JH     tɕ CH|JH   dʑ JH     ʈʂ CH|JH
    f F       v V        θ TH       ð DH       s S        z Z       ʃ SH       ʒ ZH      h HH
    ɸ F|HH    β V|B      ç SH|HH    ʝ Y        x HH|K|F   χ HH|K|F  ɣ G|HH     ɦ HH      ħ HH
    ɕ SH|S    ʑ ZH       ʂ SH       ʐ ZH|R     ɬ SH|L     ɮ ZH|L    ʕ AA|HH
    m M       ɱ M        n N        ɳ N        ɲ N|Y      ŋ NG|N    ɴ N|NG
    l L       ɫ L        ɭ L        ʎ L|Y      ɹ R        ɻ R|ER    r R|D|HH   ɾ D|T|R   ɽ D|L|R
    ɺ D|L     ʁ R|HH|AH  ʀ R|HH     j Y        w W        ʍ W       ɥ W|Y      ʋ V|W     ɰ W
""")
_ANY_SOUND = ("AH", "S", "N", "T")


def letters(phone: str) -> str:
    """Return a phone's letters without diacritics, length marks or anything unknown."""
    plain = (
        letter if letter in _MODEL_PHONES else unicodedata.normalize("NFD", letter)[0]
        for letter in phone
    )
    return "".join(letter for letter in plain if letter in _MODEL_PHONES)


def is_nucleus(phone: str) -> bool:
    return _SYLLABIC in phone or not VOWELS.isdisjoint(letters(phone))


@cache
def model_phones(phone: str) -> tuple[tuple[str, ...], ...]:
    """Return the parts of a phone in order, such as t and s, each as the model's candidates."""
    rest, parts = letters(phone), []
    while rest:
        size = 2 if rest[:2] in _MODEL_PHONES else 1
        parts.append(_MODEL_PHONES[rest[:size]])
        rest = rest[size:]
    if parts and _NASALISED in unicodedata.normalize("NFD", phone):
        parts[-1] += ("NG",)
    return tuple(parts) or (_ANY_SOUND,)
