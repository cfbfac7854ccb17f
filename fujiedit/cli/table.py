"""fujiedit table: write commands, labels or utterances as tidy CSV."""

import argparse
import sys
from pathlib import Path

from fujiedit.cli.collection_options import add_speaker_option
from fujiedit.cli.corpus_options import add_inputs, reading_corpus
from fujiedit.cli.options import add_read_options
from fujiedit.cli.outputs import check_out_file, sparing
from fujiedit.corpus.tables import ROW_KINDS, TableOptions, check_table_path, corpus_table
from fujiedit.formats.spreadsheet import csv_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument("--out", type=Path, metavar="FILE.csv", help="(default: print the table)")
    parser.add_argument(
        "--per",
        choices=ROW_KINDS,
        default="command",
        help="what a row stands for (default: command)",
    )
    parser.add_argument(
        "--tier", action="append", metavar="NAME", help="use only this tier; can be repeated"
    )
    parser.add_argument("--all-versions", action="store_true", help="rows for every version")
    add_speaker_option(parser, "add a column for the speaker")
    parser.add_argument("--style", metavar="RULE", help="add a column for the speaking style")
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    tiers = tuple(arguments.tier) if arguments.tier else None
    options = TableOptions(
        arguments.per, arguments.all_versions, arguments.speaker or "", tiers, arguments.style or ""
    )
    if arguments.out:
        check_table_path(arguments.out)
        check_out_file(arguments.out, arguments.inputs)
    with reading_corpus(arguments, arguments.inputs, arguments.version) as corpus:
        table = corpus_table(corpus, options)
    if arguments.out:
        with sparing(arguments.out):
            table.write(arguments.out)
    else:
        sys.stdout.write(csv_text(table.header, table.rows))
    return 1 if corpus.errors else 0
