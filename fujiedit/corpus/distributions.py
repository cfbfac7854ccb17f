"""How the parameters are distributed over a corpus."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib import __version_info__
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fujiedit.collection.rules import ALL, keys_of
from fujiedit.corpus.figure_options import POINTS_PER_CM, FigureOptions
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.review import summarise
from fujiedit.formats.figures import FONT_SIZE, figure_style, figure_suffix, printable, save_figure
from fujiedit.model.utterance import Utterance

# By quantity, then by group.
Values = dict[str, dict[str, list[float]]]

_TIME_CONSTANTS = ("α (1/s)", "β (1/s)")
# In centimetres.
_PANEL_WIDTH, _PANEL_HEIGHT, _BOX_HEIGHT = 4.2, 4.0, 0.45


def parameter_values(corpus: Corpus, groups: str = ALL) -> Values:
    """Return each quantity's values, for groups of utterances by a rule of `keys_of`."""
    names = dict(zip(corpus.entries, keys_of(corpus.entries, groups, corpus.options), strict=True))
    values: Values = defaultdict(lambda: defaultdict(list))
    for entry, utterance in corpus:
        if utterance.result:
            for quantity, found in _quantities(corpus.measured(utterance)).items():
                values[quantity][names[entry]] += [value for value in found if np.isfinite(value)]
    if not values:
        raise corpus.nothing_found("commands; run extract first")
    return values


def plot_distributions(
    corpus: Corpus,
    path: Path | str,
    options: FigureOptions = FigureOptions(),  # noqa: B008 (frozen)
    *,
    groups: str = ALL,
) -> None:
    """Write a histogram of each parameter, or with several groups a box plot for each group."""
    figure_suffix(path)
    panels = {q: found for q, found in parameter_values(corpus, groups).items() if _tells(q, found)}
    names = sorted(next(iter(panels.values())))
    most_columns = max(1, int(options.width / _PANEL_WIDTH))
    rows = -(-len(panels) // most_columns)
    columns = -(-len(panels) // rows)
    height = options.height or rows * max(_PANEL_HEIGHT, 1.4 + _BOX_HEIGHT * len(names))
    with figure_style("".join([options.title, *names])) as notes:
        size = (options.width * POINTS_PER_CM / 72, height * POINTS_PER_CM / 72)
        figure = Figure(figsize=size, layout="constrained")
        for place, (quantity, found) in enumerate(panels.items()):
            axes = figure.add_subplot(rows, columns, place + 1, xlabel=quantity)
            axes.spines[["top", "right"]].set_visible(False)
            if len(names) > 1:
                _draw_boxes(axes, {name: found[name] for name in names}, named=not place % columns)
            else:
                _draw_histogram(axes, found[names[0]], named=not place % columns)
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        if options.title:
            figure.suptitle(printable(options.title), fontsize=FONT_SIZE + 1)
        save_figure(figure, path, dpi=options.dpi)
    corpus.warnings += notes


def _quantities(utterance: Utterance) -> dict[str, Iterable[float]]:
    parameters, track = utterance.parameters, utterance.track
    t0, ap, alpha = parameters.phrase_table.T
    t1, t2, aa, beta = parameters.accent_table.T
    spoken = np.ptp(track.voiced_times) if track and track.voiced.any() else 0.0
    return {
        "Fb (Hz)": [parameters.base_frequency],
        "Ap": ap,
        "T0 to next T0 (s)": np.diff(t0),
        "Phrase commands/s": [len(ap) / spoken] if spoken else [],
        "Aa": aa,
        "T2 − T1 (s)": t2 - t1,
        "Accent commands/s": [len(aa) / spoken] if spoken else [],
        "RMSE (st)": [summarise(utterance).rmse],
        **dict(zip(_TIME_CONSTANTS, (alpha, beta), strict=True)),
    }


def _tells(quantity: str, found: dict[str, list[float]]) -> bool:
    """α and β are worth a panel only where they vary."""
    distinct = {value for values in found.values() for value in values}
    return len(distinct) > (quantity in _TIME_CONSTANTS)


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


def _draw_boxes(axes: Axes, groups: dict[str, list[float]], *, named: bool) -> None:
    thin = {"linewidth": 0.6}
    # matplotlib 3.10 renamed the option.
    sideways = {"orientation": "horizontal"} if __version_info__ >= (3, 10) else {"vert": False}
    axes.boxplot(
        list(groups.values()),
        widths=0.6,
        patch_artist=True,
        boxprops={"facecolor": "0.85", **thin},
        whiskerprops=thin,
        capprops=thin,
        medianprops={"color": "black", "linewidth": 1.2},
        flierprops={"markersize": 2, "markeredgewidth": 0.4},
        **sideways,
    )
    axes.set_yticks(range(1, len(groups) + 1), [printable(name) * named for name in groups])
    axes.invert_yaxis()
