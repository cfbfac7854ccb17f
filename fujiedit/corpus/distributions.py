"""How the parameters are distributed over a corpus: histograms, or box plots by group."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib import __version_info__
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import MaxNLocator

from fujiedit.corpus.figure_options import POINTS_PER_CM, FigureOptions
from fujiedit.corpus.groups import Grouping, Groups, Key, group_name
from fujiedit.corpus.quantities import QUANTITIES, Measures, Sample, measure, samples_by_group
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError
from fujiedit.formats.figures import FONT_SIZE, figure_style, figure_suffix, printable, save_figure

Samples = Mapping[str, Mapping[Key, Sample]]

# In centimetres.
_PANEL_WIDTH, _PANEL_HEIGHT, _BOX_HEIGHT = 4.2, 4.0, 0.45
# A box of fewer values than this would pretend to know their quartiles, so they are drawn singly.
_FEWEST_IN_BOX = 5


def plot_distributions(
    corpus: Corpus,
    path: Path | str,
    options: FigureOptions,
    grouping: Grouping,
    panels: Sequence[str] = (),
    measures: Measures | None = None,
) -> None:
    """Write a histogram of each parameter, or with several groups a box plot for each group.

    `panels` names some of `QUANTITIES`, in order. `measures` spares reading the corpus again.
    """
    figure_suffix(path)
    for panel in panels:
        if panel not in QUANTITIES:
            raise FujieditError(f"there is no panel '{panel}'; there are {', '.join(QUANTITIES)}")
    groups = Groups(corpus, grouping)
    if "fb_st" in panels and not groups.speakers:
        raise FujieditError("for Fb in semitones from each speaker's own, name the speakers")
    samples = samples_by_group(corpus, measures or measure(corpus), groups)
    for panel in panels:
        if panel not in samples:
            raise FujieditError(f"there are no values of {QUANTITIES[panel]} to draw")
    panels = list(dict.fromkeys(panels)) or _telling_panels(samples, groups)
    names = [printable(group_name(key)) for key in samples["fb"]]
    most_columns = max(1, int((options.width - 2 * (len(names) > 1)) / _PANEL_WIDTH))
    rows = -(-len(panels) // most_columns)
    columns = -(-len(panels) // rows)
    height = options.height or rows * max(_PANEL_HEIGHT, 1.8 + _BOX_HEIGHT * len(names))
    with figure_style("".join([options.title, *names])) as notes:
        size = (options.width * POINTS_PER_CM / 72, height * POINTS_PER_CM / 72)
        figure = Figure(figsize=size, layout=ConstrainedLayoutEngine(wspace=0.1))
        for place, quantity in enumerate(panels):
            axes = figure.add_subplot(rows, columns, place + 1, xlabel=QUANTITIES[quantity])
            axes.spines[["top", "right"]].set_visible(False)
            values = [sample.values for sample in samples[quantity].values()]
            if len(names) > 1:
                _draw_boxes(axes, values, [name * (not place % columns) for name in names])
            else:
                _draw_histogram(axes, values[0], named=not place % columns)
            if quantity == "fb_st":
                axes.axvline(0, color="0.7", linewidth=0.4, zorder=0)
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        if options.title:
            figure.suptitle(printable(options.title), fontsize=FONT_SIZE + 1)
        save_figure(figure, path, dpi=options.dpi)
    corpus.warnings += notes


def _telling_panels(samples: Samples, groups: Groups) -> list[str]:
    """Choose the panels to draw when the user names none.

    α and β are left out unless they vary. Fb is in semitones if a group mixes speakers, since their
    values in Hz cannot be pooled.
    """
    dull = {
        quantity
        for quantity in ("alpha", "beta", "fb_st")
        if len({round(v, 9) for s in samples.get(quantity, {}).values() for v in s.values}) < 2
    }
    # Timing from the vowel mostly repeats that from the syllable.
    dull |= {"t1_from_vowel", "t2_from_vowel_end"}
    by_group = [groups.speaker_count(sample.utterances) or 0 for sample in samples["fb"].values()]
    everyone = groups.speaker_count([n for s in samples["fb"].values() for n in s.utterances])
    if len(by_group) > 1 and max(by_group) > 1:
        dull.add("fb")
    elif len(by_group) in (1, everyone):
        dull.add("fb_st")
    return [quantity for quantity in samples if quantity not in dull]


def _draw_histogram(axes: Axes, values: list[float], *, named: bool) -> None:
    bins = int(np.clip(1.5 * np.sqrt(len(values)), 5, 30))
    low, high = min(values), max(values)
    if high - low < 1e-9:
        low, high = low - 0.5, high + 0.5
    edges = MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    axes.hist(values, list(edges), color="0.8", edgecolor="black", linewidth=0.4)
    median = float(np.median(values))
    axes.axvline(median, color="black", dashes=(3, 2), linewidth=0.8)
    axes.set_title(f"n = {len(values)}, median {median:.3g}", fontsize=FONT_SIZE - 1)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.set_ylabel("Count" if named else "")


def _draw_boxes(axes: Axes, groups: list[list[float]], names: list[str]) -> None:
    thin = {"linewidth": 0.6}
    # matplotlib 3.10 renamed the option.
    sideways = {"orientation": "horizontal"} if __version_info__ >= (3, 10) else {"vert": False}
    axes.boxplot(
        [values if len(values) >= _FEWEST_IN_BOX else [] for values in groups],
        widths=0.6,
        patch_artist=True,
        boxprops={"facecolor": "0.85", **thin},
        whiskerprops=thin,
        capprops=thin,
        medianprops={"color": "black", "linewidth": 1.2},
        flierprops={"markersize": 2, "markeredgewidth": 0.4},
        **sideways,
    )
    axes.set_yticks(range(1, len(groups) + 1), names)
    axes.set_ylim(len(groups) + 0.5, 0.5)
    for row, values in enumerate(groups, 1):
        if len(values) < _FEWEST_IN_BOX:
            axes.plot(values, [row] * len(values), "o", color="black", markersize=2)
    for row, count in enumerate(["n", *map(len, groups)]):
        axes.annotate(
            str(count),
            (1, row or 0.4),
            (3, 0),
            xycoords=axes.get_yaxis_transform(),
            textcoords="offset points",
            va="center" if row else "bottom",
            fontsize=FONT_SIZE - 1,
            style="italic",
            annotation_clip=False,
        )
