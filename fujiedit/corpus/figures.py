"""Figures of one utterance, as a file or on a script's axes; of each in a corpus; and a sheet."""

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.words import word_tier
from fujiedit.collection.entry import Entry
from fujiedit.corpus.drawing import Box, UtteranceDrawing
from fujiedit.corpus.figure_options import PER_PAGE, FigureOptions
from fujiedit.corpus.reading import Corpus, in_parts, named_tiers, pool_for, require_version
from fujiedit.corpus.review import summarise
from fujiedit.errors import FileError, FujieditError, counted
from fujiedit.formats.companions import companions, split_name
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.exporting import refuse_to_replace_recording
from fujiedit.formats.figures import (
    check_pdf_path,
    figure_style,
    figure_suffix,
    join_pdfs,
    pdf_page,
    printable,
    save_figure,
)
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.replacing import keeping_copy
from fujiedit.model.arrays import nearest
from fujiedit.model.labels import find_tier
from fujiedit.model.origins import Origin
from fujiedit.model.utterance import PREDICTED, Utterance, Version
from fujiedit.workers.process import uninterrupted

# In points: A4, with margins that also keep it within US Letter's width.
_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = 595.0, 842.0, 28.0
_SURVEYED_AT_ONCE = 12
# With more seconds in a row of a sheet, short words have no room. A recording of many minutes is
# better split into items, so its rows are limited.
_LONGEST_ROW, _MOST_ROWS = 7.0, 40
_DEFAULTS = FigureOptions()

# A start and an end in seconds. None stands for that of the utterance.
_Span = tuple[float | None, float | None]
# In inches, and the shares of F0, phrase commands and accent commands in the height.
_SIZE, _SHARES = (9.0, 4.5), (4, 1, 1)


def plot_utterance(
    utterance: Utterance,
    path: Path | str,
    options: FigureOptions = _DEFAULTS,
    reading: ReadOptions = NO_OPTIONS,
) -> list[str]:
    """Write the classic figure as PDF, SVG or PNG, by the extension. Return notes for the user."""
    figure_suffix(path)
    refuse_to_replace_recording(utterance, Path(path))
    utterance, options = with_overlays(utterance, options, reading)
    drawing = _drawing(with_f0(utterance), options, options.title)
    with figure_style(drawing.text) as notes:
        save_figure(drawing.figure(), path, dpi=options.dpi)
    if drawing.labels_cut:
        labels = counted(drawing.labels_cut, "label")
        notes.append(f"no room for {labels}: widen the figure, or show less time or fewer tiers")
    return notes


def plot_each(
    corpus: Corpus,
    folder: Path,
    suffix: str,
    options: FigureOptions = _DEFAULTS,
    *,
    jobs: int | None = None,
) -> None:
    """Write each utterance's figure as `folder`/NAME plus `suffix`, in up to `jobs` processes."""
    corpus = corpus.narrowed()
    with pool_for(corpus, jobs) as pool:
        overlaid = in_parts(pool, corpus, 1, partial(_write_each, folder, suffix, options))
        _note_missing_overlays(corpus, options, list(chain.from_iterable(overlaid)))


def plot_sheet(
    corpus: Corpus,
    path: Path | str,
    options: FigureOptions = _DEFAULTS,
    *,
    per_page: int = PER_PAGE,
    worst_first: bool = False,
    jobs: int | None = None,
) -> None:
    """Write A4 pages for checking by eye, each utterance under its status, error and note.

    A long utterance with labels takes several of the `per_page` rows. Up to `jobs` processes, by
    default one per core, draw a page each.
    """
    check_pdf_path(path)
    corpus = corpus.narrowed()
    with pool_for(corpus, jobs) as pool:
        # What cannot be drawn is found first, so that it leaves no gaps in the pages.
        survey = partial(_survey, options, worst_first)
        parts = in_parts(pool, replace(corpus, progress=None), _SURVEYED_AT_ONCE, survey)
        found = sorted(chain.from_iterable(parts), key=attrgetter("urgency"))
        entries = {entry.name: entry for entry in corpus.entries}
        drawable = replace(
            corpus, entries=[entries[each.name] for each in found for _ in each.rows]
        )
        spans = [span for each in found for span in each.rows]
        drawn = in_parts(pool, drawable, per_page, partial(_page, options, per_page, spans))
        if not (pages := list(filter(None, drawn))):
            raise corpus.nothing_found("F0 or commands to draw")
    _note_missing_overlays(corpus, options, [each.overlays for each in found])
    join_pdfs(pages, path)


class _Drawable(NamedTuple):
    """`overlays` counts those that the utterance has, and `rows` are its spans on a sheet."""

    name: str
    urgency: tuple[float, ...]
    overlays: int
    rows: list[_Span]


def _overlaid(
    corpus: Corpus, entry: Entry, utterance: Utterance, options: FigureOptions
) -> tuple[Utterance, FigureOptions]:
    # A project whose files were renamed still holds its old name.
    named = replace(utterance, name=entry.name.rpartition("/")[2])
    return with_overlays(named, options, corpus.options, among_many=True)


def _write_each(
    folder: Path, suffix: str, options: FigureOptions, corpus: Corpus, _: int
) -> list[int]:
    """Return for each figure that was written how many overlays it has."""
    overlays = []
    for entry, utterance in corpus:
        with corpus.noting_errors(entry):
            path = folder / f"{entry.name}{suffix}"
            utterance, own = _overlaid(corpus, entry, utterance, options)
            with uninterrupted(), keeping_copy(path) as kept:
                notes = plot_utterance(utterance, path, own)
            corpus.warnings += [f"{path}: {note}" for note in (*notes, *kept)]
            overlays.append(len(own.overlays))
    return overlays


def _survey(options: FigureOptions, ranked: bool, corpus: Corpus, _: int) -> list[_Drawable]:
    found = []
    for entry, utterance in corpus:
        with corpus.noting_errors(entry):
            own = _overlaid(corpus, entry, utterance, options)[1]
            if utterance.track or utterance.result or utterance.recording_path:
                urgency = summarise(corpus.measured(utterance)).urgency if ranked else ()
                rows = _rows(utterance, _for_sheet(utterance, own))
                found.append(_Drawable(entry.name, urgency, len(own.overlays), rows))
    return found


def _rows(utterance: Utterance, options: FigureOptions) -> list[_Span]:
    """Divide the time to be shown into about equal rows, at boundaries of the first tier."""
    start = utterance.start if options.start is None else options.start
    end = utterance.duration if options.end is None else options.end
    count = min(math.ceil((end - start) / _LONGEST_ROW), _MOST_ROWS)
    cuts = []
    if count > 1 and (tiers := named_tiers(utterance, options.tiers)) and tiers[0].labels:
        even, boundaries = np.linspace(start, end, count + 1)[1:-1], tiers[0].boundaries
        near = boundaries[nearest(boundaries, even)]
        cuts = np.where(abs(near - even) < _LONGEST_ROW / 10, near, even).tolist()
    return list(pairwise([options.start, *cuts, options.end]))


def _page(
    options: FigureOptions, per_page: int, spans: list[_Span], corpus: Corpus, number: int
) -> bytes:
    """Return a page as PDF, or nothing if none of its utterances can be drawn."""
    drawings = []
    for entry, (start, end) in zip(corpus.entries, spans[number * per_page :], strict=False):
        with corpus.noting_errors(entry):
            utterance, own = _overlaid(corpus, entry, corpus.open(entry), options)
            utterance = with_f0(utterance)
            is_first = start == options.start
            heading = _heading(entry.name, utterance) if is_first else f"{entry.name}, continued"
            own = replace(_for_sheet(utterance, own), start=start, end=end)
            drawings.append((entry, _drawing(utterance, own, heading)))
    height = (_PAGE_HEIGHT - 2 * _MARGIN) / per_page
    with figure_style("".join(chain(options.title, *(d.text for _, d in drawings)))) as notes:
        page = Figure(figsize=(_PAGE_WIDTH / 72, _PAGE_HEIGHT / 72))
        for place, (entry, drawing) in enumerate(drawings):
            box = Box(_MARGIN, _MARGIN + place * height, _PAGE_WIDTH - 2 * _MARGIN, height)
            with corpus.noting_errors(entry):
                drawing.draw(page, box)
        footer = printable(f"{options.title} {number + 1}")
        page.text(0.5, 0.6 * _MARGIN / _PAGE_HEIGHT, footer, ha="center")
        corpus.warnings += notes
        return pdf_page(page) if drawings else b""


def _note_missing_overlays(corpus: Corpus, options: FigureOptions, counts: list[int]) -> None:
    if lacking := sum(count < len(options.overlays) for count in counts):
        wanted = ", ".join(options.overlays)
        corpus.warnings.append(f"{lacking} of {len(counts)} figures lack an overlay of: {wanted}")


def _for_sheet(utterance: Utterance, options: FigureOptions) -> FigureOptions:
    """Leave out what this utterance lacks. Unless told otherwise, show the one most useful tier."""
    if options.tiers is None:
        words = word_tier(utterance.tiers, text=utterance.text)
        candidates = [words.name] if words else []
        candidates += [tier.name for tier in utterance.tiers if spoken(tier)]
    else:
        candidates = list(options.tiers)
    tiers = tuple(name for name in candidates if find_tier(utterance.tiers, name))
    return replace(options, tiers=tiers[:1] if options.tiers is None else tiers)


def _heading(name: str, utterance: Utterance) -> str:
    summary = summarise(utterance)
    error = "" if math.isnan(summary.rmse) else f"RMSE {summary.rmse:.2f} st"
    return " · ".join(filter(None, [name, summary.status, error, summary.note, *summary.reasons]))


def _drawing(utterance: Utterance, options: FigureOptions, title: str) -> UtteranceDrawing:
    path, recording = utterance.recording_path, None
    if options.waveform and path is not None and path.is_file():
        recording = recording_of(utterance)
    return UtteranceDrawing(utterance, recording, options, title)


def plot_on_axes(
    utterance: Utterance, axes: Axes | Iterable[Axes] | None, options: FigureOptions
) -> list[Axes]:
    """Draw on one to three axes, or on those of a new figure, and return them."""
    utterance, options = with_overlays(utterance, options)
    if options.tiers is None:
        words = word_tier(utterance.tiers, text=utterance.text)
        utterance = replace(utterance, tiers=(words,) if words else utterance.tiers[:1])
    drawing = UtteranceDrawing(utterance, None, options, options.title)
    if axes is None:
        from matplotlib import pyplot

        shares = _SHARES if utterance.result or options.overlays else _SHARES[:1]
        axes = pyplot.subplots(len(shares), sharex=True, figsize=_SIZE, height_ratios=shares)[1]
    lanes = list(axes) if isinstance(axes, Iterable) else [axes]
    if not 1 <= len(lanes) <= len(_SHARES) or not all(isinstance(lane, Axes) for lane in lanes):
        raise FujieditError("give one, two or three matplotlib axes")
    drawing.draw_on(lanes)
    return lanes


def with_overlays(
    utterance: Utterance,
    options: FigureOptions,
    reading: ReadOptions = NO_OPTIONS,
    *,
    among_many: bool = False,
) -> tuple[Utterance, FigureOptions]:
    """Make a version of each overlay that is a file of commands, or a folder with NAME.PAC.

    `among_many` utterances, a file goes only with the one of its name, and what an utterance
    lacks is passed over.
    """
    names = []
    for wanted in options.overlays:
        path = Path(wanted)
        if utterance.version(wanted):
            names.append(wanted)
        elif os.path.lexists(path) or path.suffix.lower() == ".pac":
            if file := _file_for(utterance, path, among_many):
                version = Version("", read_parameters(file, reading), Origin("read", file.name))
                name = utterance.unused_name(PREDICTED if version.is_prediction else path.name)
                utterance = utterance.with_alternative(replace(version, name=name))
                names.append(name)
            elif not among_many:
                raise FileError(path, f"there is no {utterance.name}.PAC in this folder")
        elif not among_many:
            require_version(utterance, wanted)
    return utterance, replace(options, overlays=tuple(names))


def _file_for(utterance: Utterance, path: Path, among_many: bool) -> Path | None:
    if not path.is_dir():
        return path if not among_many or split_name(path.name)[0] == utterance.name else None
    # A file that was named by itself is listed without the subfolder that it lies in.
    own = utterance.recording_path or utterance.labels_path
    folders = [utterance.subfolder, *([own.parent.name] if own and not among_many else [])]
    beside = (companions(path / folder / f"{utterance.name}.PAC") for folder in folders)
    found = (file for files in beside for file in files.with_suffix(".PAC"))
    return next(filter(Path.is_file, found), None)
