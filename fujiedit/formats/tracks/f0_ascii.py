"""f0_ascii: a row per frame from time 0, with F0, voiced flag, energy and degree of voicing.

A bare column of F0 values is the same with three columns left out.
"""

from collections import Counter

import numpy as np

from fujiedit.errors import counted
from fujiedit.formats import limits
from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.pac import frame_count, last_frame_time
from fujiedit.formats.rows import Row, is_missing, is_number, split_rows, to_number
from fujiedit.formats.tracks.frames import (
    checked_track,
    column,
    frame_times,
    is_numeric,
    numeric_rows,
)
from fujiedit.formats.tracks.scales import in_hertz
from fujiedit.model.track import FRAME_STEP
from fujiedit.model.utterance import Utterance

_SUFFIX = ".f0_ascii"


def _width(rows: list[Row]) -> int:
    """Return the usual number of cells, not counting empty ones at the end of a row."""
    widths = Counter(max(i for i, cell in enumerate(row.cells) if cell) + 1 for row in rows)
    return widths.most_common(1)[0][0]


def _recognises(source: Source) -> bool:
    rows = numeric_rows(source.head_rows)
    if not is_numeric(rows) or _width(rows) > 4:
        return False
    firsts = [to_number(row.cells[0]) for row in rows if is_number(row.cells[0])]
    seconds = [to_number(row.cell(1)) for row in rows if is_number(row.cell(1))]
    # A table of time and F0 looks much the same while it is still unvoiced.
    rising = len(firsts) > 1 and firsts == sorted(set(firsts))
    if rising and firsts[0] < 25:
        return False
    return all(0 <= flag <= 1 for flag in seconds)


def _read(source: Source) -> Contents:
    text = source.text_at_any_rate
    # Checked before the rows take up memory, and so with room for blank lines.
    if text.count("\n") * (source.options.frame_step or FRAME_STEP) > 2 * limits.LONGEST_TIME:
        raise source.error(f"the track is longer than the limit of {limits.LONGEST_HOURS} hours")
    rows = numeric_rows(split_rows(text))
    if not rows:
        raise source.error("there are no F0 values")
    width = _width(rows)
    for row in rows:
        if len(row.cells) < width or any(row.cells[width:]):
            cause = f"this row has {counted(len(row.cells), 'value')}, and the others have {width}"
            raise source.error(cause, row.line)
    if width == 1:
        rows = _with_blank_frames(source, rows)
    f0 = column(source, rows, 0, "F0")
    if width == 1:
        f0 = in_hertz(source, f0)
    flags, energy, voicing = (
        column(source, rows, index, what) if index < width else None
        for index, what in ((1, "the voiced flag"), (2, "the energy"), (3, "the voicing"))
    )
    if flags is not None:
        if (wrong := (flags < 0) | (flags > 1)).any():
            raise source.error("the voiced flag should be 0 or 1", rows[wrong.argmax()].line)
        # F0 is 0 where unvoiced. Only a tracker that gives a value throughout needs the flag for
        # that. Elsewhere a value without the flag is a doubtful one, and gets no weight.
        if np.mean(f0 > 0) > 0.99:
            f0 = np.where(flags >= 0.5, f0, 0.0)
        voicing = flags if voicing is None else np.where(flags > 0, voicing, 0.0)
    usual = FRAME_STEP if width > 1 or source.suffix == _SUFFIX else None
    times = frame_times(source, len(rows), usual)
    track = checked_track(source, times, f0, rows=rows, energy=energy, voicing=voicing)
    return Contents(track=track, duration=track.end, f0_is_assumed=width == 1)


def _with_blank_frames(source: Source, rows: list[Row]) -> list[Row]:
    """Take blank lines for unvoiced frames, in a column that has no other way to say so."""
    lines = [row.line for row in rows]
    cells = [row.cells[0] for row in rows]
    marks_unvoiced = any(is_missing(c) or (is_number(c) and to_number(c) <= 0) for c in cells)
    if marks_unvoiced or len(set(np.diff(lines))) <= 1:
        return rows
    source.warn("the blank lines were taken for unvoiced frames")
    text = source.text_at_any_rate.split("\n")
    first = max((i for i in range(1, lines[0]) if text[i - 1].strip(' \t"')), default=0) + 1
    by_line = dict(zip(lines, rows, strict=True))
    return [by_line.get(line, Row(line, [""])) for line in range(first, lines[-1] + 1)]


def _render(utterance: Utterance) -> tuple[str, list[str]]:
    assert utterance.track is not None
    track = utterance.track
    frames = frame_count(last_frame_time(utterance))
    even = track.resampled(FRAME_STEP * np.arange(frames, dtype=np.float64))
    rows = zip(even.f0.tolist(), even.energy.tolist(), even.voicing.tolist(), strict=True)
    lines = (
        f"{f0:.12g} {int(voicing > 0)} {energy:.12g} {voicing:.6g}\n"
        for f0, energy, voicing in rows
    )
    early = (track.voiced_times < -FRAME_STEP / 2).any()
    return "".join(lines), ["f0_ascii starts at time 0, so earlier F0 is left out"] * bool(early)


FORMAT = Format(
    "f0_ascii file",
    "track",
    (_SUFFIX, ".f0"),
    _recognises,
    _read,
    (Export("f0_ascii", "F0 as f0_ascii", _SUFFIX, ("track",), _render),),
)
