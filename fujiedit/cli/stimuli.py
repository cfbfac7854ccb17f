"""fujiedit stimuli: a continuum, a grid, a morph, or the versions of a folder, as sounds."""

import argparse
import re
from contextlib import closing
from pathlib import Path

from fujiedit.cli.corpus_options import reading_corpus
from fujiedit.cli.material_options import add_material_arguments, read_material
from fujiedit.cli.messages import ProgressBar, print_warnings
from fujiedit.cli.options import add_layout_options, layout_of, read_options
from fujiedit.cli.outputs import check_out_folder
from fujiedit.cli.parsing import UsageError
from fujiedit.collection.listing import Layout
from fujiedit.corpus.sounds import OTHER_SOURCES, write_version_stimuli
from fujiedit.errors import FujieditError, naming
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.rows import to_number
from fujiedit.listening.continuum import (
    QUANTITIES,
    Axis,
    Step,
    commands_with,
    continuum,
    morph,
    overlap_note,
)
from fujiedit.listening.manifest import manifest_path
from fujiedit.listening.material import Material, other_reading
from fujiedit.listening.stimuli import write_stimuli
from fujiedit.listening.transplant import keeping, transplanted
from fujiedit.model.commands import Parameters


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    kinds = parser.add_mutually_exclusive_group(required=True)
    kinds.add_argument(
        "--vary",
        nargs=3,
        action="append",
        metavar=("WHAT", "FROM", "TO"),
        help="Aa:N, T1:N, T2:N or position:N (a shift in seconds) of the Nth accent command, "
        "Ap:N or T0:N of the Nth phrase command, Aa_scale or Ap_scale (a factor for all of them), "
        "or Fb; give it twice for a grid",
    )
    kinds.add_argument(
        "--morph-to", type=Path, metavar="OTHER_PARAMS", help="go to another contour, in ln F0"
    )
    kinds.add_argument(
        "--versions",
        nargs="+",
        metavar="NAME",
        help="write every utterance in these versions, such as automatic, mine or "
        f"{', '.join(OTHER_SOURCES)}; AUDIO is then a folder, and there is no PARAMS",
    )
    parser.add_argument(
        "--steps",
        type=_counts,
        default=[5],
        metavar="N",
        help="how many, both ends included; NxM for a grid (default: 5)",
    )
    parser.add_argument("--name", help="what the file names start with (default: the recording's)")
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="replace other stimuli of these names, unless listeners have answered them",
    )
    add_material_arguments(parser, needs_params=False)
    add_layout_options(parser)


def run(arguments: argparse.Namespace) -> int:
    check_out_folder(arguments.out)
    if arguments.versions:
        return _write_versions(arguments)
    if arguments.parameters is None:
        raise UsageError("give the recording and then its commands, as AUDIO PARAMS")
    if layout_of(arguments) != Layout():
        raise UsageError("the options for how a corpus is kept go with --versions")
    material = read_material(arguments, keeps=not arguments.morph_to)
    steps = _steps(arguments, material)
    name = arguments.name or arguments.audio.stem
    inputs = [arguments.audio, arguments.parameters, arguments.morph_to, arguments.f0]
    with closing(ProgressBar(len(steps))) as bar:
        notes = write_stimuli(
            material.recording,
            material.track,
            steps,
            arguments.out,
            name=name,
            start=arguments.start,
            end=arguments.end,
            inputs=[path for path in inputs if path],
            overwrite=arguments.overwrite,
            progress=bar.show,
        )
    print_warnings(filter(None, [overlap_note(material.parameters, steps), *notes]))
    print(f"{len(steps)} stimuli, listed in {manifest_path(arguments.out, name)}")
    return 0


def _write_versions(arguments: argparse.Namespace) -> int:
    unused = arguments.parameters, arguments.start, arguments.end, arguments.f0, arguments.version
    if any(unused) or arguments.keep:
        raise UsageError(
            "--versions takes one folder, and no --start, --end, --f0, --keep or --version"
        )
    with reading_corpus(arguments, [arguments.audio], None) as corpus:
        manifest, count = write_version_stimuli(
            corpus,
            arguments.versions,
            arguments.out,
            name=arguments.name or "versions",
            overwrite=arguments.overwrite,
        )
    print(f"{count} stimuli, listed in {manifest}")
    return 1 if corpus.errors else 0


def _steps(arguments: argparse.Namespace, material: Material) -> list[Step]:
    counts, varied, parameters = arguments.steps, arguments.vary or [], material.parameters
    if len(counts) > max(len(varied), 1):
        raise FujieditError("--steps NxM is for a grid, which needs --vary twice")
    if path := arguments.morph_to:
        options, own = read_options(arguments), material.utterance.with_parameters(parameters)
        other = read_parameters(path, options)
        found = transplanted(other, other_reading(path, other, own, options), own)
        print_warnings(found.notes)
        return morph(parameters, keeping(arguments.keep, own, found.commands), counts[0])
    with naming(arguments.parameters):
        axes = [
            _axis(words, counts[min(place, len(counts) - 1)], parameters)
            for place, words in enumerate(varied)
        ]
        return continuum(parameters, *axes)


def _axis(words: list[str], steps: int, parameters: Parameters) -> Axis:
    what, first, last = words
    name, _, place = what.partition(":")
    quantity = next((known for known in QUANTITIES if known.lower() == name.lower()), name)
    if not place and quantity in QUANTITIES and len(commands_with(quantity, parameters)) > 1:
        scale = f", or scale all with {quantity}_scale" * (f"{quantity}_scale" in QUANTITIES)
        raise FujieditError(f"say which command's {quantity} to vary, as in {quantity}:1{scale}")
    try:
        return Axis(quantity, to_number(first), to_number(last), steps, int(place or 1))
    except ValueError:
        raise FujieditError(f"--vary {what} {first} {last} is not like --vary Aa:2 0 0.5") from None


def _counts(text: str) -> list[int]:
    if not re.fullmatch(r"\d{1,9}(x\d{1,9})?", text):
        raise argparse.ArgumentTypeError(f"give a number such as 7, or 5x3 for a grid, not {text}")
    return [int(count) for count in text.split("x")]
