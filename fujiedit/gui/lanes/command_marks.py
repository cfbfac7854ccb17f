"""What is painted beside commands: faults, doubts, locks, links, and what guided the fit."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from fujiedit.gui import theme
from fujiedit.gui.lanes.canvas import AXIS_WIDTH, Canvas
from fujiedit.model.commands import AccentCommand, Command, Link
from fujiedit.model.editing import links_of, size_of, span_of
from fujiedit.model.utterance import Version

# In pixels.
_MARK_WIDTH = 14
_NARROWEST_LINK = 12
BRACKET_HEIGHT = 7


def paint_marks(lane: Canvas, painter: QPainter, command: Command, *, is_faulty: bool) -> None:
    """Paint a warning triangle, and a padlock or a pin, across the zero line."""
    x = lane.x_of(sum(span_of(command)) / 2) - (7 if is_faulty and command.is_fixed else 0)
    y = lane.y_of(0) + (9 if size_of(command) >= 0 else -9)
    if is_faulty:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.tint(lane.colours.notice, 1))
        painter.drawPolygon([QPointF(x, y - 6), QPointF(x + 6, y + 5), QPointF(x - 6, y + 5)])
        x += _MARK_WIDTH
    if command.locked:
        painter.setPen(theme.pen(lane.colours.faint, 1.3))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(QRectF(x - 2.5, y - 5.5, 5, 8), 2.5, 2.5)
        painter.fillRect(QRectF(x - 4, y - 1, 8, 6), lane.colours.faint)
    elif command.pinned:
        painter.setPen(theme.pen(lane.colours.ink, 1.2))
        painter.setBrush(theme.tint(lane.colours.ink, 1))
        painter.drawLine(QLineF(x, y, x - 4, y + 5))
        painter.drawEllipse(QPointF(x + 1, y - 2), 2.5, 2.5)


def paint_link(lane: Canvas, painter: QPainter, command: Command, colour: str) -> None:
    """Paint a bracket under what a command belongs to, and a line from there to the command."""
    for link in links_of(command):
        _paint_bracket(lane, painter, command, link, colour)


def _paint_bracket(
    lane: Canvas, painter: QPainter, command: Command, link: Link, colour: str
) -> None:
    left, right = lane.x_of(link.start) + 2, lane.x_of(link.end) - 2
    if right - left < _NARROWEST_LINK:
        return
    left, right, y = max(left, -10), min(right, lane.width() + 10), lane.height() - 3.5
    x = min(max(lane.x_of(sum(span_of(command)) / 2), -10), lane.width() + 10)
    is_accent = isinstance(command, AccentCommand)
    end = (right if link.kind == "boundary" else min(max(x, left), right)) if is_accent else left
    painter.setPen(theme.pen(theme.tint(colour, 0.4), 1, Qt.PenStyle.DotLine))
    painter.drawLine(QLineF(x, lane.y_of(min(size_of(command), 0)), end, y))
    painter.setPen(theme.pen(theme.tint(colour, 0.8), 1.5))
    corners = [(left, y - 4), (left, y), (right, y), (right, y - 4)]
    # A phrase goes on beyond its first word, so its bracket stays open.
    painter.drawPolyline([QPointF(*corner) for corner in corners[: 4 if is_accent else 3]])


def guidance_caption(version: Version | None) -> str:
    """Return what guided a fit. Of one that does not record it, nothing is claimed."""
    if version is None:
        return ""
    if version.guided_by:
        lead = "Edited from a fit guided by" if version.edited else "Guided by"
        return f"{lead} {', '.join(version.guided_by)}"
    is_rated = any(command.certainty is not None for command in version.parameters.commands)
    return "Fitted without labels" if is_rated and not version.edited else ""


def paint_caption(lane: Canvas, painter: QPainter, text: str) -> None:
    """Paint a line of text at the lane's top right."""
    metrics = painter.fontMetrics()
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, lane.width() - AXIS_WIDTH - 12)
    painter.setPen(lane.colours.faint)
    corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextSingleLine
    painter.drawText(QRectF(0, 2, lane.width() - 6, lane.height()), corner, text)
