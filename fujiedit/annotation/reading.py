"""The reading of a fit: which words are accented, end in a rise, or begin a phrase."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

import numpy as np

from fujiedit.annotation.label_slots import LabelSlots
from fujiedit.annotation.links import is_accent, is_boundary_rise, slots_of, with_links
from fujiedit.annotation.nuclei import nucleus_slots
from fujiedit.model.commands import AccentCommand, Command, Link, Parameters
from fujiedit.model.doubts import Concern, Place
from fujiedit.model.editing import span_of
from fujiedit.model.reading import MARKS, Mark, Statement
from fujiedit.model.utterance import Utterance

# In seconds: no command lies further than this from its word.
_FURTHEST = 3.0
_LACKING: dict[Mark, Concern] = {"accent": "no accent", "phrase": "no phrase"}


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
        if command is None:
            return self.chances.get(mark, 0.0)
        return 1 - min(self.chances.get(mark, 1.0), command.certainty or 0.0)

    def place(self, mark: Mark) -> Place:
        """Return the place under which a doubt about a mark, or about its lack, is remembered."""
        concern = mark if mark in self.commands else _LACKING.get(mark, mark)
        return Place(concern, self.word.start, self.word.end)

    def statement(self, mark: Mark, holds: bool) -> Statement:
        return Statement(mark, self.word.start, self.word.end, holds)


def words_or_nuclei(utterance: Utterance) -> LabelSlots | None:
    slots, track = slots_of(utterance), utterance.track
    if slots and slots.cues.units:
        return slots
    return None if track is None else nucleus_slots(track)


def reading_of(
    utterance: Utterance, start: float = -np.inf, end: float = np.inf
) -> list[WordReading]:
    """Return the reading of the result, in words if there are any, or else in syllable nuclei.

    Only the words that reach into the stretch from `start` to `end` are read.
    """
    slots = words_or_nuclei(utterance)
    return (
        read_words(utterance.parameters, slots, utterance.statements, start, end) if slots else []
    )


def read_words(
    fit: Parameters,
    slots: LabelSlots,
    statements: Sequence[Statement] = (),
    start: float = -np.inf,
    end: float = np.inf,
) -> list[WordReading]:
    words = [WordReading(u) for u in slots.cues.units if u.end > start and u.start < end]
    if not words:
        return []
    start, end = words[0].word.start, words[-1].word.end
    fit = replace(
        fit,
        phrases=tuple(p for p in fit.phrases if start - _FURTHEST < p.onset < end + _FURTHEST),
        accents=tuple(
            a for a in fit.accents if a.offset > start - _FURTHEST and a.onset < end + _FURTHEST
        ),
        chances=tuple(each for each in fit.chances if start < each.end and each.start < end),
    )
    starts = [word.word.start for word in words]

    def word_at(start: float, end: float) -> WordReading:
        middle = (start + end) / 2
        word = words[max(bisect(starts, middle) - 1, 0)]
        # A command whose word is gone gets a stand-in word, which is not part of the reading.
        is_its = word.word.start <= middle <= word.word.end
        return word if is_its else WordReading(Link("word", start, end))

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


def with_statements_of_edit(
    before: Utterance, after: Utterance, old: Sequence[Command], new: Sequence[Command]
) -> Utterance:
    """Return `after`, in which `new` commands have replaced `old` ones, with what that says.

    To add or delete one command is to state its mark. Other edits withdraw what they contradict.
    """
    states = abs(len(old) - len(new)) == 1 and not after.parameters.signed
    if not (times := [t for c in (*old, *new) for t in span_of(c)]) or not (
        states or after.statements
    ):
        return after
    stretch = min(times) - _FURTHEST, max(times) + _FURTHEST
    changes = [
        now.statement(mark, mark in now.commands)
        for was, now in zip(reading_of(before, *stretch), reading_of(after, *stretch), strict=False)
        for mark in MARKS
        if (mark in was.commands) != (mark in now.commands)
    ]
    # If a mark has only passed to a neighbour, it is not clear what the user has meant.
    states = states and all(change.holds == (len(new) > len(old)) for change in changes)
    return with_statements(after, changes * states, withdrawn=changes)
