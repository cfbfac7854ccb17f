"""The words of a text, as they are spelt."""

import re
import unicodedata
from dataclasses import dataclass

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
