"""fujiedit listen: run an experiment, summarise its answers, or hand it to Praat."""

import argparse
from pathlib import Path

from fujiedit.cli.messages import print_warnings
from fujiedit.cli.outputs import check_out_file, sparing
from fujiedit.cli.window import check_display
from fujiedit.corpus.tables import check_table_path
from fujiedit.errors import FileError
from fujiedit.formats.companions import split_name
from fujiedit.formats.figures import figure_suffix
from fujiedit.formats.registry import SUFFIX_KINDS
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.listening.answers import Sitting
from fujiedit.listening.experiment import Experiment, check_experiment, read_experiment
from fujiedit.listening.praat_experiment import write_praat_experiment
from fujiedit.listening.results_figure import write_results_figure
from fujiedit.listening.summary import summarize, write_summary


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
    instead.add_argument("--plot", type=Path, metavar="OUT.pdf", help="plot them; also .svg, .png")
    instead.add_argument(
        "--praat", type=Path, metavar="OUT.txt", help="write it as a Praat ExperimentMFC file"
    )


def run(arguments: argparse.Namespace) -> int:
    experiment = read_experiment(arguments.experiment)
    _check_outputs(arguments)
    wants_results = arguments.summary or arguments.csv or arguments.plot
    if wants_results:
        _report(experiment, arguments)
    else:
        print_warnings(check_experiment(experiment))
    if arguments.praat:
        with sparing(arguments.praat):
            write_praat_experiment(experiment, arguments.praat)
    if wants_results or arguments.praat:
        return 0
    sitting = Sitting(experiment, arguments.participant) if arguments.participant else None
    check_display()
    from fujiedit.gui.listening.participant import run_alone

    return run_alone(experiment, sitting, arguments.device, full_screen=arguments.full_screen)


def _check_outputs(arguments: argparse.Namespace) -> None:
    if arguments.csv:
        check_table_path(arguments.csv)
    if arguments.plot:
        figure_suffix(arguments.plot)
    if arguments.praat and split_name(arguments.praat.name)[1] in SUFFIX_KINDS:
        raise FileError(arguments.praat, "this extension is that of other files; use .txt")
    for path in filter(None, (arguments.csv, arguments.plot, arguments.praat)):
        check_out_file(path)


def _report(experiment: Experiment, arguments: argparse.Namespace) -> None:
    summary = summarize(experiment, arguments.participant)
    print_warnings(summary.notes)
    if arguments.csv:
        with sparing(arguments.csv):
            write_summary(summary, arguments.csv)
    if arguments.plot:
        with sparing(arguments.plot):
            print_warnings(write_results_figure(summary, arguments.plot))
    if arguments.summary:
        print(tsv_text(*summary.table()), end="")
