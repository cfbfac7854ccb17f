"""What a transcriber writes beside the speech: speakers' tags, events, breaks and cut-off words.

The same signs also stand in ordinary text, where "(see below)" or "+" is read aloud. So only the
unmistakable marks are simply left out. For the others, the sound decides whether they were said.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from fujiedit.alignment.spelling import HAN, KANA
from fujiedit.annotation.pauses import is_pause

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
