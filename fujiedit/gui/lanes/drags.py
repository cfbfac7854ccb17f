"""Drags: they preview while the button is down, and become one undo step on release."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from fujiedit.gui.document import Document, Selection
from fujiedit.gui.timeline import Span, Timeline
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class Pointer:
    """The mouse, in pixels and in the lane's own units, with the modifier keys."""

    x: float
    y: float
    time: float
    value: float
    shift: bool = False
    control: bool = False
    alt: bool = False

    def is_sideways_from(self, start: "Pointer") -> bool:
        return abs(self.x - start.x) >= abs(self.y - start.y)


class Drag(Protocol):
    def move(self, pointer: Pointer) -> None: ...
    def finish(self) -> None: ...
    def cancel(self) -> None: ...


class EditDrag:
    """`step` gives the utterance and selection for each place of the pointer."""

    def __init__(
        self, document: Document, name: str, step: Callable[[Pointer], tuple[Utterance, Selection]]
    ) -> None:
        self._document, self._name, self._step = document, name, step
        self._selection = document.selection

    def move(self, pointer: Pointer) -> None:
        self._document.preview(*self._step(pointer))

    def finish(self) -> None:
        self._document.commit_preview(self._name)

    def cancel(self) -> None:
        self._document.select(self._selection)


class StretchDrag:
    """Selects the time from `first` to whatever `span_at` finds under the pointer, both whole."""

    def __init__(self, timeline: Timeline, first: Span, span_at: Callable[[Pointer], Span]) -> None:
        self._timeline, self._first, self._span_at = timeline, first, span_at
        self._before = timeline.anchor, timeline.cursor

    def move(self, pointer: Pointer) -> None:
        start, end = self._span_at(pointer)
        if start < self._first[0]:
            self._timeline.select(self._first[1], start)
        else:
            self._timeline.select(self._first[0], end)

    def finish(self) -> None:
        """The selection is already made."""

    def cancel(self) -> None:
        self._timeline.select(*self._before)
