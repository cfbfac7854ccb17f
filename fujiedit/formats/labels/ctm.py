"""CTM, as Kaldi and NIST's tools write it: `utterance channel start duration word [confidence]`."""

import re

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.headed_table import chosen_owner
from fujiedit.formats.labels.tiers import Span, tiers_of, with_speakers
from fujiedit.formats.rows import Row, is_number, split_rows

# Kaldi says of each phone whether it begins or ends a word, is inside one, or is all of it.
_PLACE_IN_WORD = re.compile(r"_[BEIS]$")


def _rows(text: str) -> list[Row]:
    rows = split_rows(re.sub(r"(?m)^[ \t]*;;.*", "", text))
    rows = [row for row in rows if not row.is_comment]
    return rows[next((i for i, row in enumerate(rows) if is_number(row.cell(2))), 0) :]


def _recognises(source: Source) -> bool:
    rows = _rows("\n".join(source.head_text.split("\n")[:60]))
    timed = [r for r in rows if is_number(r.cell(2)) and is_number(r.cell(3)) and r.cell(4)]
    if 2 * len(timed) <= len(rows):
        return False
    if source.suffix != ".ctm" and len(timed) == 1 and timed[0].cells[2].isdigit():
        # A sentence may have some numbers in a row.
        return False
    # Without its extension, ELAN's export with a participant called A would look the same.
    return source.suffix == ".ctm" or all(
        row.separator == " "
        and re.fullmatch(r"[\dAB]", row.cells[1])
        and not is_number(row.cells[0])
        for row in timed
    )


def _read(source: Source) -> Contents:
    rows = _rows(source.text)
    if not rows:
        raise source.error("there are no rows of utterance, channel, start, duration and word")
    for row in rows:
        if not row.cell(4):
            cause = "a row should hold an utterance, a channel, a start, a duration and a word"
            raise source.error(cause, row.line)
    chosen = chosen_owner(source, [row.cells[0] for row in rows], "utterances")
    rows = [row for row in rows if row.cells[0] == chosen]
    is_phones = 2 * sum(bool(_PLACE_IN_WORD.search(row.cells[4])) for row in rows) > len(rows)
    spans = []
    for row in rows:
        start = source.number(row.cells[2], "the start", row.line)
        end = round(start + source.number(row.cells[3], "the duration", row.line), 9)
        text = _PLACE_IN_WORD.sub("", row.cells[4]) if is_phones else row.cells[4]
        spans.append(Span("phones" if is_phones else "words", start, end, text, row.line))
    return Contents(tiers=tiers_of(source, with_speakers(spans, [row.cells[1] for row in rows])))


FORMAT = Format("CTM labels", "labels", (".ctm",), _recognises, _read)
