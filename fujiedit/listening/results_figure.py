"""The plot of an experiment's summary."""

import io
import math
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fujiedit.formats.figures import figure_style, printable, save_figure
from fujiedit.listening.summary import ALL_SENTENCES, Continuum, Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES = (5.5, 3.4)
_PAGE_INCHES, _ROW_INCHES = 6.9, 2.4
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
_PANELS_IN_A_ROW, _MOST_PANELS = 3, 6


def write_results_figure(summary: Summary, path: Path | str) -> list[str]:
    """Write the plot as PDF, SVG or PNG. Return notes on characters that no font has."""
    from matplotlib.figure import Figure

    with figure_style(_users_text(summary)) as notes:
        columns, rows = _grid(len(_panels(summary)))
        size = _INCHES if columns == 1 else (_PAGE_INCHES, _ROW_INCHES * rows + 0.4)
        figure = Figure(size, layout="constrained")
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


def _panels(summary: Summary) -> list[str | None]:
    """Return the sentence of each panel. None stands for all stimuli side by side."""
    sentences: list[str | None] = list(dict.fromkeys(e.sentence for e in summary.estimates))
    if len(sentences) <= _MOST_PANELS:
        return sentences
    return [ALL_SENTENCES if ALL_SENTENCES in sentences else None]


def _grid(panels: int) -> tuple[int, int]:
    rows = math.ceil(panels / _PANELS_IN_A_ROW)
    return math.ceil(panels / rows), rows


def _draw(figure: "Figure", summary: Summary) -> None:
    panels, experiment = _panels(summary), summary.experiment
    columns, rows = _grid(len(panels))
    for number, sentence in enumerate(panels):
        axes = figure.add_subplot(rows, columns, number + 1)
        series = _draw_panel(axes, summary, sentence, _CHARACTERS_ACROSS // columns)
        if number % columns:
            axes.tick_params(labelleft=False)
    figure.supylabel(f"{MEASURE_TITLES[experiment.design.task]} (95% CI)", fontsize="medium")
    if len(series) > 1:
        # Some versions of matplotlib leave out a label that starts with an underscore.
        texts = [f" {printable(measure)}" for measure in series]
        figure.legend(series.values(), texts, loc="outside upper center", ncols=min(len(series), 4))


def _draw_panel(axes: "Axes", summary: Summary, sentence: str | None, room: int) -> dict[str, Any]:
    """Return what was drawn for each measure. `room` is how many characters fit side by side."""
    experiment = summary.experiment
    estimates = [e for e in summary.estimates if sentence in (None, e.sentence)]
    items = list(dict.fromkeys(e.item if sentence is None else e.label for e in estimates))
    measures = list(dict.fromkeys(estimate.measure for estimate in estimates))
    # Versions are no steps on a scale, so no line joins them.
    is_joined = not any("version" in about.values for about in experiment.about.values())
    series = {}
    for number, (measure, colour) in enumerate(zip(measures, cycle(_COLOURS))):
        rows = [(e.estimate, e.low, e.high) for e in estimates if e.measure == measure]
        value, low, high = np.transpose(rows)
        # Side by side, so that the intervals do not hide each other.
        places = np.arange(len(items)) + (number - (len(measures) - 1) / 2) * 0.2 / len(measures)
        errors = np.maximum([value - low, high - value], 0)
        line = _MARKERS[number] + "-" * is_joined
        series[measure] = axes.errorbar(
            places, value, errors, fmt=line, color=colour, ms=4, capsize=2
        )
    axes.set_xticks(range(len(items)), map(printable, items))
    if len(items) * (max(map(len, items)) + 1) > room:
        for label in axes.get_xticklabels():
            label.set(rotation=35, horizontalalignment="right", rotation_mode="anchor")
    axes.set_xlim(-0.5, len(items) - 0.5)
    axes.set_title(printable(sentence or ""))
    axes.spines[["top", "right"]].set_visible(False)
    if experiment.design.task == "rating":
        scale = experiment.ratings
        axes.set_yticks(scale, map(printable, experiment.answer_labels))
        margin = 0.3 * abs(np.diff(scale)).mean()
        axes.set_ylim(min(scale) - margin, max(scale) + margin)
    else:
        axes.set_ylim(-0.04, 1.04)
        axes.axhline(1 / len(experiment.answer_labels), color="0.55", linestyle=":", zorder=0)
    for continuum in summary.continua:
        if continuum.sentence == sentence and not continuum.held:
            _draw_boundary(axes, continuum, items, " " if room == _CHARACTERS_ACROSS else "\n")
    return series


def _draw_boundary(axes: "Axes", continuum: Continuum, items: list[str], gap: str) -> None:
    if (mean := continuum.mean) is None:
        return
    steps = [(value, items.index(name)) for name, value in continuum.steps.items() if name in items]
    values, places = zip(*sorted(steps), strict=True)
    place = float(np.interp(mean.boundary, values, places))
    axes.axvline(place, color="0.55", linestyle="--", zorder=0)
    value, low, high = (f"{round(v, 3):.4g}" for v in (mean.boundary, *mean.boundary_interval))
    text = printable(f"Boundary at {continuum.quantity} {value}")
    is_bounded = np.isfinite(mean.boundary_interval).all()
    axes.set_xlabel(f"{text}{gap}(95% CI {low} to {high})" if is_bounded else text)
