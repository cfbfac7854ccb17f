"""Keeping each command's link true when commands or labels change."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.cues import named_tier, read_cues
from fujiedit.annotation.pauses import SHORTEST_PAUSE
from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command, Link, Parameters
from fujiedit.model.editing import span_of
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance, Version

# In seconds. F0 lags behind an accent command, and one further than this from any label has none.
_LAG, _ACCENT_REACH = 0.05, 0.15
# A phrase command lies from this long before its phrase to this long after the phrase's start.
_PHRASE_LEAD, _PHRASE_TRAIL = 0.6, 0.1


def is_boundary_rise(command: Command) -> bool:
    """Say whether a command is the rise at the end of a phrase, and thus no accent."""
    return command.link is not None and command.link.kind == "boundary"


def describe_link(link: Link | None) -> str:
    """Return what a command belongs to, in a few words."""
    if link is None:
        return ""
    name = f"“{link.text}”" if link.text else f"{link.start:.2f}–{link.end:.2f} s"
    lead = {"boundary": "boundary rise on ", "phrase": "phrase from "}.get(link.kind, "")
    return lead + name


def with_labels(utterance: Utterance, tiers: Sequence[Tier]) -> Utterance:
    """Return the utterance with labels read anew. Chosen roles stay, and links follow."""
    chosen = {(tier.name, tier.is_points): tier.role for tier in utterance.tiers if tier.role}
    kept = (replace(t, role=t.role or chosen.get((t.name, t.is_points), "")) for t in tiers)
    return relinked(utterance, replace(utterance, tiers=tuple(kept)))


def relinked(before: Utterance, after: Utterance) -> Utterance:
    """Return `after` with the links that an edit of its labels or of its result calls for.

    Versions that have no links, as blind fits do not, get none.
    """
    if after.tiers != before.tiers:
        versions = tuple(_after_label_edit(after, version) for version in after.versions)
        return replace(after, versions=versions)
    result = after.result
    if result is None or not result.edited:
        return after
    earlier = before.version(result.name)
    old = earlier.parameters if earlier else before.parameters
    if result.parameters is old or not (_has_links(old) or _has_links(result.parameters)):
        return after
    units = _units(after, result)
    unchanged = set(old.commands)
    gone = unchanged - set(result.parameters.commands)
    commands = (
        command if command in unchanged else _with_link(command, units.after_move(command, gone))
        for command in result.parameters.commands
    )
    return after.with_version(replace(result, parameters=result.parameters.with_commands(commands)))


def links_after_edit(
    utterance: Utterance, old: Sequence[Command], new: Sequence[Command]
) -> tuple[Command, ...]:
    """Return the `new` commands, which take the place of `old` ones in the result, with links.

    A command that is added to labelled speech always gets one, so that refits keep it on its word.
    """
    units = _units(utterance, utterance.result)
    if new and len(old) >= len(new) and not _has_links(utterance.parameters):
        return tuple(new)
    gone = set(old)
    return tuple(c if c in gone else _with_link(c, units.after_move(c, gone)) for c in new)


def link_of_label(utterance: Utterance, label: Label, *, phrase: bool) -> Link:
    """Return the link for an accent on a label, or for a `phrase` that begins with it."""
    unit = _units(utterance, utterance.result).holding(label, phrase=phrase)
    return unit or Link("phrase" if phrase else "word", label.start, label.end, label.text.strip())


class _Units:
    """What accent commands and phrase commands can belong to, in one utterance's labels."""

    def __init__(self, tiers: Sequence[Tier], text: str, tier: str, tonal: bool) -> None:
        try:
            cues = read_cues(tiers, text, tier=tier, tonal=tonal, whole_words=True)
        except FujieditError:
            # The tier that guided the fit has been removed or emptied.
            cues = read_cues(tiers, text, tonal=tonal, whole_words=True)
        junctions, sites = (cues.junctions, cues.sites) if cues else ((), ())
        has_syllables = any(site.link.kind == "syllable" for site in sites)
        units = [site.link for site in sites] if has_syllables or not cues else cues.units
        self._accents, self._phrases = _Row(units), _Row([junction.link for junction in junctions])
        self._follows_pause = np.array([j.pause >= SHORTEST_PAUSE for j in junctions], dtype=bool)

    def by_place(self, command: Command) -> Link | None:
        """Return what a command belongs to, going by its times alone."""
        start, end = span_of(command)
        if isinstance(command, AccentCommand):
            overlaps = self._accents.overlaps(start + _LAG, end + _LAG)
            is_near = len(overlaps) and overlaps.max() > -_ACCENT_REACH
            return self._accents.links[int(overlaps.argmax())] if is_near else None
        leads = self._phrases.starts - start
        ahead = leads >= -_PHRASE_TRAIL
        likely = np.flatnonzero(ahead & (leads <= _PHRASE_LEAD) & self._follows_pause)
        found = likely if len(likely) else np.flatnonzero(ahead)
        return self._phrases.links[found[0]] if len(found) else None

    def holding(self, label: Label, *, phrase: bool) -> Link | None:
        """Return the unit that has most of a label in it."""
        row = self._phrases if phrase else self._accents
        overlaps = row.overlaps(label.start, label.end)
        is_held = len(overlaps) and overlaps.max() > label.duration / 2
        return row.links[int(overlaps.argmax())] if is_held else None

    def after_move(self, command: Command, gone: set[Command]) -> Link | None:
        """Return the link of a new or changed command, which may replace one of those `gone`.

        Auto PAC weighs more than times, so its link stands until a move reaches another unit.
        """
        link, here = command.link, self.by_place(command)
        sources = [old for old in gone if old.link == link]
        if link and (command.certainty is not None or not sources):
            # Auto PAC has just made this command, and has linked it.
            return link
        if link is None or not any(self.by_place(old) == here for old in sources):
            return here
        is_early = sum(span_of(command)) < link.start + link.end and span_of(command)[1] < link.end
        return here if link.kind == "boundary" and is_early else link

    def after_label_edit(self, command: Command) -> Link | None:
        """Return the unit that the command's old one has become."""
        link = command.link
        if link is None:
            return self.by_place(command)
        row = self._accents if isinstance(command, AccentCommand) else self._phrases
        overlaps = row.overlaps(link.start, link.end)
        touched = np.flatnonzero(overlaps > 0)
        near = [row.links[at] for at in touched[np.argsort(-overlaps[touched])]]
        same = [unit for unit in near if unit.text == link.text]
        same += [unit for unit in near if (unit.start, unit.end) == (link.start, link.end)]
        unit = same[0] if same else self.by_place(command)
        stays_boundary = unit and link.kind == "boundary" and unit in near
        return replace(unit, kind="boundary") if unit and stays_boundary else unit


class _Row:
    def __init__(self, links: Sequence[Link]) -> None:
        self.links = links
        self.starts = np.array([link.start for link in links])
        self._ends = np.array([link.end for link in links])

    def overlaps(self, start: float, end: float) -> Floats:
        """Return the seconds that each unit shares with a span; less than 0 is their distance."""
        return np.minimum(self._ends, end) - np.maximum(self.starts, start)


# Each nudge of a command asks again, and the labels of a long recording take a while to read.
@lru_cache(maxsize=2)
def _cached_units(tiers: "_SameTiers", text: str, tier: str, tonal: bool) -> _Units:
    return _Units(tiers.tiers, text, tier, tonal)


class _SameTiers:
    """A key that is quick to look up: it hashes no label, and identical tiers compare at once."""

    def __init__(self, tiers: tuple[Tier, ...]) -> None:
        self.tiers = tiers

    def __hash__(self) -> int:
        return len(self.tiers)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _SameTiers) and other.tiers == self.tiers


def _units(utterance: Utterance, version: Version | None) -> _Units:
    version = version or Version("", utterance.parameters)
    tonal = version.parameters.signed and roles.TONES in version.guided_by
    return _cached_units(
        _SameTiers(utterance.tiers), utterance.text, named_tier(version.guided_by), tonal
    )


def _after_label_edit(utterance: Utterance, version: Version) -> Version:
    parameters = version.parameters
    if not _has_links(parameters):
        return version
    units = _units(utterance, version)
    commands = (_with_link(c, units.after_label_edit(c)) for c in parameters.commands)
    return replace(version, parameters=parameters.with_commands(commands))


def _has_links(parameters: Parameters) -> bool:
    return any(command.link for command in parameters.commands)


def _with_link(command: Command, link: Link | None) -> Command:
    return command if link == command.link else replace(command, link=link)
