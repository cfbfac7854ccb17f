"""fujiedit train: learn to predict commands from the labels and text of a folder."""

import argparse
from pathlib import Path

from fujiedit.cli.messages import print_warnings
from fujiedit.cli.outputs import check_out_file, sparing
from fujiedit.cli.training_options import add_training_options, read_folder, training_settings
from fujiedit.errors import naming
from fujiedit.model.settings import updated
from fujiedit.prediction.figures import save_figures
from fujiedit.prediction.model_file import check_model_path, save_model
from fujiedit.prediction.settings import METHOD_NAMES
from fujiedit.prediction.summary import describe_trees, describe_voices, model_warnings
from fujiedit.prediction.training import train


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="MODEL.json")
    parser.add_argument("--method", metavar="NAME", help=", ".join(METHOD_NAMES))
    add_training_options(parser)


def run(arguments: argparse.Namespace) -> None:
    settings = training_settings(arguments)
    settings = updated(settings, {"method": arguments.method or settings.method})
    check_model_path(arguments.out)
    check_out_file(arguments.out)
    gathered = read_folder(arguments, settings)
    with naming(arguments.folder):
        model, notes = train(gathered.examples, settings)
    with sparing(arguments.out):
        save_model(model, arguments.out)
    print(gathered.summary, *notes, *describe_voices(model), *describe_trees(model), sep="\n")
    print_warnings(model_warnings(model, gathered.examples))
    if arguments.figures:
        print_warnings(save_figures(model.trees(), arguments.figures))
