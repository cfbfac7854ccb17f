"""What the user is told without being interrupted: passing messages, and notices that stay."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

from PySide6.QtCore import QObject, QTimer, Signal

from fujiedit.gui import dialogs
from fujiedit.gui.document import Document

_MOST_SHOWN = 3

Offers = Mapping[str, Callable[[], object]]


class Severity(IntEnum):
    """The gravest notices are shown first."""

    WARNING = 0
    REPORT = 1
    SUGGESTION = 2


@dataclass(frozen=True, eq=False)
class Notice:
    """A text that stays until it is closed, with a button for each offer.

    It takes the place of an earlier notice with the same `topic` or text. It goes by itself when
    it no longer `holds`, and, unless it `lasts`, when another utterance is opened.
    """

    text: str
    severity: Severity = Severity.WARNING
    offers: Offers = field(default_factory=dict)
    details: str = ""
    topic: str = ""
    holds: Callable[[], object] = lambda: True
    lasts: bool = False


class Notices(QObject):
    changed = Signal()
    said = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.queue: list[Notice] = []
        self._message = self._afterword = ""
        # This runs until the event that gave rise to a message has been dealt with.
        self._event = QTimer(self, singleShot=True, interval=0)
        self._event.timeout.connect(self.start_afresh)
        document.opened.connect(self._leave_utterance)
        document.committed.connect(self._drop_untrue)

    @property
    def shown(self) -> list[Notice]:
        return self.queue[:_MOST_SHOWN]

    @property
    def has_just_spoken(self) -> bool:
        return self._event.isActive()

    def say(self, message: str) -> None:
        """Show a line in the status bar for a few seconds, or until the next thing is done."""
        self._message = message
        self._event.start()
        self.said.emit(f"{message} {self._afterword}".strip())

    def say_also(self, afterword: str) -> None:
        """Add a sentence to whatever else is said about the present action."""
        self._afterword = afterword
        self.say(self._message)

    def start_afresh(self) -> None:
        """Note that what is said next is about another action."""
        self._message = self._afterword = ""

    def post(self, notice: Notice) -> None:
        others = [n for n in self.queue if (n.topic or n.text) != (notice.topic or notice.text)]
        self._set(sorted([notice, *others], key=lambda n: n.severity))

    def warn(self, warnings: Iterable[object], offers: Offers | None = None) -> None:
        """Post errors or warnings as one notice, if there are any."""
        if text := "\n".join(map(dialogs.sentence, warnings)):
            self.post(Notice(text, offers=offers or {}))

    def dismiss(self, notice: Notice) -> None:
        self._set([other for other in self.queue if other is not notice])

    def _leave_utterance(self) -> None:
        """A warning that has had no room yet is kept, without its offers for the last utterance."""
        unseen = [n for n in self.queue[_MOST_SHOWN:] if n.severity == Severity.WARNING]
        kept = (n for n in self.queue if n.lasts or n in unseen)
        self._set([n if n.lasts else replace(n, offers={}, holds=lambda: True) for n in kept])

    def _drop_untrue(self) -> None:
        self._set([notice for notice in self.queue if notice.holds()])

    def _set(self, queue: list[Notice]) -> None:
        if queue != self.queue:
            self.queue = queue
            self.changed.emit()
