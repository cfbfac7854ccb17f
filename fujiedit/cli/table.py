"""fujiedit table: write commands, labels, utterances or means by group as tidy CSV."""

import argparse
import sys
from pathlib import Path

from fujiedit.cli.corpus_options import add_inputs, reading_corpus
from fujiedit.cli.options import add_read_options
from fujiedit.cli.outputs import check_out_file, sparing
from fujiedit.cli.study_options import (
    add_group_options,
    add_selection_options,
    chosen_contours,
    chosen_grouping,
    chosen_selection,
)
from fujiedit.corpus.tables import ROW_KINDS, TableOptions, check_table_path, corpus_table
from fujiedit.formats.spreadsheet import csv_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument("--out", type=Path, metavar="FILE.csv", help="(default: print the table)")
    parser.add_argument(
        "--per",
        choices=ROW_KINDS,
        help="what a row stands for (default: command, or with --by group)",
    )
    parser.add_argument(
        "--tier", action="append", metavar="NAME", help="use only this tier; can be repeated"
    )
    parser.add_argument("--all-versions", action="store_true", help="rows for every version")
    parser.add_argument("--brief", action="store_true", help="only the twenty or so main columns")
    add_group_options(parser)
    add_selection_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    tiers = tuple(arguments.tier) if arguments.tier else None
    per = arguments.per or ("group" if arguments.by else "command")
    grouping, contours = chosen_grouping(arguments), chosen_contours(arguments)
    options = TableOptions(per, arguments.all_versions, tiers, grouping, contours, arguments.brief)
    selection = chosen_selection(arguments)
    if arguments.out:
        check_table_path(arguments.out)
        check_out_file(arguments.out, (*arguments.inputs, arguments.metadata))
    with reading_corpus(arguments, arguments.inputs, arguments.version, selection) as corpus:
        table = corpus_table(corpus, options)
    if arguments.out:
        with sparing(arguments.out):
            table.write(arguments.out)
    else:
        sys.stdout.write(csv_text(table.header, table.rows))
    return 1 if corpus.errors else 0
