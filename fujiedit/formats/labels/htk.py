"""HTK and HTS labels, `start end label [word]` in units of 100 ns, and TIMIT's, in samples."""

import re
from contextlib import suppress
from dataclasses import replace
from statistics import median

from fujiedit.annotation.pauses import is_pause
from fujiedit.errors import FileError
from fujiedit.formats.audio import audio_info
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.labels.tiers import (
    Span,
    as_tiers,
    checked_label,
    meeting_halfway,
    tier_name,
    tiers_of,
)
from fujiedit.formats.rows import Row, is_number, to_number
from fujiedit.formats.text import decode
from fujiedit.formats.time_units import MILLISECONDS, chosen_unit, given_unit
from fujiedit.model.labels import Label

_TICK = 1e-7
_TIMIT_SUFFIXES = (".phn", ".wrd")
# In ticks no usual phone is shorter than this, and in samples none is longer.
_SHORTEST_IN_TICKS = 50_000
# Whole numbers below this are taken for seconds.
_LATEST_IN_SECONDS = 200
_TIME = r"(\d{1,15}(?:[.,]\d+)?(?:[eE][-+]?\d\d?)?)[ \t;]+"
_ROW = re.compile(rf"{_TIME}{_TIME}(\S.*)")
# A name is in quotes if it begins with one, and bytes beyond ASCII are written in octal.
_NAME = re.compile(r""""((?:\\.|[^"\\])+)"(?!\S)|'((?:\\.|[^'\\\s])+)'(?!\S)|(\S+)""")
_ESCAPE = re.compile(rb"""((?:\\[0-3][0-7]{2})+)|\\(["'\\])""")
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


def _spans(rows: list[Row]) -> list[tuple[float, float]]:
    return [(to_number(row.cells[0]), to_number(row.cells[1])) for row in rows]


def _is_whole(rows: list[Row]) -> bool:
    return all(row.cells[0].isdigit() and row.cells[1].isdigit() for row in rows)


def _has_contexts(rows: list[Row]) -> bool:
    """Say whether the labels are those of HTS, which has "^" or "/" in its contexts as well."""
    names = [row.cells[2].split()[0] for row in rows]
    full = [name for name in names if _FULL_CONTEXT.fullmatch(name) and re.search("[/^]", name)]
    return 2 * len(full) > len(rows)


def _recognises(source: Source) -> bool:
    rows, others = _rows(source.head_text)
    spans = _spans(rows)
    if len(rows) <= len(others):
        return False
    if _has_contexts(rows):
        return True
    if not _is_whole(rows) or spans[-1][1] < _LATEST_IN_SECONDS:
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
    spans = _spans(rows)
    is_timit = source.suffix in (*_TIMIT_SUFFIXES, ".txt")
    usual_length = median(end - start for start, end in spans)
    if given := given_unit(source, [end for _, end in spans]):
        unit = given
    elif source.suffix in _TIMIT_SUFFIXES and (rate := _sample_rate(source, spans[-1][1])):
        unit = 1 / rate
    elif usual_length >= _SHORTEST_IN_TICKS * (10 if is_timit else 1):
        unit = _TICK
    elif _has_contexts(rows) and usual_length < 2:
        unit = 1.0
    else:
        units = {"samples at 16 kHz": 1 / 16000, "milliseconds": MILLISECONDS, "100 ns": _TICK}
        unit = chosen_unit(source, spans[-1][1], units)
    if unit != _TICK and not _has_contexts(rows):
        named = (
            Span(tier_name(source), *t, r.cells[2], r.line)
            for t, r in zip(spans, rows, strict=True)
        )
        parted = meeting_halfway(list(named)) if is_timit else list(named)
        return Contents(tiers=tiers_of(source, parted, unit))
    labels = [
        checked_label(source, round(start * unit, 9), round(end * unit, 9), row.cells[2], row.line)
        for (start, end), row in zip(spans, rows, strict=True)
    ]
    tiers = _htk_tiers(source, labels)
    return Contents(tiers=tuple(t for name, found in tiers.items() for t in as_tiers(name, found)))


def _sample_rate(source: Source, last: float) -> int | None:
    """Return the rate at which the labels end late in their recording: its own, or TIMIT's."""
    own, duration = source.recording_rate, source.recording_duration
    for suffix in () if duration else (".wav", ".WAV", ".flac", ".sph", ".SPH"):
        with suppress(FileError):
            sound = audio_info(source.path.with_suffix(suffix))
            own, duration = sound.rate, sound.duration
    rates = filter(None, (own, 16000))
    fitting = [rate for rate in rates if duration / 8 < last / rate < 1.02 * duration]
    # The labels may be those of the original, and the recording a copy at a higher rate.
    return next(
        (rate for rate in fitting if last / rate > duration / 2), min(fitting, default=None)
    )


def _names(source: Source, labels: list[Label]) -> list[list[str]]:
    """Return the names on each row, without HTK's quotes and escapes."""
    rows = [["".join(groups) for groups in _NAME.findall(label.text)] for label in labels]
    names = [name for row in rows for name in row if "\\" in name]
    # All are decoded at once, as a code page cannot be told from one word.
    data = "\n".join(names).encode()
    data = _ESCAPE.sub(lambda m: m[2] or bytes(int(n, 8) for n in m[1].split(b"\\")[1:]), data)
    text, doubt = decode(data, source.path, source.options.encoding)
    if doubt:
        source.warn(doubt)
    # An escaped line end would put all later names out of step.
    plain = (
        dict(zip(names, text.split("\n"), strict=True))
        if text.count("\n") == len(names) - 1
        else {}
    )
    return [[plain.get(name, name) for name in row] for row in rows]


def _htk_tiers(source: Source, labels: list[Label]) -> dict[str, list[Label]]:
    phones: list[Label] = []
    words: list[Label] = []
    last_state = 0
    for label, (name, *rest) in zip(labels, _names(source, labels), strict=True):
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


FORMAT = Format("HTK or HTS labels", "labels", _TIMIT_SUFFIXES, _recognises, _read)
