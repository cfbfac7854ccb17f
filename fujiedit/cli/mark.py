"""fujiedit mark: label accents and breaks from commands, and score them against a reference."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from fujiedit.annotation.words import require_words
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_read_options, read_options
from fujiedit.cli.outputs import check_out_file
from fujiedit.cli.parsing import add_set_option, assigned
from fujiedit.cli.versions import add_version_option, chosen_commands
from fujiedit.collection.item_files import within_saved_item
from fujiedit.errors import FileError, naming
from fujiedit.formats.exporting import export
from fujiedit.formats.opening import open_utterance, text_beside, with_f0
from fujiedit.formats.reading import lacking, read_file, read_tiers
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.marking.levels import Level
from fujiedit.marking.marks import RULES, MarkingSettings, Marks, mark
from fujiedit.marking.scoring import (
    Score,
    reference_accents,
    reference_breaks,
    score,
    score_breaks,
)
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Tier, require_tier
from fujiedit.model.settings import updated
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

_HEADER = ("marks", "level", "Ref", "Corr", "Sub", "Del", "Ins", "SR%", "ACC%")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("params", type=Path, metavar="PARAMS", help="a PAC file or a project")
    parser.add_argument("labels", type=Path, metavar="LABELS", help="a file with the words' times")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="OUT.TextGrid",
        help="for the tiers accents and breaks; also .csv",
    )
    parser.add_argument("--with-labels", action="store_true", help="write the tiers of LABELS too")
    parser.add_argument("--tier", default="", help="the tier of words, if it is not found")
    parser.add_argument(
        "--rules", choices=RULES, default=RULES[0], help="ours, or Hussein and Hoffmann's"
    )
    add_set_option(parser, "change a threshold of the chosen rules, such as major_pause=0.5")
    group = parser.add_argument_group("scoring by SR and ACC")
    group.add_argument("--reference", metavar="TIER", help="the tier with the right accents")
    group.add_argument("--break-reference", metavar="TIER", help="the tier with the right breaks")
    group.add_argument(
        "--reference-file", type=Path, metavar="FILE", help="where those are, if not in LABELS"
    )
    add_version_option(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> None:
    settings, options = _settings(arguments), read_options(arguments)
    if arguments.out:
        check_out_file(
            arguments.out, (arguments.params, arguments.labels, arguments.reference_file)
        )
    commands, labels = read_file(arguments.params, options), read_file(arguments.labels, options)
    print_warnings([*commands.warnings, *labels.warnings])
    tiers = within_saved_item(labels.contents.tiers, arguments.params)
    parameters = chosen_commands(arguments.params, commands, arguments)
    if not tiers:
        raise lacking(arguments.labels, labels, "labels")
    text = labels.contents.text or _sentence(arguments)
    track = None
    if settings.rules == "default":
        parameters, track = _with_evidence(parameters, arguments)
    with naming(arguments.labels):
        words = require_words(tiers, name=settings.tier, text=text)
        marks = mark(parameters, words, settings, track=track)
    rows = _score_rows(marks, arguments)
    if arguments.out:
        written = (*marks.tiers, *(tiers if arguments.with_labels else ()))
        _write(written, max(labels.contents.duration, *(tier.end for tier in tiers)), arguments.out)
    print(marks.sentence)
    if rows:
        print(tsv_text(_HEADER, rows), end="")


def _settings(arguments: argparse.Namespace) -> MarkingSettings:
    settings = MarkingSettings(rules=arguments.rules, tier=arguments.tier)
    for assignment in arguments.set:
        settings = updated(settings, {arguments.rules: assigned(assignment)})
    return settings


def _with_evidence(
    parameters: Parameters, arguments: argparse.Namespace
) -> tuple[Parameters, F0Track | None]:
    """Return the commands with their links, and the F0 with its energy, as far as they are found.

    A PAC file holds neither, but the project or the recording beside it or beside the labels may.
    """
    for path in (arguments.params, arguments.labels):
        try:
            utterance = with_f0(open_utterance(path, read_options(arguments)).utterance)
        except FileError as error:
            print_warnings([f"{error}; the words were marked without it"])
            continue
        if path == arguments.params and arguments.version is None and utterance.result:
            parameters = utterance.parameters
        if utterance.track is not None:
            return parameters, utterance.track
    return parameters, None


def _sentence(arguments: argparse.Namespace) -> str:
    """Return NAME.txt, by which syllables are joined into words. Most labels do without it."""
    try:
        text, warnings = text_beside(arguments.labels, read_options(arguments))
    except FileError as error:
        text, warnings = "", (f"{error}; the labels were read without it",)
    print_warnings(warnings)
    return text


def _score_rows(marks: Marks, arguments: argparse.Namespace) -> list[tuple[object, ...]]:
    path = arguments.reference_file or arguments.labels
    if not (arguments.reference or arguments.break_reference):
        if arguments.reference_file:
            raise FileError(path, "name its tier with --reference or --break-reference")
        return []
    tiers = read_tiers(path, read_options(arguments))
    rows: list[tuple[object, ...]] = []
    with naming(path):
        if arguments.reference:
            right = reference_accents(require_tier(tiers, arguments.reference), marks.words)
            rows += _rows("accents", score, marks.accents, right)
        if arguments.break_reference:
            right = reference_breaks(require_tier(tiers, arguments.break_reference), marks.words)
            rows += _rows("breaks", score_breaks, marks.breaks, right)
    return rows


def _rows(
    kind: str, count: Callable[..., Score], found: Sequence[Level], right: Sequence[Level]
) -> Iterator[tuple[object, ...]]:
    # A reference without major marks may just not tell the levels apart.
    for level in (None, Level.MINOR, Level.MAJOR) if Level.MAJOR in right else (None,):
        s = count(found, right, level)
        rates = (f"{rate:.1f}" if s.reference else "NA" for rate in (s.success_rate, s.accuracy))
        name = "both" if level is None else level.name.lower()
        yield kind, name, s.reference, s.correct, s.substituted, s.deleted, s.inserted, *rates


def _write(tiers: Sequence[Tier], duration: float, out: Path) -> None:
    marked = Utterance(out.stem, tiers=tuple(tiers), recording_duration=duration)
    print_warnings(f"{out}: {note}" for note in export(marked, out))
