"""The one way in which the open utterance is changed, with all that must happen at each change."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from fujiedit.annotation.links import links_after_edit, relinked
from fujiedit.annotation.reading import with_statements_of_edit
from fujiedit.extraction.following import Followed
from fujiedit.gui.document import Document, Selection, Snapshot
from fujiedit.gui.following import Follower
from fujiedit.gui.notices import Notice, Notices
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.utterance import (
    AUTOMATIC,
    EARLIER_MINE,
    Utterance,
    Version,
    displaced_version,
    with_own_edit,
)

# Repeats of one small edit that follow each other this closely are undone together.
_REPEAT_SECONDS = 1.0


class Edits:
    """Everything ends in `apply`. `follower` works out the refits of an edit's neighbours."""

    def __init__(self, document: Document, follower: Follower, notices: Notices) -> None:
        self.document, self.follower, self._notices = document, follower, notices

    def apply(
        self,
        name: str,
        utterance: Utterance,
        *,
        selection: Selection | None = None,
        stages: tuple[object, ...] | None = None,
        repeats: bool = False,
        continues: bool = False,
        look_at: str | None = None,
        keeps_links: bool = False,
        keeps_check: bool = False,
    ) -> None:
        """Make `utterance` the current value, as one undo step called `name`.

        The commands follow new F0, those that have moved are linked anew, a check of the earlier
        commands is withdrawn, and the user hears of hand work that has been put aside.

        The edit joins the previous step of the same name if it `continues` that one, or if it
        `repeats` it at once, as a held key does. Unless `look_at` names a version to show, a
        changed result comes onto the screen, and otherwise the same version stays there.
        Only Auto PAC gives `stages`.
        """
        document, before = self.document, self.document.utterance
        if utterance.track is not before.track:
            (utterance, note), keeps_links = self.follower.after_mending(utterance), True
            if note:
                self._notices.say_also(note)
        is_altered = _contour_of(utterance.parameters) != _contour_of(before.parameters)
        if is_altered and before.status == utterance.status == "checked" and not keeps_check:
            utterance = replace(utterance, status=utterance.unreviewed_status)
        after = document.snapshot(utterance, selection, look_at)
        after = after if keeps_links else self._linked(after)
        if stages is not None:
            after = replace(after, stages=stages)
        elif utterance == before:
            document.look_at(after.viewed.active)
            document.select(after.selection)
            return
        steps = document.history.index()
        document.record(name, after, math.inf if continues else _REPEAT_SECONDS if repeats else -1)
        if is_altered and stages is not None and (own := _put_aside(before, utterance)):
            self._offer_way_back(own, before)
        elif is_altered and before.status == "checked" != utterance.status:
            self._tell_of_lost_check(steps)
        if version := displaced_version(before, utterance):
            text = f"Your last edits are now “{EARLIER_MINE}”, in place of the ones before those."
            offers = {"Keep Those Too": partial(self._bring_back, version)}
            self._notices.post(Notice(text, offers=offers))

    def set_parameters(
        self,
        name: str,
        parameters: Parameters,
        *,
        select: Iterable[Command] | None = None,
        repeats: bool = False,
        keeps_links: bool = False,
    ) -> None:
        """Record a change by hand of the version on the screen."""
        selection = None if select is None else Selection(tuple(select))
        edited = self.with_parameters(parameters)
        self.apply(name, edited, selection=selection, repeats=repeats, keeps_links=keeps_links)

    def place(self, name: str, edit: Followed, *, repeats: bool = False) -> None:
        """Record an edit of commands, and select what it has placed. Followers keep their links."""
        placed = links_after_edit(self.document.viewed, edit.old, edit.placed)
        parameters = replace(edit, placed=placed).applied_to(self.document.parameters)
        edited = with_statements_of_edit(
            self.document.viewed,
            self.with_parameters(parameters),
            edit.old,
            (*placed, *edit.followers),
        )
        self.apply(name, edited, selection=Selection(placed), repeats=repeats, keeps_links=True)

    def with_parameters(self, parameters: Parameters) -> Utterance:
        """Return the utterance with the version on the screen edited, and so made the result."""
        document = self.document
        if not document.shows_result and parameters == document.parameters:
            return document.utterance
        return with_own_edit(document.utterance.with_result(document.viewed.active), parameters)

    def _linked(self, after: Snapshot) -> Snapshot:
        """Bring the commands' links up to date with an edit, and keep the same ones selected."""
        utterance = relinked(self.document.viewed, after.utterance)
        if utterance is after.utterance:
            return after
        linked, selection = replace(after, utterance=utterance), after.selection
        old, new = (snapshot.viewed.parameters.commands for snapshot in (after, linked))
        become = dict(zip(old, new, strict=True))
        commands = tuple(become.get(command, command) for command in selection.commands)
        return replace(linked, selection=replace(selection, commands=commands))

    def _tell_of_lost_check(self, steps: int) -> None:
        document = self.document
        notice = Notice(
            "The commands have changed, so this utterance is no longer checked.",
            offers={"Undo the Changes": partial(document.history.setIndex, steps)},
            holds=lambda: document.utterance.status != "checked",
        )
        self._notices.post(notice)

    def _offer_way_back(self, own: Version, before: Utterance) -> None:
        document = self.document

        def go_back() -> None:
            utterance = document.utterance.with_result(own.name)
            # These are the very commands that were checked.
            status = "checked" if before.status == "checked" else utterance.status
            self.apply("Make the Result", replace(utterance, status=status), keeps_check=True)

        def is_aside() -> bool:
            utterance = document.utterance
            return utterance.active != own.name and utterance.version(own.name) == own

        unchecked = ", and is not checked" * (before.status == "checked")
        text = f"The new fit is now the result{unchecked}. What you had is kept as “{own.name}”."
        offers = {f"Go Back to “{own.name}”": go_back}
        self._notices.post(Notice(text, offers=offers, holds=is_aside))

    def _bring_back(self, version: Version) -> None:
        utterance = self.document.utterance
        name = utterance.unused_name("kept")
        # The oldest comes first, as the newest edited version stands in for a deleted result.
        versions = (replace(version, name=name), *utterance.versions)
        self.apply("Keep Version", replace(utterance, versions=versions))
        self._notices.say(f"Kept as “{name}”.")


def _contour_of(parameters: Parameters) -> tuple[object, ...]:
    """Return what a check vouches for. Locks, links and certainties are no part of it."""
    tables = parameters.phrase_table.tobytes(), parameters.accent_table.tobytes()
    return *tables, parameters.base_frequency, parameters.gamma, parameters.convention


def _put_aside(before: Utterance, after: Utterance) -> Version | None:
    """Return the version that now holds the earlier result, if that was someone's own work."""
    old = before.result
    if old is None or old.is_prediction or (old.name.startswith(AUTOMATIC) and not old.edited):
        return None
    holders = [version for version in after.versions if version.parameters == old.parameters]
    return min(holders, key=lambda version: version.name != old.name, default=None)
