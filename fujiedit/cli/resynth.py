"""fujiedit resynth: a recording with the model's F0."""

import argparse
from pathlib import Path

from fujiedit.cli.corpus_options import reading_corpus
from fujiedit.cli.material_options import add_material_arguments, read_material
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_layout_options, asks_for_items
from fujiedit.cli.outputs import check_out_file, check_out_folder, sparing
from fujiedit.cli.parsing import UsageError
from fujiedit.corpus.sounds import write_item_sounds
from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.exporting import refuse_to_replace_recording
from fujiedit.listening.export import write_source
from fujiedit.listening.sources import SOURCE_TITLES, named_source
from fujiedit.model.utterance import Utterance


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="OUT.wav",
        help="with --segments, a folder for a sound per item; PARAMS is the folder of their fits",
    )
    parser.add_argument(
        "--source",
        choices=SOURCE_TITLES,
        default="model",
        help="what to write; 'measured' is the control, the measured F0 through the same "
        "resynthesis (default: model)",
    )
    parser.add_argument(
        "--durations",
        type=Path,
        metavar="MODEL.json",
        help="also give the phones the durations that a model of `train --method hirose` predicts",
    )
    parser.add_argument("--as-style", metavar="NAME", help="with --durations: the model's style")
    add_material_arguments(parser)
    add_layout_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if asks_for_items(arguments):
        return _run_items(arguments)
    refuse_to_replace_recording(Utterance("", recording_path=arguments.audio), arguments.out)
    check_out_file(arguments.out, [arguments.f0])
    if arguments.durations or arguments.as_style:
        _run_retimed(arguments)
        return 0
    material = read_material(arguments)
    source = named_source(arguments.source, material.parameters, material.track)
    with sparing(arguments.out):
        notes = write_source(
            arguments.out,
            source,
            material.utterance,
            material.recording,
            start=arguments.start,
            end=arguments.end,
        )
    print_warnings(notes)
    return 0


def _run_items(arguments: argparse.Namespace) -> int:
    unused = arguments.start, arguments.f0, arguments.keep, arguments.durations, arguments.as_style
    if any(unused) or arguments.end is not None:
        raise UsageError(
            "--segments takes no --start, --end, --f0, --keep, --durations or --as-style"
        )
    if not arguments.parameters.is_dir():
        raise FileError(arguments.parameters, "with --segments, name the folder of the items' fits")
    check_out_folder(arguments.out)
    with reading_corpus(arguments, [arguments.audio], arguments.version) as corpus:
        write_item_sounds(corpus, arguments.parameters, arguments.out, source=arguments.source)
    return 1 if corpus.errors else 0


def _run_retimed(arguments: argparse.Namespace) -> None:
    from fujiedit.corpus.retimed import write_retimed
    from fujiedit.prediction.model_file import load_model

    if not arguments.durations:
        raise FujieditError("--as-style needs --durations")
    if arguments.source != "model" or arguments.start or arguments.end is not None:
        raise FujieditError("--durations takes the whole recording and the model's F0")
    model, material = load_model(arguments.durations), read_material(arguments)
    with sparing(arguments.out):
        print_warnings(write_retimed(arguments.out, material, model, style=arguments.as_style))
