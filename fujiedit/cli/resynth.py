"""fujiedit resynth: a recording with the model's F0."""

import argparse
from pathlib import Path

from fujiedit.cli.options import add_read_options, print_warnings, read_options
from fujiedit.errors import FujieditError
from fujiedit.listening.export import write_source
from fujiedit.listening.material import Material, open_material
from fujiedit.listening.sources import SOURCE_TITLES, named_source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="OUT.wav")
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


def run(arguments: argparse.Namespace) -> None:
    if arguments.durations or arguments.as_style:
        _run_retimed(arguments)
        return
    material = read_material(arguments)
    source = named_source(arguments.source, material.parameters, material.track)
    notes = write_source(
        arguments.out,
        source,
        material.utterance,
        material.recording,
        start=arguments.start,
        end=arguments.end,
    )
    print_warnings(notes)


def _run_retimed(arguments: argparse.Namespace) -> None:
    from fujiedit.listening.retimed import write_retimed
    from fujiedit.prediction.model_file import load_model

    if not arguments.durations:
        raise FujieditError("--as-style needs --durations")
    if arguments.source != "model" or arguments.start or arguments.end is not None:
        raise FujieditError("--durations takes the whole recording and the model's F0")
    model, material = load_model(arguments.durations), read_material(arguments)
    print_warnings(write_retimed(arguments.out, material, model, style=arguments.as_style))


def add_material_arguments(parser: argparse.ArgumentParser) -> None:
    """Add what every subcommand that resynthesises needs."""
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="the recording")
    parser.add_argument("parameters", type=Path, metavar="PARAMS", help="a PAC or .fuji.json file")
    parser.add_argument(
        "--start", type=float, default=0.0, metavar="SECONDS", help="where an excerpt starts"
    )
    parser.add_argument("--end", type=float, metavar="SECONDS", help="where an excerpt ends")
    parser.add_argument(
        "--f0",
        type=Path,
        metavar="FILE",
        help="the recording's own F0; name the recording to measure it anew (default: that of "
        "the project or of an F0 file beside the recording, else measured)",
    )
    add_read_options(parser)


def read_material(arguments: argparse.Namespace) -> Material:
    material = open_material(
        arguments.audio, arguments.parameters, read_options(arguments), f0=arguments.f0
    )
    print_warnings(material.warnings)
    return material
