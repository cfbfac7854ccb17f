"""The options that say how a corpus is kept, and who speaks in it."""

import argparse
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import read_options
from fujiedit.cli.parsing import UsageError, shared_options
from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import Layout, collect
from fujiedit.collection.rules import RULES
from fujiedit.collection.segments import FROM_PAUSES


def add_layout_options(parser: argparse.ArgumentParser) -> None:
    """Add an option for each field of `Layout`."""
    add = shared_options(parser, "how the corpus is kept")
    add("--labels-dir", type=Path, metavar="DIR", help="the folder that holds the label files")
    add(
        "--metadata",
        type=Path,
        metavar="FILE",
        help="a spreadsheet of conditions with a row per utterance, or a list of names and texts",
    )
    add(
        "--segments",
        metavar="TIER",
        help=f"the tier whose labelled intervals are the utterances; '{FROM_PAUSES}' finds"
        " such items by the pauses",
    )


def add_speaker_option(group: Any, purpose: str) -> None:
    group.add_argument("--speaker", metavar="RULE", help=f"{purpose}. A RULE is {RULES}")


def layout_of(arguments: argparse.Namespace) -> Layout:
    """Return what was chosen with the options of `add_layout_options`."""
    return Layout(**{f.name: getattr(arguments, f.name) for f in fields(Layout)})


def asks_for_items(arguments: argparse.Namespace) -> bool:
    """Say whether a subcommand for single files is to work on the items of a recording."""
    if not arguments.segments and layout_of(arguments) != Layout():
        raise UsageError("the options for how a corpus is kept go with --segments")
    return bool(arguments.segments)


def find_entries(
    arguments: argparse.Namespace, inputs: Iterable[Path], *, leave_out: Path | None = None
) -> list[Entry]:
    """Return the inputs' utterances, and print what could not be paired."""
    found = collect(inputs, layout_of(arguments), read_options(arguments), leave_out=leave_out)
    print_warnings(found.warnings)
    return found.entries
