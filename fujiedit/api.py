"""The calls that `import fujiedit` offers. Each runs the same code as the window."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, overload

from fujiedit.annotation.roles import SENTENCES, tier_with
from fujiedit.collection.entry import entries_of
from fujiedit.collection.listing import Layout, collect, open_file
from fujiedit.collection.reports import folded
from fujiedit.corpus.base_policy import SPEAKER, chosen_policy
from fujiedit.corpus.batch import fit_in_memory
from fujiedit.corpus.figure_options import FigureOptions
from fujiedit.corpus.fitting import FitOptions, fitted
from fujiedit.corpus.groups import Grouping
from fujiedit.corpus.mark_files import marks_of
from fujiedit.corpus.mean_contours import ContourOptions
from fujiedit.corpus.methods_paragraph import methods_paragraph
from fujiedit.corpus.reading import Corpus, pool_for
from fujiedit.corpus.selection import selection_of
from fujiedit.corpus.tables import TableOptions, corpus_table
from fujiedit.errors import FujieditError, naming
from fujiedit.extraction.presets import load_preset, with_changes
from fujiedit.formats import exporting, project
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.measuring import PitchRange, with_f0, with_pitch_range
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.saving import save_utterance
from fujiedit.listening.export import render_source, write_source
from fujiedit.listening.sources import named_source
from fujiedit.listening.transplant import keeping, transplanted
from fujiedit.marking.marks import MarkingSettings
from fujiedit.model.arrays import Samples
from fujiedit.model.label_doubts import describe_doubts
from fujiedit.model.labels import find_tier
from fujiedit.model.settings import updated
from fujiedit.model.utterance import Utterance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# One name, or several.
Names = str | Iterable[str]


def load(
    path: Path | str,
    *,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    **options: Any,
) -> Utterance:
    """Open a file with the others of its name, and measure F0 if none of them holds it.

    With `pitch_floor` or `pitch_ceiling` in Hz, F0 is measured within them, even if a project holds
    it already; its corrections stay.

    The options settle what a file leaves open: `encoding`, `frame_step` and `time_unit` in
    seconds, `channel` from 1, `labels_ext`, and for tables `f0_column`, `time_column`,
    `label_column`, `f0_unit` and `rows_of`.
    """
    pitch_range = PitchRange(pitch_floor, pitch_ceiling)
    opened = open_file(path, _read_options(options))
    utterance, notes = with_pitch_range(opened.utterance, pitch_range, Path(path))
    _warn([*opened.warnings, *notes])
    return with_f0(utterance)


def load_corpus(
    *paths: Path | str,
    metadata: Path | str | None = None,
    labels_dir: Path | str | None = None,
    segments: str | None = None,
    **options: Any,
) -> list[Utterance]:
    """Open the utterances of folders or files, as the subcommands find them.

    `metadata` is a spreadsheet, whose columns become each one's `conditions`. `segments` names a
    tier whose labelled intervals are the utterances. The other options are the reading options
    of `load`. A file that cannot be read is left out, with a warning.
    """
    folder, sheet = (Path(path) if path else None for path in (labels_dir, metadata))
    layout = Layout(folder, sheet, segments)
    reading = _read_options(options)
    found = collect(paths, layout, reading)
    corpus = Corpus(found.entries, reading, warnings=found.warnings)
    utterances = [
        replace(corpus.measured(utterance), name=entry.name.rpartition("/")[2])
        for entry, utterance in corpus
    ]
    if not utterances:
        raise corpus.nothing_found("utterances")
    _warn(_problems(corpus))
    return utterances


def align(
    utterance: Utterance | Path | str,
    language: str,
    text: str | None = None,
    *,
    overwrite: bool = False,
) -> Utterance:
    """Return the utterance with the tiers `words`, `syllables` and `phones` for its text.

    `language` is a code such as "en". Tiers of those names are replaced only with `overwrite`.
    Without a text, a tier of sentences is aligned interval by interval.
    """
    from fujiedit.alignment.aligning import align_segments, align_utterance
    from fujiedit.alignment.tiers import describe_left_out

    utterance, left_out = _loaded(utterance), list[str]()
    text = text or utterance.text
    sentences = None if text else tier_with(utterance.tiers, SENTENCES)
    align, text = (align_segments, sentences.name) if sentences else (align_utterance, text)
    with naming(utterance.recording_path or utterance.name):
        aligned = align(utterance, text, language, overwrite=overwrite, left_out=left_out)
    if left_out:
        _warn([f"{aligned.name}: {describe_left_out(left_out)}"])
    if aligned.label_doubts:
        _warn([f"{aligned.name}: {describe_doubts(aligned.label_doubts)}"])
    return aligned


@overload
def extract(utterance: Utterance | Path | str, **options: Any) -> Utterance: ...
@overload
def extract(utterance: list[Any] | tuple[Any, ...], **options: Any) -> list[Utterance]: ...
def extract(
    utterance: Utterance | Path | str | list[Any] | tuple[Any, ...],
    *,
    preset: Path | str = "default",
    to_stage: str | None = None,
    fb: str | float | Mapping[str, float] | None = None,
    speaker: str = "",
    style: str = "",
    jobs: int | None = None,
    **settings: Any,
) -> Utterance | list[Utterance]:
    """Return the utterance with an automatic fit as its result, or for a list of them a list.

    `settings` change the preset's, as in `method="mixdorff"` or `detail=0.7`. A method's own
    thresholds go in a dictionary under its name. Labels guide the fit, unless `tier=""`.

    A list is fitted in up to `jobs` processes. `fb`, `speaker` and `style` say how Fb is set, as in
    the subcommand. An utterance of a list that cannot be fitted stays as it is, with a warning.
    """
    chosen, policy = chosen_policy(with_changes(load_preset(preset), settings), fb, speaker, style)
    options = FitOptions(chosen, to_stage=to_stage)
    if not isinstance(utterance, list | tuple):
        if policy.rule == SPEAKER or speaker or style:
            raise FujieditError("to hold Fb for each speaker, give all the utterances in a list")
        one, notes = fitted(_loaded(utterance), options)
        _warn(f"{one.name}: {note}" for note in notes)
        return one
    entries = entries_of([_loaded(each) for each in utterance])
    with _script_hidden(), pool_for(Corpus(entries), jobs) as pool:
        many, notes = fit_in_memory(pool, entries, options, policy)
    _warn(notes)
    return many


def mark(utterance: Utterance | Path | str, **settings: Any) -> Utterance:
    """Return the utterance with the tiers `accents` and `breaks` that its result implies.

    They replace tiers of those names. The settings are `tier`, of the words, and `rules`,
    "default" or "paper", whose thresholds go in a dictionary under that name.
    """
    utterance = _loaded(utterance)
    marks = marks_of(utterance, updated(MarkingSettings(), settings)).tiers
    others = (tier for tier in utterance.tiers if not find_tier(marks, tier.name))
    return replace(utterance, tiers=(*others, *marks))


def table(
    utterances: Iterable[Utterance] | Utterance | Path | str,
    per: str | None = None,
    *,
    by: Names = (),
    speaker: str = "",
    style: str = "",
    order: Names = (),
    baseline: str = "",
    tier: Names = (),
    intervals: str = "automatic",
    points: int | None = None,
    status: Names = (),
    min_certainty: float = 0.0,
    version: str | None = None,
    all_versions: bool = False,
    brief: bool = False,
) -> list[dict[str, Any]]:
    """Return the rows of `fujiedit table` as dictionaries, which `pandas.DataFrame` takes.

    A row is `per` "command", "label", "utterance", "group", "tone" or "contour"; by default per
    command, or with `by` per group. The other arguments are that subcommand's options.
    """
    selection = selection_of(_names(status), min_certainty)
    corpus = _corpus_of(utterances, version=version, selection=selection)
    options = TableOptions(
        per or ("group" if by else "command"),
        all_versions,
        _names(tier) or None,
        Grouping(_names(by), speaker, style, _names(order), baseline),
        updated(ContourOptions(), {"intervals": intervals, "points": points}),
        brief,
    )
    records = corpus_table(corpus, options).records()
    _warn(_problems(corpus))
    return records


def plot(
    utterance: Utterance | Path | str,
    ax: "Axes | Iterable[Axes] | None" = None,
    *,
    tier: Names | None = None,
    overlay: Names | Path = (),
    **options: Any,
) -> "list[Axes]":
    """Draw on matplotlib axes, whose data are in seconds and Hz, and return those.

    One `ax` gets the F0, the model and the labels; a second and a third get the phrase and the
    accent commands. Without `ax`, pyplot makes a figure with all three. `tier` is the words unless
    it names others. `overlay` names versions or PAC files. The options are `start`, `end`,
    `lowest_f0`, `highest_f0`, `semitones`, `components` and `title`.
    """
    from fujiedit.corpus.figures import plot_on_axes

    tiers = None if tier is None else _names(tier)
    looks = replace(updated(FigureOptions(), options), tiers=tiers, overlays=_names(overlay))
    return plot_on_axes(with_f0(_loaded(utterance)), ax, looks)


def save(utterance: Utterance, path: Path | str) -> None:
    """Write NAME.fuji.json with NAME.PAC beside it, or the one format that the extension names."""
    if Path(path).name.lower().endswith(project.SUFFIX):
        _warn(save_utterance(utterance, path).notes)
    else:
        _warn(exporting.export(utterance, path))


def resynthesize(
    utterance: Utterance | Path | str,
    path: Path | str | None = None,
    *,
    melody_of: Utterance | Path | str | None = None,
    keep: Names = (),
) -> tuple[Samples, int] | None:
    """Give the recording the result's F0. Write it as WAV, or return the samples and their rate.

    The samples lie from -1 to 1, and begin at the utterance's `start`. `melody_of` is another
    reading of the sentence, whose result is carried over by the labels. `keep` names what stays
    the recording's own: "fb", "phrases" or "accents".
    """
    utterance = _loaded(utterance)
    if utterance.recording_path is None:
        raise FujieditError(f"{path or utterance.name}: {utterance.name} has no recording")
    utterance = with_f0(utterance)
    recording = recording_of(utterance)
    commands = utterance.parameters
    if melody_of is not None:
        if (other := _loaded(melody_of)).result is None:
            raise FujieditError(f"{other.name} has no commands; fit it first")
        found = transplanted(other.parameters, other, utterance)
        _warn(found.notes)
        commands = keeping(_names(keep), utterance, found.commands)
    source = named_source("model", commands, utterance.track)
    if path is not None:
        _warn(write_source(path, source, utterance, recording))
        return None
    sound, notes = render_source(source, utterance, recording)
    _warn(notes)
    return sound.samples, sound.rate


def methods(utterances: Iterable[Utterance] | Utterance | Path | str, *, status: Names = ()) -> str:
    """Return a paragraph for a paper that says how these utterances were measured and fitted."""
    corpus = _corpus_of(utterances, selection=selection_of(_names(status)))
    paragraph = methods_paragraph(corpus)
    _warn(_problems(corpus))
    return paragraph


def _corpus_of(utterances: Iterable[Utterance] | Utterance | Path | str, **options: Any) -> Corpus:
    if isinstance(utterances, Path | str):
        utterances = load_corpus(utterances)
    given = [utterances] if isinstance(utterances, Utterance) else map(_loaded, utterances)
    return Corpus(entries_of(list(given)), **options)


@contextmanager
def _script_hidden() -> Iterator[None]:
    """A new process would run the main module again, and so all of a script without a guard."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _loaded(utterance: object) -> Utterance:
    if isinstance(utterance, Path | str):
        return load(utterance)
    if not isinstance(utterance, Utterance):
        raise FujieditError(f"give an utterance or its file, not a {type(utterance).__name__}")
    return utterance


def _read_options(options: dict[str, Any]) -> ReadOptions:
    known = [field.name for field in fields(ReadOptions)]
    for name in options.keys() - known:
        raise FujieditError(f"there is no option '{name}'; there are {', '.join(known)}")
    return ReadOptions(**options)


def _names(names: Names | Path) -> tuple[str, ...]:
    return tuple(map(str, [names] if isinstance(names, Path | str) else names))


def _problems(corpus: Corpus) -> list[str]:
    return [*map(str, corpus.errors), *corpus.warnings]


def _warn(notes: Iterable[str]) -> None:
    for note in folded(notes):
        warnings.warn(note, stacklevel=3)
