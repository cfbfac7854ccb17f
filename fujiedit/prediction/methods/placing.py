"""Where phrase commands go: section 3.1 of Teixeira, Freitas and Fujisaki (2003)."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import Self

import numpy as np

from fujiedit.annotation.pauses import SHORTEST_PAUSE
from fujiedit.annotation.units import Script
from fujiedit.model.arrays import Mask
from fujiedit.prediction.examples import Example
from fujiedit.prediction.settings import TeixeiraSettings
from fujiedit.prediction.text.features import is_question

# Table 1: the share of each mark that has a phrase command.
_PAPER_SHARES = {".": 0.96, ",": 0.69, "?": 1, "!": 0.75, "…": 1, "-": 0.86, ";": 1, ":": 0.83}
# The paper's share of a mark counts for as many examples as this.
_WEIGHT_OF_PAPER = 3
_FEWEST_DISTANCES = 10
# The shares of the longest gap and of the least score that are tried, and on how many utterances.
_GAP_SHARES, _SCORE_SHARES, _MOST_TRIED = (1, 0.8, 0.65, 0.5), (1, 0.5, 0.25, 0.1), 100
_WEIGHTS_BY_SYLLABLES = (0.7, 0.5, 0.2)


@dataclass(frozen=True)
class Distances:
    """In seconds, from a command without a mark to one of its neighbours."""

    least: float
    most: float
    mean: float
    deviation: float

    def __post_init__(self) -> None:
        if self.deviation < 0.01 or self.least < 0:
            raise ValueError("the distances between phrase commands are out of range")

    def or_from(self, seen: Sequence[float]) -> "Distances":
        """Return the statistics of the distances that were seen, if there are enough."""
        if len(seen) < _FEWEST_DISTANCES:
            return self
        # Automatic fits have outliers, which the extremes would follow.
        least, most = np.percentile(seen, [2, 98]).tolist()
        return Distances(least, most, float(np.mean(seen)), max(float(np.std(seen)), 0.1))

    def weight(self, distance: float, paper: "Distances") -> float:
        """Return the normal density, scaled to peak as the paper's does: its least score holds."""
        spread = (distance - self.mean) / self.deviation
        return math.exp(-spread * spread / 2) / (paper.deviation * math.sqrt(2 * math.pi))


# Table 2, with the limits as section 3.1.2 rounds them.
_PAPER_PREVIOUS = Distances(0.6, 3.25, 1.70, 0.53)
_PAPER_NEXT = Distances(0.75, 4.77, 1.94, 0.65)


@dataclass(frozen=True)
class Placing:
    """The statistics behind the score. `words` holds the weights of words that draw a command.

    With `expects_more`, a stretch after a candidate that is longer than the longest gap is expected
    to get further commands, so the mean distance to the next command counts instead of its length.
    The paper takes the length, and thus leaves a stretch of more than about 4.5 s without any.
    """

    settings: TeixeiraSettings
    shares: Mapping[str, float] = field(default_factory=lambda: _PAPER_SHARES)
    previous: Distances = _PAPER_PREVIOUS
    next: Distances = _PAPER_NEXT
    words: Mapping[str, float] = field(default_factory=dict)
    expects_more: bool = False

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TeixeiraSettings) -> Self:
        if not settings.own_statistics:
            return cls(settings)
        marks: list[tuple[str, bool]] = []
        words: list[tuple[str, bool]] = []
        before, after = [], []
        for example in examples:
            script, flag = example.script, example.phrases.flag
            for group, flagged in zip(script.groups[1:], flag[1:], strict=True):
                seen = marks if group.mark else words
                seen.append((group.mark or group.words[0].text.casefold(), flagged))
            places = np.flatnonzero(flag)
            gaps = pairwise(np.diff([*script.starts[places], script.end]).tolist())
            for index, (since, until) in zip(places[1:], gaps, strict=True):
                if not script.groups[index].mark:
                    before.append(since)
                    after.append(until)
        previous, following = _PAPER_PREVIOUS.or_from(before), _PAPER_NEXT.or_from(after)
        placing = cls(
            settings, _shares(marks), previous, following, _word_weights(words), expects_more=True
        )
        return placing._as_frequent_as(examples[:: 1 + len(examples) // _MOST_TRIED])

    def flags(self, script: Script) -> Mask:
        """Say which groups get a phrase command."""
        starts, marked = script.starts, [0]
        for index, group in enumerate(script.groups[1:], 1):
            if self.shares.get(group.mark, 0) >= 0.5:
                asked = group.sentence != script.groups[index - 1].sentence
                asked = asked and is_question(script, script.groups[index - 1])
                if asked or starts[index] - starts[marked[-1]] >= self.settings.shortest_gap:
                    marked.append(index)
        flag = np.isin(range(len(starts)), marked)
        waiting = list(pairwise([*marked, len(starts)]))
        while waiting:
            first, stop = waiting.pop()
            if (best := self._best_between(script, first, stop)) is not None:
                flag[best] = True
                waiting += [(first, best), (best, stop)]
        return flag

    def score(self, script: Script, index: int, since: float, until: float) -> float:
        """Return S of equation 1 for a group, given the seconds to the commands on each side."""
        group, before = script.groups[index], script.groups[index - 1].words[-1]
        word = group.words[0]
        by_syllables = _WEIGHTS_BY_SYLLABLES[min(len(word.syllables), 3) - 1]
        evidence = (
            (group.pause >= SHORTEST_PAUSE)
            + math.log(5 * (group.start - before.start + 0.2))
            + self.words.get(word.text.casefold(), by_syllables)
        )
        if self.expects_more and until > self.settings.longest_gap:
            until = self.next.mean
        weights = self.previous.weight(since, _PAPER_PREVIOUS) * self.next.weight(
            until, _PAPER_NEXT
        )
        return weights * evidence

    def _as_frequent_as(self, examples: Sequence[Example]) -> Self:
        """Lower the two limits until there are as many commands as in the fits (table 3)."""
        wanted = sum(int(example.phrases.flag.sum()) for example in examples)
        given = self.settings
        limits = (
            replace(
                given,
                longest_gap=max(gap * given.longest_gap, 0.5),
                least_score=score * given.least_score,
            )
            for gap, score in product(_GAP_SHARES, _SCORE_SHARES)
        )
        return min(
            (replace(self, settings=settings) for settings in limits),
            key=lambda tried: abs(sum(int(tried.flags(e.script).sum()) for e in examples) - wanted),
        )

    def _best_between(self, script: Script, first: int, stop: int) -> int | None:
        starts = script.starts
        begin, end = starts[first], starts[stop] if stop < len(starts) else script.end
        if end - begin <= self.settings.longest_gap:
            return None
        latest = min(end - self.next.least, begin + self.previous.most)
        low, high = starts.searchsorted([begin + self.previous.least - 1e-6, latest + 1e-6])
        scores = {
            index: self.score(script, index, starts[index] - begin, end - starts[index])
            for index in range(max(low, first + 1), min(high, stop))
        }
        best = max(scores, key=scores.__getitem__, default=None)
        return best if best is not None and scores[best] > self.settings.least_score else None


def _shares(seen: Sequence[tuple[str, bool]]) -> dict[str, float]:
    counts, hits = Counter(mark for mark, _ in seen), Counter(mark for mark, hit in seen if hit)
    return {
        mark: round((hits[mark] + _WEIGHT_OF_PAPER * share) / (counts[mark] + _WEIGHT_OF_PAPER), 3)
        for mark, share in _PAPER_SHARES.items()
    }


def _word_weights(seen: Sequence[tuple[str, bool]]) -> dict[str, float]:
    """Weigh from 0.7 to 1 the words that have a command twice as often as words do in general."""
    counts, hits = Counter(word for word, _ in seen), Counter(word for word, hit in seen if hit)
    usual = hits.total() / max(len(seen), 1)
    shares = {word: hit / counts[word] for word, hit in hits.items() if hit >= 2 and word}
    return {
        word: round(0.7 + 0.3 * share, 3) for word, share in shares.items() if share > 2 * usual
    }
