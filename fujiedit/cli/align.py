"""fujiedit align: get words, syllables and phones from recordings and their texts."""

import argparse
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from fujiedit.alignment.languages import language_code
from fujiedit.cli.messages import ProgressBar, print_warnings
from fujiedit.cli.options import add_layout_options, add_read_options, layout_of, read_options
from fujiedit.cli.outputs import check_out_folder
from fujiedit.cli.parsing import ManyPaths
from fujiedit.collection.listing import collect
from fujiedit.collection.metadata import with_listed_texts
from fujiedit.corpus.align_files import AlignOptions, align_files, tally_aligned
from fujiedit.errors import FileError, FujieditError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "inputs",
        nargs="+",
        action=ManyPaths,
        metavar="INPUT",
        help="recordings or folders; the text of each is in NAME.txt, in the corpus's list, or in"
        " a tier of sentences",
    )
    add(
        "--language",
        required=True,
        metavar="CODE",
        help="such as en, de, nl, pt-br, eu, zh or ja; an unknown code lists them all",
    )
    add(
        "--out",
        required=True,
        type=Path,
        metavar="DIR",
        help="the folder for NAME.TextGrid; it may be the input folder",
    )
    add("--jobs", type=int, metavar="N", help="processes (default: one per core)")
    add("--overwrite", action="store_true", help="replace words, syllables and phones in DIR")
    add_layout_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.jobs is not None and arguments.jobs < 1:
        raise FujieditError(f"--jobs must be at least 1, not {arguments.jobs}")
    language, reading = language_code(arguments.language), read_options(arguments)
    check_out_folder(arguments.out)
    # All segments of a recording go into one TextGrid, so recordings are listed whole.
    layout = layout_of(arguments)
    whole = replace(layout, segments=None)
    found = collect(arguments.inputs, whole, reading, leave_out=arguments.out)
    print_warnings(found.warnings)
    entries, notes = (
        (found.entries, []) if layout.metadata else with_listed_texts(found.entries, reading)
    )
    print_warnings(notes)
    options = AlignOptions(language, arguments.out, layout.segments, reading, arguments.overwrite)
    counts: Counter[str] = Counter()
    steps = ProgressBar(100, "%") if layout.segments else ProgressBar(len(found.entries))
    with closing(steps) as bar:
        outcomes = align_files(
            entries,
            options,
            jobs=arguments.jobs,
            progress=lambda fraction: bar.show(fraction, "Aligning"),
        )
        with closing(outcomes):
            for outcome in outcomes:
                counts[outcome.state] += 1
                with bar.hidden():
                    print_warnings(outcome.notes)
    print(tally_aligned(counts) + ("; --overwrite would align those too" if counts["kept"] else ""))
    if counts["without sound"] + counts["without a text"] == len(found.entries):
        raise FileError(arguments.inputs[0], "there is no recording with a text to align")
    return 1 if counts["failed"] else 0
