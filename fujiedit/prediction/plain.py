"""Frozen dataclasses to plain JSON values and back, checked against their annotations."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.settings import described, updated

# Nothing that is learnt comes near this, and sums of such numbers cannot overflow.
_LARGEST = 1e9
_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_hints = cache(get_type_hints)


def to_plain(value: Any) -> Any:
    """Return dictionaries, lists, numbers and text alone."""
    if is_dataclass(value):
        return {field.name: to_plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: to_plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [to_plain(item) for item in value] if isinstance(value, tuple) else value


def from_plain(kind: Any, value: Any, place: str) -> Any:
    """Build a value of the annotated kind, or raise a FujieditError that names its `place`."""
    origin = get_origin(kind)
    if kind in (Floats, Integers):
        return _array(value, place, whole=kind == Integers)
    if origin is tuple:
        _expect(isinstance(value, list), place, "a list")
        return tuple(from_plain(get_args(kind)[0], v, f"{place}[{i}]") for i, v in enumerate(value))
    if origin is Mapping or is_dataclass(kind):
        _expect(isinstance(value, dict), place, "an object")
        if origin is Mapping:
            return {k: from_plain(get_args(kind)[1], v, f"{place}.{k}") for k, v in value.items()}
        return _dataclass(kind, value, place)
    is_number = type(value) in (int, kind) and kind in (int, float) and abs(value) < _LARGEST
    _expect(is_number or (type(value) is kind and kind in (bool, str)), place, _WORDS[kind])
    return kind(value)


def _dataclass(kind: Any, value: dict[str, Any], place: str) -> Any:
    if described(kind):
        return updated(kind(), value)
    names, hints = [field.name for field in fields(kind)], _hints(kind)
    for name in names:
        _expect(name in value, f"{place}.{name}", "there")
    try:
        return kind(**{n: from_plain(hints[n], value[n], f"{place}.{n}") for n in names})
    except ValueError as error:
        raise FujieditError(f"in {place}, {error}") from None


def _array(value: Any, place: str, *, whole: bool) -> Any:
    _expect(isinstance(value, list), place, "a list of numbers")
    rows = value if value and all(isinstance(row, list) for row in value) else [value]
    kinds = (int,) if whole else (int, float)
    numbers = all(type(item) in kinds and abs(item) < _LARGEST for row in rows for item in row)
    _expect(numbers and len({len(row) for row in rows}) == 1, place, "a list of numbers")
    return np.array(value, dtype=np.intp if whole else np.float64)


def _expect(condition: bool, place: str, expected: str) -> None:
    if not condition:
        raise FujieditError(f"{place} must be {expected}")
