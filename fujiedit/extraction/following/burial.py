"""Keeping phrase commands out of the midst of accent commands, where no labeller puts one."""

from collections.abc import Sequence
from itertools import product

from fujiedit.extraction.following import bounds
from fujiedit.extraction.search.leeway import LONGEST_OVERHANG
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand

# In seconds: enough to stay apart when a refit drops its negligible moves.
_MARGIN = 0.005


def limits_apart(
    fit: Parameters, limits: Sequence[Floats | None], others: Sequence[AccentCommand]
) -> list[Floats | None] | None:
    """Return narrower bounds, within which no phrase command is buried in an accent command.

    `limits` has the bounds of each command in order, or None for one that stays as it is, as the
    `others` do. The result is None if no command is buried, or none of those can get out.
    """
    accents, narrowed = (*fit.accents, *others), [*limits, *[None] * len(others)]
    has_narrowed = False
    pairs = product(enumerate(fit.phrases), enumerate(accents, len(fit.phrases)))
    for (first, phrase), (second, accent) in pairs:
        if not accent.onset < phrase.onset < accent.offset - LONGEST_OVERHANG:
            continue
        of_phrase, of_accent = (
            bounds.in_place(command) if own is None else own.copy()
            for command, own in ((phrase, narrowed[first]), (accent, narrowed[second]))
        )
        if _comes_first(phrase, accent):
            is_apart = _put_in_order(
                phrase.onset, of_phrase[0], accent.onset, of_accent[0], _MARGIN
            )
        else:
            gap = _MARGIN - LONGEST_OVERHANG
            is_apart = _put_in_order(accent.offset, of_accent[1], phrase.onset, of_phrase[0], gap)
        if is_apart:
            has_narrowed = True
            for index, own in ((first, of_phrase), (second, of_accent)):
                narrowed[index] = None if narrowed[index] is None else own
    return narrowed[: len(limits)] if has_narrowed else None


def _comes_first(phrase: PhraseCommand, accent: AccentCommand) -> bool:
    """Go by the order of their words, or else by the shorter way out."""
    if phrase.link and accent.link:
        return phrase.link.start < (accent.link.start + accent.link.end) / 2
    return phrase.onset - accent.onset < accent.offset - LONGEST_OVERHANG - phrase.onset


def _put_in_order(
    first: float, of_first: Floats, second: float, of_second: Floats, gap: float
) -> bool:
    """Narrow the bounds of two times so that the second is `gap` later, if they leave room."""
    earliest, latest = of_first[0], of_second[1] - gap
    if earliest > latest:
        return False
    border = min(max((first + second - gap) / 2, earliest), latest)
    of_first[1], of_second[0] = min(of_first[1], border), max(of_second[0], border + gap)
    return True
