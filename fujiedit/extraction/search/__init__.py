"""Our own method: a search for the most probable commands, given the F0 and how people speak."""

from fujiedit.extraction.search.method import METHOD

__all__ = ["METHOD"]
