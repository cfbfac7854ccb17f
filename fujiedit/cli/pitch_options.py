"""The options of the subcommands that measure F0."""

import argparse

from fujiedit.cli.parsing import number_for
from fujiedit.formats.measuring import PitchRange
from fujiedit.model.track import PitchSettings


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
