"""What is wrong with the commands on the screen, worked out only for those that are asked about."""

from collections.abc import Sequence

from fujiedit.annotation.links import describe_link
from fujiedit.gui.document import Document
from fujiedit.model.commands import Command
from fujiedit.model.doubts import LITTLE_F0, faulty_commands, is_uncertain, resting_on_little_f0
from fujiedit.model.track import F0Track

# Each step of a drag makes new commands.
_MOST_REMEMBERED = 5000


class CommandFaults:
    """The lanes and the table ask at every repaint, mostly about the same commands."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._judged: tuple[object, ...] = ()
        self._oddities: dict[Command, str] = {}
        self._track: F0Track | None = None
        self._lacks_f0: dict[Command, bool] = {}

    def of(self, commands: Sequence[Command]) -> dict[Command, str]:
        """Return those of the commands that are faulty, each with its gravest fault."""
        if not commands:
            return {}
        self._follow_document()
        if new := [command for command in commands if command not in self._lacks_f0]:
            self._lacks_f0 |= dict.fromkeys(new, False)
            self._lacks_f0 |= dict.fromkeys(resting_on_little_f0(new, self._track), True)
        faults = ((c, self._oddities.get(c) or LITTLE_F0 * self._lacks_f0[c]) for c in commands)
        return {command: fault for command, fault in faults if fault}

    def _follow_document(self) -> None:
        shown = self._document.shown
        parameters = shown.parameters
        judged = parameters.phrases, parameters.accents, parameters.signed
        if judged != self._judged:
            self._oddities = faulty_commands(parameters, None)
        self._judged = judged
        if shown.track is not self._track or len(self._lacks_f0) > _MOST_REMEMBERED:
            self._track, self._lacks_f0 = shown.track, {}


def notes_on(command: Command, fault: str | None) -> list[str]:
    """Return what a command belongs to, its certainty, and what is wrong with it."""
    notes = [describe_link(command.link, getattr(command, "second_link", None))]
    if command.certainty is not None:
        doubt = "doubtful, " if is_uncertain(command) else ""
        notes.append(f"{doubt}certainty {command.certainty:.2f}")
    held = "locked" if command.locked else "placed by hand" * command.pinned
    return [note for note in (*notes, fault, held) if note]
