"""fujiedit mark: label accents and breaks from commands, and score them against a reference."""

import argparse
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from pathlib import Path

from fujiedit.annotation.links import with_labels
from fujiedit.cli.corpus_options import add_version_option, reading_corpus
from fujiedit.cli.messages import print_warnings
from fujiedit.cli.options import add_layout_options, add_read_options
from fujiedit.cli.outputs import check_out_file, check_out_folder
from fujiedit.cli.parsing import add_set_option, assigned
from fujiedit.cli.study_options import add_selection_options, chosen_selection
from fujiedit.corpus.mark_files import mark_files, marks_of
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import AmbiguousFileError, FileError, naming
from fujiedit.formats.companions import companions
from fujiedit.formats.exporting import export
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import lacking, read_file, read_parameters, read_tiers
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.marking.levels import Level
from fujiedit.marking.marks import RULES, MarkingSettings, Marks
from fujiedit.marking.scoring import (
    Score,
    reference_accents,
    reference_breaks,
    score,
    score_breaks,
)
from fujiedit.model.labels import Tier, require_tier
from fujiedit.model.settings import updated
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
    params, out, references = arguments.params, arguments.out, arguments.reference_file
    if out:
        check_out_file(out, (params, arguments.labels, references))
    settings = _settings(arguments)
    with _reading(arguments) as corpus:
        fit = read_parameters(params, corpus.options) if arguments.version is None else None
        try:
            with naming(params):
                utterance = corpus.open(corpus.narrowed().entries[0])
        except AmbiguousFileError as error:
            if fit is None or arguments.labels is None:
                raise
            corpus.warnings.append(f"{error}; the words were marked without it")
            utterance = Utterance(params.stem).with_parameters(fit)
        if arguments.labels:
            utterance = _with_labels_of(arguments.labels, utterance, corpus)
        utterance = corpus.measured(utterance)
    labels = arguments.labels or utterance.labels_path or params
    if not utterance.tiers:
        raise lacking(labels, read_file(labels, corpus.options), "labels")
    with naming(labels):
        marks = marks_of(utterance, settings)
    with naming(references or labels):
        tiers = read_tiers(references, corpus.options) if references else utterance.tiers
        scores = _scores(marks, tiers, arguments)
    if out:
        check_out_file(out, [labels])
        tiers = (*marks.tiers, *(utterance.tiers if arguments.with_labels else ()))
        marked = Utterance(out.stem, tiers=tiers, recording_duration=utterance.duration)
        print_warnings(f"{out}: {note}" for note in export(marked, out))
    print(marks.sentence)
    _print_scores([scores])


def _with_labels_of(path: Path, utterance: Utterance, corpus: Corpus) -> Utterance:
    """Give a fit the labels of a file, and what lies beside that: text, F0 and recording."""
    read = read_file(path, corpus.options)
    tiers, item = read.contents.tiers, utterance.item
    corpus.warnings += read.warnings
    if not tiers:
        raise lacking(path, read, "labels")
    beside = utterance
    with suppress(FileError):
        beside = open_utterance(path, corpus.options).utterance
    sounding = utterance if utterance.track or utterance.recording_path else beside
    duration = sounding.recording_duration or max(read.contents.duration, *(t.end for t in tiers))
    return replace(
        with_labels(utterance, tuple(map(item.crop, tiers)) if item else tiers),
        text=beside.text or utterance.text,
        track=sounding.track,
        recording_path=sounding.recording_path,
        recording_duration=duration,
        channel=sounding.channel,
    )


def _settings(arguments: argparse.Namespace) -> MarkingSettings:
    settings = MarkingSettings(rules=arguments.rules, tier=arguments.tier)
    for assignment in arguments.set:
        settings = updated(settings, {arguments.rules: assigned(assignment)})
    return settings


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
