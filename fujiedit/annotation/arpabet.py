"""English phones in IPA, rewritten as a dictionary in ARPAbet would have them."""

import re
from dataclasses import replace

from fujiedit.annotation.notation import ARPABET_VOWEL
from fujiedit.annotation.units import Script
from fujiedit.model.labels import Label

# Each ARPAbet phone, with its usual spellings in American and British IPA.
_SPELLINGS = {
    **{"AA": "ɑ ɒ", "AE": "æ a", "AH": "ʌ ə ɐ", "AO": "ɔ o", "AW": "aʊ aw", "AY": "aɪ aj"},
    **{"EH": "ɛ e eə ɛə", "ER": "ɚ ɝ ɜ", "EY": "eɪ ej", "IH": "ɪ ɪə", "IY": "i"},
    **{"OW": "oʊ əʊ ow", "OY": "ɔɪ ɔj", "UH": "ʊ ʊə", "UW": "u ʉ"},
    **{"CH": "tʃ", "DH": "ð", "G": "ɡ g", "HH": "h", "JH": "dʒ", "L": "l ɫ", "NG": "ŋ"},
    **{"R": "ɹ r", "SH": "ʃ", "T": "t ɾ ʔ", "TH": "θ", "Y": "j", "ZH": "ʒ"},
    **{letter.upper(): letter for letter in "bdfkmnpsvwz"},
}
_FROM_IPA = {ipa: name for name, spellings in _SPELLINGS.items() for ipa in spellings.split()}
_REDUCED = frozenset("əɐɚ")
# Stress, length, aspiration and combining diacritics.
_MARKS = re.compile("[ˈˌːʰʲʷ\u0300-\u036f]")
_LEAST_SHARE_ENGLISH = 0.9


def is_arpabet_vowel(text: str) -> bool:
    """Say whether a phone is a vowel such as `IY` or `AH0`. In lower case it may be pinyin."""
    return text.isupper() and ARPABET_VOWEL.fullmatch(text) is not None


def arpabet_phones(script: Script, *, with_stress: bool) -> tuple[Label, ...] | None:
    """Return the phones in ARPAbet, or None unless they are English IPA with the stress needed.

    The CMU dictionary stresses nearly every word of one syllable, even "in" and "of", which IPA
    transcriptions do not. That decides the accent groups, and matters more than the phones' names.
    """
    plain = {phone: _MARKS.sub("", phone.text.strip()) for phone in script.phones}
    known = sum(text in _FROM_IPA for text in plain.values())
    has_stress = any(s.stressed for word in script.words for s in word.syllables)
    if not known or known < _LEAST_SHARE_ENGLISH * len(plain) or (with_stress and not has_stress):
        return None
    digits = {}
    for word in script.words:
        for syllable in word.syllables:
            if vowel := syllable.vowel:
                is_full_word = len(word.syllables) == 1 and plain[vowel] not in _REDUCED
                is_stressed = syllable.stressed or is_full_word
                digits[vowel] = "1" if is_stressed else "2" if syllable.stress else "0"
    phones = []
    for phone, text in plain.items():
        name = _FROM_IPA.get(text, phone.text)
        digit = digits.get(phone, "0") if with_stress and is_arpabet_vowel(name) else ""
        phones.append(replace(phone, text=name + digit))
    return tuple(phones)
