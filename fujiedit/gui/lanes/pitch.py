"""The F0 lane: measured points and the model on a logarithmic axis, with Fb to drag."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter

from fujiedit.gui import theme
from fujiedit.gui.document import Selection
from fujiedit.gui.lanes import overlaid
from fujiedit.gui.lanes.canvas import AXIS_WIDTH, range_times, round_ticks, steady_range
from fujiedit.gui.lanes.context import HARMONICS, LaneContext
from fujiedit.gui.lanes.drags import Drag, EditDrag, Pointer
from fujiedit.gui.lanes.lane import REACH, Lane
from fujiedit.gui.lanes.pitch_points import PitchPoints
from fujiedit.gui.lanes.spectrogram import SpectrogramPicture
from fujiedit.model import editing
from fujiedit.model.arrays import SEMITONE_REFERENCE, SEMITONES_PER_LN, Floats
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.contour import accent_component, log_contour, phrase_component
from fujiedit.model.f0_mending import range_without_strays
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

_NARROW_WINDOW = 0.05
_ZERO_SEMITONES = math.log(SEMITONE_REFERENCE)
_LEAST_RANGE = math.log(2)
# Round frequencies within a decade, in the order in which they claim room on the axis.
_ROUND_HERTZ = (10, 20, 50, 30, 15, 40, 70, 25, 12, 60, 80, 35, 90, 18, 45, 11, 13, 14, 16, 22)
_PIXELS_PER_TICK = 22
_MOST_SHARES = 20
_RANGES_REMEMBERED = 200


class PitchLane(Lane):
    title = "F0"
    share = 46
    menu = "f0"
    foreground_follows_curves = True

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self.points = PitchPoints(self)
        self.picture = SpectrogramPicture(self, _NARROW_WINDOW, np.exp, 0.55)
        self.fixed_range: tuple[float, float] | None = None
        self._earlier_ranges: deque[tuple[Utterance, tuple[float, float]]] = deque(
            maxlen=_RANGES_REMEMBERED
        )
        self._measured: tuple[F0Track | None, tuple[float, float] | None] = (None, None)
        self._base_is_hovered = False
        self._legend: overlaid.Legend = []
        self._shares: list[tuple[Floats, Floats, Floats, str]] = []

    def prepare_menu(self, pointer: Pointer) -> str:
        usual = super().prepare_menu(pointer)
        return "f0_points" if self.context.mends_f0 else usual

    def fitted_range(self) -> tuple[float, float]:
        if self.fixed_range is not None:
            return self.fixed_range
        utterance, start, earlier = self.document.viewed, self.value_range, self._earlier_ranges
        # An undo comes back to a value that was shown before, and so does the axis.
        if earlier and earlier[-1][0] is not utterance:
            start = next((found for shown, found in reversed(earlier) if shown is utterance), start)
        lowest, highest = _needed_range(utterance, self._measured_range(utterance.track))
        room_for_legend = 0.06 * (highest - lowest)
        earlier.append((utterance, steady_range(start, (lowest, highest + room_for_legend), 0.09)))
        return earlier[-1][1]

    def fix_range(self, fixed: tuple[float, float] | None) -> None:
        """Hold the axis between two values of ln F0, or with None let it follow the utterance."""
        if fixed != self.fixed_range:
            self.fixed_range = fixed
            self._forget_range()
            self.refresh()

    def axis_title(self) -> str:
        title = "F0 (st re 100 Hz)" if self._is_on("view.semitones") else "F0 (Hz)"
        return f"{title}, fixed" if self.fixed_range else title

    def ticks(self) -> Sequence[tuple[float, str]]:
        if self._is_on("view.semitones"):
            limits = ((v - _ZERO_SEMITONES) * SEMITONES_PER_LN for v in self.value_range)
            ticks = round_ticks(next(limits), next(limits), self.height() / _PIXELS_PER_TICK)
            return [(st / SEMITONES_PER_LN + _ZERO_SEMITONES, text) for st, text in ticks]
        return _hertz_ticks(_PIXELS_PER_TICK / max(abs(self.y_of(1.0) - self.y_of(0.0)), 1e-9))

    def ground_inputs(self) -> tuple[object, ...]:
        picture = self.picture.identity if self.context.shows_aid(HARMONICS) else None
        return self.document.recording, picture, self.axis_title()

    def backdrop_inputs(self) -> tuple[object, ...]:
        document = self.document
        frames, mends_f0 = document.selection.frames, self.context.mends_f0
        return document.shown.track, frames, document.recording, mends_f0

    def content_inputs(self) -> tuple[object, ...]:
        document, context = self.document, self.context
        modes = (self._base_is_hovered, context.mends_f0)
        return document.shown.parameters, document.selection, modes, context.overlays.all

    def paint_image(self, painter: QPainter) -> None:
        if self.context.shows_aid(HARMONICS):
            self.picture.paint(painter)
        else:
            self.picture.put_away()

    def paint_backdrop(self, painter: QPainter) -> None:
        self.points.paint(painter)

    def plot_curves(self) -> None:
        parameters, times, colours = (
            self.document.shown.parameters,
            self.curve_times(),
            self.colours,
        )
        self._legend, self._shares = [], []
        if self.document.shown.track is not None:
            self._legend.append(("measured", overlaid.dot_pen(colours.ink, 4)))
        if self.points.candidates.are_shown():
            self._legend.append(("candidates", overlaid.dot_pen(colours.accent, 4)))
        if parameters.phrases or parameters.accents:
            phrase = math.log(parameters.base_frequency) + phrase_component(parameters, times)
            model = phrase + accent_component(parameters, times)
            # While F0 is being mended, the model steps back.
            model_pen = theme.pen(colours.model, 1 if self.context.mends_f0 else 2)
            self._legend += [("model", model_pen), ("Fb + phrase", theme.pen(colours.phrase))]
            self.plot(times, phrase, theme.pen(colours.phrase))
            self.plot(times, model, model_pen)
            self._find_shares(parameters, times, phrase, model)
        self._legend += overlaid.plot_versions(self, log_contour)
        self._legend += overlaid.plot_stage_curves(self, "f0")

    def paint_foreground(self, painter: QPainter) -> None:
        for times, upper, lower, colour in self._shares:
            xs = self.x_of(np.concatenate([times, times[::-1]]))
            ys = self.y_of(np.concatenate([upper, lower[::-1]]))
            self.paint_area(painter, xs, ys, theme.tint(colour, 0.22))
        self._paint_base(painter)
        self.points.paint_box(painter)
        overlaid.paint_stage_points(self, painter, "f0")
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        remarks = [overlay.remark for overlay in self.context.overlays.all if overlay.remark]
        if remarks and not self.context.overlays.versions:
            self.paint_badge(painter, *remarks[0])
        else:
            overlaid.paint_legend(self, painter, self._legend)

    def hover(self, pointer: Pointer | None) -> tuple[Qt.CursorShape, str]:
        self._base_is_hovered = pointer is not None and self._is_on_base(pointer)
        self.refresh()
        if pointer is None:
            return super().hover(pointer)
        if self.context.mends_f0:
            return self.points.hover(pointer)
        if self._base_is_hovered and not self.document.parameters.base_locked:
            return Qt.CursorShape.SizeVerCursor, "Drag to change Fb."
        return super().hover(pointer)

    def grab_at(self, pointer: Pointer) -> Drag | None:
        if self.context.mends_f0:
            return self.points.grab_at(pointer)
        if not self._is_on_base(pointer):
            return super().grab_at(pointer)
        before = self.document.parameters
        if before.base_locked:
            self.context.notices.say("Fb is locked. Unlock it under Edit ▸ Commands.")
            return None

        def step(now: Pointer) -> tuple[Utterance, Selection]:
            hertz = before.base_frequency * math.exp(now.value - pointer.value)
            parameters = editing.with_base(before, round(hertz, 1))
            return self.context.edits.with_parameters(parameters), Selection(base=True)

        return EditDrag(self.context.edits, "Drag Fb", step)

    def click(self, pointer: Pointer) -> None:
        if self.context.mends_f0:
            self.points.click(pointer)
        elif self._is_on_base(pointer):
            self.document.select(Selection(base=True))
        else:
            self.deselect()
            super().click(pointer)

    def double_click(self, pointer: Pointer) -> None:
        if self.context.mends_f0:
            self.points.double_click(pointer)

    def _forget_range(self) -> None:
        super()._forget_range()
        self._earlier_ranges.clear()

    def _measured_range(self, track: F0Track | None) -> tuple[float, float] | None:
        if track is not self._measured[0]:
            found = range_without_strays(track) if track and len(track.voiced_times) else None
            self._measured = track, found
        return self._measured[1]

    def _is_on(self, preference: str) -> bool:
        return self.context.preferences.get(preference, False)

    def _base_y(self) -> float:
        return self.y_of(math.log(self.document.shown.parameters.base_frequency))

    def _is_on_base(self, pointer: Pointer) -> bool:
        return not self.context.mends_f0 and abs(pointer.y - self._base_y()) <= REACH

    def _find_shares(
        self, parameters: Parameters, times: Floats, phrase: Floats, model: Floats
    ) -> None:
        """Find the band that each selected command adds to its curve."""
        for command in self.document.selection.commands[:_MOST_SHARES]:
            own = log_contour(replace(parameters.with_commands([command]), base_frequency=1), times)
            felt = np.flatnonzero(abs(own) > 1e-3)
            if len(felt):
                part = slice(max(felt[0] - 1, 0), felt[-1] + 2)
                is_phrase = isinstance(command, PhraseCommand)
                upper = (phrase if is_phrase else model)[part]
                colour = self.colours.phrase if is_phrase else self.colours.accent
                self._shares.append((times[part], upper, upper - own[part], colour))

    def _paint_base(self, painter: QPainter) -> None:
        parameters, y = self.document.shown.parameters, round(self._base_y())
        is_lit = self._base_is_hovered or self.document.selection.base
        style = Qt.PenStyle.SolidLine if is_lit else Qt.PenStyle.DashLine
        painter.setPen(theme.pen(self.colours.base, 3 if is_lit else 1, style))
        painter.drawLine(QLineF(AXIS_WIDTH, y, self.width(), y))
        held = ", locked" if parameters.base_locked else ", by hand" * parameters.base_pinned
        held = ", locked" if parameters.base_locked else ", by hand" * parameters.base_pinned
        text = f"Fb {parameters.base_frequency:.1f} Hz{held}"
        height = painter.fontMetrics().capHeight()
        baseline = y + height + 3 if y + height + 4 <= self.height() else y - 4
        painter.drawText(AXIS_WIDTH + 6, baseline, text)


@lru_cache(maxsize=4)
def _hertz_ticks(least: float) -> Sequence[tuple[float, str]]:
    """Return round frequencies as ln F0 with their texts, at least `least` ln units apart."""
    chosen: dict[float, str] = {}
    for hertz in (step * decade for step in _ROUND_HERTZ for decade in (10, 1, 100, 0.1)):
        if all(abs(math.log(hertz) - other) >= least for other in chosen):
            chosen[math.log(hertz)] = f"{hertz:g}"
    return tuple(chosen.items())


def _needed_range(
    utterance: Utterance, measured: tuple[float, float] | None
) -> tuple[float, float]:
    """Return the ln F0 range that holds Fb, the model, and the `measured` range."""
    parameters = utterance.parameters
    times = range_times(utterance.start, utterance.duration, 2000)
    # An absurd command may run off the lane, rather than squash the speech flat.
    values = log_contour(parameters, times)
    if measured is not None:
        lowest, highest = measured
        values = np.append(np.clip(values, lowest - 0.3, highest + 0.3), [lowest, highest])
    values = np.append(values, math.log(parameters.base_frequency))
    return float(values.min()), float(max(values.max(), values.min() + _LEAST_RANGE))
