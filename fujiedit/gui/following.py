"""The neighbours follow: the refits that go with edits of commands and of F0."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QObject, QTimer

from fujiedit.annotation.links import links_after_edit
from fujiedit.extraction import following
from fujiedit.extraction.following import Followed
from fujiedit.gui.document import Document
from fujiedit.gui.preferences import Preferences
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Command
from fujiedit.model.editing import pinned
from fujiedit.model.f0_mending import mended_times
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance, with_own_edit

# The preference that says when the neighbours follow, and its values.
FOLLOW = "fit.neighbours"
NEVER, AFTER_EDITS, ALWAYS = "never", "edits", "always"
_PREPARE_AFTER_MS = 300


class Follower(QObject):
    """The refits run in the window's own process, as they take only a few milliseconds."""

    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__(document)
        self._document, self._preferences = document, preferences
        self._idle = QTimer(self, singleShot=True, interval=_PREPARE_AFTER_MS)
        self._idle.timeout.connect(self._prepare)
        document.committed.connect(self._idle.start)

    @property
    def when(self) -> str:
        return self._preferences.get(FOLLOW, AFTER_EDITS)

    @property
    def track(self) -> F0Track | None:
        """The F0 to follow, or None if there is none or the help is turned off."""
        return None if self.when == NEVER else self.voiced_track

    @property
    def voiced_track(self) -> F0Track | None:
        track = self._document.utterance.track
        return track if track is not None and len(track.voiced_times) else None

    @property
    def is_live(self) -> bool:
        return self.when == ALWAYS and self.voiced_track is not None

    def exchange(
        self,
        old: Sequence[Command],
        new: Sequence[Command],
        free: Mapping[Command, Floats] | None = None,
    ) -> Followed:
        """Return an edit that adds or deletes commands, with its refit if the help is on."""
        if self.track is None:
            return Followed(tuple(old), tuple(new))
        return following.exchange(self._document.viewed, old, new, free=free)

    def move(self, old: Sequence[Command], new: Sequence[Command]) -> Followed:
        """Return one step of a drag or a nudge, with its refit in the live mode."""
        new = pinned(old, new)
        if not self.is_live or list(old) == list(new):
            return Followed(tuple(old), tuple(new))
        return following.exchange(self._document.viewed, old, new, rounds=1)

    def after_mending(self, mended: Utterance) -> tuple[Utterance, str]:
        """Return an utterance with new F0 refitted to that, and what there is to say of it."""
        old, new, result = self._document.utterance.track, mended.track, mended.result
        # Only the result follows, and a prediction is not meant to fit the F0.
        if not (result and self._document.shows_result) or result.is_prediction:
            return mended, ""
        if old is None or new is None:
            return mended, ""
        times = mended_times(old, new)
        if not len(times) or not result.parameters.commands:
            return mended, ""
        note = "Refit fits this place anew."
        if (
            self.when == NEVER
            or not len(new.voiced_times)
            or times[-1] - times[0] > following.LONGEST_REFIT
        ):
            return mended, note
        edit = following.after_mending(mended, (float(times[0]), float(times[-1])))
        followed = "The commands have followed. " * bool(edit.old)
        return with_own_edit(mended, edit.applied_to(result.parameters)), followed + note

    def _prepare(self) -> None:
        """Load the solver and read the labels while the user looks, and not at the first edit."""
        if self.track is not None:
            import scipy.linalg.lapack  # noqa: F401

            from fujiedit.extraction import stating  # noqa: F401

            links_after_edit(self._document.viewed, (), ())
