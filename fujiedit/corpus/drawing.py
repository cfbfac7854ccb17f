"""The field's classic figure, in black and white: waveform, F0 and model, labels, commands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, MultipleLocator, NullLocator

from fujiedit.annotation.pauses import is_pause, spoken
from fujiedit.annotation.words import word_tier
from fujiedit.corpus.figure_options import MOST_OVERLAYS, POINTS_PER_CM, FigureOptions
from fujiedit.corpus.lettering import fitted, shortened, text_width, with_room
from fujiedit.corpus.reading import named_tiers, require_version
from fujiedit.errors import FujieditError
from fujiedit.formats.figures import FONT_SIZE, figure_style, printable
from fujiedit.model.arrays import SEMITONE_REFERENCE, SEMITONES_PER_LN, Floats
from fujiedit.model.contour import log_contour, phrase_component
from fujiedit.model.labels import Tier
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance, Version

# All lengths are in points.
_LEFT, _RIGHT, _BOTTOM, _HEADING, _GAP = 46.0, 9.0, 28.0, 14.0, 5.0
_WAVEFORM, _F0, _TIER, _COMMANDS = 36.0, 120.0, 19.0, 38.0
_LINE = FONT_SIZE + 1
_WAVEFORM_COLUMNS = 2000
# The edited version first, then those laid over it.
_LINES: tuple[dict[str, Any], ...] = (
    {"color": "black", "linestyle": "-"},
    {"color": "0.35", "linestyle": (0, (2, 1))},
    {"color": "0.35", "linestyle": (0, (5, 1, 1, 1))},
    {"color": "0.35", "linestyle": (0, (8, 1.5))},
)


@dataclass(frozen=True)
class Box:
    """A part of a page in points, from its top left corner."""

    left: float
    top: float
    width: float
    height: float


class UtteranceDrawing:
    """What is to be drawn of one utterance. Draw it inside `figure_style(drawing.text)`."""

    def __init__(
        self, utterance: Utterance, recording: Recording | None, options: FigureOptions, title: str
    ) -> None:
        self._utterance, self._options, self._title = utterance, options, printable(title)
        self._recording = recording if options.waveform else None
        self._tiers = [tier for tier in named_tiers(utterance, options.tiers) if spoken(tier)]
        self._versions = _chosen_versions(utterance, options.overlays)
        if utterance.track is None and not self._versions:
            raise FujieditError("there is neither F0 nor a command to draw")
        onsets = [c.onset - 0.08 for v in self._versions for c in v.parameters.commands]
        self._start = min([utterance.start, *onsets]) if options.start is None else options.start
        self._end = utterance.duration if options.end is None else options.end
        if self._end <= self._start:
            raise FujieditError(f"nothing to draw from {self._start:g} s to {self._end:g} s")
        self.labels_cut = 0

    @property
    def text(self) -> str:
        """All of the user's text in the drawing."""
        labels = (label.text for tier in self._tiers for label in tier.labels)
        names = (part.name for parts in (self._tiers, self._versions) for part in parts)
        return "".join([self._title, *labels, *names])

    @property
    def natural_height(self) -> float:
        return sum(self._heights()) + _TIER * len(self._tiers) + self._margins()

    def figure(self) -> Figure:
        """Return the drawing as a figure of its own."""
        width, height = self._options.width * POINTS_PER_CM, self._options.height
        box = Box(0, 0, width, height * POINTS_PER_CM if height else self.natural_height)
        figure = Figure(figsize=(box.width / 72, box.height / 72))
        self.draw(figure, box)
        return figure

    def draw(self, figure: Figure, box: Box) -> None:
        """Draw into a part of a page."""
        names = [text_width(printable(tier.name)[:16], FONT_SIZE) + 8 for tier in self._tiers]
        margin = max([_LEFT, *names])
        width = box.width - margin - _RIGHT
        page_width, page_height = 72 * figure.get_size_inches()
        room, count = box.height - self._margins(), len(self._tiers)
        scale = room / (self.natural_height - self._margins())
        # Lettering keeps its size in a low figure, so a few tiers keep their height too.
        row = max(_TIER * scale, min(_TIER, room / 4 / max(count, 1)))
        scale = (room - row * count) / sum(self._heights())
        if scale < 0.35:
            raise FujieditError("the figure is too low for so many tiers")
        top = box.top + _HEADING * (1 + bool(self._title))

        def lane(height: float, gap: float) -> Axes:
            nonlocal top
            top += gap + height
            place = ((box.left + margin) / page_width, 1 - top / page_height)
            axes = figure.add_axes((*place, width / page_width, height / page_height))
            axes.set(xlim=(self._start, self._end), xticks=[])
            return axes

        if self._recording is not None:
            self._draw_waveform(lane(_WAVEFORM * scale, 0), self._recording)
        last = lane(_F0 * scale, _GAP)
        key = self._draw_f0(last)
        for tier in self._tiers:
            self._draw_tier(last := lane(row, 0), tier, width, row)
        if self._versions:
            self._draw_phrases(lane(_COMMANDS * scale, _GAP))
            self._draw_accents(last := lane(_COMMANDS * scale, _GAP))
        last.xaxis.set_major_locator(MaxNLocator(max(3, int(width / 40)), steps=[1, 2, 5, 10]))
        last.set_xlabel("Time (s)", labelpad=2)
        corner = np.array([(box.left + margin) / page_width, 1 - box.top / page_height])
        if self._title:
            shown = shortened(self._title, FONT_SIZE, width)
            figure.text(corner[0], corner[1] - 3 / page_height, shown, va="top")
        corner[1] -= _HEADING * bool(self._title) / page_height
        _draw_key(figure, key, (corner[0], corner[1]), width)

    def draw_on(self, lanes: Sequence[Axes]) -> None:
        """Draw F0 with the tiers at its foot on the first of someone else's axes, and the phrase
        and the accent commands on a second and a third.
        """
        f0, *commands = lanes
        width, height = np.array(f0.bbox.size) * 72 / f0.figure.dpi
        share = min(_TIER / height, 0.5 / max(len(self._tiers), 1))
        key = self._draw_f0(f0, spare=share * len(self._tiers))
        _draw_key(f0, key, (0, 1), width, loc="lower left")
        with figure_style(self.text):
            for place, tier in enumerate(reversed(self._tiers)):
                strip = f0.inset_axes((0, place * share, 1, share), sharex=f0)
                strip.xaxis.set_visible(False)
                self._draw_tier(strip, tier, width, share * height)
        for axes, draw in zip(commands, (self._draw_phrases, self._draw_accents), strict=False):
            draw(axes)
        for axes in lanes:
            axes.set_xlim(self._start, self._end)
        lanes[-1].set_xlabel("Time (s)")
        if self._title:
            f0.set_title(self._title, parse_math=False, pad=_HEADING + _GAP)

    def _heights(self) -> list[float]:
        """Return the natural heights of the lanes that can be stretched."""
        waveform = [_WAVEFORM] if self._recording is not None else []
        return [*waveform, _F0, *[_COMMANDS] * 2 * bool(self._versions)]

    def _margins(self) -> float:
        return _HEADING * (1 + bool(self._title)) + _BOTTOM + _GAP * (3 if self._versions else 1)

    def _draw_waveform(self, axes: Axes, recording: Recording) -> None:
        axes.set_axis_off()
        samples = recording.part(self._start, self._end).samples
        if not len(samples):
            return
        edges = np.arange(0, len(samples), max(1, len(samples) // _WAVEFORM_COLUMNS))
        times = max(self._start, 0.0) + edges / recording.rate
        low, high = np.minimum.reduceat(samples, edges), np.maximum.reduceat(samples, edges)
        axes.fill_between(times, low, high, color="black", linewidth=0.25)
        peak = 1.02 * float(max(-low.min(), high.max())) or 1.0
        axes.set_ylim(-peak, peak)

    def _draw_f0(self, axes: Axes, spare: float = 0.0) -> list[tuple[Line2D, str]]:
        """Leave a `spare` share of the height empty below. Return what the key must explain."""
        key, track = [], self._utterance.track
        times = np.linspace(self._start, self._end, 1500 + int(20 * (self._end - self._start)))
        extent = []
        if track is not None:
            shown = (track.voiced_times >= self._start) & (track.voiced_times <= self._end)
            extent += [track.voiced_log_f0[shown]]
            points = track.voiced_times[shown], track.voiced_f0[shown]
            marks = axes.plot(*points, "o", color="0.3", mfc="white", markersize=2.2, mew=0.45)
            key.append((marks[0], "measured"))
        for version, line in zip(self._versions, _LINES, strict=False):
            extent.append(log_contour(version.parameters, times))
            name = printable(version.name) if len(self._versions) > 1 else "model"
            key.append((axes.plot(times, np.exp(extent[-1]), **line)[0], name))
        if self._versions and self._options.components:
            parameters = self._versions[0].parameters
            extent.append(np.full(len(times), math.log(parameters.base_frequency)))
            phrases = extent[-1] + phrase_component(parameters, times)
            thin: dict[str, Any] = {"color": "black", "linewidth": 0.6}
            key.append(
                (axes.plot(times, np.exp(phrases), dashes=(6, 3), **thin)[0], "phrase component")
            )
            key.append((axes.plot(times, np.exp(extent[-1]), dashes=(1, 2.5), **thin)[0], "Fb"))
        self._scale_f0(axes, np.concatenate(extent), spare)
        return key

    def _scale_f0(self, axes: Axes, values: Any, spare: float) -> None:
        options = self._options
        low, high = (values.min(), values.max()) if len(values) else np.log([100, 200])
        margin = max(0.07 * (high - low), 0.05)
        low = math.log(options.lowest_f0) if options.lowest_f0 else max(low - margin, 0.0)
        high = math.log(options.highest_f0) if options.highest_f0 else min(high + margin, 9.0)
        if low >= high:
            raise FujieditError("the figure's lowest F0 must be below its highest")
        if options.semitones:
            zero = math.log(SEMITONE_REFERENCE)
            limits = (low - zero) * SEMITONES_PER_LN, (high - zero) * SEMITONES_PER_LN
            ticks = np.array(MaxNLocator(6, steps=[1, 2, 3, 6, 10]).tick_values(*limits))
            places = np.exp(zero + ticks / SEMITONES_PER_LN)
        else:
            places = ticks = _round_frequencies(math.exp(low), math.exp(high))
        foot = math.exp(low - (high - low) * spare / (1 - spare))
        low, high = math.exp(low), math.exp(high)
        shown = (places >= low * (1 - 1e-9)) & (places <= high * (1 + 1e-9))
        axes.set_yscale("log")
        axes.yaxis.set_minor_locator(NullLocator())
        heights = np.log(places[shown]) * _height(axes) / math.log(high / foot)
        kept = np.flatnonzero(shown)[_clear_of_each_other(heights)]
        axes.set_yticks(places[kept], [f"{tick:g}".replace("-", "−") for tick in ticks[kept]])
        axes.set_ylim(foot, high)
        _name_axis(
            axes, f"F0 (st re {SEMITONE_REFERENCE:g} Hz)" if options.semitones else "F0 (Hz)"
        )
        guides = word_tier(self._tiers) or next(iter(self._tiers), None)
        if guides is not None:
            axes.vlines(guides.boundaries, low, high, color="0.8", linewidth=0.3, zorder=0)

    def _draw_tier(self, axes: Axes, tier: Tier, width: float, height: float) -> None:
        axes.set(ylim=(0, 1), yticks=[])
        axes.set_ylabel(printable(tier.name)[:16], rotation=0, ha="right", va="center")
        for low, high in ((0.0, 0.18), (0.82, 1.0)) if tier.is_points else ((0.0, 1.0),):
            axes.vlines(tier.boundaries, low, high, color="black", linewidth=0.4)
        points_per_second = width / (self._end - self._start)
        for label, middle in with_room(tier, self._start, self._end):
            text, room = printable(label.text), label.duration * points_per_second
            fit = fitted(text, room - 0.8, height - 1.5)
            self.labels_cut += not is_pause(label.text) and (fit is None or fit["s"] != text)
            if fit is None:
                continue
            across = fit["fontsize"] * (1 if fit["rotation"] else text_width(fit["s"], 1.0))
            reach = min(across + 0.8, room) / points_per_second / 2
            middle = min(max(middle, label.start + reach), label.end - reach)
            anchor = "center_baseline" if not fit["rotation"] else "center"
            axes.text(middle, 0.5, ha="center", va=anchor, **fit)

    def _draw_phrases(self, axes: Axes) -> None:
        sizes = []
        for version, line in zip(self._versions, _LINES, strict=False):
            t0, ap, _ = version.parameters.phrase_table.T
            shown = (t0 >= self._start) & (t0 <= self._end)
            axes.vlines(t0, 0, ap, colors=line["color"], linestyles=line["linestyle"])
            fill = "black" if line is _LINES[0] else "white"
            for head, which in (("^", shown & (ap >= 0)), ("v", shown & (ap < 0))):
                axes.plot(t0[which], ap[which], head, color=line["color"], mfc=fill, ms=3, mew=0.6)
            sizes += ap[shown].tolist()
        _scale_commands(axes, "Ap", sizes)

    def _draw_accents(self, axes: Axes) -> None:
        sizes = []
        for version, line in zip(self._versions, _LINES, strict=False):
            t1, t2, aa, _ = version.parameters.accent_table.T
            times = np.column_stack([t1, t1, t2, t2, t2 * np.nan]).ravel()
            heights = np.outer(aa, [0, 1, 1, 0, 0]).ravel()
            axes.plot(times, heights, solid_joinstyle="miter", solid_capstyle="butt", **line)
            sizes += aa[(t2 >= self._start) & (t1 <= self._end)].tolist()
        _scale_commands(axes, "Aa", sizes)


def _chosen_versions(utterance: Utterance, overlays: Sequence[str]) -> list[Version]:
    others = [require_version(utterance, name) for name in overlays if name != utterance.active]
    if len(others) > MOST_OVERLAYS:
        raise FujieditError(f"at most {MOST_OVERLAYS} versions can be laid over a figure")
    return [*filter(None, [utterance.version(utterance.active)]), *others]


def _round_frequencies(low: float, high: float) -> Any:
    """Return round numbers of Hz that lie well apart on a log axis."""
    if high / low < 2.6:
        return np.array(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)).clip(1)
    steps = [1, 1.5, 2, 3, 4, 5, 7] if high / low < 8 else [1, 2, 5]
    return np.outer([1, 10, 100, 1000], steps).ravel()


def _scale_commands(axes: Axes, symbol: str, sizes: list[float]) -> None:
    low, high = min([0.0, *sizes]), max([0.2, *sizes])
    room = 0.15 * (high - low)
    bottom, top = low - room if low else 0, high + room
    axes.set_ylim(bottom, top)
    ticks = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(low, high + room)
    step = max(ticks[1] - ticks[0], math.ceil(10 * _LINE * (top - bottom) / _height(axes)) / 10)
    if step <= max(top, -bottom):
        axes.yaxis.set_major_locator(MultipleLocator(step))
    else:
        axes.set_yticks(np.trunc([10 * bottom, 10 * top]) / 10 + 0.0)
    axes.spines[["top", "right"]].set_visible(False)
    if low:
        axes.axhline(0, color="black", linewidth=0.4)
    _name_axis(axes, symbol)


def _height(axes: Axes) -> float:
    return float(axes.bbox.height * 72 / axes.figure.dpi)


def _clear_of_each_other(heights: Floats) -> list[int]:
    """Return the indices of rising heights that each leave a line's room above the last."""
    kept: list[int] = []
    for index, height in enumerate(heights):
        if not kept or height - heights[kept[-1]] >= _LINE:
            kept.append(index)
    return kept


def _name_axis(axes: Axes, name: str) -> None:
    """Put the name as far from the axis in every lane, whatever the width of the numbers."""
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(name, (0, 0.5), (-36, 0), rotation=90, ha="center", va="center", **place)


def _draw_key(
    figure: Figure | Axes,
    key: list[tuple[Line2D, str]],
    corner: tuple[float, float],
    width: float,
    loc: Any = "upper left",
) -> None:
    lines, names = zip(*key, strict=True)
    per_point = sum(text_width(name, 1.0) + 4 for name in names)
    figure.legend(
        lines,
        # A name that begins with an underscore would be left out.
        [f" {name}" for name in names],
        loc=loc,
        frameon=False,
        bbox_to_anchor=corner,
        ncols=len(key),
        fontsize=min(FONT_SIZE - 1, width / per_point),
        borderaxespad=0,
        handletextpad=0.2,
        columnspacing=1.2,
    )
