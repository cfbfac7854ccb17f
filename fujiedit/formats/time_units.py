"""Times that are not in seconds."""

import re
from collections.abc import Mapping, Sequence
from statistics import median

from fujiedit.errors import AmbiguousFileError
from fujiedit.formats.format import Source
from fujiedit.formats.rows import CLOCK, to_seconds

MILLISECONDS = 0.001
# What may follow the name of a column of times. The last two are ELAN's.
UNIT_HEADING = r"( ?(in )?(s|secs?|seconds?|ms|msecs?|milliseconds?|samples?|ss msec|hh mm ss ms))?"

_SPAN_UNITS = {"milliseconds": MILLISECONDS, "samples at 16 kHz": 1 / 16000, "seconds": 1.0}
# No usual label lasts this many seconds, and few last fewer milliseconds.
_LONGEST_IN_SECONDS = 30


def heading_unit(heading: str) -> float | None:
    """Return the seconds per unit that a column's heading gives, if it gives any."""
    if re.search(r"ss\Wms", heading.lower()):
        return 1.0
    if re.search(r"ms(ec)?s?\W*$|millis", heading.lower()):
        return MILLISECONDS
    return 1.0 if re.search(r"[\W_]s\W*$|sec", heading.lower()) else None


def time_in(source: Source, cell: str, what: str, line: int | None) -> float:
    """Return a cell's number, or the seconds of a time such as 00:01:02.500."""
    return to_seconds(cell) if CLOCK.fullmatch(cell) else source.number(cell, what, line)


def given_unit(source: Source, times: Sequence[float]) -> float | None:
    """Return the unit that the user gave, unless it must be meant for another of the files."""
    unit, last = source.options.time_unit, max(times, default=0.0)
    if unit and unit < 1 and last * unit < 0.05 and any(time % 1 for time in times):
        source.warn(f"its times were read as seconds, or they would end at {last * unit:.2g} s")
        return 1.0
    return unit


def chosen_unit(source: Source, last: float, units: Mapping[str, float]) -> float:
    """Return the unit that the user chose, or ask which of `units` the times up to `last` have."""
    if source.options.time_unit:
        return source.options.time_unit
    choices = [(unit, f"{name}: ends at {last * unit:.2f} s") for name, unit in units.items()]
    cause = "the times do not look like seconds, and their unit is not given"
    raise AmbiguousFileError(source.path, cause, "time_unit", choices)


def unit_of_spans(
    source: Source, spans: Sequence[tuple[float, float]], *, if_long: float | None = None
) -> float:
    """Return the seconds per unit of labels that state none. Where they are too long to be in
    seconds, that is `if_long`, or else the user is asked.
    """
    if unit := given_unit(source, [time for span in spans for time in span]):
        return unit
    last = max((end for _, end in spans), default=0.0)
    if last < 200 or median(end - start for start, end in spans) < _LONGEST_IN_SECONDS:
        return 1.0
    return if_long or chosen_unit(source, last, _SPAN_UNITS)
