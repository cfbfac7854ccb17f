"""fujiedit show: print what is read from a file, as TSV with a header."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fujiedit.annotation.roles import roles_of
from fujiedit.cli.corpus_options import add_version_option, chosen_commands
from fujiedit.cli.messages import print_findings, print_warnings
from fujiedit.cli.options import add_pitch_options, add_read_options, pitch_range, read_options
from fujiedit.errors import FileError
from fujiedit.formats.command_table import command_table
from fujiedit.formats.labels.label_table import label_table
from fujiedit.formats.measuring import with_f0, with_pitch_range
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import Read, lacking, read_file
from fujiedit.formats.spreadsheet import Rows, tsv_text
from fujiedit.formats.tracks.f0_table import voiced_table
from fujiedit.model.labels import Tier
from fujiedit.model.track import F0Track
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
        choices=("commands", "f0", "labels", "text", "roles"),
        help="of a project (default: the first of these that it has); roles are those of the tiers",
    )
    add_version_option(parser)
    add_pitch_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> None:
    options = read_options(arguments)
    read = read_file(arguments.file, options)
    contents = replace(read.contents, track=_track(read, arguments))
    tables: dict[str, tuple[Sequence[str], Rows]] = {}
    if contents.parameters is not None or arguments.version is not None:
        tables["commands"] = command_table(chosen_commands(arguments.file, read, arguments))
    if contents.track is not None and contents.track.voiced.any():
        tables["f0"] = voiced_table(contents.track)
    if contents.tiers:
        tables["labels"] = label_table(contents.tiers)
        tables["roles"] = ("tier", "role", "chosen_by"), _role_rows(contents.tiers)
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


def _role_rows(tiers: Sequence[Tier]) -> Rows:
    for tier, role in zip(tiers, roles_of(tiers), strict=True):
        yield tier.name, role, "user" if tier.role == role else "fujiedit"


def _track(read: Read, arguments: argparse.Namespace) -> F0Track | None:
    """Return the F0 that the file holds, or that of its recording if it is to be measured."""
    path, options, asked = arguments.file, read_options(arguments), pitch_range(arguments)
    utterance = Utterance("", read.contents.track)
    if read.format.holds == "recording":
        utterance = replace(utterance, recording_path=path, channel=options.channel)
    elif read.format.holds == "project" and asked:
        utterance = open_utterance(path, options).utterance
    utterance, warnings = with_pitch_range(utterance, asked, path)
    print_warnings(warnings)
    track = with_f0(utterance).track
    print_findings(path, track)
    return track
