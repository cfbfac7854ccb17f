"""Checked values from JSON that anyone may have edited, and JSON and TOML laid out for people."""

import json
import math
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from fujiedit.errors import FileError, counted
from fujiedit.formats.format import Source
from fujiedit.formats.text import rough_text
from fujiedit.model.arrays import Floats

Choice = TypeVar("Choice", bound=str)

_ENCODER = json.JSONEncoder(ensure_ascii=False, default=np.generic.item)
_ANY_NUMBER = (-math.inf, math.inf)


@dataclass(frozen=True)
class Node:
    """A value in a JSON file, and where it is. Each method returns it as one type, or raises."""

    value: Any
    path: Path
    where: str = ""

    def __getitem__(self, key: str) -> "Node":
        if key not in self.mapping():
            raise self.error(f"lacks '{key}'")
        return self.get(key)

    def get(self, key: str, default: Any = None) -> "Node":
        value = self.mapping().get(key, default)
        return Node(value, self.path, f"{self.where}.{key}".lstrip("."))

    def error(self, cause: str) -> FileError:
        return FileError(self.path, f"{self.where or 'the file'} {' '.join(cause.splitlines())}")

    def mapping(self) -> dict[str, Any]:
        return self._typed(dict, "an object")

    def only(self, keys: Collection[str]) -> "Node":
        """Refuse other keys: a misspelt one would be passed over, and lost on saving."""
        for key in self.mapping():
            if key not in keys:
                raise self.error(f"has the unknown key {key[:40]!r}")
        return self

    def items(self, length: int | None = None) -> list["Node"]:
        values = self._typed((list, tuple), "a list")
        if length not in (None, len(values)):
            raise self.error(f"should have {counted(length, 'value')}, not {len(values)}")
        return [Node(value, self.path, f"{self.where}[{i}]") for i, value in enumerate(values)]

    def text(self) -> str:
        return self._typed(str, "text")

    def flag(self) -> bool:
        return self._typed((bool, np.bool_), "true or false")

    def choice(self, choices: Sequence[Choice]) -> Choice:
        if self.value not in choices:
            raise self._not(f"one of {', '.join(choices)}")
        return self.value

    def whole(self, lowest: int) -> int:
        if self.number() % 1 or self.value < lowest:
            raise self._not(f"a whole number from {lowest}")
        return int(self.value)

    def number(self, limits: tuple[float, float] = _ANY_NUMBER) -> float:
        is_number = isinstance(self.value, int | float | np.number)
        if not is_number or isinstance(self.value, bool) or not abs(self.value) < 1e38:
            raise self._not("a number")
        if not limits[0] <= self.value <= limits[1]:
            raise self._not(f"from {limits[0]:g} to {limits[1]:g}")
        return float(self.value)

    def numbers(self, limits: tuple[float, float] = _ANY_NUMBER) -> Floats:
        is_array = isinstance(self.value, np.ndarray)
        if is_array or set(map(type, self._typed(list, "a list"))) <= {float, int}:
            with suppress(OverflowError):
                array = np.asarray(self.value, dtype=np.float64)
                if ((abs(array) < 1e38) & (array >= limits[0]) & (array <= limits[1])).all():
                    return array
        # One by one, to say which is wrong.
        items = replace(self, value=list(self.value)).items()
        return np.array([item.number(limits) for item in items], dtype=np.float64)

    def _typed(self, kind: type | tuple[type, ...], name: str) -> Any:
        if not isinstance(self.value, kind):
            raise self._not(name)
        return self.value

    def _not(self, expected: str) -> FileError:
        kinds: dict[type, str] = {list: "a list", dict: "an object"}
        found = kinds.get(type(self.value)) or json.dumps(self.value, default=str)[:40]
        return self.error(f"should be {expected}, not {found}")


def has_keys(source: Source, *keys: str) -> bool:
    """Say whether a file is a JSON object with these keys somewhere in it, without parsing it."""
    if not re.match(r'\s*\{\s*"', source.head_text):
        return False
    text = rough_text(source.data)
    return all(re.search(rf'"{key}"\s*:', text) for key in keys)


def parse_json(text: str, path: Path) -> Node:
    """Return the whole of a JSON text."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            key = next(key for i, key in enumerate(keys) if key == keys[i + 1])
            raise FileError(path, f"the key {key[:40]!r} occurs twice in one object")
        return mapping

    try:
        return Node(json.loads(text, object_pairs_hook=without_repeats), path)
    except json.JSONDecodeError as error:
        raise FileError(path, f"the JSON is cut off or broken: {error.msg}", error.lineno) from None
    except (ValueError, RecursionError):
        raise FileError(path, "the JSON has a number or a nesting far too large") from None


def json_text(value: Any, indent: str = "") -> str:
    """Return indented JSON in which a command, a label or a list of numbers takes one line."""
    if isinstance(value, np.ndarray):
        return _numbers_text(value.astype(np.float64, copy=False).tobytes())
    inner = indent + "  "
    if isinstance(value, dict) and (not indent or _has_parts(value.values())):
        lines = [f"{inner}{json.dumps(key)}: {json_text(v, inner)}" for key, v in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}" + ("" if indent else "\n")
    if isinstance(value, list) and _has_parts(value[:1]):
        return "[\n" + ",\n".join(inner + json_text(v, inner) for v in value) + f"\n{indent}]"
    # Unescaped, this character would be dropped on reading, as a byte-order mark.
    return _ENCODER.encode(value).replace("\ufeff", "\\ufeff")


@lru_cache(maxsize=8)
def _numbers_text(data: bytes) -> str:
    # Spelling out a long F0 track is most of the work of saving, and it seldom changes.
    return json.dumps(np.frombuffer(data).tolist())


def _has_parts(values: Collection[Any]) -> bool:
    return any(isinstance(value, dict | list | np.ndarray) for value in values)


def toml_value(value: object, indent: int | None = None) -> str:
    """Return a number, truth value, text or list of them as TOML."""
    # JSON writes these as TOML does, but leaves the delete character bare.
    return json.dumps(value, ensure_ascii=False, indent=indent).replace("\x7f", "\\u007f")
