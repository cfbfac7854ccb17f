"""Times that are not in seconds."""

import re
from collections.abc import Mapping

from fujiedit.errors import AmbiguousFileError
from fujiedit.formats.format import Source

MILLISECONDS = 0.001
# What may follow the name of a column of times.
UNIT_HEADING = r"( ?(in )?(s|secs?|seconds?|ms|msecs?|milliseconds?))?"


def heading_unit(heading: str) -> float | None:
    """Return the seconds per unit that a column's heading gives, if it gives any."""
    if re.search(r"ms(ec)?s?\W*$|millis", heading.lower()):
        return MILLISECONDS
    return 1.0 if re.search(r"[\W_]s\W*$|sec", heading.lower()) else None


def chosen_unit(source: Source, last: float, units: Mapping[str, float]) -> float:
    """Return the unit that the user chose, or ask which of `units` the times up to `last` have."""
    if source.options.time_unit:
        return source.options.time_unit
    choices = [(unit, f"{name}: ends at {last * unit:.2f} s") for name, unit in units.items()]
    cause = "the times do not look like seconds, and their unit is not given"
    raise AmbiguousFileError(source.path, cause, "time_unit", choices)
