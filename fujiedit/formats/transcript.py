"""The punctuated text of an utterance: NAME.txt, or NAME.lab as forced aligners take it."""

import re

from fujiedit.formats.format import Contents, Format, Source

# LibriTTS has each text twice, and the first has the numbers in words.
TEXT_SUFFIXES = (".txt", ".lab", ".normalized.txt", ".original.txt")
# TIMIT puts the first and last sample before the sentence.
_SAMPLE_RANGE = re.compile(r"^0 \d{4,7} (?=[A-Z]\S* \S)")
_OTHER_HEADER = re.compile(r'<\?xml|File type =|"Praat chron|"ooText|separator ;|signal \S+$', re.M)
_TWO_TIMES = re.compile(r'\d"?[\t;]"?-?\d|\d[.,]\d+"?[ ,]"?\d+[.,]\d|^#$', re.MULTILINE)
_ROW = re.compile(r"^ *\d[\d.,]* +\d", re.MULTILINE)


def _recognises(source: Source) -> bool:
    text = source.head_text.strip()
    if source.suffix not in (".txt", ".lab") or not text or "\0" in text:
        return False
    if _SAMPLE_RANGE.match(text) and "\n" not in text:
        return True
    timed = _TWO_TIMES.search(text) or len(_ROW.findall(text)) > 1
    return not (timed or _OTHER_HEADER.match(text)) and sum(map(str.isdigit, text)) < len(text) / 3


def _read(source: Source) -> Contents:
    return Contents(text=_SAMPLE_RANGE.sub("", source.text.strip()))


FORMAT = Format("plain text", "text", (), _recognises, _read)
