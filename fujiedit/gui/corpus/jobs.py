"""What the workers are asked to do with a corpus. Nothing here imports Qt."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fujiedit.collection.entry import Entry
from fujiedit.collection.opening import open_entry, open_whole
from fujiedit.collection.pause_items import ITEMS_TIER, PauseSettings, tier_from_pauses
from fujiedit.collection.reports import folded
from fujiedit.corpus.base_policy import BasePolicy, SpeakerBase
from fujiedit.corpus.batch import run_batch
from fujiedit.corpus.compare_corpora import compare_corpora
from fujiedit.corpus.comparison import Comparison, Tolerances
from fujiedit.corpus.figure_options import FigureOptions
from fujiedit.corpus.fitting import FitOptions, Outcome
from fujiedit.corpus.groups import Grouping
from fujiedit.corpus.mark_files import mark_files
from fujiedit.corpus.mean_contours import ContourOptions, sample_contours
from fujiedit.corpus.methods_paragraph import methods_paragraph
from fujiedit.corpus.quantities import measure
from fujiedit.corpus.reading import Corpus, with_file_name
from fujiedit.corpus.review import UtteranceSummary, summarise
from fujiedit.corpus.tables import TableOptions, corpus_table
from fujiedit.errors import FileError, FujieditError, counted, naming
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.saving import save_utterance
from fujiedit.marking.marks import MarkingSettings
from fujiedit.model.label_search import Match, Query, find_text
from fujiedit.model.names import free_name
from fujiedit.model.utterance import Utterance
from fujiedit.workers.pool import Pool, core_count
from fujiedit.workers.process import report_progress

# The window hears of so many files at once, so that it is not flooded with messages.
_FILES_PER_REPORT = 50


@dataclass(frozen=True)
class ListedSummary(UtteranceSummary):
    """`is_edited` says that a person has changed the result, which the saved status does not."""

    is_edited: bool = False

    @classmethod
    def of(cls, utterance: Utterance) -> "ListedSummary":
        result = utterance.result
        return cls(**vars(summarise(utterance)), is_edited=result is not None and result.edited)


Finding = ListedSummary | FileError

# The window hears of many files at once, so that it is not flooded with messages.
_SECONDS_BETWEEN_REPORTS = 0.2
# A further process pays for its start only with so many files to read.
_FILES_PER_PROCESS = 200


def summaries(
    entries: Sequence[Entry], options: ReadOptions
) -> Iterator[list[tuple[int, Finding]]]:
    """Yield what is found of each file, by its index."""
    found, due = [], 0.0
    for item in _summaries(entries, options):
        found.append(item)
        if time.monotonic() >= due:
            yield found
            found, due = [], time.monotonic() + _SECONDS_BETWEEN_REPORTS
    yield found


def _summaries(entries: Sequence[Entry], options: ReadOptions) -> Iterator[tuple[int, Finding]]:
    """Another tool's commands beside a recording need F0 measured, which waits until the end."""
    # One core is left to the window.
    processes = min(core_count() - 1, len(entries) // _FILES_PER_PROCESS)
    indices, unmeasured = {entry: index for index, entry in enumerate(entries)}, []
    with Pool(processes if processes > 1 else 0) as pool:
        for entry, found in pool.map(partial(_finding, options), entries):
            if isinstance(found, FujieditError):
                found = with_file_name(entry, found)
            elif found.is_fitted and math.isnan(found.rmse):
                unmeasured.append(entry)
            yield indices[entry], found
        for entry, found in pool.map(partial(_finding, options, measure=True), unmeasured):
            if isinstance(found, ListedSummary):
                yield indices[entry], found


def _finding(options: ReadOptions, entry: Entry, *, measure: bool = False) -> Finding:
    try:
        utterance = open_entry(entry, options).utterance
        return ListedSummary.of(with_f0(utterance) if measure else utterance)
    except FileError as error:
        return error


def add_item_tiers(
    entries: Sequence[Entry], options: ReadOptions, settings: PauseSettings
) -> tuple[str, list[str]]:
    """Save a tier of items with the labels of each recording. Return its name, and notes."""
    found, notes = [], []
    for entry in entries:
        opened = open_whole(entry, options)
        try:
            with naming(entry.path):
                found.append(
                    (opened, tier_from_pauses(opened.utterance, settings, report_progress))
                )
        except FileError as error:
            if len(entries) == 1:
                raise
            notes.append(str(error))
    taken = {tier.name.casefold() for opened, _ in found for tier in opened.utterance.tiers}
    name = free_name(ITEMS_TIER, taken)
    for opened, tier in found:
        tiers = (*opened.utterance.tiers, replace(tier, name=name))
        saved = save_utterance(
            replace(opened.utterance, tiers=tiers), opened.project_path, opened.stamps
        )
        notes += saved.notes
    return name, notes


def batch(
    entries: Sequence[Entry], options: FitOptions, policy: BasePolicy
) -> Iterator[SpeakerBase | tuple[Outcome, Finding | None]]:
    """Yield each outcome, with the file's new line in the list if it has one."""
    # Cancelling kills this process, so the writing is left to others, which stop cleanly.
    for event in run_batch(entries, options, policy=policy, isolate=True, progress=report_progress):
        if isinstance(event, SpeakerBase):
            yield event
        else:
            is_new = event.state in ("fitted", "refitted")
            yield event, _finding(options.reading, event.entry) if is_new else None


def write(
    function: Callable[..., None], corpus: Corpus, *arguments: Any, **options: Any
) -> list[str]:
    """Call a function that writes a file from a corpus, and return what there is to say of it."""
    function(replace(corpus, progress=report_progress), *arguments, **options)
    return problems(corpus)


def problems(corpus: Corpus) -> list[str]:
    return [*map(str, corpus.errors), *folded(corpus.warnings)]


def methods(corpus: Corpus) -> tuple[str, list[str]]:
    return methods_paragraph(replace(corpus, progress=report_progress)), problems(corpus)


def write_table(corpus: Corpus, path: Path, options: TableOptions) -> None:
    corpus_table(corpus, options).write(path)


def write_figure(corpus: Corpus, path: Path, options: FigureOptions) -> None:
    from fujiedit.corpus.figures import plot_utterance

    corpus.warnings += plot_utterance(corpus.open(corpus.entries[0]), path, options, corpus.options)


def write_figures(corpus: Corpus, folder: Path, suffix: str, options: FigureOptions) -> None:
    from fujiedit.corpus.figures import plot_each

    plot_each(corpus, folder, suffix, options)


def write_sheet(corpus: Corpus, path: Path, options: FigureOptions, *, per_page: int) -> None:
    from fujiedit.corpus.figures import plot_sheet

    plot_sheet(corpus, path, options, per_page=per_page)


def write_marks(corpus: Corpus, out: Path, settings: MarkingSettings, with_labels: bool) -> None:
    for _ in mark_files(corpus, settings, out, with_labels=with_labels):
        pass


def write_versions(
    corpus: Corpus, versions: Sequence[str], folder: Path, overwrite: bool
) -> tuple[int, list[str]]:
    from fujiedit.corpus.sounds import write_version_stimuli

    corpus = replace(corpus, progress=report_progress)
    return write_version_stimuli(corpus, versions, folder, overwrite=overwrite)[1], problems(corpus)


def preview(utterance: Utterance, options: FigureOptions, pixels: int) -> tuple[bytes, list[str]]:
    """Return a figure as PNG of about so many pixels across, and the notes on it."""
    from fujiedit.corpus.figures import plot_utterance

    with TemporaryDirectory() as folder:
        path = Path(folder, "preview.png")
        notes = plot_utterance(utterance, path, options.for_pixels(pixels))
        return path.read_bytes(), notes


def compare(
    a: Corpus, b: Corpus, tolerances: Tolerances, tier: str | None
) -> tuple[dict[str, Comparison], list[str]]:
    a = replace(a, progress=report_progress)
    found = compare_corpora(a, b, tolerances=tolerances, tier=tier)
    # What bears on the figures comes first, as the dialog has room for one line.
    return found, [*folded([*reversed(a.warnings), *b.warnings]), *map(str, a.errors + b.errors)]


def search_files(
    entries: Sequence[Entry], options: ReadOptions, query: Query
) -> Iterator[dict[str, list[Match] | None]]:
    """Yield the matches by the name of each entry, or None for one that cannot be read."""
    for first in range(0, len(entries), _FILES_PER_REPORT):
        report_progress(first / len(entries))
        batch = entries[first : first + _FILES_PER_REPORT]
        yield {entry.name: _search(entry, options, query) for entry in batch}


def _search(entry: Entry, options: ReadOptions, query: Query) -> list[Match] | None:
    try:
        return find_text(open_entry(entry, options).utterance, query)
    except FujieditError:
        return None


@dataclass(frozen=True)
class Study:
    """Mean `contours`, or without those the distributions of the `panels`."""

    grouping: Grouping
    looks: FigureOptions
    panels: tuple[str, ...]
    contours: ContourOptions | None


def read_study(corpus: Corpus, study: Study) -> tuple[Any, list[str]]:
    """Return what `preview_study` needs of the files, and what there is to say of it."""
    values = sample_contours(corpus, study.contours) if study.contours else measure(corpus)
    failed = [f"{counted(len(corpus.errors), 'file')} failed: {e}" for e in corpus.errors[:1]]
    # What the selection did comes last among the warnings, and matters most.
    return values, [*failed, *list(dict.fromkeys(corpus.warnings))[-4:]]


def preview_study(
    corpus: Corpus, study: Study, values: Any, pixels: int
) -> tuple[bytes, list[str]]:
    """Return the figure as PNG of about so many pixels across, and the notes on it."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "preview.png")
        write_study(corpus, path, replace(study, looks=study.looks.for_pixels(pixels)), values)
        return path.read_bytes(), corpus.warnings


def write_study(corpus: Corpus, path: Path, study: Study, values: Any = None) -> None:
    """Write the figure, or for a name that ends in .csv its table."""
    from fujiedit.corpus.contour_figure import plot_contours
    from fujiedit.corpus.distributions import plot_distributions

    if path.suffix.lower() == ".csv":
        options = TableOptions("group", grouping=study.grouping)
        if study.contours:
            options = replace(options, per="contour", contours=study.contours)
        corpus_table(corpus, options).write(path)
    elif study.contours:
        plot_contours(corpus, path, study.looks, study.grouping, study.contours, values)
    else:
        plot_distributions(corpus, path, study.looks, study.grouping, study.panels, values)
