"""Figures of a model's trees, and of the importance of their features."""

import re
import textwrap
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from fujiedit.errors import counted
from fujiedit.formats.figures import figure_style, figure_suffix, pdf_pages, printable, save_figure
from fujiedit.formats.replacing import keeping_copy
from fujiedit.prediction.learning.columns import Column
from fujiedit.prediction.learning.trees import LEAF, Trees

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_LEVELS = 4
_MOST_FEATURES, _MOST_CATEGORIES = 10, 8
# In inches.
_LEVEL_WIDTH, _LEAF_HEIGHT, _BAR_HEIGHT, _MARGIN = 1.75, 0.36, 0.16, 0.55
_DPI = 200
_BLUE, _PALE_BLUE, _GREY = "#0072b2", "#dcecf7", "#777777"


def save_figures(
    all_trees: Mapping[str, Trees], path: Path | str, *, levels: int = _LEVELS
) -> list[str]:
    """Write a PDF with a page for each tree, or a numbered SVG or PNG for each. Return notes."""
    path, suffix = Path(path), figure_suffix(path)
    with figure_style(text_of(all_trees)) as notes:
        figures = (tree_figure(title, trees, levels=levels) for title, trees in all_trees.items())
        if suffix == ".pdf":
            with keeping_copy(path) as kept, pdf_pages(path) as add_page:
                for figure in figures:
                    add_page(figure)
            notes += kept
        else:
            for number, title, figure in zip(count(1), all_trees, figures):
                name = re.sub(r"\W+", "-", title)[:60].strip("-")
                numbered = path.with_stem(f"{path.stem}-{number}-{name}")
                # No file dialog has asked about this name.
                with keeping_copy(numbered, unasked=True) as kept:
                    save_figure(figure, numbered, dpi=_DPI)
                notes += kept
    return notes


def text_of(all_trees: Mapping[str, Trees]) -> str:
    """Return all the text that the figures may show, for `figure_style` to find fonts for."""
    columns = (column for trees in all_trees.values() for column in trees.columns)
    features = (name for trees in all_trees.values() for name in trees.importances)
    return "".join([*all_trees, *features, *(c.feature + "".join(c.among) for c in columns)])


def tree_figure(title: str, trees: Trees, *, levels: int = _LEVELS) -> "Figure":
    """Draw the first `levels` of questions of a tree, above the importances of the features."""
    from matplotlib.figure import Figure

    ranked = sorted(trees.importances.items(), key=lambda item: -item[1])[:_MOST_FEATURES]
    figure = Figure(layout="constrained")
    places = _places(trees, levels)
    columns, rows = (1 + max(place[axis] for place in places.values()) for axis in (0, 1))
    heights = [_MARGIN + _LEAF_HEIGHT * rows, _MARGIN + _BAR_HEIGHT * len(ranked)]
    heights = heights if ranked else heights[:1]
    figure.set_size_inches(max(_LEVEL_WIDTH * columns, 5.0), sum(heights))
    parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
    which = f"the first of {len(trees.trees)} trees, " if len(trees.trees) > 1 else ""
    examples = trees.trees[0].examples[0]
    parts[0].suptitle(
        _cut(f"{title}: {which}{counted(examples, 'example')}", 90), fontweight="bold"
    )
    axes = parts[0].add_subplot(xlim=(-0.5, columns - 0.5), ylim=(rows - 0.4, -0.6))
    axes.set_axis_off()
    _draw_nodes(axes, trees, places)
    if ranked:
        _draw_importances(parts[1], ranked)
    return figure


def _places(trees: Trees, levels: int) -> dict[int, tuple[int, float]]:
    """Return the level and the row of each node that is shown. The root is on the left."""
    tree, rows = trees.trees[0], count()
    places: dict[int, tuple[int, float]] = {}

    def place(node: int, level: int) -> float:
        if tree.column[node] == LEAF or level == levels:
            row = float(next(rows))
        else:
            row = (place(int(tree.above[node]), level + 1) + place(node + 1, level + 1)) / 2
        places[node] = level, row
        return row

    place(0, 0)
    return places


def _draw_nodes(axes: "Axes", trees: Trees, places: Mapping[int, tuple[int, float]]) -> None:
    tree = trees.trees[0]
    for node, (level, row) in places.items():
        is_leaf, is_open = tree.column[node] == LEAF, False
        if not is_leaf and node + 1 in places:
            is_open = True
            for child, answer in ((int(tree.above[node]), "yes"), (node + 1, "no")):
                to = places[child][1]
                axes.plot([level, level + 0.5, level + 0.5, level + 1], [row, row, to, to], _GREY)
                side = "bottom" if answer == "yes" else "top"
                axes.text(level + 0.48, to, answer, color=_GREY, ha="right", va=side, size=7)
        result = f"{tree.value[node]:.3f}  (n = {tree.examples[node]})" + ("" if is_leaf else " …")
        text = (
            _question(trees.columns[tree.column[node]], tree.threshold[node]) if is_open else result
        )
        box = {
            "boxstyle": "round",
            "fc": "white" if is_open else _PALE_BLUE,
            "ec": _GREY,
            "lw": 0.6,
        }
        axes.text(level, row, text, ha="center", va="center", size=7, bbox=box, in_layout=False)


def _question(column: Column, threshold: float) -> str:
    if not column.among:
        asked = f"{column.feature} > {threshold:.3g}"
    else:
        shown = [f"‘{_cut(text, 16)}’" for text in column.among[:_MOST_CATEGORIES]]
        more = " …" if len(column.among) > len(shown) else ""
        asked = f"{column.feature} is {'one of ' * (len(shown) > 1)}{' '.join(shown)}{more}"
    return textwrap.fill(printable(asked), 22, max_lines=4, placeholder=" …")


def _draw_importances(part: "SubFigure", ranked: list[tuple[str, float]]) -> None:
    axes = part.add_subplot(xlim=(0, 110), xticks=range(0, 101, 25), xlabel="importance")
    names, values = zip(*ranked, strict=True)
    axes.bar_label(axes.barh(range(len(names)), values, color=_BLUE), fmt="%.0f", padding=2, size=7)
    axes.set_yticks(range(len(names)), [_cut(name, 45) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.spines[["top", "right"]].set_visible(False)


def _cut(text: str, length: int) -> str:
    text = printable(text)
    return text if len(text) <= length else text[: length - 1] + "…"
