"""fujiedit listen: run an experiment, summarise its answers, or export it."""

import argparse
from pathlib import Path

from fujiedit.cli.messages import print_warnings
from fujiedit.cli.outputs import check_out_file, sparing
from fujiedit.cli.window import check_display
from fujiedit.corpus.tables import check_table_path
from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.companions import split_name
from fujiedit.formats.figures import figure_suffix
from fujiedit.formats.registry import SUFFIX_KINDS
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.listening.experiment import Experiment, check_experiment
from fujiedit.listening.experiment_file import read_experiment
from fujiedit.listening.page import check_page_path, write_page
from fujiedit.listening.praat_experiment import write_praat_experiment
from fujiedit.listening.result_tables import (
    listeners_table,
    summary_table,
    trials_table,
    write_table,
)
from fujiedit.listening.results_figure import write_results_figure
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.summary import summarize

_TABLES = {"csv": summary_table, "trials": trials_table, "listeners": listeners_table}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("experiment", type=Path, metavar="EXPERIMENT", help="a .toml file")
    parser.add_argument(
        "--participant",
        metavar="NAME",
        help="who is listening (asked if left out); an unfinished run is resumed. With the "
        "options for results: only this person's",
    )
    parser.add_argument("--device", default="", metavar="NAME", help="the audio output")
    parser.add_argument("--full-screen", action="store_true", help="hide everything else")
    instead = parser.add_argument_group("instead of running it")
    instead.add_argument("--summary", action="store_true", help="print the results as TSV")
    instead.add_argument("--csv", type=Path, metavar="OUT.csv", help="write the results as CSV")
    instead.add_argument(
        "--trials", type=Path, metavar="OUT.csv", help="write every trial with its stimulus values"
    )
    instead.add_argument(
        "--listeners", type=Path, metavar="OUT.csv", help="write each listener's boundary and slope"
    )
    instead.add_argument(
        "--plot", type=Path, metavar="OUT.pdf", help="plot the results; also .svg, .png"
    )
    instead.add_argument(
        "--html", type=Path, metavar="OUT.html", help="write it as a page for listeners at home"
    )
    instead.add_argument(
        "--praat", type=Path, metavar="OUT.txt", help="write it as a Praat ExperimentMFC file"
    )


def run(arguments: argparse.Namespace) -> int:
    experiment = read_experiment(arguments.experiment)
    _check_outputs(arguments)
    wants_results = arguments.summary or arguments.plot or any(map(vars(arguments).get, _TABLES))
    if wants_results:
        _report(experiment, arguments)
    else:
        print_warnings(check_experiment(experiment))
    if arguments.praat:
        with sparing(arguments.praat):
            print_warnings(write_praat_experiment(experiment, arguments.praat))
    if arguments.html:
        with sparing(arguments.html):
            print_warnings(write_page(experiment, arguments.html))
        print_warnings([f"put the files that listeners send back into {experiment.results_folder}"])
    if wants_results or arguments.praat or arguments.html:
        return 0
    sitting = Sitting(experiment, arguments.participant) if arguments.participant else None
    check_display()
    from fujiedit.gui.listening.participant import run_alone

    return run_alone(experiment, sitting, arguments.device, full_screen=arguments.full_screen)


def _check_outputs(arguments: argparse.Namespace) -> None:
    tables = list(filter(None, map(vars(arguments).get, _TABLES)))
    for path in tables:
        check_table_path(path)
    if len({path.resolve() for path in tables}) < len(tables):
        raise FujieditError("each table needs a file of its own")
    if arguments.html:
        check_page_path(arguments.html)
    if arguments.plot:
        figure_suffix(arguments.plot)
    if arguments.praat and split_name(arguments.praat.name)[1] in SUFFIX_KINDS:
        raise FileError(arguments.praat, "this extension is that of other files; use .txt")
    for path in filter(None, (*tables, arguments.plot, arguments.praat, arguments.html)):
        check_out_file(path)


def _report(experiment: Experiment, arguments: argparse.Namespace) -> None:
    summary = summarize(experiment, arguments.participant)
    print_warnings(summary.notes)
    for option, table in _TABLES.items():
        if path := getattr(arguments, option):
            with sparing(path):
                write_table(summary, table, path)
    if arguments.plot:
        with sparing(arguments.plot):
            print_warnings(write_results_figure(summary, arguments.plot))
    if arguments.summary:
        print(tsv_text(*summary_table(summary)), end="")
