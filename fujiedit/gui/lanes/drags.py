"""Drags: they preview while the button is down, and become one undo step on release."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from fujiedit.annotation.reading import WordReading
from fujiedit.extraction.following import Followed
from fujiedit.gui.document import Selection
from fujiedit.gui.edits import Edits
from fujiedit.gui.statements import Statements
from fujiedit.gui.timeline import Span, Timeline
from fujiedit.model.reading import Mark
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
        self, edits: Edits, name: str, step: Callable[[Pointer], tuple[Utterance, Selection]]
    ) -> None:
        self._edits, self._document, self._name, self._step = edits, edits.document, name, step
        self._selection = edits.document.selection
        self._latest: tuple[Utterance, Selection] | None = None

    def move(self, pointer: Pointer) -> None:
        self._latest = self._step(pointer)
        self._document.preview(*self._latest)

    def finish(self) -> None:
        if self._latest and self._document.is_previewing:
            self._edits.apply(self._name, self._latest[0], selection=self._latest[1])

    def cancel(self) -> None:
        self._document.select(self._selection)


class CommandDrag:
    """`step` gives the edit of commands for each place of the pointer, before any refit.

    Every step is refitted from the commands as they were, so the pointer's path leaves no trace.
    """

    def __init__(self, edits: Edits, name: str, step: Callable[[Pointer], Followed]) -> None:
        self._edits, self._document, self._name, self._step = edits, edits.document, name, step
        self._selection, self._edit = edits.document.selection, Followed((), ())

    def move(self, pointer: Pointer) -> None:
        step = self._step(pointer)
        self._edit = edit = self._edits.follower.move(step.old, step.placed)
        edited = self._edits.with_parameters(edit.applied_to(self._document.parameters))
        self._document.preview(edited, Selection(edit.placed))

    def finish(self) -> None:
        edit, follower = self._edit, self._edits.follower
        if edit.placed and not edit.old and not follower.is_live:
            edit = follower.exchange((), edit.placed)
        self._edits.place(self._name, edit)

    def cancel(self) -> None:
        self._document.select(self._selection)


class MarkDrag:
    """Takes a word's mark to another word, which is selected on the way."""

    def __init__(self, statements: Statements, word: WordReading, mark: Mark) -> None:
        self._statements, self._mark, self._from, self._to = statements, mark, word, word

    def move(self, pointer: Pointer) -> None:
        self._to = self._statements.word_at(pointer.time) or self._to
        self._statements.select(self._to.word.start, self._to.word.end)

    def finish(self) -> None:
        self._statements.move(self._mark, self._from, self._to)

    def cancel(self) -> None:
        self._statements.select(self._from.word.start, self._from.word.end)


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
