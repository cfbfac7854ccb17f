"""Accent commands as pedestals, over the accent component."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from fujiedit.gui import theme
from fujiedit.gui.lanes.commands import Changes, CommandLane, Handle
from fujiedit.gui.lanes.drags import Pointer
from fujiedit.gui.lanes.lane import REACH
from fujiedit.model import editing
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Parameters
from fujiedit.model.contour import accent_component

_T1, _T2, _AA, _BODY = "T1", "T2", "Aa", "Accent Command"
_NO_SNAP = "With Alt it does not snap to labels."
_SHARED_EDGE = "Drag to move the edge of both commands; with Alt or Ctrl, of this one only."
_HANDLES = {
    _T1: (Qt.CursorShape.SizeHorCursor, f"Drag to change T1. {_NO_SNAP}"),
    _T2: (Qt.CursorShape.SizeHorCursor, f"Drag to change T2. {_NO_SNAP}"),
    _AA: (Qt.CursorShape.SizeVerCursor, "Drag to change Aa."),
    _BODY: (Qt.CursorShape.OpenHandCursor, f"Drag to move the command. {_NO_SNAP}"),
}
# In pixels: the body of even the flattest pedestal reaches this far past the zero line.
_BODY_OVERHANG = 14


class AccentLane(CommandLane[AccentCommand]):
    title = "Accent commands"
    kind = "accent"
    share = 22

    def axis_title(self) -> str:
        return "Accent Aa"

    def commands_of(self, parameters: Parameters) -> tuple[AccentCommand, ...]:
        return parameters.accents

    def table_of(self, parameters: Parameters) -> Floats:
        return parameters.accent_table[:, :3]

    def component(self, parameters: Parameters, times: Floats) -> Floats:
        return accent_component(parameters, times)

    def values_text(self, command: AccentCommand) -> str:
        return f"T1 {command.onset:.3f}   T2 {command.offset:.3f}   Aa {command.amplitude:.3f}"

    def handle_at(
        self, pointer: Pointer, commands: Sequence[AccentCommand]
    ) -> Handle[AccentCommand] | None:
        reach = REACH / self.pixels_per_second
        hits = []
        for command in commands:
            start, end = editing.span_of(command)
            distance = max(start - pointer.time, pointer.time - end)
            if distance <= reach and (part := self._part_at(pointer, command)):
                hits.append((max(distance, 0), end - start, self._handle(command, part)))
        return min(hits, key=lambda hit: hit[:2])[2] if hits else None

    def dragged(self, handle: Handle[AccentCommand], start: Pointer, now: Pointer) -> Changes:
        old, parameters, seconds = handle.command, self.document.parameters, now.time - start.time
        if handle.part in (_T1, _T2):
            is_onset = handle.part == _T1
            time = self.snapped((old.onset if is_onset else old.offset) + seconds, now)
            if now.alt or now.control:
                move = editing.with_onset if is_onset else editing.with_offset
                return {old: move(parameters, old, time)}
            return editing.with_shared_edge(parameters, old, time, is_onset=is_onset)
        if handle.part == _AA:
            return {old: editing.with_size(old, round(old.amplitude + now.value - start.value, 3))}
        return self.moved_along(old, seconds, now)

    def drawn_out(self, start: Pointer, now: Pointer | None) -> AccentCommand:
        if now is None:
            half = editing.USUAL_DURATION / 2
            times = [round(start.time - half, 3), round(start.time + half, 3)]
        else:
            times = sorted((self.pointer_time(start), self.pointer_time(now)))
        amplitude = round((start if now is None or now.shift else now).value, 3)
        parameters = self.document.parameters
        return editing.new_accent(parameters, times[0], times[1], amplitude, anchor=start.time)

    def paint_command(
        self, painter: QPainter, command: AccentCommand, pen: QPen, fill: float
    ) -> None:
        left, right, zero, top = self._outline(command)
        if fill:
            body = QRectF(QPointF(left, top), QPointF(right, zero)).normalized()
            painter.fillRect(body, theme.tint(self.colours.accent, fill))
        painter.setPen(pen)
        corners = ((left, zero), (left, top), (right, top), (right, zero))
        painter.drawPolyline([QPointF(*corner) for corner in corners])

    def paint_handle(self, painter: QPainter, handle: Handle[AccentCommand]) -> None:
        left, right, zero, top = self._outline(handle.command)
        lines = {
            _T1: QLineF(left, zero, left, top),
            _T2: QLineF(right, zero, right, top),
            _AA: QLineF(left, top, right, top),
        }
        if handle.part in lines:
            painter.setPen(theme.pen(self.colours.accent, 5))
            painter.drawLine(lines[handle.part])
        else:
            self.paint_command(painter, handle.command, QPen(Qt.PenStyle.NoPen), 0.2)

    def _handle(self, command: AccentCommand, part: str) -> Handle[AccentCommand]:
        shape, hint = _HANDLES[part]
        parameters = self.document.parameters
        if part in (_T1, _T2) and editing.sharing_edge(parameters, command, is_onset=part == _T1):
            hint = _SHARED_EDGE
        return Handle(command, part, shape, hint)

    def _outline(self, command: AccentCommand) -> tuple[float, float, float, float]:
        """Return the pixels of T1, T2, zero and Aa, never far outside the lane."""
        times = (command.onset, command.offset)
        left, right = (min(max(self.x_of(time), -100), self.width() + 100) for time in times)
        return left, right, self.y_of(0), self.y_of(command.amplitude)

    def _part_at(self, pointer: Pointer, command: AccentCommand) -> str | None:
        left, right, zero, top = self._outline(command)
        outwards = -1 if command.amplitude >= 0 else 1
        height, above_top = abs(top - zero), (pointer.y - top) * outwards
        if not -height - _BODY_OVERHANG <= above_top <= REACH:
            return None
        inside = min(left, right) < pointer.x < max(left, right)
        # A narrow pedestal keeps its middle for the top and the body.
        edge_reach = min(REACH, abs(right - left) / 4) if inside else REACH
        distance, edge = min((abs(pointer.x - left), _T1), (abs(pointer.x - right), _T2))
        if distance <= edge_reach:
            return edge
        return _AA if above_top >= -REACH else _BODY
