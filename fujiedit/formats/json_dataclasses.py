"""Frozen dataclasses to plain JSON values and back, checked against their annotations."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.formats.json_values import Node
from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.settings import described, updated

# No real value comes near these, and sums of such numbers cannot overflow.
_LIMITS = (-1e9, 1e9)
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


def to_sparse(value: Any) -> dict[str, Any]:
    """Return the fields of a dataclass that differ from its defaults."""
    defaults = to_plain(type(value)())
    return {key: item for key, item in to_plain(value).items() if item != defaults[key]}


def from_sparse(kind: Any, node: Node) -> Any:
    """Build a dataclass from the fields that `to_sparse` gave."""
    defaults = to_plain(kind())
    return from_plain(kind, replace(node, value=defaults | node.only(defaults).mapping()))


def from_plain(kind: Any, node: Node, **kinds: Any) -> Any:
    """Build a value of the annotated kind. `kinds` take the place of a dataclass's annotations."""
    if kind in (Floats, Integers):
        return _array(node, whole=kind == Integers)
    if get_origin(kind) is Literal:
        return node.choice(get_args(kind))
    if get_origin(kind) is UnionType:
        choices = get_args(kind)
        if node.value is None and NoneType in choices:
            return None
        own = int if isinstance(node.value, int) and float in choices else choices[0]
        return from_plain(type(node.value) if type(node.value) in choices else own, node)
    if get_origin(kind) is tuple:
        return tuple(from_plain(get_args(kind)[0], item) for item in node.items())
    if get_origin(kind) is Mapping:
        return {key: from_plain(get_args(kind)[1], node[key]) for key in node.mapping()}
    if is_dataclass(kind):
        return _dataclass(kind, node, kinds)
    if kind in (bool, str):
        return node.flag() if kind is bool else node.text()
    number = node.number(_LIMITS)
    return node.whole(int(_LIMITS[0])) if kind is int else number


def _dataclass(kind: Any, node: Node, kinds: dict[str, Any]) -> Any:
    is_settings, hints = bool(described(kind)), _hints(kind) | kinds
    values = (
        node.mapping()
        if is_settings
        else {f.name: from_plain(hints[f.name], node[f.name]) for f in fields(kind)}
    )
    try:
        return updated(kind(), values) if is_settings else kind(**values)
    except (FujieditError, ValueError) as error:
        raise node.error(f"is wrong: {error}") from None


def _array(node: Node, *, whole: bool) -> Any:
    is_table = isinstance(node.value, list) and any(isinstance(row, list) for row in node.value[:1])
    rows = [row.numbers(_LIMITS) for row in (node.items() if is_table else [node])]
    if len({len(row) for row in rows}) > 1:
        raise node.error("has rows of different lengths")
    array = np.array(rows) if is_table else rows[0]
    if whole and (array % 1).any():
        raise node.error("should have whole numbers only")
    return array.astype(np.intp) if whole else array
