"""The figure of mean contours: measured F0 as marks, and the model as a line, for each group."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator, ScalarFormatter

from fujiedit.corpus.figure_options import POINTS_PER_CM, FigureOptions
from fujiedit.corpus.groups import Grouping, Groups, Key, group_name
from fujiedit.corpus.mean_contours import (
    LABEL,
    MEASURED,
    MODEL,
    WHOLE,
    ContourOptions,
    MeanStretch,
    Sampled,
    fractions,
    mean_contours,
    sample_contours,
)
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError
from fujiedit.formats.figures import FONT_SIZE, figure_style, figure_suffix, printable, save_figure

# Okabe and Ito's colours suit the colour-blind, and the marks tell the groups apart in grey.
_COLOURS = ("#000000", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777")
_MARKS = "os^Dv<>"
_MOST_GROUPS, _MOST_PANELS, _MOST_LABELS = 14, 24, 12
# In centimetres.
_PANEL_WIDTH, _PANEL_HEIGHT, _KEY_HEIGHT = 8.0, 4.6, 1.4

Lines = dict[Key, list[MeanStretch]]


def plot_contours(
    corpus: Corpus,
    path: Path | str,
    options: FigureOptions,
    grouping: Grouping,
    contours: ContourOptions,
    sampled: Mapping[str, Sampled] | None = None,
) -> None:
    """Write a line for each value of the first rule, in a panel for each value of the others.

    `sampled` spares reading the corpus again.
    """
    figure_suffix(path)
    groups = Groups(corpus, grouping)
    sampled = sampled or sample_contours(corpus, contours)
    means = mean_contours(corpus, sampled, groups, contours.intervals)
    stretches = _commonest(means.stretches, corpus) if means.intervals == LABEL else means.stretches
    panels: dict[Key, Lines] = defaultdict(dict)
    for key in sorted(stretches, key=lambda key: [*map(groups.rank, key[1:])]):
        panels[key[1:]][key[:1]] = stretches[key]
    lines = list(dict.fromkeys(key[:1] for key in stretches))
    if len(lines) > _MOST_GROUPS or len(panels) > _MOST_PANELS:
        raise FujieditError(
            f"a figure has room for {_MOST_GROUPS} groups in each of {_MOST_PANELS} panels, and"
            f" here are {len(lines)} in {len(panels)}; a table of contours takes any number"
        )
    looks = {line: _looks(number) for number, line in enumerate(lines)}
    columns = min(len(panels), max(1, int(options.width / _PANEL_WIDTH)))
    rows = -(-len(panels) // columns)
    height = options.height or max(rows, 1.5) * _PANEL_HEIGHT + _KEY_HEIGHT
    labels = [stretch.label for found in stretches.values() for stretch in found]
    with figure_style("".join([options.title, *map(group_name, stretches), *labels])) as notes:
        size = (options.width * POINTS_PER_CM / 72, height * POINTS_PER_CM / 72)
        figure = Figure(figsize=size, layout="constrained")
        for place, (key, panel) in enumerate(panels.items()):
            shared = figure.axes[0] if place else None
            axes = figure.add_subplot(rows, columns, place + 1, sharey=shared)
            _draw_panel(axes, panel, looks, means.intervals, semitones=bool(groups.speakers))
            axes.set_title(printable(group_name(key)) if key else "", loc="left", weight="bold")
            if not place % columns:
                axes.set_ylabel("F0 (st re speaker’s Fb)" if groups.speakers else "F0 (Hz)")
            if place >= len(panels) - columns:
                axes.set_xlabel("Normalised time")
        figure.align_xlabels()
        _draw_key(figure, looks, options.width)
        if options.title:
            figure.suptitle(printable(options.title), fontsize=FONT_SIZE + 1)
        save_figure(figure, path, dpi=options.dpi)
    corpus.warnings += notes


def _looks(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKS[number % len(_MARKS)]}


def _commonest(stretches: Lines, corpus: Corpus) -> Lines:
    counts: Counter[int] = Counter()
    for found in stretches.values():
        counts.update({stretch.place: len(stretch.tokens) for stretch in found})
    if len(counts) > _MOST_LABELS:
        corpus.warnings.append(
            f"the figure shows the commonest {_MOST_LABELS} of {len(counts)} labels;"
            " a table of contours has them all"
        )
    kept = dict(counts.most_common(_MOST_LABELS))
    return {key: [s for s in found if s.place in kept] for key, found in stretches.items()}


def _draw_panel(
    axes: Axes,
    lines: Lines,
    looks: Mapping[Key, dict[str, Any]],
    intervals: str,
    *,
    semitones: bool,
) -> None:
    labels: dict[int, set[str]] = defaultdict(set)
    for stretch in (stretch for found in lines.values() for stretch in found):
        labels[stretch.place].add(stretch.label)
    starts = {place: start for start, place in enumerate(sorted(labels))}
    counts = []
    for line, stretches in lines.items():
        drawn = [s for s in stretches if not semitones or len(s.semitones(MODEL))]
        if not drawn:
            continue
        # Intervals that were gathered by label do not follow one another in the speech.
        gap = [np.nan] * (intervals == LABEL)
        steps = [*fractions(drawn[0].tokens.shape[2]), *gap]
        times = [starts[stretch.place] + step for stretch in drawn for step in steps]
        measured, model = (
            [y for stretch in drawn for y in (*_mean(stretch, row, semitones), *gap)]
            for row in (MEASURED, MODEL)
        )
        size = 2.4 if len(times) <= 80 else 1.5
        axes.plot(times, measured, linestyle="", mfc="none", ms=size, mew=0.45, **looks[line])
        axes.plot(times, model, color=looks[line]["color"])
        sizes = sorted({len(s.semitones(MODEL) if semitones else s.tokens) for s in drawn})
        span = "–".join(map(str, dict.fromkeys((sizes[0], sizes[-1]))))
        counts.append(f"{printable(group_name(line))} {span}" if line else span)
    per_line = max(1, _letters_across(axes) // max(map(len, counts), default=1))
    rows = (", ".join(counts[at : at + per_line]) for at in range(0, len(counts), per_line))
    axes.set_title("n: " + ",\n".join(rows), loc="right", fontsize=FONT_SIZE - 2)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlim(0, len(starts) or 1)
    if not semitones:
        axes.set_yscale("log")
        axes.yaxis.set(major_formatter=ScalarFormatter(), minor_locator=NullLocator())
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    if intervals != WHOLE:
        _name_intervals(axes, [labels[place] for place in starts])


def _letters_across(axes: Axes) -> int:
    """Return about how many letters of small type fit into a panel's width."""
    return int(axes.bbox.width / axes.figure.dpi * 72 / (0.5 * FONT_SIZE))


def _mean(stretch: MeanStretch, row: int, semitones: bool) -> Any:
    return stretch.semitones(row).mean(axis=0) if semitones else stretch.hertz(row)


def _name_intervals(axes: Axes, labels: list[set[str]]) -> None:
    """An interval has its label if all groups agree on that, and else its number."""
    names = [
        printable(min(texts))[:14] if len(set(map(str.casefold, texts))) == 1 else ""
        for texts in labels
    ]
    names = [name or str(number) for number, name in enumerate(names, 1)]
    is_crowded = len(names) * max(map(len, names), default=0) > _letters_across(axes)
    slanted: dict[str, Any] = (
        {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    )
    axes.set_xticks(np.arange(len(names)) + 0.5, names, **slanted)
    axes.tick_params(axis="x", length=0, labelsize=FONT_SIZE - 1)
    for edge in range(1, len(names)):
        axes.axvline(edge, color="0.8", linewidth=0.4, zorder=0)


def _draw_key(figure: Figure, looks: Mapping[Key, dict[str, Any]], width: float) -> None:
    marks: dict[str, Any] = {"mfc": "none", "ms": 3.5, "mew": 0.6}
    # A name that begins with an underscore would be left out.
    key = {
        f" {printable(group_name(line))}": Line2D([], [], **marks, **look)
        for line, look in looks.items()
        if line
    }
    key["measured"] = Line2D([], [], color="0.4", linestyle="", marker="o", **marks)
    key["model"] = Line2D([], [], color="0.4")
    columns = max(1, int(width / (1.3 + 0.16 * max(map(len, key)))))
    figure.legend(key.values(), key, loc="outside lower center", ncols=columns, handletextpad=0.3)
