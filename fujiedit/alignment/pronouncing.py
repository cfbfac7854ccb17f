"""How each word of a text may be pronounced."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, takewhile

from fujiedit.alignment import espeak, japanese
from fujiedit.alignment.languages import JAPANESE, MANDARIN, espeak_voice
from fujiedit.alignment.phones import VOWELS, is_nucleus
from fujiedit.alignment.spelling import (
    Mark,
    WrittenWord,
    marked_pieces,
    with_plain_apostrophes,
    written_words,
)
from fujiedit.alignment.syllables import PronouncedSyllable, Pronunciation, syllabified

_GERMANIC = {"af", "da", "de", "en", "is", "lb", "nb", "nl", "sv"}
_UNKNOWN: Pronunciation = (PronouncedSyllable("?", ("?",)),)
# eSpeak reads "of the" as one word unless a zero-width space stands between them.
_WORD_GAP = "\u200b "
_LONGEST_CLAUSE = 30
_HUNDRED = {"en": "hundred", "de": "hundert", "nl": "honderd"}
_DUTCH_CLITICS = {"'t": "het", "'n": "een", "'k": "ik", "'m": "hem", "'r": "er"}
# A word that is cut off before its first vowel. eSpeak would spell it.
_CUT_OFF = re.compile("([b-df-hj-np-tv-xz]+|[бвгджзйк-нпрстф-щ]+)-", re.IGNORECASE)

# Some of eSpeak's languages let its own names for phones through, in place of IPA.
_STRAY_SIGNS = str.maketrans(
    dict(zip("εΦASZNX:`[", "ɛɸɑʃʒŋχːʼ\u032a", strict=True))
    | {"ʦ": "ts"}
    | dict.fromkeys('-"#^+0123456789', "")
)
_VOWEL = f"[{''.join(sorted(VOWELS))}]"
# Where eSpeak's symbols are not the usual IPA, or one stands for two phones. Spaces part phones.
_RESPELLINGS = {
    "en": [
        (r"(?<=[^ ˈˌ])(?=[ɹl]( |$))|(?<=aɪ)(?=[əɚ])|(?<=aʊ)(?=[əɚ])|(?<=i)(?=ə)", " "),
        ("ᵻ", "ɪ"),
        (r"(?<=[ɚɹ]) ɹ|(?<=ɜː) ɹ", ""),
    ],
    "de": [(r"\?\?", "ʊɐ"), ("ɜ", "ɐ"), ("ɔø", "ɔʏ"), ("ɑː", "aː"), ("[ɾr]", "ʁ")],
    "et": [(r"(\w) \1ː", r"\1ː"), (f"(?<={_VOWEL}) (?=[iu]( |$))", "")],
    # After a stop and a liquid, as in "cruel", the vowel stays, unless i follows, as in "bruit".
    "fr": [(f"(?<![pbtdkɡfv] [ʁl] )y(?= [ˈˌ]?{_VOWEL})|y(?= [ˈˌ]?i)", "ɥ")],
    # An unstressed i or u beside a vowel is a glide, or the end of a diphthong.
    "it": [
        ("ʊ", "u"),
        (f"(?<![ˈˌ])u(?= [ˈˌ]?{_VOWEL})", "w"),
        (f"(?<![ˈˌ])[iɪ](?= [ˈˌ]?{_VOWEL})", "j"),
        (f"({_VOWEL})ː? (?=[iɪu]( |$))", r"\1"),
    ],
    # eSpeak writes a tone's number into the vowel, and ɜ for 3. The spelling has the tones.
    "vi": [("ɜ(?= |$)|ˈ", "")],
    "pt": [("y", "i"), ("æ", "ɐ"), (r"(?<=[ɾr]) ə(?= )", ""), (r"(?<=[^aeiouɛɔɐ]) w$", " ʊ")],
}

# The phones of each word that is said for a text.
_Spoken = list[list[str]]


@dataclass(frozen=True)
class PronouncedWord:
    """A word of the text, with its likeliest pronunciation first.

    The words of a `mark` are said all together or not at all. One that cannot have been said has no
    pronunciation. The first word of a Japanese accent phrase has the phrase's `accent_type`.
    """

    text: str
    pronunciations: tuple[Pronunciation, ...]
    ends_clause: bool = False
    mark: Mark | None = None
    accent_type: str | None = None


def pronounced_text(text: str, language: str) -> list[PronouncedWord]:
    """Return the words and marks of a text. Mandarin without spaces has a word per character."""
    pinyin: list[str] = []
    if language == MANDARIN:
        from fujiedit.alignment import mandarin

        text, pinyin = mandarin.without_given_pinyin(text)
    pieces = [
        (written_words(piece) if mark is None or mark.may_be_said else [], mark)
        for piece, mark in marked_pieces(text)
    ]
    if language == JAPANESE and japanese.wants_dictionary(text):
        read = [list(_looked_up(written)) for written, _ in pieces]
    else:
        if language == MANDARIN and not mandarin.is_divided([written for written, _ in pieces]):
            pieces = [(mandarin.divided(written), mark) for written, mark in pieces]
        whole = iter(pronounced([w for written, _ in pieces for w in written], language, pinyin))
        read = [[next(whole) for _ in written] for written, _ in pieces]
    words: list[PronouncedWord] = []
    for own, (_, mark) in zip(read, pieces, strict=True):
        words += [replace(w, mark=mark) for w in own or [PronouncedWord("", ())]] if mark else own
    return words


def pronounced(
    words: Sequence[WrittenWord], language: str, pinyin: Sequence[str] = ()
) -> list[PronouncedWord]:
    """`pinyin` has a syllable for each Chinese character, if the text gives them."""
    readings: list[list[Pronunciation]]
    if language == MANDARIN:
        from fujiedit.alignment.mandarin import read_mandarin

        readings = read_mandarin(words, pinyin)
    elif language == JAPANESE:
        readings = [japanese.read_word(word.text) for word in words]
    else:
        readings = [each for clause in _clauses(words) for each in _read_clause(clause, language)]
    return [_word(word, each) for word, each in zip(words, readings, strict=True)]


def _word(written: WrittenWord, readings: Sequence[Pronunciation]) -> PronouncedWord:
    ways = tuple(dict.fromkeys(filter(None, readings))) or (_UNKNOWN,)
    return PronouncedWord(written.text, ways, written.ends_clause)


def _looked_up(words: Sequence[WrittenWord]) -> Iterator[PronouncedWord]:
    for clause in _clauses(words):
        for written, kana, accent_type in japanese.look_up(clause):
            yield replace(_word(written, japanese.read_kana(kana)), accent_type=accent_type)


def _clauses(words: Sequence[WrittenWord]) -> Iterator[Sequence[WrittenWord]]:
    start = 0
    for stop, word in enumerate(words, 1):
        if word.ends_clause or stop == len(words) or stop - start == _LONGEST_CLAUSE:
            yield words[start:stop]
            start = stop


def _read_clause(words: Sequence[WrittenWord], language: str) -> list[list[Pronunciation]]:
    in_context = _in_context([_sayable(word.text, language) for word in words], language)
    return [
        [_divided(spoken, language) for spoken in _readings(word, first, language)]
        for word, first in zip(words, in_context, strict=True)
    ]


def _in_context(texts: Sequence[str], language: str) -> list[_Spoken]:
    """Return what is said for each text. Neighbours decide weak forms, such as that of "the"."""
    counts = [len(_alone(text, language)) for text in texts]
    clause = texts[0]
    for at, (before, text) in enumerate(pairwise(texts)):
        are_joined = len(_alone(f"{before} {text}", language)) < counts[at] + counts[at + 1]
        clause += (_WORD_GAP if are_joined else " ") + text
    spoken = _alone(clause, language)
    if len(spoken) == sum(counts):
        return [spoken[start:stop] for start, stop in pairwise([0, *accumulate(counts)])]
    half = len(texts) // 2
    return _in_context(texts[:half], language) + _in_context(texts[half:], language)


def _alone(text: str, language: str) -> _Spoken:
    return espeak.transcribe(text, espeak_voice(language))


def _sayable(text: str, language: str) -> str:
    """Drop what eSpeak would spell out or take for commands, though a reader passes over it."""
    text = with_plain_apostrophes(unicodedata.normalize("NFC", text))
    text = re.sub(r"[~^*_\[\]{}()<>|\\\x00-\x1f\xad]", "", text)
    if language == "nl":
        text = _DUTCH_CLITICS.get(text, text)
    return text if text.isupper() or text.istitle() else text.lower()


def _readings(word: WrittenWord, in_context: _Spoken, language: str) -> list[_Spoken]:
    text = _sayable(word.text, language)
    if cut_off := _CUT_OFF.fullmatch(text):
        begun = _alone(cut_off[1].lower() + ("ala" if text.isascii() else "ала"), language)
        return [[list(takewhile(lambda phone: not is_nucleus(phone), each)) for each in begun[:1]]]
    readings = [in_context, *(_alone(other, language) for other in _rewordings(text, language))]
    if text.isdecimal() and word.after.startswith("."):
        # Before a small letter, eSpeak takes "3." for an ordinal in languages that write it so.
        readings.append(_alone(f"{text}. a", language)[:-1])
    return readings


def _rewordings(text: str, language: str) -> Iterator[str]:
    """Yield the other ways in which a number or an abbreviation may have been read."""
    family = language.partition("-")[0]
    if text.isupper() and 1 < len(text) <= 6 and text.isalpha():
        yield text.lower()
        yield ".".join(text) + "."
    if text.isdecimal() and 2 < len(text) <= 12:
        yield " ".join(text)
    if price := re.fullmatch(r"(R?[$£€¥])([\d.,]+)", text):
        yield f"{price[2]} {price[1]}"
    if family in _HUNDRED and (year := re.fullmatch(r"(1[1-9]|20)(\d)(\d)(s?)", text)):
        century, decade, unit, plural = year.groups()
        rest = (decade + unit).lstrip("0")
        yield f"{century} {_HUNDRED[family]} {rest}{plural}"
        if rest:
            yield f"{century} {'oh ' if decade == '0' and family == 'en' else ''}{rest}{plural}"


def _divided(spoken: _Spoken, language: str) -> Pronunciation:
    family = language.partition("-")[0]
    words: list[list[str]] = []
    for phones in spoken:
        joined = " ".join(phones).translate(_STRAY_SIGNS).replace("r.", "ɽ").replace(".", "")
        for pattern, replacement in _RESPELLINGS.get(family, ()):
            joined = re.sub(pattern, replacement, joined)
        marked = [phone for phone in joined.replace("?", "").split() if phone.strip("ˈˌ")]
        # The s of "1990s" comes as a word of its own.
        if words and not any(map(is_nucleus, marked)):
            words[-1] += marked
        elif marked:
            words.append(marked)
    is_germanic = family in _GERMANIC
    return tuple(each for word in words for each in syllabified(word, is_germanic=is_germanic))
