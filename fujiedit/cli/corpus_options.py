"""What the subcommands for whole folders share: options, and reading them."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fujiedit.cli.collection_options import add_layout_options, find_entries
from fujiedit.cli.messages import ProgressBar, print_warnings, report
from fujiedit.cli.options import read_options
from fujiedit.cli.parsing import ManyPaths
from fujiedit.cli.versions import add_version_option
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.selection import EVERYTHING, Selection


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
    selection: Selection = EVERYTHING,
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
