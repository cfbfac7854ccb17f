"""What the labels and the user's statements tell the search: slots, each with its cost."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fujiedit.annotation.slots import (
    ASKED_FOR,
    BOUNDARY,
    EXTRA,
    LAG,
    PHRASE_LEAD,
    AccentSlots,
    PhraseSlots,
    around,
)
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.oddities import LEAST_PHRASE_DISTANCE
from fujiedit.model.reading import Mark, Statement

# The Ap or Aa that a command is planted with, before refining.
_FIRST_SIZE = 0.1
# A statement should change little but its own word. So another word that has a command gains the
# first of these by keeping it. That is modest, so that the command can still pass to the stated
# word. A word without one pays the second or third for a new command. Otherwise a command that the
# user has denied would simply move to the next word.
_LOYALTY, _NEW_ACCENT_COST, _NEW_PHRASE_COST = 5.0, 200.0, 40.0


@dataclass(frozen=True, eq=False)
class Guide:
    """`sources` names the kinds of label behind the slots.

    `accent_odds` and `phrase_odds` are the log odds of each slot, as they are before the search.
    Unless the guide `limits_accents`, its words only give accent commands their names.
    """

    sources: tuple[str, ...]
    accents: AccentSlots | None = None
    phrases: PhraseSlots | None = None
    accent_odds: Floats = field(default_factory=lambda: np.empty(0))
    phrase_odds: Floats = field(default_factory=lambda: np.empty(0))
    limits_accents: bool = True

    def between(self, start: float, end: float) -> "Guide":
        """Return the guide with the slots between two times, and the next on either side."""
        accents, phrases = around(self.accents, start, end), around(self.phrases, start, end)
        return replace(
            self,
            accents=self.accents and self.accents.part(accents),
            phrases=self.phrases and self.phrases.part(phrases),
            accent_odds=self.accent_odds[accents],
            phrase_odds=self.phrase_odds[phrases],
        )

    def leaning_to(self, fit: Parameters, *, but: Sequence[Statement]) -> "Guide":
        """Return the guide with a preference for reading words as `fit` does, but for some."""

        def leaning(costs: Floats, filled: list[int], new: float, is_exempt: Mask) -> Floats:
            change = np.where(np.isin(np.arange(len(costs)), filled), -_LOYALTY, new)
            return costs + change * ((abs(costs) < ASKED_FOR) & ~is_exempt)

        def named(slots: AccentSlots | PhraseSlots, *marks: Mark) -> Mask:
            masks = [said_of(statement, slots) for statement in but if statement.mark in marks]
            return np.logical_or.reduce([np.zeros(len(slots.links), bool), *masks])

        accents, phrases = self.accents, self.phrases
        if accents and accents.kind == "words":
            meanings, exempt = accents.read(fit.accents), named(accents, "accent")
            own = [slot for pair in meanings if pair[0] >= 0 for slot in pair]
            rises, extras = ([at for kind, at in meanings if kind == k] for k in (BOUNDARY, EXTRA))
            # What is no accent at the end of a phrase may well be a boundary rise.
            may_rise = named(accents, "boundary") | (exempt & (accents.rise_costs < _LOYALTY))
            accents = replace(
                accents,
                costs=leaning(accents.costs, own, _NEW_ACCENT_COST, exempt),
                rise_costs=leaning(accents.rise_costs, rises, _NEW_ACCENT_COST, may_rise),
                extra_costs=leaning(accents.extra_costs, extras, _NEW_ACCENT_COST, exempt),
            )
        if phrases:
            filled, exempt = phrases.read(fit.phrases), named(phrases, "phrase")
            costs = leaning(phrases.costs, filled, _NEW_PHRASE_COST, exempt)
            phrases = replace(phrases, costs=costs)
        return replace(self, accents=accents, phrases=phrases)

    def asked_for(self, fit: Parameters) -> dict[tuple[Mark, int], Command | None]:
        """Return for each slot that the user has asked to have filled the command that does so."""
        found: dict[tuple[Mark, int], Command | None] = {}
        wanted: list[tuple[Mark, Floats]] = []
        if accents := self.accents:
            wanted += [("accent", accents.costs), ("boundary", accents.rise_costs)]
        if phrases := self.phrases:
            wanted.append(("phrase", phrases.costs))
        for mark, costs in wanted:
            found |= {(mark, slot): None for slot in np.flatnonzero(costs <= -ASKED_FOR).tolist()}
        made: dict[tuple[Mark, int], Command] = {}
        if found and accents:
            for accent, (first, last) in zip(fit.accents, accents.read(fit.accents), strict=True):
                if first != EXTRA:
                    mark = "boundary" if first == BOUNDARY else "accent"
                    made[mark, first] = made[mark, last] = accent
        if found and phrases:
            slots = zip(phrases.read(fit.phrases), fit.phrases, strict=True)
            made |= {("phrase", slot): phrase for slot, phrase in slots}
        return {key: made.get(key) for key in found}

    def missing(
        self, fit: Parameters, fixed: Parameters, span: tuple[float, float]
    ) -> list[Command]:
        """Return a first guess for each command that was asked for in `span`, and that `fit` lacks.

        Commands that are `fixed` may leave no room for one.
        """
        guesses: list[Command] = []
        for (mark, slot), command in self.asked_for(fit).items():
            slots = self.phrases if mark == "phrase" else self.accents
            assert slots is not None
            link = slots.links[slot]
            if command or not span[0] <= (link.start + link.end) / 2 <= span[1]:
                continue
            taken = fixed.with_commands([*fixed.commands, *guesses])
            if mark == "phrase":
                onsets = link.start - np.linspace(PHRASE_LEAD[0] / fit.alpha, 0, 5)
                room = abs(onsets[:, None] - taken.phrase_table[:, 0]).min(axis=1, initial=np.inf)
                guesses += [
                    PhraseCommand(onset, _FIRST_SIZE, fit.alpha, certainty=1.0, link=link)
                    for onset in onsets[room > LEAST_PHRASE_DISTANCE][:1].tolist()
                ]
                continue
            middle = (link.start + link.end) / 2
            edges = (link.start - LAG / 2, middle + LAG / 2)
            if mark == "boundary":
                link, edges = replace(link, kind="boundary"), (middle + LAG / 2, link.end + LAG)
            t1, t2 = taken.accent_table[:, :2].T
            if not ((t1 < edges[1]) & (t2 > edges[0])).any():
                guesses.append(
                    AccentCommand(*edges, _FIRST_SIZE, fit.beta, certainty=1.0, link=link)
                )
        return guesses


def said_of(statement: Statement, slots: AccentSlots | PhraseSlots) -> Mask:
    """Say which slots a statement is about."""
    middle = (statement.start + statement.end) / 2
    return (slots.starts <= middle) & (middle < slots.ends)
