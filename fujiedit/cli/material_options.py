"""What `resynth` and `stimuli` share: their options, and reading the recording and commands."""

import argparse
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.corpus_options import add_version_option, in_version
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_read_options, read_options
from fujiedit.cli.parsing import number
from fujiedit.errors import naming
from fujiedit.listening.material import Material, open_material
from fujiedit.listening.transplant import PARTS, keeping


def add_material_arguments(parser: argparse.ArgumentParser, *, needs_params: bool = True) -> None:
    """Add what every subcommand that resynthesises needs."""
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="the recording")
    parser.add_argument(
        "parameters",
        type=Path,
        nargs=None if needs_params else "?",
        metavar="PARAMS",
        help="a PAC or .fuji.json file; those of another reading are carried over by the labels",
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
    parser.add_argument(
        "--keep",
        nargs="+",
        action="extend",
        default=[],
        type=str.lower,
        choices=PARTS,
        help="when the commands are those of another reading: keep these parts of the recording's "
        "own fit, so that `--keep fb phrases` takes only the other's accent commands",
    )
    add_version_option(parser)
    add_read_options(parser)


def read_material(arguments: argparse.Namespace, *, keeps: bool = True) -> Material:
    """Open the recording and the commands. With `keeps`, apply --keep to those."""
    path, options = arguments.parameters, read_options(arguments)
    commands = None if arguments.version is None else in_version(path, arguments).parameters
    material = open_material(arguments.audio, path, options, f0=arguments.f0, commands=commands)
    print_warnings(material.warnings)
    with naming(arguments.audio):
        kept = keeping(arguments.keep if keeps else (), material.utterance, material.parameters)
    return replace(material, parameters=kept)
