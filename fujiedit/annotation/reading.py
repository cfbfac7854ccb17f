"""The reading of a fit: which words are accented, end in a rise, or begin a phrase."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

from fujiedit.annotation.label_slots import LabelSlots
from fujiedit.annotation.links import is_accent, is_boundary_rise, slots_of, with_links
from fujiedit.annotation.nuclei import nucleus_slots
from fujiedit.model.commands import AccentCommand, Command, Link, Parameters
from fujiedit.model.reading import Mark, Statement
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class WordReading:
    """One word, accent group or syllable nucleus. Each mapping leaves out the marks it lacks.

    `commands` make its marks, `stated` is what the user has said of it, and `chances` are Auto
    PAC's probabilities.
    """

    word: Link
    commands: dict[Mark, Command] = field(default_factory=dict)
    stated: dict[Mark, bool] = field(default_factory=dict)
    chances: dict[Mark, float] = field(default_factory=dict)

    def doubt(self, mark: Mark) -> float:
        """Return the probability that a labeller would change a mark. What a person did is sure."""
        command = self.commands.get(mark)
        if mark in self.stated or (command and (command.is_fixed or command.certainty is None)):
            return 0.0
        if mark not in self.chances:
            return 1 - command.certainty if command and command.certainty is not None else 0.0
        return 1 - self.chances[mark] if command else self.chances[mark]

    def statement(self, mark: Mark, holds: bool) -> Statement:
        return Statement(mark, self.word.start, self.word.end, holds)


def words_or_nuclei(utterance: Utterance) -> LabelSlots | None:
    slots, track = slots_of(utterance), utterance.track
    if slots and slots.cues.units:
        return slots
    return None if track is None else nucleus_slots(track)


def reading_of(utterance: Utterance) -> list[WordReading]:
    """Return the reading of the result, in words if there are any, or else in syllable nuclei."""
    slots = words_or_nuclei(utterance)
    return read_words(utterance.parameters, slots, utterance.statements) if slots else []


def read_words(
    fit: Parameters, slots: LabelSlots, statements: Sequence[Statement] = ()
) -> list[WordReading]:
    words = [WordReading(unit) for unit in slots.cues.units]
    starts = [word.word.start for word in words]

    def word_at(start: float, end: float) -> WordReading:
        middle = (start + end) / 2
        word = words[max(bisect(starts, middle) - 1, 0)] if words else None
        # What belongs to no word any more goes to one that is thrown away.
        return word if word and middle <= word.word.end else WordReading(Link("word", start, end))

    for command in with_links(fit, slots.accents, slots.phrases).commands:
        mark: Mark = "boundary" if is_boundary_rise(command) else "phrase"
        links = [command.link]
        if isinstance(command, AccentCommand) and mark != "boundary":
            mark, links = "accent", [command.link, command.second_link] * is_accent(command)
        for link in filter(None, links):
            word_at(link.start, link.end).commands.setdefault(mark, command)
    for said in statements:
        word_at(said.start, said.end).stated[said.mark] = said.holds
    for each in fit.chances:
        word_at(each.start, each.end).chances.update({"accent": each.accent, "phrase": each.phrase})
    return words


def with_statements(
    utterance: Utterance, new: Iterable[Statement] = (), *, withdrawn: Iterable[Statement] = ()
) -> Utterance:
    """Return the utterance with other statements. A new one replaces any about the same mark."""
    new = list(new)
    gone = [*new, *withdrawn]
    kept = [
        old
        for old in utterance.statements
        if not any(
            s.mark == old.mark and s.start <= (old.start + old.end) / 2 < s.end for s in gone
        )
    ]
    return replace(utterance, statements=tuple(sorted([*kept, *new], key=attrgetter("start"))))
