"""What the window says of a command besides its values."""

from fujiedit.annotation.links import describe_link
from fujiedit.model.commands import Command
from fujiedit.model.doubts import is_uncertain


def notes_on(command: Command, fault: str | None) -> list[str]:
    """Return what a command belongs to, how sure Auto PAC is of it, and what is wrong with it."""
    notes = [describe_link(command.link)]
    if command.certainty is not None:
        doubt = "doubtful, " if is_uncertain(command) else ""
        notes.append(f"{doubt}certainty {command.certainty:.2f}")
    return [note for note in (*notes, fault, "locked" if command.locked else "") if note]
