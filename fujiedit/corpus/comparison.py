"""How far two analyses agree, by the measures of the Navas and the Hirose paper."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple, TypeVar

import numpy as np

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.contour import f0_mse, rmse
from fujiedit.model.editing import size_of
from fujiedit.model.labels import Tier
from fujiedit.model.settings import setting
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.model.utterance import Utterance

MEASURES = {"accent": ("amplitude", "position", "duration"), "phrase": ("amplitude", "position")}
# A reference value that a PAC file would write as 0 has no relative error.
_ZERO = 5e-5
Kind = TypeVar("Kind", PhraseCommand, AccentCommand)

# Times written in decimals differ by a hair more than they seem to.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Tolerances:
    """How far apart two commands may lie and still be the same one."""

    accent: float = setting(
        0.1, "Accent tolerance", "For T1 and T2, on average", unit="s", limits=(0, 10)
    )
    phrase: float = setting(0.3, "Phrase tolerance", "For T0", unit="s", limits=(0, 10))


@dataclass(frozen=True)
class CommandPair:
    """A command of the reference A with its match in B. One that has no match stands alone.

    Positions are counted from `origin`, in seconds.
    """

    a: Command | None
    b: Command | None
    origin: float = 0.0

    @property
    def command(self) -> Command:
        command = self.a or self.b
        assert command is not None
        return command

    @property
    def kind(self) -> str:
        return "accent" if isinstance(self.command, AccentCommand) else "phrase"

    @property
    def outcome(self) -> str:
        return "inserted" if self.a is None else "deleted" if self.b is None else "matched"

    def values(self, measure: str) -> tuple[float, float]:
        """Return one of `MEASURES` for A and for B; NaN where there is none."""
        return self._value(self.a, measure), self._value(self.b, measure)

    def _value(self, command: Command | None, measure: str) -> float:
        if command is None:
            return math.nan
        if measure == "duration":
            return command.duration if isinstance(command, AccentCommand) else math.nan
        return size_of(command) if measure == "amplitude" else command.onset - self.origin


@dataclass(frozen=True)
class Comparison:
    """Two analyses of one utterance. Each RMSE is against the measured F0, in semitones.

    Without a measured F0, `f0_mse` is taken over all frames, and `has_voicing` is false.
    """

    pairings: tuple[CommandPair, ...]
    f0_mse: float
    has_voicing: bool
    rmse_a: float
    rmse_b: float


def compare(
    a: Parameters,
    b: Parameters,
    track: F0Track | None = None,
    *,
    tolerances: Tolerances = Tolerances(),
    tier: Tier | None = None,
) -> Comparison:
    """Compare `b` with the reference `a`, whose commands are the ones that can be deleted.

    With a `tier`, a command's position is counted from the start of its label and not from 0 s,
    which only the relative error of position feels.
    """
    alignment = LabelFinder(tier or Tier("", ()))
    pairings = [
        *_pairings(a.phrases, b.phrases, tolerances.phrase, alignment),
        *_pairings(a.accents, b.accents, tolerances.accent, alignment),
    ]
    in_order = tuple(sorted(pairings, key=lambda pairing: pairing.command.onset))
    if track is not None and track.voiced.any():
        error = f0_mse(a, b, track.voiced_times)
        return Comparison(in_order, error, True, rmse(a, track), rmse(b, track))
    end = max(Utterance("").with_parameters(p).duration for p in (a, b))
    error = f0_mse(a, b, np.arange(0, max(end, FRAME_STEP), FRAME_STEP))
    return Comparison(in_order, error, False, math.nan, math.nan)


def agreement(comparisons: Sequence[Comparison]) -> dict[str, float]:
    """Return every figure for one comparison or for many, by name; NaN where there is none.

    Counts are summed. The mean and the relative errors (table 1 of Navas and colleagues) are over
    all matched pairs, with times in seconds. F0MSE and RMSE are means over the utterances.
    """
    figures: dict[str, float] = {"utterances": len(comparisons)}
    for kind, measures in MEASURES.items():
        pairings = [p for each in comparisons for p in each.pairings if p.kind == kind]
        for outcome in ("matched", "inserted", "deleted"):
            figures[f"{kind}s_{outcome}"] = sum(p.outcome == outcome for p in pairings)
        matched = figures[f"{kind}s_matched"]
        figures[f"{kind}_f1"] = 2 * matched / (matched + len(pairings)) if pairings else math.nan
        for measure in measures:
            values = [pairing.values(measure) for pairing in pairings]
            figures[f"{kind}_{measure}_mean_error"] = _mean(abs(b - a) for a, b in values)
            figures[f"{kind}_{measure}_relative_error"] = _mean(
                abs((b - a) / a) for a, b in values if abs(a) >= _ZERO
            )
    return figures | {
        "f0mse": _mean(each.f0_mse for each in comparisons),
        "rmse_a": _mean(each.rmse_a for each in comparisons),
        "rmse_b": _mean(each.rmse_b for each in comparisons),
    }


def _pairings(
    first: Sequence[Kind], second: Sequence[Kind], tolerance: float, alignment: LabelFinder
) -> list[CommandPair]:
    def pairing(a: Kind | None, b: Kind | None, placed: Kind) -> CommandPair:
        label = alignment.label_of(placed)
        return CommandPair(a, b, label.start if label else 0.0)

    pairs: list[tuple[Kind, Kind]] = matched_pairs(first, second, tolerance)
    return [
        *(pairing(a, b, a) for a, b in pairs),
        *(pairing(a, None, a) for a in (Counter(first) - Counter(a for a, _ in pairs)).elements()),
        *(pairing(None, b, b) for b in (Counter(second) - Counter(b for _, b in pairs)).elements()),
    ]


def _mean(values: Iterable[float]) -> float:
    known = [value for value in values if not math.isnan(value)]
    return fmean(known) if known else math.nan


class _Chain(NamedTuple):
    """Pairs in time order, as the last one and the chain before it."""

    length: int
    distance: float
    last: tuple[int, int] = (0, 0)
    before: "_Chain | None" = None


def matched_pairs(
    first: Sequence[Kind], second: Sequence[Kind], tolerance: float
) -> list[tuple[Kind, Kind]]:
    """Return as many pairs as there can be without crossing, and of such sets the closest.

    Two commands pair if they are not of opposite sign, and their T0, or their T1 and T2 on
    average, lie within `tolerance` seconds. Both sequences must be in order of onset.
    """
    onsets, limit = [command.onset for command in second], tolerance + _ROUNDING
    # Item j is the best chain within the first j of `second`. Only a band of it ever changes.
    best = [_Chain(0, 0.0)]
    for i, command in enumerate(first):
        low = bisect_left(onsets, command.onset - 2 * limit)
        high = bisect_right(onsets, command.onset + 2 * limit)
        best += best[-1:] * (high + 1 - len(best))
        without_either = best[low]
        for j in range(low, high):
            choices = [best[j], best[j + 1]]
            distance = _distance(command, second[j])
            if distance <= limit and size_of(command) * size_of(second[j]) >= 0:
                length, total = without_either[:2]
                choices.append(_Chain(length + 1, total + distance, (i, j), without_either))
            without_either = best[j + 1]
            best[j + 1] = max(choices, key=lambda chain: (chain.length, -chain.distance))
    pairs, chain = [], best[-1]
    while chain.before is not None:
        pairs.append((first[chain.last[0]], second[chain.last[1]]))
        chain = chain.before
    return pairs[::-1]


def _distance(first: Command, second: Command) -> float:
    if isinstance(first, AccentCommand) and isinstance(second, AccentCommand):
        return (abs(first.onset - second.onset) + abs(first.offset - second.offset)) / 2
    return abs(first.onset - second.onset)
