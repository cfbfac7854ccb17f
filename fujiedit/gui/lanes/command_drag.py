"""Dragging commands, or drawing a new one, with the neighbours following."""

from collections.abc import Callable

from fujiedit.extraction.following.edits import Followed
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.drags import Pointer


class CommandDrag:
    """`step` gives the edit for each place of the pointer, before any refit.

    Every step is refitted from the commands as they were, so the pointer's path leaves no trace.
    """

    def __init__(
        self, context: LaneContext, name: str, step: Callable[[Pointer], Followed]
    ) -> None:
        self._document, self._follower = context.document, context.follower
        self._name, self._step = name, step
        self._selection = context.document.selection
        self._edit = Followed((), ())

    def move(self, pointer: Pointer) -> None:
        edit = self._step(pointer)
        self._edit = self._follower.move(edit.old, edit.placed)
        self._follower.preview(self._edit)

    def finish(self) -> None:
        edit = self._edit
        if edit.placed and not edit.old and not self._follower.is_live:
            edit = self._follower.exchange((), edit.placed)
        self._follower.commit(self._name, edit)

    def cancel(self) -> None:
        self._document.select(self._selection)
