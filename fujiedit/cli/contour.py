"""fujiedit contour: print the model's F0 and its components every 10 ms."""

import argparse
import sys
from pathlib import Path

from fujiedit.cli.corpus_options import add_version_option, chosen_commands
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_read_options, read_options
from fujiedit.formats.reading import read_file
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.formats.tracks.f0_table import contour_table
from fujiedit.model.utterance import Utterance


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "parameters",
        type=Path,
        metavar="PARAMS",
        help="a PAC file, a project or a table of commands",
    )
    add_version_option(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> None:
    read = read_file(arguments.parameters, read_options(arguments))
    parameters = chosen_commands(arguments.parameters, read, arguments)
    duration = read.contents.duration or Utterance("").with_parameters(parameters).duration
    print_warnings(read.warnings)
    sys.stdout.write(tsv_text(*contour_table(parameters, duration)))
