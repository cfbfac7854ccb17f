"""fujiedit plot: the classic figure, a sheet of a folder, distributions, or mean contours."""

import argparse
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.corpus_options import add_inputs, reading_corpus
from fujiedit.cli.options import add_read_options
from fujiedit.cli.outputs import check_out_file, check_out_folder, sparing
from fujiedit.cli.parsing import UsageError, number
from fujiedit.cli.study_options import (
    add_group_options,
    add_selection_options,
    chosen_contours,
    chosen_grouping,
    chosen_selection,
)
from fujiedit.corpus.figure_options import MOST_PER_PAGE, PER_PAGE, FigureOptions
from fujiedit.corpus.groups import split_list
from fujiedit.corpus.quantities import QUANTITIES
from fujiedit.errors import FileError, FujieditError
from fujiedit.model.settings import described, updated


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_inputs(parser)
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="ending in .pdf, .svg or .png"
    )
    add = parser.add_argument_group(
        "what to draw (default: the figure of one utterance, or the sheet of a folder)"
    ).add_mutually_exclusive_group()
    add.add_argument("--sheet", action="store_true", help="PDF pages for checking by eye")
    add.add_argument(
        "--distributions", action="store_true", help="of the parameters, as box plots by group"
    )
    add.add_argument(
        "--contours",
        action="store_true",
        help="the mean time-normalised contour of each group, over --tier",
    )
    add.add_argument(
        "--each", choices=("pdf", "svg", "png"), help="a figure per utterance, in the folder --out"
    )
    looks = parser.add_argument_group("how it looks")
    looks.add_argument("--width", type=number, metavar="CM", help="(default: 17)")
    looks.add_argument("--height", type=number, metavar="CM")
    looks.add_argument("--start", type=number, metavar="SECONDS")
    looks.add_argument("--end", type=number, metavar="SECONDS")
    looks.add_argument("--lowest-f0", type=number, metavar="HZ")
    looks.add_argument("--highest-f0", type=number, metavar="HZ")
    looks.add_argument("--semitones", action="store_true", help="number the F0 axis in semitones")
    looks.add_argument("--no-waveform", dest="waveform", action="store_false")
    looks.add_argument(
        "--no-components",
        dest="components",
        action="store_false",
        help="leave out the phrase component and Fb",
    )
    looks.add_argument(
        "--tier", action="append", metavar="NAME", help="show only this tier; can be repeated"
    )
    looks.add_argument("--no-labels", action="store_true", help="show no tier")
    looks.add_argument(
        "--overlay",
        action="append",
        default=[],
        metavar="VERSION",
        help="also show this version, or a PAC file, or those of a folder",
    )
    looks.add_argument("--title")
    looks.add_argument("--dpi", type=int, help=f"of a PNG file (default: {FigureOptions.dpi})")
    looks.add_argument(
        "--per-page",
        type=int,
        choices=range(1, MOST_PER_PAGE + 1),
        default=PER_PAGE,
        help=f"rows on a page of a sheet (default: {PER_PAGE})",
    )
    looks.add_argument("--worst-first", action="store_true", help="the order of a sheet")
    looks.add_argument(
        "--panels",
        type=split_list,
        action="extend",
        default=[],
        metavar="LIST",
        help=f"of the distributions, in order: {', '.join(QUANTITIES)}",
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="processes (default: one per core)")
    add_group_options(parser)
    add_selection_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from fujiedit.corpus.contour_figure import plot_contours
    from fujiedit.corpus.distributions import plot_distributions
    from fujiedit.corpus.figures import plot_each, plot_sheet, plot_utterance

    options, out = _options(arguments), arguments.out
    grouping, contours = chosen_grouping(arguments), chosen_contours(arguments)
    jobs = arguments.jobs
    if jobs is not None and jobs < 1:
        raise FujieditError(f"--jobs must be at least 1, not {jobs}")
    is_other = arguments.sheet or arguments.each
    if (grouping.by or arguments.panels) and is_other:
        raise UsageError("--by and --panels are for --distributions and --contours")
    if arguments.each:
        check_out_folder(out)
    else:
        check_out_file(out)
    with (
        nullcontext() if arguments.each else sparing(out),
        reading_corpus(
            arguments, arguments.inputs, arguments.version, chosen_selection(arguments)
        ) as corpus,
    ):
        if arguments.contours:
            plot_contours(corpus, out, options, grouping, contours.over(options.tiers))
        elif arguments.distributions or grouping.by or arguments.panels:
            plot_distributions(corpus, out, options, grouping, arguments.panels)
        elif arguments.each:
            plot_each(corpus, out, f".{arguments.each}", options, jobs=jobs)
        elif arguments.sheet or len(corpus.entries) > 1:
            if out.suffix.lower() != ".pdf":
                raise FileError(out, "a sheet must be .pdf; --each gives a file per utterance")
            order = arguments.worst_first
            plot_sheet(
                corpus, out, options, per_page=arguments.per_page, worst_first=order, jobs=jobs
            )
        else:
            for entry, utterance in corpus.narrowed():
                with corpus.noting_errors(entry):
                    corpus.warnings += plot_utterance(utterance, out, options, corpus.options)
    return 1 if corpus.errors else 0


def _options(arguments: argparse.Namespace) -> FigureOptions:
    given = {name: getattr(arguments, name) for name, _, _ in described(FigureOptions)}
    options = updated(FigureOptions(), {n: v for n, v in given.items() if v is not None})
    tiers = () if arguments.no_labels else arguments.tier and tuple(arguments.tier)
    return replace(options, tiers=tiers, overlays=tuple(arguments.overlay))
