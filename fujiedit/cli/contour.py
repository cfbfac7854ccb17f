"""fujiedit contour: print the model's F0 and its components every 10 ms."""

import argparse
import sys
from pathlib import Path

from fujiedit.cli.options import add_read_options, print_warnings, read_options
from fujiedit.formats.f0_table import contour_table
from fujiedit.formats.reading import lacking, read_file
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.model.utterance import Utterance


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "parameters", type=Path, help="a PAC file, a project or a table of commands"
    )
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> None:
    read = read_file(arguments.parameters, read_options(arguments))
    parameters = read.contents.parameters
    if parameters is None:
        raise lacking(arguments.parameters, read, "commands")
    duration = read.contents.duration or Utterance("").with_parameters(parameters).duration
    print_warnings(read.warnings)
    sys.stdout.write(tsv_text(*contour_table(parameters, duration)))
