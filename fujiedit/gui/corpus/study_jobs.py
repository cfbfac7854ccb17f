"""What the workers are asked to do for a comparison of groups. Nothing here imports Qt."""

from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fujiedit.corpus.figure_options import FigureOptions
from fujiedit.corpus.groups import Grouping
from fujiedit.corpus.mean_contours import ContourOptions, sample_contours
from fujiedit.corpus.quantities import measure
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.tables import TableOptions, corpus_table
from fujiedit.errors import counted


@dataclass(frozen=True)
class Study:
    """Mean `contours`, or without those the distributions of the `panels`."""

    grouping: Grouping
    looks: FigureOptions
    panels: tuple[str, ...]
    contours: ContourOptions | None


def read(corpus: Corpus, study: Study) -> tuple[Any, list[str]]:
    """Return what `preview` needs of the files, and what there is to say of it."""
    values = sample_contours(corpus, study.contours) if study.contours else measure(corpus)
    failed = [f"{counted(len(corpus.errors), 'file')} failed: {e}" for e in corpus.errors[:1]]
    # What the selection did comes last among the warnings, and matters most.
    return values, [*failed, *list(dict.fromkeys(corpus.warnings))[-4:]]


def preview(corpus: Corpus, study: Study, values: Any, pixels: int) -> tuple[bytes, list[str]]:
    """Return the figure as PNG of about so many pixels across, and the notes on it."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "preview.png")
        write(corpus, path, replace(study, looks=study.looks.for_pixels(pixels)), values)
        return path.read_bytes(), corpus.warnings


def write(corpus: Corpus, path: Path, study: Study, values: Any = None) -> None:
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
