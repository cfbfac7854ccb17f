"""Numbering a name that is taken."""

from collections.abc import Container, Iterable, Iterator
from itertools import count


def numbered_names(wanted: str, form: str = "{} {}") -> Iterator[str]:
    """Yield a name, and then that name with the numbers from 2, in a `form` such as "{}_{}"."""
    yield wanted
    yield from (form.format(wanted, number) for number in count(2))


def free_name(wanted: str, taken: Container[str], form: str = "{} {}") -> str:
    """Return a name, numbered if it is taken."""
    return next(name for name in numbered_names(wanted, form) if name not in taken)


def distinct_names(wanted: Iterable[str]) -> list[str]:
    """Return names for columns, of which a repeated one ends in _2, _3 and so on."""
    names: list[str] = []
    for name in wanted:
        names.append(free_name(name, names, "{}_{}"))
    return names
