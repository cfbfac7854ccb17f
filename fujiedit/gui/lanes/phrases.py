"""Phrase commands as impulse arrows, over the phrase component."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from fujiedit.gui import theme
from fujiedit.gui.lanes.commands import Changes, CommandLane, Handle
from fujiedit.gui.lanes.drags import Pointer
from fujiedit.gui.lanes.lane import REACH
from fujiedit.model import editing
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.contour import phrase_component

_HINT = "Drag to change T0 and Ap. With Shift only one of them changes; with Alt it does not snap."
_HEAD_LENGTH, _FLATTEST_HEAD, _HEAD_HALF_WIDTH = 10, 2, 4.5
_ARROW_REACH = REACH + 3


class PhraseLane(CommandLane[PhraseCommand]):
    title = "Phrase commands"
    kind = "phrase"
    share = 18

    def axis_title(self) -> str:
        return "Phrase Ap"

    def commands_of(self, parameters: Parameters) -> tuple[PhraseCommand, ...]:
        return parameters.phrases

    def table_of(self, parameters: Parameters) -> Floats:
        return parameters.phrase_table[:, [0, 0, 1]]

    def component(self, parameters: Parameters, times: Floats) -> Floats:
        return phrase_component(parameters, times)

    def values_text(self, command: PhraseCommand) -> str:
        return f"T0 {command.onset:.3f}   Ap {command.magnitude:.3f}"

    def handle_at(
        self, pointer: Pointer, commands: Sequence[PhraseCommand]
    ) -> Handle[PhraseCommand] | None:
        def is_within_reach(command: PhraseCommand) -> bool:
            top, bottom = sorted((self.y_of(0), self.y_of(command.magnitude)))
            distances = (
                abs(self.x_of(command.onset) - pointer.x),
                top - pointer.y,
                pointer.y - bottom,
            )
            return max(distances) <= _ARROW_REACH

        by_distance = sorted(commands, key=lambda command: abs(command.onset - pointer.time))
        hit = next(filter(is_within_reach, by_distance[:3]), None)
        return Handle(hit, "Phrase Command", Qt.CursorShape.SizeAllCursor, _HINT) if hit else None

    def dragged(self, handle: Handle[PhraseCommand], start: Pointer, now: Pointer) -> Changes:
        old, is_sideways = handle.command, now.is_sideways_from(start)
        changes: Changes = {old: old}
        if is_sideways or not now.shift:
            changes = self.moved_along(old, now.time - start.time, now)
        if not is_sideways or not now.shift:
            magnitude = round(old.magnitude + now.value - start.value, 3)
            changes[old] = editing.with_size(changes[old], magnitude)
        return changes

    def drawn_out(self, start: Pointer, now: Pointer | None) -> PhraseCommand:
        now = now or start
        onset = self.pointer_time(start if now.shift else now)
        return editing.new_phrase(self.document.parameters, onset, round(now.value, 3))

    def paint_command(
        self, painter: QPainter, command: PhraseCommand, pen: QPen, fill: float
    ) -> None:
        x, zero, tip = self.x_of(command.onset), self.y_of(0), self.y_of(command.magnitude)
        # A small command gets a flat head, which stays on its own side of zero.
        length = min(max(abs(tip - zero), _FLATTEST_HEAD), _HEAD_LENGTH)
        neck = tip + (length if command.magnitude >= 0 else -length)
        shaft = QPen(pen)
        shaft.setWidthF(pen.widthF() * (1.4 if fill else 1))
        painter.setPen(shaft)
        if abs(tip - zero) > _HEAD_LENGTH:
            painter.drawLine(QLineF(x, zero, x, neck))
        painter.setPen(theme.pen(pen.color()))
        painter.setBrush(pen.color() if fill else Qt.BrushStyle.NoBrush)
        head = [(x, tip), (x - _HEAD_HALF_WIDTH, neck), (x + _HEAD_HALF_WIDTH, neck)]
        painter.drawPolygon([QPointF(*corner) for corner in head])

    def paint_handle(self, painter: QPainter, handle: Handle[PhraseCommand]) -> None:
        x, glow = (
            self.x_of(handle.command.onset),
            theme.pen(theme.tint(self.colours.phrase, 0.3), 14),
        )
        glow.setCapStyle(Qt.PenCapStyle.RoundCap)
        painter.setPen(glow)
        painter.drawLine(QLineF(x, self.y_of(0), x, self.y_of(handle.command.magnitude)))
