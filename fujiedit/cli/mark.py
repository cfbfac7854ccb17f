"""fujiedit mark: label accents and breaks from commands, and score them against a reference."""

import argparse
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from fujiedit.annotation.words import require_words
from fujiedit.cli.collection_options import add_layout_options
from fujiedit.cli.corpus_options import reading_corpus
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_read_options, read_options
from fujiedit.cli.outputs import check_out_file, check_out_folder
from fujiedit.cli.parsing import add_set_option, assigned
from fujiedit.cli.study_options import add_selection_options, chosen_selection
from fujiedit.cli.versions import add_version_option, chosen_commands
from fujiedit.collection.item_files import within_saved_item
from fujiedit.corpus.mark_files import mark_files
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.selection import EVERYTHING
from fujiedit.errors import FileError, naming
from fujiedit.formats.companions import companions
from fujiedit.formats.exporting import export
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance, text_beside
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
# By the kind of mark and its level, or None for both levels as one.
Scores = dict[tuple[str, Level | None], Score]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "params", type=Path, metavar="PARAMS", help="a PAC file, a project, or a folder of fits"
    )
    parser.add_argument(
        "labels",
        type=Path,
        nargs="?",
        metavar="LABELS",
        help="a file with the words' times, or a folder of them (default: the fit's own labels)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="OUT.TextGrid",
        help="for the tiers accents and breaks; also .csv."
        " For a folder of fits, a folder or one .csv",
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
    add_selection_options(parser)
    add_layout_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.reference_file and not (arguments.reference or arguments.break_reference):
        cause = "name its tier with --reference or --break-reference"
        raise FileError(arguments.reference_file, cause)
    if arguments.labels and arguments.labels.is_dir():
        arguments.labels_dir, arguments.labels = arguments.labels, None
    if arguments.params.is_dir() or arguments.segments:
        return _mark_many(arguments)
    if arguments.labels is None or chosen_selection(arguments) != EVERYTHING:
        with _reading(arguments) as corpus:
            own = corpus.open(corpus.narrowed().entries[0])
        arguments.labels = arguments.labels or own.labels_path or arguments.params
    _mark_one(arguments)
    return 0


def _reading(arguments: argparse.Namespace) -> AbstractContextManager[Corpus]:
    selection = chosen_selection(arguments)
    return reading_corpus(arguments, [arguments.params], arguments.version, selection)


def _mark_many(arguments: argparse.Namespace) -> int:
    out, references = arguments.out, arguments.reference_file
    for given in filter(None, (arguments.labels, references)):
        if not given.is_dir():
            raise FileError(given, "many utterances need a folder here, with a file for each")
    if out and out.suffix.lower() == ".csv":
        check_out_file(out, [arguments.metadata])
    elif out and out.suffix.lower() == ".textgrid":
        raise FileError(out, "for many utterances, --out is a folder or one .csv file")
    elif out:
        check_out_folder(out)
    sentences, scores = [], []
    with _reading(arguments) as corpus:
        marked = mark_files(corpus, _settings(arguments), out, with_labels=arguments.with_labels)
        for entry, utterance, marks in marked:
            sentences.append((entry.name, marks.sentence))
            with corpus.noting_errors(entry):
                tiers = utterance.tiers
                if references:
                    tiers = _reference_tiers(references / entry.name, corpus)
                scores.append(_scores(marks, tiers, arguments))
    print(tsv_text(("utterance", "marks"), sentences), end="")
    _print_scores(scores)
    return 1 if corpus.errors else 0


def _reference_tiers(stem: Path, corpus: Corpus) -> tuple[Tier, ...]:
    wanted = stem.with_name(f"{stem.name}.TextGrid")
    return read_tiers(next(iter(companions(wanted).of_kind("labels")), wanted), corpus.options)


def _mark_one(arguments: argparse.Namespace) -> None:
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
    path = arguments.reference_file or arguments.labels
    is_scored = arguments.reference or arguments.break_reference
    with naming(path):
        scores = _scores(marks, read_tiers(path, options) if is_scored else (), arguments)
    if arguments.out:
        written = (*marks.tiers, *(tiers if arguments.with_labels else ()))
        _write(written, max(labels.contents.duration, *(tier.end for tier in tiers)), arguments.out)
    print(marks.sentence)
    _print_scores([scores])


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


def _scores(marks: Marks, tiers: Sequence[Tier], arguments: argparse.Namespace) -> Scores:
    scores: Scores = {}
    levels = (None, Level.MINOR, Level.MAJOR)
    if arguments.reference:
        right = reference_accents(require_tier(tiers, arguments.reference), marks.words)
        scores |= {("accents", level): score(marks.accents, right, level) for level in levels}
    if arguments.break_reference:
        right = reference_breaks(require_tier(tiers, arguments.break_reference), marks.words)
        scores |= {("breaks", level): score_breaks(marks.breaks, right, level) for level in levels}
    return scores


def _print_scores(utterances: Sequence[Scores]) -> None:
    totals = {key: sum((u[key] for u in utterances), Score()) for key in next(iter(utterances), ())}
    rows = []
    for (kind, level), s in totals.items():
        # A reference without major marks may just not tell the levels apart.
        if level is None or totals[kind, Level.MAJOR].reference:
            rates = (
                f"{rate:.1f}" if s.reference else "NA" for rate in (s.success_rate, s.accuracy)
            )
            name = "both" if level is None else level.name.lower()
            counts = s.reference, s.correct, s.substituted, s.deleted, s.inserted
            rows.append((kind, name, *counts, *rates))
    if rows:
        print(tsv_text(_HEADER, rows), end="")


def _write(tiers: Sequence[Tier], duration: float, out: Path) -> None:
    marked = Utterance(out.stem, tiers=tuple(tiers), recording_duration=duration)
    print_warnings(f"{out}: {note}" for note in export(marked, out))
