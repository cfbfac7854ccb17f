"""What `train` and `evaluate` share: their options, and reading the folder."""

import argparse
from contextlib import closing
from pathlib import Path

from fujiedit.cli.messages import ProgressBar, print_warnings
from fujiedit.cli.options import add_layout_options, add_read_options, find_entries, read_options
from fujiedit.cli.outputs import check_out_file
from fujiedit.cli.parsing import add_set_option, assigned, number
from fujiedit.collection.rules import RULES
from fujiedit.errors import naming
from fujiedit.extraction.presets import load_preset
from fujiedit.formats.figures import figure_suffix
from fujiedit.model.settings import updated
from fujiedit.prediction.gathering import Gathered, gather
from fujiedit.prediction.settings import CorpusSettings, TrainingSettings

_CORPUS_OPTIONS = ("style", "speaker", "group_tier", "word_tier", "ignore", "worst_rmse")


def add_training_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="of labelled utterances, fitted or not"
    )
    parser.add_argument(
        "--figures",
        type=Path,
        metavar="FILE.pdf",
        help="draw the trees and importances: a page each, or a numbered .svg or .png each",
    )
    add = parser.add_argument_group("the corpus", f"A RULE is {RULES}.").add_argument
    add("--style", metavar="RULE", help="tells the speaking style (default: all have one)")
    add("--speaker", metavar="RULE", help="tells the speaker (default: all have one)")
    add("--group-tier", metavar="NAME", help="holds the accent groups (default: by its name)")
    add("--word-tier", metavar="NAME", help="holds the words (default: by its name)")
    add("--ignore", metavar="TIER,TIER", help="tiers that must not become features")
    add(
        "--worst-rmse",
        type=number,
        metavar="ST",
        help=f"leave out fits with a larger error (default: {CorpusSettings.worst_rmse} semitones)",
    )
    add("--preset", default="default", help="for extraction, where there are no saved parameters")
    methods = parser.add_argument_group("the methods")
    methods.add_argument(
        "--leaf-size",
        type=int,
        metavar="N",
        help="the fewest examples in a leaf of the published methods' trees"
        " (default: 40 as Hirose has it, but navas prunes its trees by cross-validation)",
    )
    add_set_option(methods, "any other setting, such as hirose.two_step=false")
    add_layout_options(parser)
    add_read_options(parser)


def training_settings(arguments: argparse.Namespace) -> TrainingSettings:
    """Return the chosen settings. What could fail only after the work is checked now."""
    if arguments.figures:
        figure_suffix(arguments.figures)
        check_out_file(arguments.figures)
    settings = TrainingSettings()
    for assignment in arguments.set:
        settings = updated(settings, assigned(assignment))
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    corpus = {name: given[name] for name in _CORPUS_OPTIONS if name in given}
    leaf_size = given.get("leaf_size", settings.leaf_size)
    return updated(settings, {"corpus": corpus, "leaf_size": leaf_size})


def read_folder(
    arguments: argparse.Namespace, settings: TrainingSettings, *, split: str = ""
) -> Gathered:
    """Gather the folder's examples with a progress bar, and print the warnings."""
    entries = find_entries(arguments, [arguments.folder])
    extraction = load_preset(arguments.preset)
    with closing(ProgressBar(len(entries))) as bar, naming(arguments.folder):
        gathered = gather(
            entries,
            settings.corpus,
            split=split,
            extraction=extraction,
            options=read_options(arguments),
            progress=lambda fraction: bar.show(fraction, "Reading and fitting"),
        )
    print_warnings(gathered.warnings)
    return gathered
