"""How every subcommand reads its words: mistakes, numbers, wildcards and NAME=VALUE."""

import argparse
import glob
import os
import re
import textwrap
import tomllib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from fujiedit.errors import FujieditError
from fujiedit.formats.rows import is_number, to_number
from fujiedit.model.settings import described

_NEGATIVE_WITH_COMMA = re.compile(r"-\d*,\d+")


class UsageError(FujieditError):
    """The words do not fit the subcommand."""


class _Formatter(argparse.RawDescriptionHelpFormatter):
    """Never breaks an option's name at its hyphens, and leaves a listing as it is."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        if "\n" not in text:
            text = textwrap.fill(text, width - len(indent), break_on_hyphens=False)
        return super()._fill_text(text, width, indent)


class Parser(argparse.ArgumentParser):
    """Takes options between the file names too, and tells a mistake in one line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=_Formatter, **options)

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        # argparse knows -0.2 for a number, but would take -0,2 for an option.
        return self.parse_intermixed_args(
            [w.replace(",", ".") if _NEGATIVE_WITH_COMMA.fullmatch(w) else w for w in words]
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message.removeprefix('argument ')}; see `{self.prog} --help`")


class ManyPaths(argparse.Action):
    """Stores paths with * and ? expanded, which the shells of Windows leave to the program."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
        setattr(namespace, self.dest, [Path(name) for word in values for name in _expanded(word)])


def number(text: str) -> float:
    """Read a number with a decimal point or comma."""
    if not is_number(text.strip()):
        raise argparse.ArgumentTypeError(f"give a number, not '{text}'")
    return to_number(text)


def number_within(least: float, most: float) -> Callable[[str], float]:
    """Return a reader like `number`, with limits."""

    def read(text: str) -> float:
        if not least <= (value := number(text)) <= most:
            raise argparse.ArgumentTypeError(
                f"give a number from {least:g} to {most:g}, not {text}"
            )
        return value

    return read


def number_for(group: type, name: str) -> Callable[[str], float]:
    """Return a reader with a setting's limits, for an option that is named unlike the setting."""
    limits = next(about.limits for known, _, about in described(group) if known == name)
    assert limits is not None
    return number_within(*limits)


def shared_options(parser: argparse.ArgumentParser, title: str) -> Callable[..., object]:
    """Return the `add_argument` of a group that `fujiedit --help` explains for all subcommands."""
    group = parser.add_argument_group(title)
    if parser.prog == "fujiedit":
        return group.add_argument
    names = []

    def add_unexplained(name: str, **options: Any) -> None:
        names.append(name)
        group.description = f"{', '.join(names)}: see `fujiedit --help`"
        options["help"] = argparse.SUPPRESS
        group.add_argument(name, **options)

    return add_unexplained


def add_set_option(group: Any, help: str) -> None:
    """Add --set, whose values are for `assigned`."""
    group.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=help)


def assigned(assignment: str) -> dict[str, Any]:
    """Return NAME=VALUE or GROUP.NAME=VALUE as a change of settings."""
    name, equals, value = assignment.partition("=")
    spellings = [value, repr(to_number(value))] if is_number(value) else [value]
    # Text need not be in quotes, which shells make awkward.
    for spelling in (*spellings, f"'{value}'") if equals else ():
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(f"{name} = {spelling}")
    raise FujieditError(f"--set takes NAME=VALUE, not '{assignment}'")


def _expanded(word: str) -> list[str]:
    if os.path.lexists(word) or not re.search(r"[*?]", word):
        return [word]
    # Path.glob cannot start from an absolute pattern.
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207
