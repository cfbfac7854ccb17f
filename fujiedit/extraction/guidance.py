"""What labels say about commands: where accents may lie, where phrases begin, and tones' signs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fujiedit.annotation.accents import (
    accented_labels,
    break_times,
    holds_only_breaks,
    toned_syllables,
)
from fujiedit.annotation.pauses import pauses, spoken
from fujiedit.errors import FujieditError
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.labels import Label, Tier, require_tier

# Mixdorff, Fujisaki, Chen and Hu, table 1. The neutral tone asks for nothing.
POLARITIES = {"1": (1,), "2": (-1, 1), "3": (-1,), "4": (1, -1), "5": (), "0": ()}

# In seconds: how long before and after its label a command may be on, and how much of it must
# lie within. F0 lags behind a command, and an accent often spreads to the next syllable.
LEAD, TRAIL, LEAST_OVERLAP = 0.15, 0.25, 0.035
_TONE_LEAD = 0.05
# Each command of a rising or falling tone is sought in this share of the syllable.
_TONE_SHARE = 0.65
_POINT_REACH = 0.1
_SHORTEST_PAUSE = 0.1


@dataclass(frozen=True, eq=False)
class Guide:
    """Times in seconds, in rising order.

    An accent command must overlap one of the `hosts` (start, end) of its sign, 1 or -1; if that
    is None, it may lie anywhere. Each row (start, end, sign) of `tones` wants a command that
    overlaps it. Speech resumes after a pause or a break mark at each of the `breaks`.
    """

    hosts: dict[int, Floats] | None
    tones: Floats
    breaks: Floats

    def spans(self, parameters: Parameters) -> dict[Command, Floats]:
        """Return for each accent the ranges of T1 and of T2 in which it keeps to its labels."""
        spans: dict[Command, Floats] = {}
        for sign, hosts in (self.hosts or {}).items():
            tones = self.tones[self.tones[:, 2] == sign]
            for accent in parameters.accents:
                if accent.amplitude * sign <= 0:
                    continue
                if len(own := _overlapped(hosts, accent.onset, accent.offset)):
                    served = _overlapped(tones, accent.onset, accent.offset)
                    first, last = (served[0], served[-1]) if len(served) else (own[-1], own[0])
                    onsets = min(own[0, 0] - LEAD, accent.onset), first[1] - LEAST_OVERLAP
                    offsets = last[0] + LEAST_OVERLAP, max(own[-1, 1] + TRAIL, accent.offset)
                    spans[accent] = np.array([onsets, offsets])
        return spans


def _overlapped(rows: Floats, start: float, end: float) -> Floats:
    return rows[rows[:, 1].searchsorted(start, "right") : rows[:, 0].searchsorted(end)]


def guide_from(tiers: Sequence[Tier], settings: Settings) -> Guide | None:
    """Return the guide that the settings ask for, if any.

    That is the tier `settings.tier`, or in a tone language any tier of tone numbers.
    """
    named = require_tier(tiers, settings.tier) if settings.tier else None
    if settings.signed and not settings.accented:
        for tier in [named] if named else tiers:
            if syllables := toned_syllables(tier):
                return _tone_guide(syllables, _breaks(tier))
    if named is None:
        return None
    if not spoken(named):
        raise FujieditError(f"the guiding tier '{named.name}' has no labels")
    breaks, no_tones = _breaks(named), np.empty((0, 3))
    if not settings.accented and holds_only_breaks(named):
        return Guide(None, no_tones, breaks)
    reach = _POINT_REACH if named.is_points else 0.0
    chosen = accented_labels(named, settings.accented)
    hosts = _joined([(label.start - reach, label.end + reach) for label in chosen])
    return Guide({1: hosts, -1: hosts}, no_tones, breaks)


def _tone_guide(syllables: Sequence[Label], breaks: Floats) -> Guide:
    hosts: dict[int, list[tuple[float, float]]] = {1: [], -1: []}
    tones = []
    for label in syllables:
        start, end, signs = label.start - _TONE_LEAD, label.end, POLARITIES[label.text]
        part = _TONE_SHARE * (end - start)
        places = [(start, start + part), (end - part, end)] if len(signs) == 2 else [(start, end)]
        tones += [(*place, sign) for place, sign in zip(places, signs, strict=False)]
        for sign in signs or hosts:
            hosts[sign].append((start, end))
    table = np.reshape(tones, (-1, 3))
    return Guide({sign: _joined(spans) for sign, spans in hosts.items()}, table, breaks)


def _joined(spans: Sequence[tuple[float, float]]) -> Floats:
    """Return a row for each run of spans that touch or overlap."""
    rows: list[list[float]] = []
    for start, end in sorted(spans):
        if rows and start <= rows[-1][1] + 1e-3:
            rows[-1][1] = max(rows[-1][1], end)
        else:
            rows.append([start, end])
    return np.reshape(rows, (-1, 2))


def _breaks(guiding: Tier) -> Floats:
    """Return where speech resumes after a pause or a break mark."""
    ends = break_times(guiding)
    if guiding.is_points:
        return np.unique(ends)
    starts = np.array([label.start for label in spoken(guiding)])
    following = starts.searchsorted(ends - _POINT_REACH / 2)
    resumptions = [pause.end for pause in pauses(guiding, shortest=_SHORTEST_PAUSE)]
    return np.unique([starts[0], *resumptions, *starts[following[following < len(starts)]]])
