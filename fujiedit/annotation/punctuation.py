"""Carrying the punctuation of the text over to the labelled words."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import takewhile

from fujiedit.annotation.pauses import SHORTEST_PAUSE
from fujiedit.model.labels import Label

SENTENCE_ENDS = frozenset({".", "?", "!", "…"})

# Chinese and Japanese are written without spaces, so they are compared sign by sign.
_SIGNS = "\u3040-\u30ff\u3400-\u9fff"
_TOKEN = re.compile(rf"[{_SIGNS}]|[^\W_{_SIGNS}]+")
# Where several marks stand together, the first of these counts.
_MARKS = {
    "?": r"[?؟]",
    "!": r"!",
    "…": r"\.\.",
    ".": r"[.。।]",
    ";": r"[;؛]",
    ":": r":",
    ",": r"[,、،]",
    "-": r"[—–()]|--|\s-|-\s",
}
_LEAST_AGREEMENT = 0.5
# Beyond this many tokens, comparing passes over the commonest ones, to stay quick.
_LONG_TEXT = 2000


def marks_after(words: Sequence[Label], text: str) -> list[str] | None:
    """Return the mark after each word, or "". None if there is no text and the words hold none."""
    if not text.strip():
        # SAMPA uses ? and : for sounds, but never a comma or a full stop at the end of a word.
        is_marked = any(word.text.rstrip().endswith((",", ".")) for word in words)
        if not (is_marked or words[-1].text.rstrip().endswith(("?", "!"))):
            return None
        text = " ".join(word.text for word in words)
    written, marks = _tokens_and_marks(text)
    spoken = [(t, index) for index, w in enumerate(words) for t in _tokens_and_marks(w.text)[0]]
    matcher = SequenceMatcher(
        None, written, [token for token, _ in spoken], autojunk=len(spoken) > _LONG_TEXT
    )
    found = [""] * len(words)
    if not written:
        return found
    if spoken and matcher.ratio() >= _LEAST_AGREEMENT:
        for _, first, stop, first_spoken, stop_spoken in matcher.get_opcodes():
            for at in range(first, stop):
                # Within a stretch that differs, as "1462" from its words, go by proportion.
                passed = round((at + 1 - first) / (stop - first) * (stop_spoken - first_spoken))
                if marks[at] and first_spoken + passed:
                    # A speaker's tag or "(laughs)" must not hide the mark that came before it.
                    index = spoken[first_spoken + passed - 1][1]
                    before = found[index] if first_spoken == stop_spoken else ""
                    found[index] = min(marks[at], before, key=[*_MARKS, ""].index)
    elif len(written) == len(words):
        found = marks
    else:
        _put_at_pauses(found, words, [mark for mark in marks[:-1] if mark])
    found[-1] = marks[-1] or found[-1]
    return found


def closing_mark(text: str) -> str:
    """Return the punctuation mark at the end of a text, or ""."""
    ending = "".join(takewhile(lambda sign: not sign.isalnum(), reversed(text)))
    return _mark_in(unicodedata.normalize("NFKC", ending[::-1]))


def _mark_in(gap: str) -> str:
    return next((mark for mark, signs in _MARKS.items() if re.search(signs, gap)), "")


def _tokens_and_marks(text: str) -> tuple[list[str], list[str]]:
    text = unicodedata.normalize("NFKC", text)
    tokens, between = _TOKEN.findall(text), _TOKEN.split(text)[1:]
    has_capitals = text != text.lower()
    marks = []
    for token, gap, following in zip(tokens, between, [*tokens[1:], ""], strict=False):
        if following and len(gap) == 1 and token[-1].isdigit() and following[0].isdigit():
            gap = ""
        is_initial = len(token) == 1 and token.isupper() and token != "I"
        if following and (is_initial or (has_capitals and following[0].islower())):
            # The full stop of an abbreviation.
            gap = re.sub(r"(?<!\.)\.(?!\.)", "", gap)
        marks.append(_mark_in(gap))
    return [token.casefold() for token in tokens], marks


def _put_at_pauses(found: list[str], words: Sequence[Label], marks: Sequence[str]) -> None:
    """For words in another script than the text: its marks go to the longest pauses, in order."""
    gaps = {index: words[index + 1].start - words[index].end for index in range(len(words) - 1)}
    pauses = [index for index, gap in gaps.items() if gap >= SHORTEST_PAUSE]
    longest = sorted(pauses, key=gaps.__getitem__, reverse=True)[: len(marks)]
    for index, mark in zip(sorted(longest), marks, strict=False):
        found[index] = mark
