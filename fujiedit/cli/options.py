"""The options of the subcommands that read files and measure F0."""

import argparse
import re
from dataclasses import fields

from fujiedit.annotation.roles import ROLES
from fujiedit.cli.parsing import number_for, number_within
from fujiedit.formats.measuring import PitchRange
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.tracks import scales
from fujiedit.model.track import PitchSettings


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
        type=number_within(1e-4, 1),
        metavar="SECONDS",
        help="from one row to the next, in an F0 file without times",
    )
    group.add_argument(
        "--time-unit",
        type=number_within(1e-9, 1),
        metavar="SECONDS",
        help="of times that are not in seconds, such as 0.001 for milliseconds",
    )
    for name, what in (("f0", "F0"), ("time", "the times"), ("label", "the labels")):
        group.add_argument(
            f"--{name}-column", metavar="NAME", help=f"of a table that has {what}, or its number"
        )
    group.add_argument(
        "--f0-unit", type=_f0_unit, metavar="UNIT", help=f"of F0 in a table: {scales.UNITS}"
    )
    group.add_argument(
        "--rows-of", metavar="NAME", help="the file or speaker to read from a table of several"
    )
    group.add_argument(
        "--channel", type=int, metavar="N", help="of a recording, from 1 (default: all, mixed)"
    )
    group.add_argument(
        "--labels-ext", metavar=".EXT", help="of the label file that goes with each utterance"
    )
    group.add_argument(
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
