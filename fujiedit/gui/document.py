"""The open utterance, its undo history, and what is selected in it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from fujiedit.model.commands import Command, Parameters
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

_NOTHING = Utterance("")


@dataclass(frozen=True)
class Selection:
    """What the editing keys act on: commands, or Fb, or F0 frames by their index."""

    commands: tuple[Command, ...] = ()
    base: bool = False
    frames: tuple[int, ...] = ()


@dataclass(frozen=True)
class Snapshot:
    """What undo restores. `stages` is Auto PAC's record of the stages that it has run.

    `looked_at` names the version on the screen, where that is not the utterance's result.
    """

    utterance: Utterance
    selection: Selection = Selection()
    stages: tuple[object, ...] = ()
    looked_at: str | None = None

    @cached_property
    def viewed(self) -> Utterance:
        if self.looked_at is None:
            return self.utterance
        return replace(self.utterance, active=self.looked_at)


class Document(QObject):
    """Holds the current value. Everything else draws it, or asks `Edits` for a change.

    `utterance` is the committed value, which is saved and from which edits are made. `viewed` has
    the version on the screen in place of the result: it is for drawing, playing and fitting from.
    `shown` differs from `viewed` only during a drag.
    """

    opened = Signal()  # another utterance, or none
    committed = Signal()  # `viewed` is new: by opening, an edit, undo, redo or looking
    edited = Signal()  # as `committed`, but only by an edit, undo or redo
    stepped = Signal(Snapshot, Snapshot)  # the two ends of the step, after `edited`
    looked = Signal()  # another version is on the screen, and nothing was edited
    changed = Signal()  # `shown` or `selection` is new; at every step of a drag
    selected = Signal()  # `selection` is new, outside a drag
    settled = Signal()  # last, once all the signals of one change have gone out
    saved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.recording: Recording | None = None
        self.project_path: Path | None = None
        self._current = Snapshot(_NOTHING)
        self._preview: Snapshot | None = None
        self._on_disk: Utterance | None = _NOTHING
        self.is_changing = False

    @property
    def utterance(self) -> Utterance:
        return self._current.utterance

    @property
    def viewed(self) -> Utterance:
        return self._current.viewed

    @property
    def shown(self) -> Utterance:
        return (self._preview or self._current).viewed

    @property
    def parameters(self) -> Parameters:
        """Those of the version on the screen."""
        return self.viewed.parameters

    @property
    def shows_result(self) -> bool:
        return self._current.looked_at is None

    @property
    def selection(self) -> Selection:
        return (self._preview or self._current).selection

    @property
    def stages(self) -> tuple[object, ...]:
        return self._current.stages

    @property
    def is_open(self) -> bool:
        return self.utterance is not _NOTHING

    @property
    def is_previewing(self) -> bool:
        return self._preview is not None

    @property
    def is_modified(self) -> bool:
        return self.utterance != self._on_disk

    def open(
        self,
        utterance: Utterance,
        recording: Recording | None,
        project_path: Path | None,
        *,
        modified: bool = False,
    ) -> None:
        """Show another utterance, with an empty history."""
        self.recording, self.project_path = recording, project_path
        self._current, self._preview = Snapshot(utterance), None
        self._on_disk = None if modified else utterance
        self.history.clear()
        self.opened.emit()
        self._announce()

    def close(self) -> None:
        self.open(_NOTHING, None, None)

    def record(self, name: str, after: Snapshot, patience: float) -> None:
        """Take an undo step, for `Edits` alone. It joins one like it made within `patience` s."""
        self.history.push(_Edit(name, self._current, after, self._restore, patience))

    def look_at(self, name: str) -> None:
        """Put a version on the screen. That is no edit: nothing is to be saved or undone."""
        if name != self.viewed.active:
            self._current, self._preview = self.snapshot(self.utterance, Selection(), name), None
            self._announce()
            self.looked.emit()

    def preview(self, utterance: Utterance, selection: Selection) -> None:
        """Show a value without committing it."""
        self._preview = self.snapshot(utterance, selection)
        with self.one_change():
            self.changed.emit()

    def select(self, selection: Selection) -> None:
        """Select something, and drop any preview."""
        self._current, self._preview = replace(self._current, selection=selection), None
        with self.one_change():
            self.changed.emit()
            self.selected.emit()

    @contextmanager
    def one_change(self) -> Iterator[None]:
        """Let the lanes wait for `settled`, and skip the states on the way there."""
        was_changing, self.is_changing = self.is_changing, True
        try:
            yield
        finally:
            self.is_changing = was_changing
            if not was_changing:
                self.settled.emit()

    def supply_track(self, track: F0Track) -> None:
        """Fill in the F0 that was measured after opening. That is no edit, and cannot be undone."""
        self.amend(lambda u: u if u.track is not None else replace(u, track=track))

    def amend(self, change: Callable[[Utterance], Utterance]) -> None:
        """Apply a change to the whole history, as if it had always been so."""
        for index in range(self.history.count()):
            step = self.history.command(index)
            assert isinstance(step, _Edit)
            step.before = replace(step.before, utterance=change(step.before.utterance))
            step.after = replace(step.after, utterance=change(step.after.utterance))
        self._on_disk = self._on_disk and change(self._on_disk)
        self._current = replace(self._current, utterance=change(self.utterance))
        self._preview = None
        self._announce()

    def mark_saved(self, project_path: Path) -> None:
        self.project_path, self._on_disk = project_path, self.utterance
        # A step that is clean takes no further repeats, so undo can come back to this value.
        self.history.setClean()
        self.saved.emit()

    def snapshot(
        self, utterance: Utterance, selection: Selection | None, look_at: str | None = None
    ) -> Snapshot:
        """Return what would be current after an edit."""
        now = self._current
        if look_at is None and now.looked_at and utterance.result == now.utterance.result:
            look_at = now.looked_at
        if look_at == utterance.active or not (look_at and utterance.version(look_at)):
            look_at = None
        after = Snapshot(utterance, selection or now.selection, now.stages, look_at)
        if selection is None and now.selection.commands:
            present = set(after.viewed.parameters.commands)
            surviving = tuple(c for c in now.selection.commands if c in present)
            return replace(after, selection=replace(now.selection, commands=surviving))
        return after

    def _restore(self, left: Snapshot, reached: Snapshot) -> None:
        self._current, self._preview = reached, None
        self._announce()
        self.edited.emit()
        self.stepped.emit(left, reached)

    def _announce(self) -> None:
        with self.one_change():
            self.committed.emit()
            self.changed.emit()
            self.selected.emit()


class _Edit(QUndoCommand):
    def __init__(
        self,
        name: str,
        before: Snapshot,
        after: Snapshot,
        restore: Callable[[Snapshot, Snapshot], None],
        patience: float,
    ) -> None:
        super().__init__(name)
        self.before, self.after = before, after
        self._restore, self._patience, self._made = restore, patience, time.monotonic()

    def redo(self) -> None:
        self._restore(self.before, self.after)

    def undo(self) -> None:
        self._restore(self.after, self.before)

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Edit)
        if other.text() != self.text() or other._made - self._made > other._patience:
            return False
        if other.before.selection != self.after.selection:
            return False
        if other.before.looked_at != self.after.looked_at:
            return False
        self.after, self._made = other.after, other._made
        return True
