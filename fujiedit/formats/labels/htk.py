"""HTK and HTS labels, `start end label [word]` in units of 100 ns, and TIMIT's, in samples."""

import re
from dataclasses import replace
from statistics import median

from fujiedit.annotation.pauses import is_pause
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.labels.tiers import as_tiers, checked_label, tier_name
from fujiedit.formats.rows import Row, is_number
from fujiedit.formats.time_units import MILLISECONDS, chosen_unit
from fujiedit.model.labels import Label

_TICK = 1e-7
# In ticks no usual phone is shorter than this, and in samples none is longer.
_SHORTEST_IN_TICKS = 50_000
# Whole numbers below this are taken for seconds.
_LATEST_IN_SECONDS = 200
_ROW = re.compile(r"(\d{1,15})[ \t;]+(\d{1,15})[ \t;]+(\S.*)")
_FULL_CONTEXT = re.compile(r"[^-+]*-([^-+]+)\+.+")
_STATE = re.compile(r"(.+)\[(\d+)\]")


def _rows(text: str) -> tuple[list[Row], list[int]]:
    """Return the rows, and the numbers of the lines after the first row that are not rows."""
    rows, others = [], []
    for line, content in enumerate(text.split("\n"), 1):
        if match := _ROW.fullmatch(content.strip()):
            rows.append(Row(line, list(match.groups())))
        elif rows and content.strip(" \t;.") and not content.lstrip().startswith("#"):
            others.append(line)
    return rows, others


def _recognises(source: Source) -> bool:
    rows, others = _rows(source.head_text)
    spans = [(int(row.cells[0]), int(row.cells[1])) for row in rows]
    if len(rows) <= len(others) or spans[-1][1] < _LATEST_IN_SECONDS:
        return False
    if all(is_number(row.cells[2].split()[0]) for row in rows):
        # Labels that are numbers, or a table of time, F0 and more?
        return len(spans) > 1 and spans[0][1] == spans[1][0] and spans[-2][1] == spans[-1][0]
    return True


def _read(source: Source) -> Contents:
    rows, others = _rows(source.text)
    if others or not rows:
        cause = "a row should hold a start, an end and a label, for one utterance only"
        raise source.error(cause, others[0] if others else 1)
    spans = [(int(row.cells[0]), int(row.cells[1])) for row in rows]
    is_timit = source.suffix in (".phn", ".wrd", ".txt")
    if median(end - start for start, end in spans) >= _SHORTEST_IN_TICKS * (10 if is_timit else 1):
        unit = _TICK
    else:
        units = {"samples at 16 kHz": 1 / 16000, "milliseconds": MILLISECONDS, "100 ns": _TICK}
        unit = chosen_unit(source, spans[-1][1], units)
    labels = [
        checked_label(source, round(start * unit, 9), round(end * unit, 9), row.cells[2], row.line)
        for (start, end), row in zip(spans, rows, strict=True)
    ]
    tiers = _htk_tiers(source, labels) if unit == _TICK else {tier_name(source): labels}
    return Contents(tiers=tuple(t for name, found in tiers.items() for t in as_tiers(name, found)))


def _htk_tiers(source: Source, labels: list[Label]) -> dict[str, list[Label]]:
    phones: list[Label] = []
    words: list[Label] = []
    last_state = 0
    for label in labels:
        name, *rest = label.text.split()
        state = _STATE.fullmatch(name)
        if state and phones and phones[-1].text == state[1] and int(state[2]) > last_state:
            phones[-1] = replace(phones[-1], end=label.end)
        else:
            phones.append(replace(label, text=state[1] if state else name))
        last_state = int(state[2]) if state else 0
        # A recogniser puts its scores, which have a decimal point, after the names.
        word = [cell for cell in rest if not (is_number(cell) and "." in cell)]
        if word:
            words.append(replace(label, text=word[-1]))
        elif words and is_pause(words[-1].text) == is_pause(phones[-1].text):
            words[-1] = replace(words[-1], end=label.end)
    contexts = [_FULL_CONTEXT.fullmatch(phone.text) for phone in phones]
    tiers = {"phones": phones, "words": words} if words else {tier_name(source, "phones"): phones}
    if 2 * sum(map(bool, contexts)) > len(phones):
        bare = [replace(p, text=c[1]) if c else p for p, c in zip(phones, contexts, strict=True)]
        tiers = {"phones": bare} | ({"words": words} if words else {}) | {"contexts": phones}
    return tiers


FORMAT = Format("HTK or HTS labels", "labels", (), _recognises, _read)
