"""fujiedit evaluate: cross-validate the prediction methods, beside two baselines."""

import argparse
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.messages import ProgressBar, print_warnings
from fujiedit.cli.outputs import check_out_file, sparing
from fujiedit.cli.training_options import add_training_options, read_folder, training_settings
from fujiedit.corpus.tables import check_table_path
from fujiedit.errors import FujieditError, naming
from fujiedit.formats.spreadsheet import tsv_text, write_csv
from fujiedit.model.settings import updated
from fujiedit.prediction.evaluation import FOLDS, evaluate
from fujiedit.prediction.figures import save_figures
from fujiedit.prediction.learning.trees import Trees
from fujiedit.prediction.settings import METHOD_NAMES
from fujiedit.prediction.training import train


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        action="append",
        metavar="NAME",
        help=f"{', '.join(METHOD_NAMES)}; give it again for several (default: all)",
    )
    parser.add_argument("--folds", type=int, default=FOLDS, metavar="N", help=f"(default: {FOLDS})")
    parser.add_argument(
        "--split",
        default="",
        metavar="RULE",
        help="utterances that agree in this stay in one fold; 'text' tests on unseen sentences",
    )
    parser.add_argument("--closed", action="store_true", help="test on the training data instead")
    parser.add_argument("--out", type=Path, metavar="FILE.csv", help="also write the table")
    add_training_options(parser)


def run(arguments: argparse.Namespace) -> None:
    settings = training_settings(arguments)
    methods = [updated(settings, {"method": m}).method for m in arguments.method or METHOD_NAMES]
    if arguments.folds < 2:
        raise FujieditError(f"--folds must be at least 2, not {arguments.folds}")
    if arguments.out:
        check_table_path(arguments.out)
        check_out_file(arguments.out)
    gathered = read_folder(arguments, settings, split=arguments.split)
    with closing(ProgressBar(len(gathered.examples))) as bar, naming(arguments.folder):
        evaluation = evaluate(
            gathered.examples,
            settings,
            methods=methods,
            folds=arguments.folds,
            closed=arguments.closed,
            progress=lambda fraction: bar.show(fraction, "Evaluating"),
        )
    print_warnings([gathered.summary, *evaluation.notes])
    table = tsv_text(evaluation.header, evaluation.rows)
    sys.stdout.write(_aligned(table) if sys.stdout.isatty() else table)
    if arguments.out:
        with sparing(arguments.out):
            write_csv(arguments.out, evaluation.header, evaluation.rows)
    if arguments.figures:
        trees: dict[str, Trees] = {}
        for method in filter(methods.__contains__, evaluation.columns):
            model, _ = train(gathered.examples, replace(settings, method=method))
            trees |= {f"{method}, {title}": tree for title, tree in model.trees().items()}
        print_warnings(save_figures(trees, arguments.figures))


def _aligned(table: str) -> str:
    rows = [line.split("\t") for line in table.splitlines()]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ([name.ljust(first), *map(str.rjust, cells, widths)] for name, *cells in rows)
    return "".join("  ".join(cells) + "\n" for cells in lines)
