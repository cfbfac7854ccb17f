"""Settings declared once, as dataclass fields, so that files, forms and checks all follow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, TypeVar

from fujiedit.errors import FujieditError

Value = TypeVar("Value")
Group = TypeVar("Group")


@dataclass(frozen=True)
class Description:
    """What a form shows of a setting, and what values it takes."""

    label: str
    hint: str
    unit: str
    limits: tuple[float, float] | None
    choices: tuple[str, ...]
    when_none: str
    whole: bool


def setting(
    default: Value,
    label: str,
    hint: str = "",
    *,
    unit: str = "",
    limits: tuple[float, float] | None = None,
    choices: Sequence[str] = (),
    when_none: str = "automatic",
    whole: bool = False,
) -> Value:
    """Declare a field of a frozen dataclass as a setting.

    The default gives the type: bool, int, float, str, a nested group of settings, or None for a
    number that may be left open, which a form shows as `when_none`. Numbers need `limits`.
    `whole` says that a number which may be left open is an int.
    """
    description = Description(label, hint, unit, limits, tuple(choices), when_none, whole)
    return field(default=default, metadata={"description": description})


def described(group: Any) -> list[tuple[str, Any, Description]]:
    """Return the name, default and description of each setting in a group."""
    return [(f.name, f.default, f.metadata["description"]) for f in fields(group) if f.metadata]


def updated(group: Group, changes: Mapping[str, Any]) -> Group:
    """Return the group with checked changes. A mapping changes a nested group.

    The names that a group lists as `RETIRED` are those of earlier releases, and are passed over.
    """
    known = {name: (default, description) for name, default, description in described(group)}
    checked = {}
    for name, value in changes.items():
        if name in getattr(group, "RETIRED", ()):
            continue
        if name not in known:
            raise FujieditError(f"there is no setting '{name}'; there are {', '.join(known)}")
        default, description = known[name]
        if not is_dataclass(default):
            checked[name] = _checked(name, value, default, description)
        elif isinstance(value, Mapping):
            checked[name] = updated(getattr(group, name), value)
        else:
            raise FujieditError(f"'{name}' is a group of settings, not a single value")
    return replace(group, **checked)  # type: ignore[type-var]


def _checked(name: str, value: Any, default: Any, description: Description) -> Any:
    if value is None and default is None:
        return None
    if isinstance(default, bool):
        expected, fits = "true or false", isinstance(value, bool)
    elif description.choices:
        expected, fits = f"one of {', '.join(description.choices)}", value in description.choices
    elif isinstance(default, str):
        expected, fits = "text", isinstance(value, str)
    else:
        low, high = description.limits or (-math.inf, math.inf)
        whole = isinstance(default, int) or description.whole
        expected = f"a {'whole ' if whole else ''}number from {low:g} to {high:g}"
        is_number = isinstance(value, int if whole else int | float) and not isinstance(value, bool)
        fits = is_number and low <= value <= high
        if fits and not whole:
            value = float(value)
    if not fits:
        raise FujieditError(f"{name} must be {expected}, not {value!r}")
    return value
