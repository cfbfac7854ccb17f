"""fujiedit compare: how far two analyses agree, for two files or two folders."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.corpus_options import reading_corpus
from fujiedit.cli.options import add_layout_options, add_read_options, find_entries
from fujiedit.cli.outputs import check_out_file, sparing
from fujiedit.cli.parsing import number_for
from fujiedit.cli.study_options import add_selection_options, chosen_selection
from fujiedit.corpus.compare_corpora import compare_corpora, comparison_table
from fujiedit.corpus.comparison import Tolerances, agreement
from fujiedit.corpus.tables import check_table_path
from fujiedit.errors import FujieditError
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.model.settings import updated


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", type=Path, metavar="A", help="the reference: a file or a folder")
    parser.add_argument(
        "b", type=Path, metavar="B", nargs="?", help="what is judged (default: A, in --version-b)"
    )
    for side in "ab":
        parser.add_argument(
            f"--version-{side}",
            metavar="NAME",
            help=f"of {side.upper()}, or .EXT of a file beside it (default: the result)",
        )
    parser.add_argument(
        "--tolerance",
        type=number_for(Tolerances, "accent"),
        metavar="SECONDS",
        help=f"within which commands match (default: {Tolerances.accent} for accent commands and"
        f" {Tolerances.phrase} for phrase commands)",
    )
    parser.add_argument(
        "--phrase-tolerance",
        type=number_for(Tolerances, "phrase"),
        metavar="SECONDS",
        help="for phrase commands alone",
    )
    parser.add_argument(
        "--tier", metavar="NAME", help="count positions from the start of this tier's labels"
    )
    parser.add_argument("--out", type=Path, metavar="FILE.csv", help="also write the details")
    parser.add_argument(
        "--per",
        choices=("utterance", "command"),
        default="utterance",
        help="what a row of the details stands for (default: utterance)",
    )
    add_selection_options(parser)
    add_layout_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.b is None and arguments.version_a == arguments.version_b:
        raise FujieditError("give B, or two versions of A with --version-a and --version-b")
    if arguments.out:
        check_table_path(arguments.out)
        check_out_file(arguments.out, (arguments.a, arguments.b))
    tolerances = Tolerances()
    if arguments.tolerance is not None:
        tolerances = updated(tolerances, dict.fromkeys(("accent", "phrase"), arguments.tolerance))
    if arguments.phrase_tolerance is not None:
        tolerances = updated(tolerances, {"phrase": arguments.phrase_tolerance})
    with reading_corpus(
        arguments, [arguments.a], arguments.version_a, chosen_selection(arguments)
    ) as a:
        # The copy shares the lists of errors and warnings.
        entries = find_entries(arguments, [arguments.b]) if arguments.b else a.entries
        b = replace(a, entries=entries, version=arguments.version_b)
        comparisons = compare_corpora(a, b, tolerances=tolerances, tier=arguments.tier)
    if arguments.out:
        table = comparison_table(comparisons, per_command=arguments.per == "command")
        with sparing(arguments.out):
            table.write(arguments.out)
    figures = agreement(list(comparisons.values()))
    rows = [(name, round(value, 6)) for name, value in figures.items()]
    sys.stdout.write(tsv_text(("measure", "value"), rows))
    return 1 if a.errors else 0
