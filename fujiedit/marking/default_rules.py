"""The default marks, which only say what the reading of a fit says already."""

from dataclasses import dataclass
from typing import ClassVar

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.annotation.label_slots import label_slots
from fujiedit.annotation.links import is_accent, with_links
from fujiedit.annotation.pauses import pause_before
from fujiedit.annotation.roles import WORDS
from fujiedit.marking.levels import Level
from fujiedit.model.commands import Parameters
from fujiedit.model.editing import size_of
from fujiedit.model.labels import Tier
from fujiedit.model.settings import setting


@dataclass(frozen=True)
class DefaultSettings:
    """What makes an accent or a break major."""

    major_amplitude: float = setting(
        0.8, "Major Aa", "A higher command makes the accent major", limits=(0, 5)
    )
    least_pause: float = setting(
        0.15,
        "Least pause",
        "Only a break at such a pause can be major",
        unit="s",
        limits=(0.01, 10),
    )
    major_pause: float = setting(
        0.7, "Major pause", "Such a pause makes a break major", unit="s", limits=(0.01, 10)
    )
    major_magnitude: float = setting(
        0.5, "Major Ap", "Such a command makes the break at a pause major", limits=(0, 5)
    )
    # Releases up to 0.2 had separate rules for marks. Their settings are accepted, to no effect.
    RETIRED: ClassVar[tuple[str, ...]] = (
        *("least_prominence", "fall_weight", "height_weight", "final_rise_weight", "full_word"),
        *("lead", "command_weight", "duration_weight", "energy_weight", "shadow_weight"),
        *("sparseness_weight", "least_magnitude", "phrase_reach"),
    )


def default_marks(
    fit: Parameters, words: Tier, options: DefaultSettings
) -> tuple[list[Level], list[Level]]:
    """Return the level of each word's accent, and of the break before it. `words` has no pauses."""
    if not all(command.link for command in fit.commands):
        slots = label_slots([Tier(WORDS, words.labels, role=WORDS)])
        fit = with_links(fit, slots.accents, slots.phrases) if slots else fit
    finder = LabelFinder(words)
    accents = finder.commands_by_label(tuple(filter(is_accent, fit.accents)))
    phrases = finder.commands_by_label(fit.phrases)
    of_accents, of_breaks = [], []
    for at, (word, pause) in enumerate(zip(words.labels, pause_before(words), strict=True)):
        aa, ap = ([abs(size_of(c)) for c in found.get(word, [])] for found in (accents, phrases))
        at_pause = at == 0 or pause >= options.least_pause
        is_major = at_pause and max(ap, default=-1) >= options.major_magnitude
        is_major = is_major or (at > 0 and pause >= options.major_pause)
        of_accents.append(Level(1 + (max(aa) > options.major_amplitude) if aa else 0))
        of_breaks.append(Level(1 + bool(is_major) if ap or at == 0 else 0))
    return of_accents, of_breaks
