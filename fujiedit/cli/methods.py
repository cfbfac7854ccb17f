"""fujiedit methods: print the methods paragraph of a paper, from what was really done."""

import argparse

from fujiedit.cli.corpus_options import add_inputs, reading_corpus
from fujiedit.cli.options import add_read_options
from fujiedit.cli.study_options import add_status_option
from fujiedit.corpus.methods_paragraph import methods_paragraph
from fujiedit.corpus.selection import selection_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    add_status_option(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    selection = selection_of(arguments.status)
    with reading_corpus(arguments, arguments.inputs, arguments.version, selection) as corpus:
        print(methods_paragraph(corpus))
    return 1 if corpus.errors else 0
