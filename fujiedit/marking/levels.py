"""What rules and references both give: a level for each word."""

from enum import IntEnum


class Level(IntEnum):
    """How strong a word's accent is, or the break before it."""

    NONE = 0
    MINOR = 1
    MAJOR = 2


# The symbols of Hussein and Hoffmann, by level.
ACCENT_SYMBOLS = ("", "a", "aa")
BREAK_SYMBOLS = ("", "s", "ss")
