"""Figures as files: of one utterance, of each in a corpus, and a sheet of many."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from matplotlib.figure import Figure

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.words import word_tier
from fujiedit.collection.entry import Entry
from fujiedit.corpus.drawing import Box, UtteranceDrawing
from fujiedit.corpus.figure_options import PER_PAGE, FigureOptions
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.review import summarise
from fujiedit.errors import counted
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.exporting import refuse_to_replace_recording
from fujiedit.formats.figures import figure_style, figure_suffix, pdf_pages, printable, save_figure
from fujiedit.formats.opening import with_f0
from fujiedit.formats.replacing import keeping_copy
from fujiedit.model.labels import find_tier
from fujiedit.model.utterance import Utterance

# In points: A4, with margins that also keep it within US Letter's width.
_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = 595.0, 842.0, 28.0
_DEFAULTS = FigureOptions()


def plot_utterance(
    utterance: Utterance, path: Path | str, options: FigureOptions = _DEFAULTS
) -> list[str]:
    """Write the classic figure as PDF, SVG or PNG, by the extension. Return notes for the user."""
    figure_suffix(path)
    refuse_to_replace_recording(utterance, Path(path))
    drawing = _drawing(with_f0(utterance), options, options.title)
    with figure_style(drawing.text) as notes:
        save_figure(drawing.figure(), path, dpi=options.dpi)
    if drawing.labels_cut:
        labels = counted(drawing.labels_cut, "label")
        notes.append(f"no room for {labels}: widen the figure, or show less time or fewer tiers")
    return notes


def plot_each(
    corpus: Corpus, folder: Path, suffix: str, options: FigureOptions = _DEFAULTS
) -> None:
    """Write each utterance's figure as `folder`/NAME plus `suffix`."""
    for entry, utterance in corpus:
        with corpus.noting_errors(entry):
            path = folder / f"{entry.name}{suffix}"
            with keeping_copy(path) as kept:
                notes = plot_utterance(utterance, path, options)
            corpus.warnings += [f"{path}: {note}" for note in (*notes, *kept)]


def plot_sheet(
    corpus: Corpus,
    path: Path | str,
    options: FigureOptions = _DEFAULTS,
    *,
    per_page: int = PER_PAGE,
    worst_first: bool = False,
) -> None:
    """Write A4 pages for checking by eye, each utterance under its status, error and note."""
    with pdf_pages(path) as add_page:
        drawings = _sheet_drawings(_by_urgency(corpus) if worst_first else corpus, options)
        height, pages = (_PAGE_HEIGHT - 2 * _MARGIN) / per_page, 0
        while chosen := list(islice(drawings, per_page)):
            pages += 1
            with figure_style("".join(chain(options.title, *(d.text for _, d in chosen)))) as notes:
                page = Figure(figsize=(_PAGE_WIDTH / 72, _PAGE_HEIGHT / 72))
                for place, (entry, drawing) in enumerate(chosen):
                    box = Box(_MARGIN, _MARGIN + place * height, _PAGE_WIDTH - 2 * _MARGIN, height)
                    with corpus.noting_errors(entry):
                        drawing.draw(page, box)
                footer = printable(f"{options.title} {pages}")
                page.text(0.5, 0.6 * _MARGIN / _PAGE_HEIGHT, footer, ha="center")
                add_page(page)
            corpus.warnings += notes
        if not pages:
            raise corpus.nothing_found("F0 or commands to draw")


def _by_urgency(corpus: Corpus) -> Corpus:
    urgency = {entry: summarise(corpus.measured(each)).urgency for entry, each in corpus}
    return replace(corpus, entries=sorted(urgency, key=urgency.__getitem__))


def _sheet_drawings(
    corpus: Corpus, options: FigureOptions
) -> Iterator[tuple[Entry, UtteranceDrawing]]:
    for entry, utterance in corpus:
        drawing = None
        with corpus.noting_errors(entry):
            utterance = with_f0(utterance)
            if utterance.track or utterance.result:
                own = _for_sheet(utterance, options)
                drawing = _drawing(utterance, own, _heading(entry.name, utterance))
        if drawing is not None:
            yield entry, drawing


def _for_sheet(utterance: Utterance, options: FigureOptions) -> FigureOptions:
    """Leave out what this utterance lacks. Unless told otherwise, show the one most useful tier."""
    if options.tiers is None:
        words = word_tier(utterance.tiers, text=utterance.text)
        candidates = [words.name] if words else []
        candidates += [tier.name for tier in utterance.tiers if spoken(tier)]
    else:
        candidates = list(options.tiers)
    tiers = tuple(name for name in candidates if find_tier(utterance.tiers, name))
    overlays = tuple(name for name in options.overlays if utterance.version(name))
    return replace(options, tiers=tiers[:1] if options.tiers is None else tiers, overlays=overlays)


def _heading(name: str, utterance: Utterance) -> str:
    summary = summarise(utterance)
    error = "" if math.isnan(summary.rmse) else f"RMSE {summary.rmse:.2f} st"
    return " · ".join(filter(None, [name, summary.status, error, summary.note, *summary.reasons]))


def _drawing(utterance: Utterance, options: FigureOptions, title: str) -> UtteranceDrawing:
    path, recording = utterance.recording_path, None
    if options.waveform and path is not None and path.is_file():
        recording = recording_of(utterance)
    return UtteranceDrawing(utterance, recording, options, title)
