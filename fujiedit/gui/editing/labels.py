"""Light editing of labels: texts, boundaries and tiers."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from fujiedit.errors import FujieditError, counted
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.editing.label_typing import LabelEditor
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.lanes.stack import LaneStack
from fujiedit.gui.workspace import Workspace
from fujiedit.model import label_editing
from fujiedit.model.arrays import nearest
from fujiedit.model.labels import Label, Tier

_NARROWEST_EDITOR = 140
_FIRST_TIER = "labels"


class LabelEdits(QObject):
    def __init__(self, work: Workspace, lanes: LaneStack) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._timeline, self._tiers = work.timeline, work.tiers
        self._lanes, bind, is_open = lanes, work.actions.bind, work.needs.utterance
        guide, boundaries = self.need_guide, (self.need_guide, self.need_boundary)
        bind("labels.text", self.change_text_at_cursor, guide)
        bind("labels.add_boundary", self.add_boundary, self.need_guide_or_no_tier)
        bind("labels.move_boundary", self.move_boundary, *boundaries)
        bind("labels.move_own_boundary", partial(self.move_boundary, alone=True), *boundaries)
        bind("labels.remove_boundary", self.remove_boundary, *boundaries)
        bind("labels.next_tier", self.next_tier, guide)
        bind("labels.add_tier", partial(self.add_tier, is_points=False), is_open)
        bind("labels.add_point_tier", partial(self.add_tier, is_points=True), is_open)
        bind("labels.rename_tier", self.rename_tier, guide)
        bind("labels.remove_tier", self.remove_tier, guide)
        bind("labels.hide_tier", self.hide_tier, guide)
        bind("labels.show_all", self.show_all_tiers, work.needs.labels)
        bind("edit.type", self._type, is_open)
        work.actions.bind_list("Labels/Tiers/Show", self.tier_toggles)
        lanes.context.label_double_clicked.connect(self.change_text)

    def need_guide(self) -> str | None:
        if self._tiers.guide is None:
            return self._work.needs.labels() or "All tiers are hidden."
        return None

    def need_guide_or_no_tier(self) -> str | None:
        return self.need_guide() if self._document.utterance.tiers else self._work.needs.utterance()

    def need_boundary(self) -> str | None:
        return None if self._guide[1].labels else "The highlighted tier is empty."

    def change_text_at_cursor(self) -> None:
        (tier_index, tier), time = self._guide, (self._timeline.anchor + self._timeline.cursor) / 2
        index = (
            int(nearest(tier.starts, time))
            if tier.is_points and tier.labels
            else tier.index_at(time)
        )
        if index is None:
            self._work.notices.say("There is no label at the cursor. Add a boundary first.")
        else:
            self.change_text(tier_index, index)

    def change_text(self, tier_index: int, index: int) -> None:
        tier, lane = self._document.utterance.tiers[tier_index], self._lanes.lane(LabelLane)
        label = tier.labels[index]
        self._tiers.set_guide(tier_index)
        self._timeline.reveal(label.start, label.end)
        editor = LabelEditor(label.text, self._work, self._lanes)
        place = lane.rect_of(tier_index, label).toRect().translated(lane.pos())
        place.setWidth(max(place.width(), _NARROWEST_EDITOR))
        place.moveRight(min(place.right(), lane.width()))

        def keep(text: str) -> None:
            self._work.notices.say(f"The label “{label.text}” is now “{text}”.")
            self._edit(
                "Change Label", lambda now: label_editing.with_text(now, index, text), tier_index
            )

        editor.tabbed.connect(lambda step: self._type_on(tier_index, index + step))
        editor.open_at(place, keep)

    def add_boundary(self) -> None:
        times = {self._timeline.anchor, self._timeline.cursor}
        duration, is_stretch = self._document.utterance.duration, len(times) == 2

        def with_boundaries(tier: Tier) -> Tier:
            # One end of a selection often lies on a boundary already.
            new = [t for t in times if not label_editing.has_boundary(tier, t)] or list(times)
            for time in new:
                tier = label_editing.with_boundary(tier, time, duration)
            return tier

        before = self._document.utterance
        if before.tiers:
            self._edit("Add Boundary", with_boundaries)
        else:
            # A new tier has boundaries at its ends already.
            times = {
                time for time in times if not label_editing.has_boundary(self._new_tier(), time)
            }
            self._append("Add Boundary", with_boundaries(self._new_tier()))
            self._work.notices.say_also("A right click on the new tier's name renames it.")
        # A new point or interval wants its text next.
        if self._document.utterance is not before and self._guide[1].is_points != is_stretch:
            self.change_text_at_cursor()

    def move_boundary(self, *, alone: bool = False) -> None:
        utterance, to = self._document.utterance, self._timeline.cursor
        time = self._nearest_boundary()
        indices = [self._guide[0]] if alone else label_editing.tiers_sharing(utterance, time)
        moved = label_editing.with_boundaries_moved(utterance, indices, time, to)
        self._work.edits.apply("Move Boundary", moved)
        reached = self._nearest_boundary()
        stop = "" if abs(reached - to) < 1e-6 else ", where it meets another"
        self._work.notices.say(
            f"Moved the boundary to {reached:.3f} s in {counted(len(indices), 'tier')}{stop}."
        )

    def remove_boundary(self) -> None:
        time = self._nearest_boundary()
        self._edit("Remove Boundary", lambda tier: label_editing.without_boundary(tier, time))

    def next_tier(self) -> None:
        shown = self._tiers.shown
        self._tiers.set_guide(shown[(shown.index(self._guide[0]) + 1) % len(shown)])

    def add_tier(self, *, is_points: bool) -> None:
        if name := self._ask_name("Add Tier"):
            self._append("Add Tier", Tier(name, (), True) if is_points else self._new_tier(name))

    def rename_tier(self) -> None:
        index, tier = self._guide
        if name := self._ask_name("Rename Tier", tier.name):
            self._edit("Rename Tier", lambda tier: replace(tier, name=name))
            self._tiers.set_guide(index)

    def remove_tier(self) -> None:
        self._edit("Remove Tier", lambda _: None)

    def hide_tier(self) -> None:
        self._tiers.set_hidden(self._guide[1].name, True)

    def show_all_tiers(self) -> None:
        for tier in self._document.utterance.tiers:
            self._tiers.set_hidden(tier.name, False)

    def tier_toggles(self) -> Iterator[Action]:
        tiers = self._document.utterance.tiers
        shown = {tiers[index].name for index in self._tiers.shown}
        for name in dict.fromkeys(tier.name for tier in tiers):
            toggle = partial(self._tiers.set_hidden, name, name in shown)
            is_on = partial(bool, name in shown)
            yield Action(name, name, "Show or hide this tier", toggle, checked=is_on)

    @property
    def _guide(self) -> tuple[int, Tier]:
        index = self._tiers.guide_index
        assert index is not None
        return index, self._document.shown.tiers[index]

    def _type(self) -> None:
        is_value = self._document.selection.commands or self._document.selection.base
        name = "commands.type" if is_value or self.need_guide() else "labels.text"
        self._work.actions.perform(self._work.actions.declared(name))

    def _type_on(self, tier_index: int, index: int) -> None:
        tiers = self._document.utterance.tiers
        if tier_index in self._tiers.shown and 0 <= index < len(tiers[tier_index].labels):
            label = tiers[tier_index].labels[index]
            self._timeline.select(label.start, label.end)
            self.change_text(tier_index, index)
        else:
            self._work.notices.say(
                f"That was the {'first' if index < 0 else 'last'} label of the tier."
            )

    def _new_tier(self, name: str = _FIRST_TIER) -> Tier:
        utterance = self._document.utterance
        return Tier(name, (Label(utterance.start, utterance.duration, ""),))

    def _append(self, name: str, tier: Tier) -> None:
        utterance = self._document.utterance
        self._work.edits.apply(name, replace(utterance, tiers=(*utterance.tiers, tier)))
        self._tiers.set_hidden(tier.name, False)
        self._tiers.set_guide(len(utterance.tiers))

    def _ask_name(self, title: str, old: str = "") -> str | None:
        name = dialogs.ask_text(self._work.dialog_parent, title, "Name of the tier:", old)
        if name != old and any(tier.name == name for tier in self._document.utterance.tiers):
            raise FujieditError(f"There is a tier “{name}” already.")
        return name

    def _nearest_boundary(self) -> float:
        boundaries = self._guide[1].boundaries
        return float(boundaries[nearest(boundaries, self._timeline.cursor)])

    def _edit(
        self, name: str, change: Callable[[Tier], Tier | None], index: int | None = None
    ) -> None:
        utterance, index = self._document.utterance, self._guide[0] if index is None else index
        try:
            tier = change(utterance.tiers[index])
        except FujieditError as error:
            self._work.notices.say(str(error))
        else:
            self._work.edits.apply(name, label_editing.with_tier(utterance, index, tier))
