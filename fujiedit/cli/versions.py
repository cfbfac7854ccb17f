"""--version: which of an utterance's sets of commands a subcommand takes."""

import argparse
from pathlib import Path

from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import read_options
from fujiedit.collection.entry import Entry
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import naming
from fujiedit.formats.reading import Read, lacking
from fujiedit.model.commands import Parameters
from fujiedit.model.utterance import Utterance


def add_version_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--version",
        metavar="NAME",
        help="of the commands, or .EXT of a file beside the utterance (default: the result)",
    )


def in_version(
    path: Path, arguments: argparse.Namespace, utterance: Utterance | None = None
) -> Utterance:
    """Return a file's utterance, opened unless it is given, with the chosen version active."""
    corpus = Corpus([], read_options(arguments), arguments.version)
    with naming(path):
        utterance = corpus.open(Entry(path, "", utterance=utterance))
    print_warnings(corpus.warnings)
    return utterance


def chosen_commands(path: Path, read: Read, arguments: argparse.Namespace) -> Parameters:
    """Return the commands of the chosen version, or else those that were read from the file."""
    if arguments.version is not None:
        return in_version(path, arguments).parameters
    if read.contents.parameters is None:
        raise lacking(path, read, "commands")
    return read.contents.parameters
