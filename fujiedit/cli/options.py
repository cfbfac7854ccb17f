"""The options that say how files are read, how a corpus is kept, and how F0 is measured."""

import argparse
import re
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from fujiedit.annotation.roles import ROLES
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.parsing import UsageError, number_for, number_within, shared_options
from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import Layout, collect
from fujiedit.collection.rules import RULES
from fujiedit.collection.segments import FROM_PAUSES
from fujiedit.formats.measuring import PitchRange
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.tracks import scales
from fujiedit.model.track import PitchSettings


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add an option for each field of `ReadOptions`."""
    add = shared_options(parser, "reading files")
    add(
        "--encoding",
        type=_encoding,
        help="the encoding of text that is not in Unicode, such as latin-1, gbk or shift-jis",
    )
    add(
        "--frame-step",
        type=number_within(1e-4, 1),
        metavar="SECONDS",
        help="the time from one row to the next, in an F0 file without times",
    )
    add(
        "--time-unit",
        type=number_within(1e-9, 1),
        metavar="SECONDS",
        help="the unit of times that are not in seconds, such as 0.001 for milliseconds",
    )
    for name, what in (("f0", "F0"), ("time", "the times"), ("label", "the labels")):
        add(
            f"--{name}-column",
            metavar="NAME",
            help=f"the heading or number of the column with {what}",
        )
    add(
        "--f0-unit",
        type=_f0_unit,
        metavar="UNIT",
        help=f"the unit of F0 in a table: {scales.UNITS}",
    )
    add("--rows-of", metavar="NAME", help="the file or speaker to read from a table of several")
    add("--channel", type=int, metavar="N", help="the channel to use, from 1 (default: all, mixed)")
    add(
        "--labels-ext",
        metavar=".EXT",
        help="the extension of the label file that goes with each utterance",
    )
    add(
        "--role",
        dest="roles",
        type=_tier_and_role,
        action="append",
        default=[],
        metavar="TIER=ROLE",
        help="what a tier holds, such as mots=words; `show --part roles` lists the present roles",
    )


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    """Return what was chosen with the options of `add_read_options`."""
    values = {f.name: getattr(arguments, f.name) for f in fields(ReadOptions)}
    values["roles"] = tuple(arguments.roles)
    return ReadOptions(**values)


def _tier_and_role(text: str) -> tuple[str, str]:
    tier, equals, role = text.rpartition("=")
    role = re.sub(r"[\s_-]+", " ", role).strip().lower()
    if not equals or role not in (*ROLES, "automatic"):
        known = ", ".join(ROLES)
        raise argparse.ArgumentTypeError(f"write TIER=ROLE, with automatic or one of: {known}")
    return tier, "" if role == "automatic" else role


def _f0_unit(name: str) -> str:
    if not scales.is_unit(name.lower()):
        raise argparse.ArgumentTypeError(f"there is no unit '{name}'; use {scales.UNITS}")
    return name.lower()


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"there is no encoding '{name}'") from None
    return name


def add_pitch_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "measuring F0; a project's F0 is measured again if need be, and its corrections stay"
    )
    for name, extreme in (("floor", "lowest"), ("ceiling", "highest")):
        group.add_argument(
            f"--pitch-{name}",
            type=number_for(PitchSettings, name),
            metavar="HZ",
            help=f"the {extreme} F0 to look for (default: it follows the speech)",
        )


def pitch_range(arguments: argparse.Namespace) -> PitchRange:
    """Return what was chosen with the options of `add_pitch_options`."""
    return PitchRange(arguments.pitch_floor, arguments.pitch_ceiling)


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
