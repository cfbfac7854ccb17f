"""How probable it is that a labeller would keep each command, and mark each word.

The share of the readings that agree on something is far too sure of itself, because the model
knows nothing of how labellers hear. Small logistic regressions turn it into a probability.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.annotation.slots import ASKED_FOR, BARRED, BOUNDARY, EXTRA
from fujiedit.extraction.guide import Guide
from fujiedit.extraction.search.consensus import Agreed
from fujiedit.extraction.search.weights import Features, log_odds, probability
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.reading import WordChances

# The readings are too few to tell a share from 0 or 1 more finely than this.
_FINEST_SHARE = 0.01


def with_certainties(
    found: Parameters, agreed: Agreed, guide: Guide | None
) -> tuple[list[Command], list[WordChances]]:
    """Return the commands of `found`, which are those `agreed` on with sizes, and the chances."""
    accented = begun = np.empty(0)
    if guide and guide.accents and guide.limits_accents:
        features = slot_features(agreed.accented, guide.accent_odds)
        accented = _chances("accented_word", features, guide.accents.costs)
    if guide and guide.phrases:
        features = slot_features(agreed.begun, guide.phrase_odds)
        begun = _chances("first_word_of_phrase", features, guide.phrases.costs)
    of_phrases, of_accents = command_features(found, guide, accented, begun)
    odds = np.append(log_odds("phrase_command", of_phrases), log_odds("accent_command", of_accents))
    certainties = probability(odds).round(2).tolist()
    commands = [replace(c, certainty=p) for c, p in zip(found.commands, certainties, strict=True)]
    return commands, _by_word(guide, accented, begun)


def slot_features(shares: Floats, odds: Floats) -> Features:
    """Describe slots by the share of readings that fill them, and their log odds before the fit."""
    return {"share_of_readings": _odds_of(shares), "evidence": np.clip(odds, -6.0, 6.0)}


def _chances(regression: str, features: Features, costs: Floats) -> Floats:
    """Return each slot's probability. It is 1 or 0 where the user has said what the word has."""
    chances = probability(log_odds(regression, features))
    return np.where(costs <= -ASKED_FOR, 1.0, chances * (costs < BARRED))


def command_features(
    found: Parameters, guide: Guide | None, accented: Floats, begun: Floats
) -> tuple[Features, Features]:
    """Describe the phrase and the accent commands, given the probabilities of the slots."""
    t0, ap, _ = found.phrase_table.T
    t1, t2, aa, _ = found.accent_table.T
    phrase = {
        "share_of_readings": _shares(found.phrases),
        "size": np.log(ap / 0.3),
        "first_without_words": (np.arange(len(t0)) == 0) * float(not (guide and guide.phrases)),
    }
    if guide and guide.phrases:
        phrase["with_words"] = np.ones(len(t0))
        phrase["word"] = _odds_of(begun[guide.phrases.read(found.phrases)])
    accent = {
        "share_of_readings": _shares(found.accents),
        "size": np.log(abs(aa) / 0.3),
        "duration": np.log((t2 - t1) / 0.25),
    }
    if guide and guide.accents and guide.limits_accents and len(t1):
        first, last = np.transpose(guide.accents.read(found.accents))
        # A command that makes one accent of a hat pattern is kept, even if the other is wrong.
        neither = (1 - accented[first.clip(0)]) * (1 - accented[last] * (last != first))
        accent["with_words"] = np.ones(len(t1))
        accent["word"] = _odds_of(1 - neither) * (first >= 0)
        accent["boundary_rise"], accent["serves_no_word"] = first == BOUNDARY, first == EXTRA
    return phrase, accent


def _shares(commands: Sequence[Command]) -> Floats:
    return _odds_of(np.array([command.certainty for command in commands], np.float64))


def _odds_of(shares: Floats) -> Floats:
    return np.log((shares + _FINEST_SHARE) / (1 - shares + _FINEST_SHARE))


def _by_word(guide: Guide | None, accented: Floats, begun: Floats) -> list[WordChances]:
    if not (guide and guide.accents and guide.phrases and len(accented)):
        return []
    if guide.accents.kind == "tones":
        return []
    words = guide.phrases
    of_words = np.zeros(len(begun))
    np.maximum.at(of_words, words.starts.searchsorted(guide.accents.starts + 1e-6) - 1, accented)
    rows = np.column_stack([words.starts, words.ends, of_words.round(2), begun.round(2)])
    return [WordChances(*row) for row in rows.tolist()]
