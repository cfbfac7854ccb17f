"""The options of every subcommand that reads files, and the warnings that reading gives."""

import argparse
import sys
from collections.abc import Callable, Iterable
from dataclasses import fields

from fujiedit.formats.options import ReadOptions


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add an option for each field of `ReadOptions`."""
    group = parser.add_argument_group("reading files")
    group.add_argument(
        "--encoding",
        type=_encoding,
        help="of text that is not in Unicode, such as latin-1, gbk or shift-jis",
    )
    group.add_argument(
        "--frame-step",
        type=_seconds(1e-4, 1),
        metavar="SECONDS",
        help="from one row to the next, in an F0 file without times",
    )
    group.add_argument(
        "--time-unit",
        type=_seconds(1e-9, 1),
        metavar="SECONDS",
        help="of times that are not in seconds, such as 0.001 for milliseconds",
    )
    group.add_argument(
        "--channel", type=int, metavar="N", help="of a recording, from 1 (default: all, mixed)"
    )
    group.add_argument(
        "--labels-ext", metavar=".EXT", help="of the label file that goes with each utterance"
    )


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    """Return what was chosen with the options of `add_read_options`."""
    return ReadOptions(**{f.name: getattr(arguments, f.name) for f in fields(ReadOptions)})


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning or note as one line on stderr."""
    for warning in warnings:
        print("fujiedit:", " ".join(warning.splitlines()), file=sys.stderr)


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"there is no encoding '{name}'") from None
    return name


def _seconds(least: float, most: float) -> Callable[[str], float]:
    def seconds(text: str) -> float:
        value = float(text.replace(",", "."))
        if not least <= value <= most:
            raise argparse.ArgumentTypeError(f"give seconds from {least:g} to {most:g}, not {text}")
        return value

    return seconds
