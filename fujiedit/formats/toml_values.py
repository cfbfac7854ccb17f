"""Spelling values for TOML files, which the standard library only reads."""

import json


def toml_value(value: object, indent: int | None = None) -> str:
    """Return a number, truth value, text or list of them as TOML."""
    # JSON writes these as TOML does, but leaves the delete character bare.
    return json.dumps(value, ensure_ascii=False, indent=indent).replace("\x7f", "\\u007f")
