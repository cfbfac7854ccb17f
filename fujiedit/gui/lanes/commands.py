"""What the accent lane and the phrase lane have in common."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Generic

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter, QPen

from fujiedit.errors import FujieditError
from fujiedit.extraction.following import Followed
from fujiedit.gui import theme
from fujiedit.gui.command_faults import notes_on
from fujiedit.gui.document import Selection
from fujiedit.gui.lanes import command_marks, overlaid
from fujiedit.gui.lanes.canvas import range_times, round_ticks, steady_range
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.drags import CommandDrag, Drag, MarkDrag, Pointer
from fujiedit.gui.lanes.lane import Lane
from fujiedit.gui.lanes.layer import Layer
from fujiedit.model import editing
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.doubts import is_uncertain
from fujiedit.model.editing import AnyCommand
from fujiedit.model.oddities import SMALLEST_SIZE

# The range always has room for these, so that either sign can be drawn in an empty lane.
_USUAL_SIZES = (-0.14, 0.5)
# As a share of the range: the strip above the commands in which their values are shown.
_ROOM_FOR_VALUES = 0.25
# With more commands in view than this, each is too small for anything but a plain mark.
_MOST_DRAWN_IN_FULL = 150
# In pixels. A shorter drag in the empty lane is a click whose hand has slipped.
_LEAST_DRAWING = 12

Changes = dict[Command, Command]


@dataclass(frozen=True)
class Handle(Generic[AnyCommand]):
    """The part of a command that the mouse can take."""

    command: AnyCommand
    part: str
    shape: Qt.CursorShape
    hint: str


class CommandLane(Lane, Generic[AnyCommand]):
    """A subclass says how its kind of command is drawn, hit, dragged and made."""

    kind: ClassVar[str]

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self._hovered: Handle[AnyCommand] | None = None
        self._moving: list[Command] = []
        self._legend: overlaid.Legend = []
        self._caption = ""
        self._resting = Layer(self)
        self._found_unselected: tuple[object, list[AnyCommand]] = (None, [])
        self.document.committed.connect(self._find_caption)

    def commands_of(self, parameters: Parameters) -> tuple[AnyCommand, ...]:
        raise NotImplementedError

    def table_of(self, parameters: Parameters) -> Floats:
        """Return a row (start, end, size) per command."""
        raise NotImplementedError

    def component(self, parameters: Parameters, times: Floats) -> Floats:
        raise NotImplementedError

    def handle_at(
        self, pointer: Pointer, commands: Sequence[AnyCommand]
    ) -> Handle[AnyCommand] | None:
        raise NotImplementedError

    def dragged(self, handle: Handle[AnyCommand], start: Pointer, now: Pointer) -> Changes:
        raise NotImplementedError

    def drawn_out(self, start: Pointer, now: Pointer | None) -> AnyCommand:
        """Return the new command for a drag on the empty lane, or for a double click."""
        raise NotImplementedError

    def paint_command(self, painter: QPainter, command: AnyCommand, pen: QPen, fill: float) -> None:
        raise NotImplementedError

    def paint_handle(self, painter: QPainter, handle: Handle[AnyCommand]) -> None:
        raise NotImplementedError

    def values_text(self, command: AnyCommand) -> str:
        raise NotImplementedError

    def moved_along(self, command: Command, seconds: float, pointer: Pointer) -> Changes:
        """Move a command and the rest of the selection, snapping whichever edge is close."""
        pulls = [
            boundary - edge
            for edge in editing.span_of(command)
            if (boundary := self.boundary_near(edge + seconds, pointer)) is not None
        ]
        seconds = min(pulls, key=lambda pull: abs(pull - seconds), default=round(seconds, 3))
        return editing.shifted(self.document.parameters, self._moving, seconds)

    def fitted_range(self) -> tuple[float, float]:
        sets = [self.document.parameters, *(p for _, p in self.context.overlays.versions)]
        curves = [curve.values for curve in overlaid.curves_in(self, self.kind)]
        curves.append(self.component(sets[0], range_times(*self.timeline.extent, 1000)))
        sizes = np.concatenate([_USUAL_SIZES, *(self.table_of(p)[:, 2] for p in sets), *curves])
        lowest, highest = float(np.nanmin(sizes)), float(np.nanmax(sizes))
        if self.kind == "accent" and self.document.parameters.signed:
            lowest = min(lowest, -0.5)
        highest += _ROOM_FOR_VALUES * (highest - lowest)
        return steady_range(self.value_range, (lowest, highest), 0.09)

    def title_colour(self) -> str:
        return getattr(self.colours, self.kind)

    def ticks(self) -> Sequence[tuple[float, str]]:
        return round_ticks(*self.value_range, self.height() / 20)

    def backdrop_inputs(self) -> tuple[object, ...]:
        unselected, overlays = self._unselected(), self.context.overlays.all
        is_marked = len(unselected) <= _MOST_DRAWN_IN_FULL
        faulty = self.context.faults.of(unselected).keys() if is_marked else None
        return unselected, faulty, overlays, self._caption

    def content_inputs(self) -> tuple[object, ...]:
        parameters = self.document.shown.parameters
        own = self.commands_of(parameters)
        chosen = [c for c in self.document.selection.commands if own and type(c) is type(own[0])]
        shape = (parameters.gamma, parameters.convention, parameters.signed)
        dragging = self.document.is_previewing and bool(chosen)
        track = self.document.shown.track
        return own, shape, chosen, dragging, track, self._hovered, self.context.overlays.all

    def plot_curves(self) -> None:
        times = self.curve_times()
        values = self.component(self.document.shown.parameters, times)
        self.plot(times, values, theme.pen(self.title_colour()))
        self._legend = overlaid.plot_stage_curves(self, self.kind)

    def paint_backdrop(self, painter: QPainter) -> None:
        painter.setPen(theme.pen(self.colours.rule))
        painter.drawLine(QLineF(0, self.y_of(0), self.width(), self.y_of(0)))
        for _, version, pen in overlaid.version_pens(self):
            self._paint_commands(painter, self._in_view(version), pen, 0.0)
        self._paint_unselected(painter)
        # The legend of a stage needs the same corner.
        if not overlaid.curves_in(self, self.kind):
            command_marks.paint_caption(self, painter, self._caption)

    def paint_foreground(self, painter: QPainter) -> None:
        parameters, selected = self.document.shown.parameters, self.document.selection.commands
        chosen = self._in_view(parameters.with_commands(selected))
        self._paint_commands(painter, chosen, theme.pen(self.colours.ink, 2), 0.42)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        faults = self.context.faults.of(chosen[:_MOST_DRAWN_IN_FULL])
        self._paint_marks(painter, chosen[:_MOST_DRAWN_IN_FULL], faults)
        # A command that is being dragged gets its new link when it is let go.
        is_resting = not self.document.is_previewing
        for command in chosen[:_MOST_DRAWN_IN_FULL] if is_resting else ():
            command_marks.paint_link(self, painter, command, self.colours.ink)
        overlaid.paint_stage_points(self, painter, self.kind)
        overlaid.paint_legend(self, painter, self._legend)
        described = chosen if len(selected) == 1 else []
        if (
            self._hovered
            and not self.document.is_previewing
            and self._hovered.command in self.commands_of(parameters)
        ):
            self.paint_handle(painter, self._hovered)
            described = [self._hovered.command]
            faults = self.context.faults.of(described)
        for command in described:
            settled = command if is_resting else replace(command, link=None)
            notes = [self.values_text(command), *notes_on(settled, faults.get(command))]
            self.paint_badge(painter, "  ·  ".join(notes), editing.span_of(command))

    def hover(self, pointer: Pointer | None) -> tuple[Qt.CursorShape, str]:
        self._hovered = self._handle_at(pointer) if pointer else None
        self.refresh()
        if pointer is None:
            return Qt.CursorShape.ArrowCursor, ""
        if self._bracket_at(pointer):
            return Qt.CursorShape.SizeHorCursor, "Drag the bracket to another word."
        if self._hovered is None:
            hint = f"Drag or double-click to add a new {self.kind} command."
            return Qt.CursorShape.CrossCursor, hint
        if self._hovered.command.locked:
            return Qt.CursorShape.ArrowCursor, "This command is locked."
        return self._hovered.shape, self._hovered.hint

    def grab_at(self, pointer: Pointer) -> Drag | None:
        handle, document = self._handle_at(pointer), self.document
        if bracket := self._bracket_at(pointer):
            return bracket
        if handle is None:
            if self._new(pointer, None) is None:
                return None
            return CommandDrag(
                self.context.edits, self._adding, lambda now: self._drawn(pointer, now)
            )
        if handle.command.locked:
            self.context.notices.say("This command is locked. Unlock it under Edit ▸ Commands.")
            return None
        if handle.command not in document.selection.commands:
            document.select(Selection((handle.command,)))
        self._moving = [command for command in document.selection.commands if not command.locked]
        return CommandDrag(
            self.context.edits, f"Drag {handle.part}", lambda now: self._moved(handle, pointer, now)
        )

    def click(self, pointer: Pointer) -> None:
        handle, selected = self._handle_at(pointer), self.document.selection.commands
        if handle is None:
            self.deselect()
            super().click(pointer)
        elif pointer.shift or pointer.control:
            others = tuple(c for c in selected if c != handle.command)
            self.document.select(
                Selection(others if others != selected else (*others, handle.command))
            )
        else:
            self.document.select(Selection((handle.command,)))
            # The cursor says where a split goes.
            self.timeline.set_cursor(self.pointer_time(pointer))

    def double_click(self, pointer: Pointer) -> None:
        if self._handle_at(pointer) is None and (new := self._drawn(pointer, None).placed):
            edits = self.context.edits
            edits.place(self._adding, edits.follower.exchange([], new))

    def least_drag(self, pressed: Pointer) -> float:
        return super().least_drag(pressed) if self._handle_at(pressed) else _LEAST_DRAWING

    def prepare_menu(self, pointer: Pointer) -> str:
        super().prepare_menu(pointer)
        handle = self._handle_at(pointer)
        if handle is not None and handle.command not in self.document.selection.commands:
            self.document.select(Selection((handle.command,)))
        return f"{self.kind}_{'command' if handle else 'lane'}"

    @property
    def _adding(self) -> str:
        return f"Add {self.kind.title()} Command"

    def _paint_unselected(self, painter: QPainter) -> None:
        """When neighbours follow an edit, only they are drawn anew."""
        commands = self._unselected()
        pen = theme.pen(self.title_colour(), 1.4)
        if len(commands) > _MOST_DRAWN_IN_FULL:
            self._paint_commands(painter, commands, pen, 0.16)
            return
        faults = self.context.faults.of(commands)
        extents = [editing.extent_of(command) for command in commands]

        def draw(own: QPainter, stretch: tuple[float, float]) -> None:
            pairs, (start, end) = zip(commands, extents, strict=True), stretch
            needed = [command for command, (first, last) in pairs if first <= end and start <= last]
            self._paint_commands(own, needed, pen, 0.16)
            for command in needed:
                command_marks.paint_link(self, own, command, self.title_colour())
            self._paint_marks(own, needed, faults)

        looks: list[Hashable] = [(command, command in faults) for command in commands]
        self._resting.paint_items(painter, None, dict(zip(looks, extents, strict=True)), draw)

    def _find_caption(self) -> None:
        # It is said once, in the lane that has the most room.
        if self.kind == "phrase":
            self._caption = command_marks.guidance_caption(self.document.viewed.result)

    def _paint_marks(
        self, painter: QPainter, commands: Sequence[AnyCommand], faults: dict[Command, str]
    ) -> None:
        for command in commands:
            command_marks.paint_marks(self, painter, command, is_faulty=command in faults)

    def _new(self, start: Pointer, now: Pointer | None) -> AnyCommand | None:
        try:
            return self.drawn_out(start, now)
        except FujieditError as error:
            self.context.notices.say(str(error))
            return None

    def _moved(self, handle: Handle[AnyCommand], start: Pointer, now: Pointer) -> Followed:
        changes = self.dragged(handle, start, now)
        return Followed(tuple(changes), tuple(changes.values()))

    def _drawn(self, start: Pointer, now: Pointer | None) -> Followed:
        """A gesture that ends on the zero line would give a command too small to mean anything."""
        command = self._new(start, now)
        is_meant = command and abs(editing.size_of(command)) >= SMALLEST_SIZE
        return Followed((), (command,) if command and is_meant else ())

    def _in_view(self, parameters: Parameters) -> list[AnyCommand]:
        if not (commands := self.commands_of(parameters)):
            return []
        (first, last, _), (start, end) = self.table_of(parameters).T, self.timeline.view
        visible = (np.maximum(first, last) >= start) & (np.minimum(first, last) <= end)
        return [commands[index] for index in np.flatnonzero(visible).tolist()]

    def _unselected(self) -> list[AnyCommand]:
        """Return the commands in view that a drag leaves alone."""
        parameters, selected = self.document.shown.parameters, self.document.selection.commands
        inputs = self.commands_of(parameters), selected, self.timeline.view
        if inputs != self._found_unselected[0]:
            # Comparing onsets first spares hashing the thousand commands of a wide view.
            onsets, chosen = {command.onset for command in selected}, set(selected)
            visible = self._in_view(parameters)
            unselected = [c for c in visible if c.onset not in onsets or c not in chosen]
            self._found_unselected = inputs, unselected
        return self._found_unselected[1]

    def _handle_at(self, pointer: Pointer) -> Handle[AnyCommand] | None:
        return self.handle_at(pointer, self._in_view(self.document.parameters))

    def _bracket_at(self, pointer: Pointer) -> MarkDrag | None:
        """Return the drag that takes the link under the pointer to another word."""
        if pointer.y < self.height() - command_marks.BRACKET_HEIGHT:
            return None
        statements = self.context.statements
        word = statements.word_at(pointer.time)
        own = (
            (
                m
                for m, c in word.commands.items()
                if c.link and (m == "phrase") == (self.kind == "phrase")
            )
            if word
            else ()
        )
        mark = min(own, default=None)
        return MarkDrag(statements, word, mark) if word and mark else None

    def _paint_commands(
        self, painter: QPainter, commands: Sequence[AnyCommand], pen: QPen, fill: float
    ) -> None:
        if not commands:
            return
        in_full = len(commands) <= _MOST_DRAWN_IN_FULL
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, in_full and fill > 0)
        if in_full:
            dotted = theme.pen(pen.color(), pen.widthF(), Qt.PenStyle.DotLine)
            for command in commands:
                is_doubted = fill > 0 and is_uncertain(command)
                look = (dotted, fill / 4) if is_doubted else (pen, fill)
                self.paint_command(painter, command, *look)
            return
        start, end, size = self.table_of(self.document.parameters.with_commands(commands)).T
        xs, zero = np.repeat(self.x_of((start + end) / 2), 2), np.full(len(size), self.y_of(0))
        ys = np.column_stack([zero, self.y_of(size)]).ravel()
        painter.setPen(theme.pen(pen.color(), 1, pen.style()))
        self.paint_strokes(painter, xs, ys)
