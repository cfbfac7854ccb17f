"""The sources that the user chooses among. Each follows the document as it is edited."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from fujiedit.gui.actions import Need
from fujiedit.gui.document import Document
from fujiedit.gui.workspace import Needs
from fujiedit.listening.sources import SOURCE_TITLES, PlaybackSource, named_source
from fujiedit.model.commands import Parameters


@dataclass(frozen=True)
class Choice:
    """`source` may be called only while `obstacle` gives no reason against it."""

    title: str
    source: Callable[[], PlaybackSource] = field(compare=False)
    obstacle: Need = field(compare=False)


class Choices:
    def __init__(self, document: Document, needs: Needs, announce: Callable[[], None]) -> None:
        """`announce` is called when there comes to be a state before the last edit."""
        self._document, self._needs, self._announce = document, needs, announce
        self._before: Parameters | None = None
        self._latest = document.parameters
        self._step = -1
        self.original = self._named("original", needs.recording)
        self.model = self._named("model", self._model_obstacle)
        self.before = Choice(
            "Before the last edit",
            lambda: PlaybackSource("resynthesis", self._before),
            self._before_obstacle,
        )
        self.measured = self._named("measured", needs.f0)
        self.phrases = self._named("phrases", self._model_obstacle)
        self.flat = self._named("flat", needs.f0)
        self.hum = self._named("hum", self._model_obstacle)
        document.opened.connect(self._start_over)
        document.looked.connect(self._follow_look)
        document.history.indexChanged.connect(self._remember)

    @property
    def versions(self) -> list[Choice]:
        """The versions other than the one on the screen."""
        utterance = self._document.viewed
        return [
            Choice(
                f"Version “{version.name}”",
                partial(self._version_source, version.name),
                partial(self._version_obstacle, version.name),
            )
            for version in utterance.versions
            if version.name != utterance.active
        ]

    def available(self) -> list[Choice]:
        """Return all that can be heard now, the most compared first."""
        fixed = [self.model, self.original, self.before, self.measured, self.phrases, self.flat]
        return [choice for choice in (*fixed, self.hum, *self.versions) if not choice.obstacle()]

    def _named(self, name: str, obstacle: Need) -> Choice:
        document = self._document
        return Choice(
            SOURCE_TITLES[name],
            lambda: named_source(name, document.parameters, document.utterance.track),
            obstacle,
        )

    def _melody_obstacle(self) -> str | None:
        is_bare = self._document.recording is None and self._document.utterance.track is None
        return self._needs.utterance() if is_bare else self._needs.f0()

    def _model_obstacle(self) -> str | None:
        has_model = self._document.viewed.result
        return self._melody_obstacle() or (None if has_model else self._needs.commands())

    def _before_obstacle(self) -> str | None:
        return self._melody_obstacle() or (None if self._before else "Edit the commands first.")

    def _version_source(self, name: str) -> PlaybackSource:
        version = self._document.utterance.version(name)
        assert version is not None
        return PlaybackSource("resynthesis", version.parameters)

    def _version_obstacle(self, name: str) -> str | None:
        is_there = self._document.utterance.version(name)
        return self._melody_obstacle() or (None if is_there else "That version is gone.")

    def _start_over(self) -> None:
        self._before, self._latest, self._step = None, self._document.parameters, -1

    def _follow_look(self) -> None:
        self._latest, self._step = self._document.parameters, -1

    def _remember(self, step: int) -> None:
        parameters = self._document.parameters
        if parameters == self._latest:
            return
        # A run of nudges is one undo step, and so one edit here too.
        is_first = self._before is None
        if step != self._step:
            self._before = self._latest
        self._latest, self._step = parameters, step
        if is_first:
            self._announce()
