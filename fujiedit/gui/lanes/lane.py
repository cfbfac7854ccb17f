"""How a lane takes the mouse. By default it moves the cursor, selects time, zooms and scrolls."""

from typing import ClassVar

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QSinglePointEvent,
    QWheelEvent,
)

from fujiedit.gui.document import Selection
from fujiedit.gui.lanes.canvas import AXIS_WIDTH, Canvas
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.drags import Drag, Pointer, StretchDrag
from fujiedit.model.arrays import nearest

# In pixels.
REACH = 6
_SNAP = 5
_LEAST_DRAG = 3

_ZOOM_PER_NOTCH = 1.25
_SCROLL_PER_NOTCH = 0.1
_NOTCH = 120


class Lane(Canvas):
    """`share` is the lane's part of the height, and `menu` names its usual context menu."""

    share: ClassVar[int] = 0
    menu: ClassVar[str] = "sound"

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self._pressed: Pointer | None = None
        self._drag: Drag | None = None
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        # A result that arrives in mid-drag takes away what was being dragged.
        self.document.committed.connect(self._let_go)
        self.timeline.view_changed.connect(self._drop_hover)

    def hover(self, pointer: Pointer | None) -> tuple[Qt.CursorShape, str]:
        """Light up what is under the pointer. Return the cursor's shape and a hint."""
        if pointer is not None and self._far_end_of_stretch(pointer) is not None:
            return Qt.CursorShape.SizeHorCursor, "Drag to change the selection."
        return Qt.CursorShape.ArrowCursor, ""

    def grab_at(self, pointer: Pointer) -> Drag | None:
        """Return the drag that starts here."""
        anchor = self._far_end_of_stretch(pointer)
        if anchor is None:
            anchor = self.timeline.anchor if pointer.shift else self.pointer_time(pointer)
        return StretchDrag(
            self.timeline, (anchor, anchor), lambda now: (self.pointer_time(now),) * 2
        )

    def click(self, pointer: Pointer) -> None:
        time = self.pointer_time(pointer)
        if pointer.shift:
            self.timeline.select(self.timeline.anchor, time)
        else:
            self.timeline.set_cursor(time)

    def double_click(self, pointer: Pointer) -> None:
        """Follows a `click` at the same place."""

    def least_drag(self, pressed: Pointer) -> float:
        """Return the pixels that the pointer must move, or the gesture is a click."""
        return _LEAST_DRAG

    def prepare_menu(self, pointer: Pointer) -> str:
        """Make what is under the pointer the object of a context menu, and return that menu."""
        stretch = self.timeline.selection
        if stretch is None or not stretch[0] <= pointer.time <= stretch[1]:
            self.timeline.set_cursor(self.pointer_time(pointer))
        return self.menu

    def snapped(self, time: float, pointer: Pointer) -> float:
        """Return the label boundary near a time, or else the time to the millisecond."""
        boundary = self.boundary_near(time, pointer)
        return round(time, 3) if boundary is None else boundary

    def boundary_near(self, time: float, pointer: Pointer) -> float | None:
        boundaries = self.visible_boundaries()
        if (
            pointer.alt
            or not len(boundaries)
            or not self.context.preferences.get("edit.snap", True)
        ):
            return None
        boundary = float(boundaries[nearest(boundaries, time)])
        return boundary if abs(boundary - time) * self.pixels_per_second <= _SNAP else None

    def pointer_time(self, pointer: Pointer) -> float:
        return self.snapped(pointer.time, pointer)

    def deselect(self) -> None:
        if self.document.selection != Selection():
            self.document.select(Selection())

    def cancel_drag(self) -> bool:
        """Put back what is being dragged, and say whether anything was."""
        drag = self._drag
        self._let_go()
        if drag is not None:
            drag.cancel()
        return drag is not None

    def finish_drag(self) -> bool:
        """Commit what is being dragged, and say whether anything was."""
        drag = self._drag
        self._let_go()
        if drag is not None:
            drag.finish()
        return drag is not None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus(Qt.FocusReason.MouseFocusReason)
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self._pointer(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer, pressed = self._pointer(event), self._pressed
        self.timeline.set_pointer(pointer.time if pointer.x >= AXIS_WIDTH else None)
        if pressed is None or not event.buttons() & Qt.MouseButton.LeftButton:
            # A dialog may have swallowed the release.
            self.finish_drag()
            self._hover(pointer)
            return
        if self._drag is None:
            moved = max(abs(pointer.x - pressed.x), abs(pointer.y - pressed.y))
            if moved < self.least_drag(pressed):
                return
            self._drag = self.grab_at(pressed)
        if self._drag is None:
            self._let_go()
            return
        beyond = pointer.x - min(max(pointer.x, AXIS_WIDTH), self.width() - 2)
        if beyond:
            self.timeline.scroll(beyond / self.pixels_per_second)
        self._drag.move(self._pointer(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        pressed = self._pressed
        if not self.finish_drag() and pressed is not None:
            self.click(pressed)
        self._hover(self._pointer(event))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            before = self.document.utterance
            self.double_click(self._pointer(event))
            # A quick second press is often the start of a drag.
            if self.document.utterance is before and self.hasFocus():
                self._pressed = self._pointer(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        x, y = event.pos().x(), event.pos().y()
        menu = self.prepare_menu(Pointer(x, y, self.time_at(x), self.value_at(y)))
        self.context.menu_requested.emit(menu, event.globalPos())

    def leaveEvent(self, _: QEvent) -> None:
        if self._drag is None:
            self.timeline.set_pointer(None)
            self._hover(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        notches = (turn.x() if abs(turn.x()) > abs(turn.y()) else turn.y()) / _NOTCH
        pointer, (start, end) = self._pointer(event), self.timeline.view
        if pointer.control:
            self.timeline.zoom(_ZOOM_PER_NOTCH**-notches, pointer.time)
        else:
            self.timeline.scroll(-notches * _SCROLL_PER_NOTCH * (end - start))

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            # Unlike a mouse event, a gesture comes with its place in the window, not in the lane.
            x = self.viewport().mapFromGlobal(event.globalPosition()).x()
            self.timeline.zoom(1 / max(1 + event.value(), 0.1), self.time_at(x))
            return True
        return super().viewportEvent(event)

    def _pointer(self, event: QSinglePointEvent) -> Pointer:
        x, y, held, key = *event.position().toTuple(), event.modifiers(), Qt.KeyboardModifier
        flags = (bool(held & k) for k in (key.ShiftModifier, key.ControlModifier, key.AltModifier))
        return Pointer(x, y, self.time_at(x), self.value_at(y), *flags)

    def _hover(self, pointer: Pointer | None) -> None:
        shape, hint = self.hover(pointer)
        self.viewport().setCursor(shape)
        self.context.hinted.emit(hint)

    def _drop_hover(self) -> None:
        """What was under the pointer has moved away from it."""
        if self._drag is None:
            self.viewport().setCursor(self.hover(None)[0])

    def _let_go(self) -> None:
        self._pressed = self._drag = None

    def _far_end_of_stretch(self, pointer: Pointer) -> float | None:
        """If the pointer is on one end of the selected stretch, return the other."""
        if stretch := self.timeline.selection:
            for near, far in (stretch, stretch[::-1]):
                if abs(self.x_of(near) - pointer.x) < REACH:
                    return far
        return None
