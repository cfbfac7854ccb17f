"""Keeping each command's link true when commands or labels change. `slots` decides the links."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.label_slots import LabelSlots, label_slots
from fujiedit.annotation.slots import AccentSlots, PhraseSlots, around
from fujiedit.errors import FujieditError
from fujiedit.model.commands import AccentCommand, Command, Link, Parameters, PhraseCommand
from fujiedit.model.editing import unlinked
from fujiedit.model.labels import Tier
from fujiedit.model.utterance import Utterance, Version


def is_boundary_rise(command: Command) -> bool:
    """Say whether a command is the rise at the end of a phrase, and thus no accent."""
    return command.link is not None and command.link.kind == "boundary"


def is_accent(command: Command) -> bool:
    """Say whether a command makes an accent, as a boundary rise and an extra command do not."""
    link = command.link
    return isinstance(command, AccentCommand) and not (link and link.kind in ("boundary", "extra"))


def describe_link(link: Link | None, second: Link | None = None) -> str:
    """Return what a command belongs to, in a few words."""
    if link is None:
        return ""
    name = f"“{link.text}”" if link.text else f"{link.start:.2f}–{link.end:.2f} s"
    leads = {"boundary": "boundary rise on ", "phrase": "phrase from ", "extra": "no accent, in "}
    return leads.get(link.kind, "") + name + (f" and {describe_link(second)}" if second else "")


def slots_of(utterance: Utterance, version: Version | None = None) -> LabelSlots | None:
    """Return the slots that the commands of a version, or else of the result, belong to."""
    version = version or utterance.result or Version("", utterance.parameters)
    tiers, text = utterance.tiers, utterance.text
    tonal = version.parameters.signed and roles.TONES in version.guided_by
    named = str(version.made.settings.get("tier") or "").strip("*")
    try:
        # A named tier matters here only if it is what gives the words.
        return label_slots(tiers, text, tonal=tonal) or label_slots(
            tiers, text, tier=named, tonal=tonal
        )
    except FujieditError:
        # The tier that guided the fit has been removed or emptied.
        return None


def with_links(
    fit: Parameters, accents: AccentSlots | None, phrases: PhraseSlots | None
) -> Parameters:
    """Return the fit with a link for each command that lacks one."""
    if all(command.link for command in fit.commands):
        return fit
    if phrases:
        slots = zip(fit.phrases, phrases.read(fit.phrases), strict=True)
        linked = (p if p.link else replace(p, link=phrases.links[at]) for p, at in slots)
        fit = replace(fit, phrases=tuple(linked))
    if accents:
        meanings = zip(fit.accents, accents.read(fit.accents), strict=True)
        named = (a if a.link else accents.linked(a, *meaning) for a, meaning in meanings)
        fit = replace(fit, accents=tuple(named))
    return fit


def fully_linked(utterance: Utterance) -> Utterance:
    """Return the utterance with links for all commands of its result, as a blind fit has none."""
    result = utterance.result
    if result is None or all(command.link for command in result.parameters.commands):
        return utterance
    if (slots := slots_of(utterance)) is None:
        return utterance
    linked = replace(result, parameters=with_links(result.parameters, slots.accents, slots.phrases))
    return replace(
        utterance, versions=tuple(linked if v is result else v for v in utterance.versions)
    )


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
    old, fit = earlier.parameters if earlier else before.parameters, result.parameters
    if fit is old or not (_has_links(old) or _has_links(fit)):
        return after
    unchanged = set(old.commands)
    new = [command for command in fit.commands if command not in unchanged]
    moved = _after_move(slots_of(after), fit, list(unchanged - set(fit.commands)), new)
    linked = dict(zip(new, moved, strict=True))
    commands = (linked.get(command, command) for command in fit.commands)
    return after.with_version(replace(result, parameters=fit.with_commands(commands)))


def links_after_edit(
    utterance: Utterance, old: Sequence[Command], new: Sequence[Command]
) -> tuple[Command, ...]:
    """Return the `new` commands, which take the place of `old` ones in the result, with links.

    A command that is added to labelled speech always gets one, so that refits keep it on its word.
    """
    slots = slots_of(utterance)
    if len(old) >= len(new) and not _has_links(utterance.parameters):
        return tuple(new)
    return _after_move(slots, utterance.parameters, old, new)


def _after_move(
    slots: LabelSlots | None, fit: Parameters, old: Sequence[Command], new: Sequence[Command]
) -> tuple[Command, ...]:
    """Return the `new` commands with links, given the `old` ones whose place they take.

    A command keeps a link that Auto PAC gave it, or that the edit itself has set. Any other keeps
    its link while its times suit that word, and else gets the likeliest word that is free.
    """
    if slots is None:
        return tuple(new)
    old_links, changed = {command.link for command in old}, {*old, *new}
    found: list[Command] = []
    for command in new:
        is_given = command.certainty is not None or command.link not in old_links or command in old
        if command.link and is_given:
            found.append(command)
        elif isinstance(command, PhraseCommand):
            found.append(slots.phrases.relinked(command) if slots.phrases else command)
        elif slots.accents:
            near = slice(
                *fit.accent_table[:, 0].searchsorted([command.onset - 3, command.offset + 3])
            )
            others = [a for a in fit.accents[near] if a not in changed and a.link]
            others += [a for a in found[-4:] if isinstance(a, AccentCommand)]
            found.append(slots.accents.relinked(command, others))
        else:
            found.append(command)
    return tuple(found)


def _after_label_edit(utterance: Utterance, version: Version) -> Version:
    fit = version.parameters
    if not _has_links(fit):
        return version
    slots = slots_of(utterance, version)
    accents, phrases = (slots.accents, slots.phrases) if slots else (None, None)
    commands: list[Command] = [replace(p, link=_followed(p.link, phrases)) for p in fit.phrases]
    for accent in fit.accents:
        link, second = (_followed(x, accents) for x in (accent.link, accent.second_link))
        second = None if second == link else second
        commands.append(
            replace(accent, link=link, second_link=second) if link else unlinked(accent)
        )
    return replace(version, parameters=with_links(fit.with_commands(commands), accents, phrases))


def _followed(link: Link | None, slots: AccentSlots | PhraseSlots | None) -> Link | None:
    """Return what a word has become: one that overlaps it, and has its text or its times."""
    if link is None or slots is None:
        return None
    near = around(slots, link.start, link.end)
    overlaps = np.minimum(slots.ends[near], link.end) - np.maximum(slots.starts[near], link.start)
    touched = [slots.links[near][at] for at in np.argsort(-overlaps) if overlaps[at] >= 0]
    same = [unit for unit in touched if unit.text == link.text]
    same += [unit for unit in touched if (unit.start, unit.end) == (link.start, link.end)]
    if same and link.kind in ("boundary", "extra"):
        return replace(same[0], kind=link.kind)
    return same[0] if same else None


def _has_links(parameters: Parameters) -> bool:
    return any(command.link for command in parameters.commands)
