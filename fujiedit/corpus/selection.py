"""Which utterances and commands count in a table or a figure, by status and by certainty."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import get_args

from fujiedit.collection.reports import some_of
from fujiedit.errors import FujieditError, counted
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.oddities import is_at_limit
from fujiedit.model.utterance import Status, Utterance

_STATUSES: tuple[str, ...] = get_args(Status)
_ALL_BUT = {"unflagged": "flagged", "unchecked": "checked"}
STATUS_WORDS = (*_STATUSES, *_ALL_BUT)


@dataclass(frozen=True)
class StudySelection:
    """No `statuses` means any. A command counts if its certainty is at least `least_certainty`."""

    statuses: tuple[str, ...] = ()
    least_certainty: float = 0.0

    def trusts(self, command: Command) -> bool:
        """A command without a certainty counts, and so does one that the user has locked.

        One whose size is at a limit is as uncertain as can be.
        """
        certainty = 0.0 if is_at_limit(command) else command.certainty
        return certainty is None or command.is_fixed or certainty >= self.least_certainty

    def measures(self, command: Command) -> bool:
        """Say whether a command's size and timing go into means."""
        return self.trusts(command) and not is_at_limit(command)

    def trusted(self, parameters: Parameters) -> Parameters:
        """Return the commands that count. They no longer make up the fitted contour."""
        if not self.least_certainty:
            return parameters
        return parameters.with_commands(filter(self.trusts, parameters.commands))


EVERYTHING = StudySelection()


def selection_of(statuses: Iterable[str] = (), least_certainty: float = 0.0) -> StudySelection:
    """Return the selection for some of `STATUS_WORDS`, and check it."""
    chosen: list[str] = []
    for word in statuses:
        if word not in STATUS_WORDS:
            raise FujieditError(f"there is no status '{word}'; use {', '.join(STATUS_WORDS)}")
        chosen += [s for s in _STATUSES if s != _ALL_BUT[word]] if word in _ALL_BUT else [word]
    if not 0 <= least_certainty <= 1:
        raise FujieditError(f"a certainty lies from 0 to 1, and {least_certainty:g} does not")
    return StudySelection(tuple(dict.fromkeys(chosen)), least_certainty)


@dataclass
class Sieve:
    """Applies a selection to one utterance after another, and can then say what it did.

    An output that needs the `whole` fit, such as a contour, cannot leave out single commands. It
    leaves out the utterances that have one which does not count. One that takes `means` of
    commands leaves out those at a limit.
    """

    selection: StudySelection
    whole: bool = False
    means: bool = False
    _at_limit: int = 0
    _wrong_status: int = 0
    _uncertain: int = 0
    _unrated: int = 0
    _flagged: list[str] = field(default_factory=list)

    def passes(self, name: str, utterance: Utterance) -> bool:
        statuses, commands = self.selection.statuses, utterance.parameters.commands
        if statuses and utterance.status not in statuses:
            self._wrong_status += 1
            return False
        doubted = sum(not self.selection.trusts(command) for command in commands)
        self._uncertain += bool(doubted) if self.whole else doubted
        if doubted and self.whole:
            return False
        self._at_limit += sum(self.selection.trusts(c) and is_at_limit(c) for c in commands)
        self._unrated += sum(command.certainty is None for command in commands)
        if utterance.status == "flagged" and not statuses:
            self._flagged.append(name)
        return True

    def notes(self) -> Sequence[str]:
        notes, least = [], self.selection.least_certainty
        if self._flagged:
            notes.append(
                f"included {counted(len(self._flagged), 'flagged utterance')}"
                f" ({some_of(self._flagged)}); the status 'unflagged' leaves those out"
            )
        if self._wrong_status:
            notes.append(f"left out {counted(self._wrong_status, 'utterance')} of another status")
        if self._uncertain:
            what = counted(self._uncertain, "utterance" if self.whole else "command")
            what += " with a command" * self.whole
            notes.append(f"left out {what} of a certainty below {least:g}")
        if self._at_limit and self.means:
            stuck = counted(self._at_limit, "command")
            notes.append(f"the means leave out {stuck} whose size is at a limit of the fit")
        if self._unrated and least:
            notes.append(f"kept {counted(self._unrated, 'command')} without a certainty")
        return notes
