"""What the user says of words: accented or not, a boundary rise, the start of a phrase."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fujiedit.annotation.links import describe_link
from fujiedit.annotation.reading import WordReading, reading_of, with_statements
from fujiedit.errors import FujieditError
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import Command
from fujiedit.model.reading import MARKS, Mark, Statement, describe_mark

# In seconds to either side of a word: a melody cannot be judged without some of its context.
CONTEXT = 0.5
_NO_WORDS = "There are no words, so the marks are on syllables that were found in the sound."


class Statements:
    """A refit takes less time than sending a long utterance to a worker, so it is done here."""

    def __init__(self, work: Workspace) -> None:
        self._work, self._document, self._timeline = work, work.document, work.timeline
        self._offered_words_for = ""
        for mark in MARKS:
            toggle, has = partial(self.toggle, mark), partial(self._has, mark)
            work.actions.bind(f"reading.{mark}", toggle, work.needs.f0, self.need_word, checked=has)
        work.actions.bind("reading.withdraw", self.withdraw, work.needs.f0)

    def word_at(self, time: float) -> WordReading | None:
        return next(iter(reading_of(self._document.viewed, time, time + 1e-6)), None)

    @property
    def word(self) -> WordReading | None:
        """The word in the middle of the selection, or at the cursor."""
        return self.word_at(sum(self._timeline.held_stretch or [self._timeline.cursor] * 2) / 2)

    def need_word(self) -> str | None:
        return None if self.word else "Select a word first."

    def select(self, start: float, end: float) -> None:
        """Select a stretch, which is then played with its context."""
        self._timeline.select(start, end, passage=(start - CONTEXT, end + CONTEXT))

    def toggle(self, mark: Mark) -> None:
        if word := self.word:
            holds = mark not in word.commands
            self._refit(
                describe_mark(mark, holds, describe_link(word.word)), [word.statement(mark, holds)]
            )

    def move(self, mark: Mark, old: WordReading, new: WordReading) -> None:
        if old.word != new.word:
            said = [old.statement(mark, False), new.statement(mark, True)]
            self._refit(describe_mark(mark, True, describe_link(new.word)), said)

    def withdraw(self) -> None:
        """Give the selected commands, Fb or words back to the fit."""
        document, fit, word = self._document, self._document.parameters, self.word
        cursor = (word.word.start, word.word.end) if word else (self._timeline.cursor,) * 2
        start, end = self._timeline.selection or self._timeline.selected_span or cursor
        words = reading_of(document.viewed, start, end) * (not document.selection.base)
        chosen = document.selection.commands or editing.commands_between(fit, start, end)
        chosen += tuple(command for each in words for command in each.commands.values())
        freed: dict[Command, Command] = {
            c: replace(c, pinned=False) for c in fit.commands if c.pinned and c in chosen
        }
        said = [each.statement(*stated) for each in words for stated in each.stated.items()]
        if document.selection.base:
            self._work.edits.set_parameters("Withdraw Fb", replace(fit, base_pinned=False))
        elif said or freed:
            self._refit("statements withdrawn", [], said, freed)
        else:
            self._work.notices.say("You have stated nothing here.")

    def offer_words(self) -> None:
        document, align = self._document, self._work.actions["alignment.text"]
        name = document.utterance.name
        if document.recording and not document.utterance.tiers and name != self._offered_words_for:
            self._offered_words_for, offers = name, {align.text(): align.trigger}
            notice = Notice(_NO_WORDS, Severity.SUGGESTION, offers, topic="no words")
            self._work.notices.post(replace(notice, holds=lambda: not document.utterance.tiers))

    def _has(self, mark: Mark) -> bool:
        return (word := self.word) is not None and mark in word.commands

    def _refit(
        self,
        what: str,
        said: Sequence[Statement],
        withdrawn: Sequence[Statement] = (),
        freed: dict[Command, Command] | None = None,
    ) -> None:
        from fujiedit.extraction.stating import refit_for

        edits, what = self._work.edits, what[0].upper() + what[1:]
        fit = editing.replaced(self._document.parameters, freed or {})
        try:
            if said or withdrawn:
                start = edits.with_parameters(fit) if freed else self._document.viewed
                fit = refit_for(start, self._work.fit_settings.value, said, withdrawn)
        except FujieditError as error:
            self._work.notices.say(f"{what}: {error}.")
            return
        self._work.notices.say(f"{what}.")
        stated = with_statements(edits.with_parameters(fit), said, withdrawn=withdrawn)
        edits.apply(what, stated, keeps_links=True)
        self.offer_words()
