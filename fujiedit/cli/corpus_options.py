"""Reading the utterances that a subcommand is given, in the version that it asks for."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fujiedit.cli.messages import ProgressBar, print_warnings, report
from fujiedit.cli.options import add_layout_options, find_entries, read_options
from fujiedit.cli.parsing import ManyPaths
from fujiedit.collection.entry import Entry
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.selection import EVERYTHING, StudySelection
from fujiedit.errors import naming
from fujiedit.formats.reading import Read, lacking
from fujiedit.model.commands import Parameters
from fujiedit.model.utterance import Utterance


def add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        action=ManyPaths,
        metavar="INPUT",
        help="any file of an utterance, or folders",
    )
    add_version_option(parser)
    add_layout_options(parser)


@contextmanager
def reading_corpus(
    arguments: argparse.Namespace,
    inputs: Sequence[Path],
    version: str | None,
    selection: StudySelection = EVERYTHING,
) -> Iterator[Corpus]:
    """Yield the inputs' utterances, with a progress bar. At the end, say what went wrong."""
    entries = find_entries(arguments, inputs)
    bar = ProgressBar(len(entries))
    corpus = Corpus(entries, read_options(arguments), version, bar.show, selection=selection)
    try:
        yield corpus
    finally:
        bar.close()
        print_warnings(corpus.warnings)
        for error in corpus.errors:
            report(error)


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
