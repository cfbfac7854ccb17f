"""The reading: three marks over each word, for a phrase's start, an accent and a boundary rise."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from fujiedit.annotation.links import describe_link
from fujiedit.annotation.reading import WordReading, reading_of
from fujiedit.gui import theme
from fujiedit.gui.lanes.canvas import AXIS_WIDTH
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.drags import Drag, MarkDrag, Pointer
from fujiedit.gui.lanes.lane import Lane
from fujiedit.model.doubts import LEAST_DOUBT, is_among
from fujiedit.model.reading import MARKS, Mark, describe_mark

# In pixels: the side of a mark, and the least length of a second at which words can be told apart.
_SIDE, _LEAST_SECOND = 16, 40
_STROKES = {
    "phrase": [(3, -5), (-2, -5), (-2, 5), (3, 5)],
    "boundary": [(-4, 4), (4, -4), (-1, -4), (4, -4), (4, 1)],
}


class ReadingLane(Lane):
    title = "Reading"
    menu = "word"
    shows_boundaries = False

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self.setFixedHeight(_SIDE + 8)
        self._hovered: tuple[WordReading, Mark] | None = None
        self._read: tuple[object, list[WordReading]] = (None, [])

    def is_wanted(self) -> bool:
        return self.document.utterance.track is not None and not self.context.mends_f0

    def words(self) -> list[WordReading]:
        inputs = self.document.viewed, self.timeline.view, self.width()
        if inputs != self._read[0]:
            is_near = self.pixels_per_second >= _LEAST_SECOND
            self._read = inputs, reading_of(inputs[0], *inputs[1]) if is_near else []
        return self._read[1]

    def x_of_mark(self, word: WordReading, mark: Mark) -> float:
        left, right = self.x_of(word.word.start), self.x_of(word.word.end)
        inset = min(_SIDE / 2 + 1, (right - left) / 6)
        return float(
            {"phrase": left + inset, "boundary": right - inset}.get(mark, (left + right) / 2)
        )

    def backdrop_inputs(self) -> tuple[object, ...]:
        viewed = self.document.viewed
        return self.words(), viewed.seen, viewed.status, self._marks(), self._hovered

    def paint_axis(self, painter: QPainter) -> None:
        painter.setPen(self.colours.faint)
        place = QRectF(0, 0, AXIS_WIDTH, self.height())
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, self.title)

    def paint_backdrop(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for word in self.words():
            left, right, y = self.x_of(word.word.start), self.x_of(word.word.end), self.height() - 1
            painter.setPen(theme.pen(self.colours.rule, 2))
            painter.drawLine(QLineF(left + 2, y, right - 2, y))
            for mark in self._marks():
                self._paint_mark(painter, word, mark)

    def hover(self, pointer: Pointer | None) -> tuple[Qt.CursorShape, str]:
        self._hovered = self._mark_at(pointer) if pointer else None
        self.refresh()
        if self._hovered is None:
            is_far = pointer and self.pixels_per_second < _LEAST_SECOND
            return Qt.CursorShape.ArrowCursor, "Zoom in to see the marks." if is_far else ""
        word, mark = self._hovered
        has, doubt = mark in word.commands, word.doubt(mark)
        what = describe_mark(mark, has, describe_link(word.word))
        sure = (
            ", as you stated"
            if mark in word.stated
            else f", certainty {1 - doubt:.2f}" * (doubt > 0)
        )
        hint = f"Click to change{', or drag to another word' * has}: {what}{sure}."
        return Qt.CursorShape.PointingHandCursor, hint

    def click(self, pointer: Pointer) -> None:
        if found := self._mark_at(pointer):
            self.context.statements.select(found[0].word.start, found[0].word.end)
            self.context.statements.toggle(found[1])
        else:
            super().click(pointer)

    def prepare_menu(self, pointer: Pointer) -> str:
        self.deselect()
        return super().prepare_menu(pointer)

    def least_drag(self, pressed: Pointer) -> float:
        return _SIDE / 2

    def grab_at(self, pointer: Pointer) -> Drag | None:
        found = self._mark_at(pointer)
        if found and found[1] in found[0].commands:
            return MarkDrag(self.context.statements, *found)
        return super().grab_at(pointer)

    def _marks(self) -> tuple[Mark, ...]:
        """The accent commands of a tone language stand for tones, which are no one's choice."""
        return ("phrase",) if self.document.parameters.signed else MARKS

    def _mark_at(self, pointer: Pointer) -> tuple[WordReading, Mark] | None:
        word = next((w for w in self.words() if w.word.start <= pointer.time < w.word.end), None)
        if word is None or pointer.x < AXIS_WIDTH:
            return None
        near = (
            m for m in self._marks() if abs(self.x_of_mark(word, m) - pointer.x) <= _SIDE * 0.75
        )
        # The accent is the commonest mark, and gets all of the word that the others leave.
        mark = min(near, key=lambda m: abs(self.x_of_mark(word, m) - pointer.x), default="accent")
        return (word, mark) if mark in self._marks() else None

    def _paint_mark(self, painter: QPainter, word: WordReading, mark: Mark) -> None:
        """A halo shows doubt, and a frame a statement. What a word lacks is grey."""
        colours, viewed, has = self.colours, self.document.viewed, mark in word.commands
        doubt, is_stated = word.doubt(mark), mark in word.stated
        is_open = doubt >= LEAST_DOUBT and viewed.status != "checked"
        is_open = is_open and not is_among(word.place(mark), viewed.seen)
        is_near = self._hovered is not None and self._hovered[0] is word
        if not (mark == "accent" or has or is_open or is_stated or is_near):
            return
        centre = QPointF(self.x_of_mark(word, mark), self.height() / 2 - 1)
        frame = QRectF(-_SIDE / 2, -_SIDE / 2, _SIDE, _SIDE).translated(centre)
        is_hovered = self._hovered == (word, mark)
        if is_open or is_hovered:
            painter.setPen(Qt.PenStyle.NoPen)
            halo = (colours.selection, 0.4) if is_hovered else (colours.notice, 0.8 * doubt)
            painter.setBrush(theme.tint(*halo))
            painter.drawEllipse(frame.adjusted(-2, -2, 2, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if is_stated:
            painter.setPen(theme.pen(colours.ink, 1.2))
            painter.drawRoundedRect(frame, 3, 3)
            if not has:
                painter.drawLine(frame.topLeft(), frame.bottomRight())
        colour = (colours.phrase if mark == "phrase" else colours.accent) if has else colours.faint
        painter.setPen(theme.pen(colour, 2.2 if has else 1))
        if mark == "accent":
            painter.setBrush(theme.tint(colour, float(has)))
            painter.drawEllipse(centre, 3 + has, 3 + has)
        else:
            painter.drawPolyline([centre + QPointF(*point) for point in _STROKES[mark]])
