"""The plot of an experiment's summary."""

import io
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fujiedit.formats.figures import figure_style, printable, save_figure
from fujiedit.listening.boundary import category_boundary
from fujiedit.listening.summary import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INCHES = (5.5, 3.4)
_SCREEN_DPI = 115
# Okabe and Ito's colours, each with its own marker for print in grey.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os^Dv<>PX*hp"
MEASURE_TITLES = {
    "identification": "Proportion of answers",
    "rating": "Mean rating",
    "abx": "Proportion correct",
    "preference": "Proportion preferring the latter",
}
_CHARACTERS_ACROSS = 70


def write_results_figure(summary: Summary, path: Path | str) -> list[str]:
    """Write the plot as PDF, SVG or PNG. Return notes on characters that no font has."""
    from matplotlib.figure import Figure

    with figure_style(_users_text(summary)) as notes:
        figure = Figure(_INCHES, layout="constrained")
        _draw(figure, summary)
        save_figure(figure, path)
    return notes


def results_picture(
    summary: Summary, pixels: tuple[int, int], *, scale: float, ink: str, paper: str
) -> bytes:
    """Return the plot as PNG for the screen, with `scale` dots to a pixel."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    inked = ("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color")
    colours: Any = dict.fromkeys(inked, ink) | {"figure.facecolor": paper, "axes.facecolor": paper}
    picture = io.BytesIO()
    with figure_style(_users_text(summary)), rc_context(colours):
        figure = Figure((pixels[0] / _SCREEN_DPI, pixels[1] / _SCREEN_DPI), layout="constrained")
        _draw(figure, summary)
        figure.savefig(picture, format="png", dpi=_SCREEN_DPI * scale)
    return picture.getvalue()


def _users_text(summary: Summary) -> str:
    return " ".join([*(e.item for e in summary.estimates), *summary.experiment.answer_labels])


def _draw(figure: "Figure", summary: Summary) -> None:
    axes, experiment = figure.add_subplot(), summary.experiment
    items = list(dict.fromkeys(estimate.item for estimate in summary.estimates))
    measures = list(dict.fromkeys(estimate.measure for estimate in summary.estimates))
    series: list[Any] = []
    for number, (measure, colour) in enumerate(zip(measures, cycle(_COLOURS))):
        rows = [(e.estimate, e.low, e.high) for e in summary.estimates if e.measure == measure]
        value, low, high = np.transpose(rows)
        # Side by side, so that the intervals do not hide each other.
        places = np.arange(len(items)) + (number - (len(measures) - 1) / 2) * 0.2 / len(measures)
        errors = np.maximum([value - low, high - value], 0)
        line = f"{_MARKERS[number]}-"
        series.append(axes.errorbar(places, value, errors, fmt=line, color=colour, ms=4, capsize=2))
    is_crowded = len(items) * max(map(len, items)) > _CHARACTERS_ACROSS
    axes.set_xticks(range(len(items)), map(printable, items))
    if is_crowded:
        for label in axes.get_xticklabels():
            label.set(rotation=35, horizontalalignment="right", rotation_mode="anchor")
    axes.set_xlim(-0.5, len(items) - 0.5)
    axes.set_ylabel(f"{MEASURE_TITLES[experiment.design.task]} (95% CI)")
    axes.spines[["top", "right"]].set_visible(False)
    if experiment.design.task == "rating":
        labels = experiment.answer_labels
        axes.set_yticks(range(1, len(labels) + 1), map(printable, labels))
        axes.set_ylim(0.7, len(labels) + 0.3)
    else:
        axes.set_ylim(-0.04, 1.04)
        axes.axhline(1 / len(experiment.answer_labels), color="0.55", linestyle=":", zorder=0)
    if boundary := category_boundary(summary):
        axes.axvline(boundary.place, color="0.55", linestyle="--", zorder=0)
        axes.set_xlabel(printable(str(boundary)))
    if len(measures) > 1:
        # Some versions of matplotlib leave out a label that starts with an underscore.
        texts = [f" {printable(measure)}" for measure in measures]
        figure.legend(series, texts, loc="outside upper center", ncols=min(len(measures), 4))
