"""fujiedit show: print what is read from a file, as TSV with a header."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_read_options, read_options
from fujiedit.cli.versions import add_version_option, chosen_commands
from fujiedit.errors import FileError
from fujiedit.formats.command_table import command_table
from fujiedit.formats.labels.label_table import label_table
from fujiedit.formats.opening import with_f0
from fujiedit.formats.reading import lacking, read_file
from fujiedit.formats.spreadsheet import Rows, tsv_text
from fujiedit.formats.tracks.f0_table import voiced_table
from fujiedit.model.utterance import Utterance


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="labels, F0, parameters, a project, or a recording to measure",
    )
    parser.add_argument(
        "--part",
        choices=("commands", "f0", "labels", "text"),
        help="of a project (default: the first of these that it has)",
    )
    add_version_option(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> None:
    options = read_options(arguments)
    read = read_file(arguments.file, options)
    contents = read.contents
    if read.format.holds == "recording" and contents.track is None:
        alone = Utterance("", recording_path=arguments.file, channel=options.channel)
        contents = replace(contents, track=with_f0(alone).track)
    tables: dict[str, tuple[Sequence[str], Rows]] = {}
    if contents.parameters is not None or arguments.version is not None:
        tables["commands"] = command_table(chosen_commands(arguments.file, read, arguments))
    if contents.track is not None and contents.track.voiced.any():
        tables["f0"] = voiced_table(contents.track)
    if contents.tiers:
        tables["labels"] = label_table(contents.tiers)
    if contents.text:
        tables["text"] = ("text",), [(contents.text,)]
    part = arguments.part or next(iter(tables), "f0")
    if part not in tables:
        if part == "f0" and contents.track is not None:
            raise FileError(arguments.file, "no frame is voiced")
        raise lacking(
            arguments.file, read, (arguments.part or "commands, f0 or labels").replace("f0", "F0")
        )
    print_warnings(read.warnings)
    sys.stdout.write(tsv_text(*tables[part]))
