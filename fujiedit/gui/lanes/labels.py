"""The label tiers, a row each, followed by any tiers that features overlay."""

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QSizePolicy, QWidget

from fujiedit.annotation.pauses import is_pause
from fujiedit.annotation.roles import roles_of
from fujiedit.gui import theme
from fujiedit.gui.document import Selection
from fujiedit.gui.lanes.canvas import AXIS_WIDTH
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.drags import Drag, EditDrag, Pointer, StretchDrag
from fujiedit.gui.lanes.lane import Lane
from fujiedit.gui.lanes.layer import Layer
from fujiedit.model import label_editing
from fujiedit.model.arrays import nearest
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

# In pixels: the most that a row has besides its line of text.
_PADDING = 6
_FEWEST_ROWS = 2
# In pixels.
_BOUNDARY_REACH = 3
_POINT_REACH = 30
_NARROWEST_TEXT = 7
_TIGHTEST = 0.65

_LINE = Qt.TextFlag.TextSingleLine
_CENTRED = Qt.AlignmentFlag.AlignCenter | _LINE
_FLUSH_LEFT = Qt.AlignmentFlag.AlignVCenter | _LINE


class TierRows:
    """Rows get tighter first. If there are still too many, `bar` says which is the first shown."""

    def __init__(self, lane: QWidget) -> None:
        self._lane = lane
        self._wanted_height = 0
        self.row_height = self._height_of_rows(lane.height(), 1)
        self.bar = QScrollBar(Qt.Orientation.Vertical, lane)
        self.bar.setAccessibleName("Scroll through the tiers")
        self.bar.setToolTip("There are more tiers. The wheel scrolls them too, over their names.")
        self.bar.hide()

    def fit_into(self, room: int, count: int) -> None:
        """Ask for the height of as many whole rows as there is room for."""
        row = self._height_of_rows(room, count)
        height = row * min(count, max(room // row, _FEWEST_ROWS))
        if height and height != self._wanted_height:
            self._wanted_height = height
            # A fixed height would keep the window from being made smaller.
            self._lane.setMinimumHeight(min(height, _FEWEST_ROWS * row))
            self._lane.setMaximumHeight(height)

    def arrange(self, count: int) -> None:
        """Follow the height that the lane has got."""
        lane, bar = self._lane, self.bar
        self.row_height = self._height_of_rows(lane.height(), count)
        bar.setPageStep(max(lane.height() // self.row_height, 1))
        bar.setMaximum(max(count - bar.pageStep(), 0))
        width = bar.sizeHint().width()
        bar.setGeometry(lane.width() - width, 0, width, lane.height())
        bar.setVisible(bar.maximum() > 0)

    def bring_into_view(self, row: int) -> None:
        self.bar.setValue(min(max(self.bar.value(), row - self.bar.pageStep() + 1), row))

    def top_of(self, row: int) -> int:
        return (row - self.bar.value()) * self.row_height

    def row_at(self, y: float) -> int:
        return int(y // self.row_height) + self.bar.value()

    def _height_of_rows(self, room: int, count: int) -> int:
        # The rule under a row would hide an underscore.
        line = self._lane.fontMetrics().height() + 1
        return max(line, min(line + _PADDING, room // max(count, 1)))


class LabelLane(Lane):
    title = "Labels"
    shows_boundaries = False

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self.layout_of_rows = TierRows(self)
        self.layout_of_rows.bar.valueChanged.connect(lambda _: self.refresh())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self._texts = Layer(self)
        self._guide_shown: tuple[object, ...] = ()
        context.tiers.changed.connect(self._show_guide)
        self._small_font = QFont(self.font())
        self._small_font.setPointSizeF(0.8 * self.font().pointSizeF())

    def rows(self) -> list[tuple[int | None, Tier]]:
        """Return each row's tier, with its index in the utterance if it can be edited."""
        tiers = self.document.shown.tiers
        own = [(index, tiers[index]) for index in self.context.tiers.shown]
        return [*own, *((None, tier) for tier in self.context.overlays.tiers)]

    @property
    def row_height(self) -> int:
        return self.layout_of_rows.row_height

    def fit_into(self, room: int) -> None:
        """Take the height that the rows need, but no more than `room` pixels."""
        self.layout_of_rows.fit_into(room, len(self.rows()))

    def sizeHint(self) -> QSize:
        return QSize(AXIS_WIDTH, self.maximumHeight())

    def rect_of(self, tier_index: int, label: Label) -> QRectF:
        """Return where a label is, as far as it is in view."""
        row = [index for index, _ in self.rows()].index(tier_index)
        return self._cell(self.layout_of_rows.top_of(row), label.start, label.end)

    def is_wanted(self) -> bool:
        return bool(self.rows())

    def refresh(self) -> None:
        self.layout_of_rows.arrange(len(self.rows()))
        guide = (self.context.tiers.guide_index, len(self.rows()), self.height())
        if guide != self._guide_shown:
            self._guide_shown = guide
            self._show_guide()
        super().refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.position().x() < AXIS_WIDTH and self.layout_of_rows.bar.maximum():
            self.layout_of_rows.bar.wheelEvent(event)
        else:
            super().wheelEvent(event)

    def ground_inputs(self) -> tuple[object, ...]:
        return self.rows(), self.context.tiers.guide_index, self.layout_of_rows.top_of(0)

    def paint_axis(self, painter: QPainter) -> None:
        height, guide = self.row_height, self.context.tiers.guide_index
        painter.setFont(self._small_font)
        for row, (index, tier) in enumerate(self.rows()):
            place = QRectF(0, self.layout_of_rows.top_of(row), AXIS_WIDTH - 1, height)
            is_guide = index is not None and index == guide
            if is_guide:
                painter.fillRect(place, theme.tint(self.colours.selection, 0.25))
            painter.setPen(self.colours.ink if is_guide else self.colours.faint)
            name = painter.fontMetrics().elidedText(
                tier.name, Qt.TextElideMode.ElideRight, AXIS_WIDTH - 6
            )
            painter.drawText(place, _CENTRED, name)

    def paint_backdrop(self, painter: QPainter) -> None:
        self._texts.paint(painter, self.ground_inputs(), self._paint_rows)

    def _paint_rows(self, painter: QPainter) -> None:
        for row, (index, tier) in enumerate(self.rows()):
            top = self.layout_of_rows.top_of(row)
            if not 0 <= top < self.height():
                continue
            painter.setPen(theme.pen(self.colours.rule))
            if top:
                painter.drawLine(QLineF(0, top, self.width(), top))
            labels = tier.labels[self.in_view(tier.starts)]
            # Far out, there are more labels than pixels.
            for label in labels[:: max(1, 2 * len(labels) // self.width())]:
                self._paint_label(
                    painter, top, label, is_point=tier.is_points, is_own=index is not None
                )

    def hover(self, pointer: Pointer | None) -> tuple[Qt.CursorShape, str]:
        if pointer is None:
            return Qt.CursorShape.ArrowCursor, ""
        index, tier = self._row_at(pointer)
        if index is not None and (boundary := self._boundary_at(pointer, tier)) is not None:
            count = len(label_editing.tiers_sharing(self.document.utterance, boundary))
            shared = f" in {count} tiers; with Alt or Ctrl, in this one only" if count > 1 else ""
            return Qt.CursorShape.SplitHCursor, f"Drag to move the boundary{shared}."
        found = self._label_at(pointer, tier)
        text = tier.name if found is None else f"{tier.name}: {tier.labels[found].text[:200]}"
        if index is not None and pointer.x < AXIS_WIDTH:
            role = roles_of(self.document.shown.tiers)[index]
            hint = f"{tier.name} has the role “{role}”. A right click offers to change that."
            return Qt.CursorShape.ArrowCursor, " ".join(hint.splitlines())
        how = "  —  Double-click to change the text." * (index is not None)
        return Qt.CursorShape.ArrowCursor, " ".join(text.splitlines()) + how

    def grab_at(self, pointer: Pointer) -> Drag | None:
        index, tier = self._row_at(pointer)
        boundary = self._boundary_at(pointer, tier)
        if index is None or boundary is None:
            return StretchDrag(
                self.timeline, self._span_at(pointer, tier), lambda now: self._span_at(now, tier)
            )
        self.context.tiers.set_guide(index)
        utterance = self.document.utterance
        sharing = label_editing.tiers_sharing(utterance, boundary)

        def step(now: Pointer) -> tuple[Utterance, Selection]:
            to = round(boundary + now.time - pointer.time, 4)
            indices = [index] if now.alt or now.control else sharing
            return label_editing.with_boundaries_moved(
                utterance, indices, boundary, to
            ), Selection()

        return EditDrag(self.context.edits, "Move Boundary", step)

    def click(self, pointer: Pointer) -> None:
        index, tier = self._row_at(pointer)
        if index is not None:
            self.context.tiers.set_guide(index)
        if pointer.x < AXIS_WIDTH:
            return
        boundary = self._boundary_at(pointer, tier)
        start, end = self._span_at(pointer, tier) if boundary is None else (boundary, boundary)
        if pointer.shift:
            times = (start, end, self.timeline.anchor, self.timeline.cursor)
            start, end = min(times), max(times)
        self.deselect()
        self.timeline.select(start, end)

    def double_click(self, pointer: Pointer) -> None:
        index, tier = self._row_at(pointer)
        if index is not None and (found := self._label_at(pointer, tier)) is not None:
            self.context.label_double_clicked.emit(index, found)

    def prepare_menu(self, pointer: Pointer) -> str:
        index, tier = self._row_at(pointer)
        if index is not None:
            self.context.tiers.set_guide(index)
        boundary = self._boundary_at(pointer, tier)
        stretch = self.timeline.selection
        is_in_stretch = boundary is None and stretch and stretch[0] <= pointer.time <= stretch[1]
        if pointer.x >= AXIS_WIDTH and not is_in_stretch:
            self.timeline.set_cursor(round(pointer.time, 4) if boundary is None else boundary)
        return "tier" if pointer.x < AXIS_WIDTH else "label" if boundary is None else "boundary"

    def _show_guide(self) -> None:
        indices, guide = [index for index, _ in self.rows()], self.context.tiers.guide_index
        if guide is not None:
            self.layout_of_rows.bring_into_view(indices.index(guide))

    def _cell(self, top: float, start: float, end: float) -> QRectF:
        left, right = max(self.x_of(start), AXIS_WIDTH), min(self.x_of(end), self.width())
        return QRectF(left, top, right - left, self.row_height)

    def _paint_label(
        self, painter: QPainter, top: float, label: Label, *, is_point: bool, is_own: bool
    ) -> None:
        cell, colours = self._cell(top, label.start, label.end), self.colours
        painter.setPen(theme.pen(colours.ink if is_point else theme.tint(colours.faint, 0.7)))
        for x in {round(self.x_of(label.start)), round(self.x_of(label.end))}:
            if 0 < x < self.width():
                painter.drawLine(QLineF(x, top, x, cell.bottom()))
        text = " ".join(label.text.split())
        if not text or (not is_point and cell.width() < _NARROWEST_TEXT):
            return
        painter.setPen(
            colours.faint if is_pause(label.text) else colours.ink if is_own else colours.model
        )
        painter.setFont(self.font())
        if is_point:
            painter.drawText(
                QRectF(self.x_of(label.start) + 3, top, 200, cell.height()), _FLUSH_LEFT, text
            )
            return
        if painter.fontMetrics().horizontalAdvance(text) > cell.width() - 2:
            painter.setFont(self._small_font)
        # A text is squeezed, and then cut with a mark: "her" must never read as "he".
        metrics, room = painter.fontMetrics(), cell.width() - 2
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(room / _TIGHTEST))
        squeeze = min(room / max(metrics.horizontalAdvance(text), 1), 1)
        painter.save()
        painter.translate(cell.center().x(), top)
        painter.scale(squeeze, 1)
        painter.drawText(QRectF(-room, 0, 2 * room, cell.height()), _CENTRED, text)
        painter.restore()

    def _row_at(self, pointer: Pointer) -> tuple[int | None, Tier]:
        rows = self.rows()
        return rows[min(max(self.layout_of_rows.row_at(pointer.y), 0), len(rows) - 1)]

    def _boundary_at(self, pointer: Pointer, tier: Tier) -> float | None:
        if not tier.labels or pointer.x < AXIS_WIDTH:
            return None
        time = float(tier.boundaries[nearest(tier.boundaries, pointer.time)])
        return time if abs(self.x_of(time) - pointer.x) <= _BOUNDARY_REACH else None

    def _label_at(self, pointer: Pointer, tier: Tier) -> int | None:
        if not tier.is_points or not tier.labels:
            return tier.index_at(pointer.time)
        index = int(nearest(tier.starts, pointer.time))
        return index if abs(self.x_of(tier.starts[index]) - pointer.x) <= _POINT_REACH else None

    def _span_at(self, pointer: Pointer, tier: Tier) -> tuple[float, float]:
        found = self._label_at(pointer, tier)
        if found is None:
            return pointer.time, pointer.time
        return tier.labels[found].start, tier.labels[found].end
