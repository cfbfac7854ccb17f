"""The words of a text as they are spelt, and what a transcriber writes beside the speech.

Such marks are speakers' tags, events, breaks and cut-off words. The same signs also stand in
ordinary text, where "(see below)" or "+" is read aloud. So only the unmistakable marks are simply
left out. For the others, the sound decides whether they were said.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from fujiedit.annotation.pauses import is_pause

HAN = "\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
KANA = "ぁ-ゖァ-ヺー"

# Words end at white space, at dashes, and at punctuation that is not inside a number.
_DIVIDER = re.compile(
    r"\s+|-{2,}|\.{2,}|[—―…!?;，。、！？；：・「」『』（）《》\u200b]|[,:–](?!\d)|(?<!\d)[,:–]"
)
# These count as punctuation in Unicode, but are spoken.
_SPOKEN_SIGNS = "%‰&@§"
_QUOTED = re.compile(r"(?<!\w)['‘](?!(?:[tsnkmr]|em|tis)\b)(\w.*?)['’](?!\w)", re.DOTALL)
_APOSTROPHE = re.compile(r"(?<=\w)[`´‘ʼ′](?=\w)")
_INITIALS = re.compile(r"(?:[^\W\d]{1,2}\.)+[^\W\d]")
# A letter of a script that has spaces. A bracket beside one is part of a word, as in "(be)cause".
_LETTER = rf"[^\W{HAN}{KANA}]"
_BRACKETS = "|".join(
    rf"\{left}{{1,2}}[^\{left}\{right}\n]*\{right}{{1,2}}"
    for left, right in ("()", "[]", "{}", "<>", "（）", "［］", "【】", "＜＞")
)
_MARK = re.compile(
    rf"""
    (?P<certain>
        ^(?:@[A-Z]|%[a-z]+:).*                          # CHAT's headers and dependent tiers
      | ^[ \t]*(?:\*\w+|[A-Z]{{1,3}}|[A-Za-z]+_?\d+|Speaker\ \d+)[:：](?!\d)    # *MOT:  A:  S_01:
      | \x15[^\x15]*\x15 | (?<!\S)(?:&=\S+|\+[^\w\s]+)  # CHAT's times, events and terminators
      | <(?:/?s|sil|sp|p:)>                             # recognisers' pauses
      | (?<=[{HAN}])[ ]?(?:\#\d(?!\d)|[%$](?!\d))       # breaks in Chinese corpora
    )
    | ^[ \t]*\w[\w.'-]{{0,19}}(?:[ ][A-Z\d][\w.'-]*){{0,2}}[:：](?!\d)          # Dr Smith:
    | (?<!{_LETTER})(?:{_BRACKETS}|\*\w[\w ]*\*)(?!{_LETTER})
    | (?<!\S)(?:[+=^~]+|\#\d|[xX]{{3}}|&[-+]?\w+)(?![^\s,.?!])
    | (?<![\w'’-])\w+-(?![^\s,.?!])                     # a word that is cut off
    """,
    re.MULTILINE | re.VERBOSE,
)


@dataclass(frozen=True)
class WrittenWord:
    """A word without the punctuation around it. `after` is the punctuation that follows."""

    text: str
    after: str = ""

    @property
    def ends_clause(self) -> bool:
        return bool(self.after.strip("\"'“”„«»*_")) or self.text.endswith("-")


def written_words(text: str) -> list[WrittenWord]:
    """Return the words in order. Apostrophes, hyphens and the stops of "i.e." stay in them."""
    words: list[WrittenWord] = []
    marked = _DIVIDER.sub(lambda found: f" {found[0]} ", _QUOTED.sub(r"“\1”", text))
    for chunk in marked.replace("\u200b", " ").split():
        spoken = [at for at, letter in enumerate(chunk) if _is_spoken(letter)]
        start, stop = (spoken[0], spoken[-1] + 1) if spoken else (len(chunk), len(chunk))
        if spoken:
            start -= chunk[:start].endswith(("'", "’")) or bool(re.match(r"[-.]\d", chunk))
            is_initials = _INITIALS.fullmatch(chunk[start:stop])
            stop += chunk[stop:].startswith(("'", "’", "-", *"." * bool(is_initials)))
        if words and start:
            words[-1] = WrittenWord(words[-1].text, words[-1].after + chunk[:start])
        if spoken:
            words.append(WrittenWord(chunk[start:stop], chunk[stop:]))
    return words


def with_plain_apostrophes(word: str) -> str:
    return _APOSTROPHE.sub("'", word).replace("’", "'")


def _is_spoken(letter: str) -> bool:
    is_silent = unicodedata.category(letter)[0] in "PC" or letter in "<>|`´"
    return letter in _SPOKEN_SIGNS or not is_silent


@dataclass(frozen=True, eq=False)
class Mark:
    """A mark as it is written. Two that read alike are still two marks."""

    text: str
    may_be_said: bool

    @property
    def is_noisy(self) -> bool:
        """Whether it may stand for a sound, as "(laughs)" does and a speaker's tag does not."""
        return not self.text.endswith((":", "：")) and bool(re.search(r"[^\W\d]", self.text))


def marked_pieces(text: str) -> Iterator[tuple[str, Mark | None]]:
    """Yield a text piece by piece, each with its mark, or with None if it is plain speech."""
    at = 0
    for found in _MARK.finditer(text):
        written = found[0].strip()
        yield text[at : found.start()], None
        is_certain = found["certain"] or (written.startswith("[") and is_pause(written))
        yield written, Mark(written, not is_certain)
        at = found.end()
    yield text[at:], None
