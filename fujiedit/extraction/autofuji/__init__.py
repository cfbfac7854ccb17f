"""AutoFuji: the constrained search of Navas and colleagues, sections 3.2 and 3.3."""

from fujiedit.extraction.autofuji.method import METHOD

__all__ = ["METHOD"]
