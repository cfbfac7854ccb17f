"""fujiedit convert: write a file, with what its companions add, in another format."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fujiedit.cli.corpus_options import add_version_option, in_version, reading_corpus
from fujiedit.cli.messages import print_findings, print_warnings
from fujiedit.cli.options import (
    add_layout_options,
    add_pitch_options,
    add_read_options,
    asks_for_items,
    pitch_range,
    read_options,
)
from fujiedit.cli.outputs import check_out_file, check_out_folder
from fujiedit.cli.parsing import UsageError
from fujiedit.collection.listing import open_file
from fujiedit.corpus.reading import named_tiers
from fujiedit.errors import FileError, naming
from fujiedit.formats import project
from fujiedit.formats.exporting import EXPORTS, choose_export, export
from fujiedit.formats.format import Kind
from fujiedit.formats.measuring import with_f0, with_pitch_range
from fujiedit.formats.opening import Opened
from fujiedit.formats.pac import NOTABLE_SHIFT, pac_shift
from fujiedit.formats.reading import Read, read_file
from fujiedit.formats.saving import save_utterance
from fujiedit.model.commands import DEFAULT_GAMMA
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance, Version


def add_arguments(parser: argparse.ArgumentParser) -> None:
    suffixes = ", ".join([*dict.fromkeys(e.suffix for e in EXPORTS), project.SUFFIX])
    parser.add_argument("input", type=Path, metavar="IN", help="any file of an utterance")
    parser.add_argument(
        "output",
        type=Path,
        nargs="?",
        metavar="OUT",
        help=f"the extension gives the format: {suffixes}. With --segments, a folder",
    )
    parser.add_argument("--out", type=Path, help="another way to give OUT")
    parser.add_argument(
        "--format", choices=[e.name for e in EXPORTS], help="what to write, whatever the extension"
    )
    parser.add_argument(
        "--tier", action="append", metavar="NAME", help="write only this tier; can be repeated"
    )
    add_version_option(parser)
    parser.add_argument(
        "--refit",
        action="store_true",
        help="refit the commands to PAC's meaning of gamma, so that the contour moves less",
    )
    add_layout_options(parser)
    add_pitch_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if (arguments.output is None) == (arguments.out is None):
        raise UsageError("give one file to write, as in `fujiedit convert IN OUT`")
    output = arguments.output = arguments.output or arguments.out
    if asks_for_items(arguments):
        return _convert_items(arguments)
    check_out_file(output)
    options = read_options(arguments)
    read = read_file(arguments.input, options)
    opened = open_file(arguments.input, options)
    ranged, warnings = with_pitch_range(opened.utterance, pitch_range(arguments), arguments.input)
    opened = replace(opened, utterance=ranged)
    print_warnings([*opened.warnings, *warnings])
    if output.name.lower().endswith(project.SUFFIX) and not arguments.format:
        if arguments.tier is not None:
            raise FileError(output, "a project holds all tiers, so --tier does not apply")
        utterance = with_f0(_as_asked(opened.utterance, arguments))
        print_findings(arguments.input, utterance.track)
        notes: Sequence[str] = _save(opened, utterance, output)
    else:
        utterance = _as_asked(_with_named_file(opened.utterance, read), arguments)
        notes = _export(utterance, arguments, read.format.holds)
    print_warnings(f"{output}: {note}" for note in notes)
    return 0


def _convert_items(arguments: argparse.Namespace) -> int:
    chosen = next((known for known in EXPORTS if known.name == arguments.format), None)
    if chosen is None:
        raise UsageError("with --segments OUT is a folder, so say what to write with --format")
    check_out_folder(arguments.output)
    asked = pitch_range(arguments)
    with reading_corpus(arguments, [arguments.input], None) as corpus:
        for entry, utterance in corpus:
            path = arguments.output / f"{entry.name}{chosen.suffix}"
            own = argparse.Namespace(**vars(arguments) | {"input": entry.own_path, "output": path})
            with corpus.noting_errors(entry):
                utterance, warnings = with_pitch_range(utterance, asked, entry.path)
                notes = _export(_as_asked(utterance, own), own, chosen.needs[0])
                corpus.warnings += [*warnings, *(f"{path}: {note}" for note in notes)]
    return 1 if corpus.errors else 0


def _with_named_file(utterance: Utterance, read: Read) -> Utterance:
    """The file that was named is converted, whatever a project beside it has made of it."""
    if read.format.holds == "track":
        utterance = replace(utterance, track=read.contents.track)
    elif read.format.holds == "labels":
        utterance = replace(utterance, tiers=read.contents.tiers)
    # Praat's files have a time domain that goes beyond their last point.
    duration = utterance.recording_duration or max(utterance.duration, read.contents.duration)
    return replace(utterance, recording_duration=duration)


def _as_asked(utterance: Utterance, arguments: argparse.Namespace) -> Utterance:
    with naming(arguments.input):
        utterance = replace(utterance, tiers=tuple(named_tiers(utterance, arguments.tier)))
    utterance = in_version(arguments.input, arguments, utterance)
    version = utterance.result
    if version is None or not arguments.refit or not pac_shift(version.parameters):
        return utterance
    from fujiedit.extraction.refining import convert_convention

    refitted = convert_convention(version.parameters, "pulse", gamma=DEFAULT_GAMMA)
    before, after = pac_shift(version.parameters), pac_shift(version.parameters, refitted)
    moves = f"the contour moves by up to {after:.2f} semitones, instead of {before:.2f}"
    print_warnings([f"{arguments.output}: refitted: {moves}"])
    made = replace(version.made, kind="refit for PAC", source=version.name, batch=None)
    return utterance.with_version(Version(utterance.unused_name("refitted"), refitted, made))


def _export(utterance: Utterance, arguments: argparse.Namespace, kind: Kind) -> list[str]:
    # F0 is measured only if it is to be written, so the choice is made with a stand-in.
    promised = utterance
    if utterance.track is None and utterance.recording_path:
        promised = replace(utterance, track=F0Track.from_frames([], []))
    prefer: Kind = "track" if kind == "recording" else kind
    chosen = choose_export(promised, arguments.output, format=arguments.format, prefer=prefer)
    if "track" in chosen.needs:
        utterance = with_f0(utterance)
        if utterance.track is None or not utterance.track.voiced.any():
            raise FileError(arguments.input, "no frame is voiced")
        print_findings(arguments.input, utterance.track)
    notes = export(utterance, arguments.output, format=chosen.name)
    if chosen.name == "pac" and pac_shift(utterance.parameters) >= NOTABLE_SHIFT:
        notes.append("add --refit to have the commands refitted to that")
    return notes


def _save(opened: Opened, utterance: Utterance, output: Path) -> Sequence[str]:
    notes, earlier = [], opened.saved_result
    if earlier and earlier != utterance.active:
        notes.append(f"its result is now '{utterance.active}'; '{earlier}' stays as a version")
        utterance = replace(utterance, active=earlier).with_result(utterance.active)
    # To these stamps another utterance's project is news, so it is kept as a copy.
    stamps = replace(opened.stamps, files={project.absolute(output): "", **opened.stamps.files})
    return [*notes, *save_utterance(utterance, output, stamps, overwrite=True).notes]
