"""What `resynth` and `stimuli` share: their options, and reading the recording and commands."""

import argparse
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.corpus_options import add_version_option, in_version
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_read_options, read_options
from fujiedit.cli.parsing import number
from fujiedit.listening.material import Material, open_material


def add_material_arguments(parser: argparse.ArgumentParser, *, needs_params: bool = True) -> None:
    """Add what every subcommand that resynthesises needs."""
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="the recording")
    parser.add_argument(
        "parameters",
        type=Path,
        nargs=None if needs_params else "?",
        metavar="PARAMS",
        help="a PAC or .fuji.json file",
    )
    parser.add_argument(
        "--start", type=number, default=0.0, metavar="SECONDS", help="where an excerpt starts"
    )
    parser.add_argument("--end", type=number, metavar="SECONDS", help="where an excerpt ends")
    parser.add_argument(
        "--f0",
        type=Path,
        metavar="FILE",
        help="the recording's own F0; name the recording to measure it anew (default: that of "
        "the project or of an F0 file beside the recording, else measured)",
    )
    add_version_option(parser)
    add_read_options(parser)


def read_material(arguments: argparse.Namespace) -> Material:
    material = open_material(
        arguments.audio, arguments.parameters, read_options(arguments), f0=arguments.f0
    )
    print_warnings(material.warnings)
    if arguments.version is None:
        return material
    return replace(material, parameters=in_version(arguments.parameters, arguments).parameters)
