"""The punctuated text of an utterance: NAME.txt, or NAME.lab as forced aligners take it."""

import re

from fujiedit.formats.format import Contents, Format, Source

# TIMIT puts the first and last sample before the sentence.
_SAMPLE_RANGE = re.compile(r"^0 \d{4,7} (?=[A-Z]\S* \S)")


def _recognises(source: Source) -> bool:
    text = source.head_text.strip()
    if source.suffix not in (".txt", ".lab") or not text or "\0" in text:
        return False
    if _SAMPLE_RANGE.match(text) and "\n" not in text:
        return True
    timed = re.search(r"^\s*[-\d.,]+[ \t;,]+[-\d.,]+(\s|[;,]|$)|^\s*#\s*$", text, re.MULTILINE)
    looks_like_data = text.startswith(("{", "<?xml", "File type", '"Praat chron', '"ooText'))
    return not (timed or looks_like_data) and sum(map(str.isdigit, text)) < len(text) / 3


def _read(source: Source) -> Contents:
    return Contents(text=_SAMPLE_RANGE.sub("", source.text.strip()))


FORMAT = Format("plain text", "text", (), _recognises, _read)
