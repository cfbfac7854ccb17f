"""What labels say about commands: where accents may lie, where phrases begin, and tones' signs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.labels import Label, Tier, require_tier
from fujiedit.model.words import pauses, word_tier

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

_TONE = re.compile(r"[a-zü:]*([0-5])", re.IGNORECASE)
# In order: the word itself, stress marks, ARPAbet's primary stress, ToBI's pitch accents.
_STRESSED = re.compile(r"""^(?i:accent(ed)?|stress(ed)?)$|ˈ|^['"]|^[AEIOU][A-Z]1(_[BIES])?$|\*""")
_UNSTRESSED = frozenset({"plain", "unaccented", "unstressed"})
_NUMBER = re.compile(r"\d+(\.\d+)?")
# Closing punctuation, bars, ToBI's boundary tones, and Chinese corpora's major breaks.
_BREAK = re.compile(r"""[,.;:!?…，。；：！？、|‖]["'”’»)]*$|[LH]%$|^!?[LH]-$|#[34]$""")
_BREAK_TIER = re.compile(r"break|^bi$", re.IGNORECASE)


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
            if syllables := _toned_syllables(tier):
                return _tone_guide(syllables, _breaks(tier, tiers))
    if named is None:
        return None
    if not named.spoken:
        raise FujieditError(f"the guiding tier '{named.name}' has no labels")
    breaks, no_tones = _breaks(named, tiers), np.empty((0, 3))
    if not settings.accented and _marks_only_breaks(named):
        return Guide(None, no_tones, breaks)
    reach = _POINT_REACH if named.is_points else 0.0
    chosen = accented_labels(named, settings.accented)
    hosts = _joined([(label.start - reach, label.end + reach) for label in chosen])
    return Guide({1: hosts, -1: hosts}, no_tones, breaks)


def accented_labels(tier: Tier, wanted: str = "") -> tuple[Label, ...]:
    """Return the labels that take accents: those that `wanted` lists, or else the marked ones."""
    labels = tier.spoken
    texts = [label.text.strip() for label in labels]
    if wanted.strip():
        items = (re.escape(item.strip()).replace(r"\*", ".*") for item in wanted.split(","))
        pattern = re.compile(rf"(?:{'|'.join(items)})[.,;:!?]*", re.IGNORECASE)
        chosen = [bool(pattern.fullmatch(text)) for text in texts]
    elif set(texts) == {"S", "W"}:
        chosen = [text == "S" for text in texts]
    elif all(map(_NUMBER.fullmatch, texts)):
        chosen = [float(text) >= 1 for text in texts]
    else:
        chosen = [bool(_STRESSED.search(text)) for text in texts]
        if not any(chosen):
            chosen = [text.lower() not in _UNSTRESSED for text in texts]
    return tuple(label for label, is_chosen in zip(labels, chosen, strict=True) if is_chosen)


def _toned_syllables(tier: Tier) -> list[tuple[Label, str]]:
    """Return each syllable with its tone number, or nothing if the tier is not one of tones."""
    if tier.is_points or "stress" in tier.name.lower() or _BREAK_TIER.search(tier.name):
        return []
    labels = tier.spoken
    if not all(_TONE.fullmatch(label.text.strip()) for label in labels):
        # Initials and finals, if that is what they are, join into syllables.
        joined = word_tier([Tier("phones", labels)])
        labels = joined.spoken if joined else labels
    found = [(label, _TONE.fullmatch(label.text.strip())) for label in labels]
    if 2 * sum(bool(match) for _, match in found) <= len(found):
        return []
    return [(label, match[1] if match else "5") for label, match in found]


def _tone_guide(syllables: Sequence[tuple[Label, str]], breaks: Floats) -> Guide:
    hosts: dict[int, list[tuple[float, float]]] = {1: [], -1: []}
    tones = []
    for label, tone in syllables:
        start, end, signs = label.start - _TONE_LEAD, label.end, POLARITIES[tone]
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


def _is_break(label: Label, tier: Tier) -> bool:
    text = label.text.strip()
    if _BREAK_TIER.search(tier.name) and text[:1].isdigit():
        return text[0] in "3456"
    return bool(_BREAK.search(text))


def _marks_only_breaks(tier: Tier) -> bool:
    marks = (_is_break(label, tier) and len(label.text) <= 4 for label in tier.spoken)
    return bool(_BREAK_TIER.search(tier.name)) or (tier.is_points and all(marks))


def _breaks(guiding: Tier, tiers: Sequence[Tier]) -> Floats:
    """Pauses count on the guiding tier, and break marks there and on tiers of break indices."""
    marked = [tier for tier in tiers if tier is guiding or _BREAK_TIER.search(tier.name)]
    ends = np.array([la.end for tier in marked for la in tier.spoken if _is_break(la, tier)])
    if guiding.is_points:
        return np.unique(ends)
    starts = np.array([label.start for label in guiding.spoken])
    following = starts.searchsorted(ends - _POINT_REACH / 2)
    resumptions = [pause.end for pause in pauses(guiding, shortest=_SHORTEST_PAUSE)]
    return np.unique([starts[0], *resumptions, *starts[following[following < len(starts)]]])
