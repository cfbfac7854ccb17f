"""Frozen dataclasses to plain JSON values and back, checked against their annotations."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.formats.json_values import Node
from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.settings import described, updated

# No real value comes near these, and sums of such numbers cannot overflow.
_LIMITS = (-1e9, 1e9)


def to_plain(value: Any) -> Any:
    """Return dictionaries, lists, numbers and text alone."""
    if is_dataclass(value):
        return {f.name: to_plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, Mapping):
        return {key: to_plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [to_plain(item) for item in value] if isinstance(value, tuple) else value


def to_sparse(value: Any) -> dict[str, Any]:
    """Return the fields of a dataclass that differ from its defaults."""
    defaults = to_plain(type(value)())
    return {key: item for key, item in to_plain(value).items() if item != defaults[key]}


@dataclass(frozen=True)
class Decoder:
    """Builds values of an annotated kind. A dataclass is an object, or a list of all its fields.

    `limits` are those of numbers, by the name of their field. With `uses_defaults`, an object may
    omit a field that has a default, but has no other keys, as a misspelt one would go unnoticed.
    """

    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    uses_defaults: bool = False

    def value(self, kind: Any, node: Node, name: str = "") -> Any:
        if kind is float:
            return node.number(self.limits.get(name, _LIMITS))
        if kind is bool or kind is str:
            return node.flag() if kind is bool else node.text()
        if kind is int:
            node.number(_LIMITS)
            return node.whole(int(_LIMITS[0]))
        if is_dataclass(kind):
            return self.record(kind, node)
        if kind in (Floats, Integers):
            return _array(node, whole=kind == Integers)
        form, parts = get_origin(kind), get_args(kind)
        if form is Literal:
            return node.choice(parts)
        if form in (UnionType, Union):
            if node.value is None and NoneType in parts:
                return None
            # Among several kinds of value, a whole number stays one.
            is_own = type(node.value) in parts or (type(node.value) is int and len(parts) > 2)
            return self.value(type(node.value) if is_own else parts[0], node, name)
        if form is tuple:
            items = node.items(None if parts[-1] is ... else len(parts))
            kinds = parts[:1] * len(items) if parts[-1] is ... else parts
            return tuple(self.value(k, item, name) for k, item in zip(kinds, items, strict=True))
        return {key: self.value(parts[1], node[key]) for key in node.mapping()}

    def record(self, kind: Any, node: Node, **kinds: Any) -> Any:
        """Build a dataclass. `kinds` take the place of its annotations."""
        hints, required, is_settings = _layout(kind)
        if is_settings:
            values = node.mapping()
        else:
            if isinstance(node.value, list | tuple):
                given = dict(zip(hints, node.items(len(hints)), strict=True))
            elif self.uses_defaults:
                given = {name: node[name] for name in (*required, *node.only(hints).mapping())}
            else:
                given = {name: node[name] for name in hints}
            values = {n: self.value(kinds.get(n, hints[n]), v, n) for n, v in given.items()}
        try:
            return updated(kind(), values) if is_settings else kind(**values)
        except (FujieditError, ValueError) as error:
            raise node.error(f"is wrong: {error}") from None


from_plain = Decoder().record


@cache
def _layout(kind: Any) -> tuple[dict[str, Any], list[str], bool]:
    """Return the kinds of the fields, those without a default, and whether they are settings."""
    hints = get_type_hints(kind)
    required = [f.name for f in fields(kind) if f.default is MISSING is f.default_factory]
    return {f.name: hints[f.name] for f in fields(kind)}, required, bool(described(kind))


def _array(node: Node, *, whole: bool) -> Any:
    is_table = isinstance(node.value, list) and any(isinstance(row, list) for row in node.value[:1])
    rows = [row.numbers(_LIMITS) for row in (node.items() if is_table else [node])]
    if len({len(row) for row in rows}) > 1:
        raise node.error("has rows of different lengths")
    array = np.array(rows) if is_table else rows[0]
    if whole and (array % 1).any():
        raise node.error("should have whole numbers only")
    return array.astype(np.intp) if whole else array
