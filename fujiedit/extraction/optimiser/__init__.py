"""The one optimiser: it moves given commands to fit a contour, and never adds or removes any."""

from fujiedit.extraction.optimiser.descent import Pull, optimise
from fujiedit.extraction.optimiser.rules import Rules

__all__ = ["Pull", "Rules", "optimise"]
