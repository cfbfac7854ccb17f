"""The commands of Mandarin by tone and polarity, and how far they are those that the tones ask for.

The errors are those of section 3 of Mixdorff, Fujisaki, Chen and Hu, who counted them by eye.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean, stdev

import numpy as np

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.annotation.slots import LAG, POLARITIES
from fujiedit.corpus.base_policy import FittedBase, base_settings
from fujiedit.corpus.groups import Grouping, Groups
from fujiedit.corpus.reading import Corpus, named_tiers
from fujiedit.corpus.timing import tone_tier
from fujiedit.errors import FujieditError
from fujiedit.model.commands import AccentCommand
from fujiedit.model.labels import Label, Tier

POLARITY_NAMES = {1: "positive", -1: "negative"}
# In seconds. A fit often ends a command within 1 ms of the middle of a requirement.
_ROUNDING = 1.1e-3

# A tone number, and the sign of a command.
_Kind = tuple[str, int]


@dataclass
class _Tally:
    """`counts` are by column. Each of the `commands` comes with its syllable."""

    counts: Counter[str] = field(default_factory=Counter)
    commands: list[tuple[AccentCommand, Label]] = field(default_factory=list)


def tone_rows(
    corpus: Corpus, grouping: Grouping, tiers: Sequence[str] | None = None
) -> Iterator[tuple[dict[str, str], dict[str, object]]]:
    """Yield for each group, tone and polarity the cells that name the group, and its figures."""
    groups, found, bases = Groups(corpus, grouping), {}, {}
    for entry, utterance in corpus.fitted(means=True):
        with corpus.noting_errors(entry):
            syllables = tone_tier(named_tiers(utterance, tiers))
            if syllables is None:
                raise FujieditError("no tier has tone numbers, as in ma3 or 3")
            if not utterance.parameters.signed:
                raise FujieditError("its fit allows no negative command; use the preset mandarin")
            accents = filter(corpus.selection.measures, utterance.parameters.accents)
            found[entry.name] = syllables, list(accents)
            bases[entry.name] = FittedBase.of(utterance)
    if not found:
        # The wrong kind of corpus is one mistake, however many files it has.
        del corpus.errors[1:]
        raise corpus.nothing_found("commands", "run extract first")
    for key, names in groups.members(list(found)).items():
        tallies: dict[_Kind, _Tally] = defaultdict(_Tally)
        setting = base_settings(bases[name] for name in names)
        for name in names:
            _add(tallies, *found[name])
        for tone, sign in sorted(tallies, key=lambda kind: (kind[0], -kind[1])):
            cells = {"tone": tone, "polarity": POLARITY_NAMES[sign]}
            row = {**cells, **_figures(tallies[tone, sign]), "fb_set": setting}
            yield dict(zip(groups.columns, key, strict=True)), row


def _add(tallies: dict[_Kind, _Tally], tier: Tier, accents: Sequence[AccentCommand]) -> None:
    """A command meets a requirement of its sign if they share half of the shorter one's time.

    One command may thus meet those of neighbouring syllables: such mergers are no errors.
    """
    required = [each for syllable in tier.labels for each in _required(syllable)]
    signs, starts, ends = np.reshape([each[1:] for each in required], (-1, 3)).T
    met, finder = np.zeros(len(required), dtype=int), LabelFinder(tier)
    for accent in accents:
        sign, syllable = (1 if accent.amplitude > 0 else -1), finder.label_of(accent)
        assert syllable is not None
        shared = np.minimum(ends, accent.offset) - np.maximum(starts, accent.onset)
        meets = (signs == sign) & (
            shared >= np.minimum(ends - starts, accent.duration) / 2 - _ROUNDING
        )
        met += meets
        tally = tallies[syllable.text, sign]
        tally.commands.append((accent, syllable))
        # The paper assigns nothing to the neutral tone, so no command is wrong there.
        tally.counts["insertions"] += bool(POLARITIES.get(syllable.text)) and not meets.any()
    for (tone, sign, _, _), count in zip(required, met.tolist(), strict=True):
        tallies[tone, sign].counts.update(required=1, deletions=count == 0, splits=count > 1)
    for syllable in tier.labels:
        for sign in POLARITY_NAMES:
            tallies[syllable.text, sign].counts["syllables"] += 1


def _required(syllable: Label) -> Iterator[tuple[str, int, float, float]]:
    """Yield the tone, sign, start and end of each command that a syllable's tone asks for."""
    signs = POLARITIES.get(syllable.text, ())
    edges = np.linspace(syllable.start - LAG, syllable.end, len(signs) + 1).tolist()
    for sign, start, end in zip(signs, edges, edges[1:], strict=False):
        yield syllable.text, sign, start, end


def _figures(tally: _Tally) -> dict[str, object]:
    columns = ("syllables", "required", "deletions", "insertions", "splits")
    cells: dict[str, object] = {column: int(tally.counts[column]) for column in columns}
    cells["n"] = len(tally.commands)
    for name, values in {
        "aa": [accent.amplitude for accent, _ in tally.commands],
        "t1_from_syllable": [accent.onset - own.start for accent, own in tally.commands],
        "t2_from_syllable_end": [accent.offset - own.end for accent, own in tally.commands],
    }.items():
        cells[name] = fmean(values) if values else None
        cells[f"{name}_sd"] = stdev(values) if len(values) > 1 else None
    return cells
