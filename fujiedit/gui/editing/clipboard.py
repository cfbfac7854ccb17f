"""Commands as tab-separated text, which a spreadsheet or another window can take."""

import math
from collections.abc import Iterable

from fujiedit.errors import FujieditError
from fujiedit.formats.rows import to_number
from fujiedit.model.commands import AccentCommand, Command, PhraseCommand

_LATEST_TIME = 1e5


def commands_as_text(commands: Iterable[Command]) -> str:
    """Return rows of `phrase T0 Ap alpha` and `accent T1 T2 Aa beta`."""
    rows = (
        ["phrase" if isinstance(command, PhraseCommand) else "accent", *_numbers(command)]
        for command in commands
    )
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def commands_from_text(text: str) -> list[Command]:
    """Read what `commands_as_text` wrote."""
    try:
        commands = [_command(*line.split()) for line in text.splitlines() if line.strip()]
    except ValueError:
        commands = []
    if not commands:
        raise FujieditError("The clipboard holds no commands.")
    return commands


def _command(kind: str, *words: str) -> Command:
    numbers = [to_number(word) for word in words]
    if all(math.isfinite(n) and abs(n) < _LATEST_TIME for n in numbers):
        match kind, numbers:
            case "phrase", [onset, magnitude, alpha] if alpha > 0:
                return PhraseCommand(onset, magnitude, alpha)
            case "accent", [onset, offset, amplitude, beta] if beta > 0:
                return AccentCommand(onset, offset, amplitude, beta)
    raise ValueError(kind)


def _numbers(command: Command) -> tuple[float, ...]:
    if isinstance(command, PhraseCommand):
        return command.onset, command.magnitude, command.alpha
    return command.onset, command.offset, command.amplitude, command.beta
