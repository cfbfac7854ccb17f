"""What only Praat knows about its own files."""

from functools import cache


@cache
def symbol_for(trigraph: str) -> str:
    """Return the character for a backslash code such as `\\sw`, or the code if there is none."""
    from parselmouth.praat import call

    grid = call("Create TextGrid", 0, 1, "tier", "")
    call(grid, "Set interval text", 1, 1, trigraph)
    call(grid, "Convert to Unicode")
    return call(grid, "Get label of interval", 1, 1)
