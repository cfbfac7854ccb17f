"""Light editing of labels: texts, boundaries and tiers."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from fujiedit.errors import FujieditError, counted
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.editing.label_typing import LabelEditor, TypingAfterClick
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.window import MainWindow
from fujiedit.model import label_editing
from fujiedit.model.arrays import nearest
from fujiedit.model.labels import Label, Tier

_NARROWEST_EDITOR = 140
_FIRST_TIER = "labels"


def install(window: MainWindow) -> None:
    edits, table, is_open = LabelEdits(window), window.action_table, [window.needs.utterance]
    guide, boundaries = [edits.need_guide], [edits.need_guide, edits.need_boundary]
    table.add(
        "Labels",
        Action(
            "labels.text",
            "Change Text",
            "Type the text of the label at the cursor, in the highlighted tier",
            edits.change_text_at_cursor,
            ["Ctrl+T"],
            guide,
        ),
        Action(
            "labels.add_boundary",
            "Add Boundary",
            "Add a boundary at the cursor, or at both ends of the selection",
            edits.add_boundary,
            ["Ctrl+B"],
            [edits.need_guide_or_no_tier],
        ),
        Action(
            "labels.move_boundary",
            "Move Boundary to Cursor",
            "Bring the nearest boundary to the cursor, in all tiers that share it",
            edits.move_boundary,
            ["Shift+B"],
            boundaries,
        ),
        Action(
            "labels.move_own_boundary",
            "Move Boundary in This Tier Only",
            "Bring the nearest boundary to the cursor, and leave the other tiers as they are",
            partial(edits.move_boundary, alone=True),
            ["Alt+Shift+B"],
            boundaries,
        ),
        Action(
            "labels.remove_boundary",
            "Remove Boundary",
            "Remove the boundary nearest to the cursor, joining two labels",
            edits.remove_boundary,
            ["Ctrl+Shift+B"],
            boundaries,
        ),
    )
    table.add(
        "Labels",
        Action(
            "labels.next_tier",
            "Highlight Next Tier",
            "Choose the tier that edges snap to and that label keys act on",
            edits.next_tier,
            ["T"],
            guide,
        ),
        Action(
            "labels.add_tier",
            "Add Interval Tier…",
            "Add an empty tier for words, syllables and the like",
            partial(edits.add_tier, is_points=False),
            [],
            is_open,
        ),
        Action(
            "labels.add_point_tier",
            "Add Point Tier…",
            "Add an empty tier for tones, breaks and the like",
            partial(edits.add_tier, is_points=True),
            [],
            is_open,
        ),
        Action(
            "labels.rename_tier",
            "Rename Tier…",
            "Give the highlighted tier another name",
            edits.rename_tier,
            [],
            guide,
        ),
        Action(
            "labels.remove_tier",
            "Remove Tier",
            "Remove the highlighted tier",
            edits.remove_tier,
            [],
            guide,
        ),
    )
    table.add(
        "Labels",
        Action(
            "labels.hide_tier",
            "Hide Tier",
            "Hide the highlighted tier, in all utterances",
            edits.hide_tier,
            ["Shift+T"],
            guide,
        ),
        Action(
            "labels.show_all",
            "Show All Tiers",
            "Show the hidden tiers again",
            edits.show_all_tiers,
            [],
            [window.needs.labels],
        ),
    )
    table.add_changing("Labels/Show Tiers", edits.tier_toggles)
    window.lanes.context.label_double_clicked.connect(edits.change_text)
    TypingAfterClick(window, edits.change_text)


class LabelEdits(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._timeline, self._tiers = window.timeline, window.tiers

    def need_guide(self) -> str | None:
        if self._tiers.guide is None:
            return self._window.needs.labels() or "All tiers are hidden."
        return None

    def need_guide_or_no_tier(self) -> str | None:
        return (
            self.need_guide() if self._document.utterance.tiers else self._window.needs.utterance()
        )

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
            self._window.say("There is no label at the cursor. Add a boundary first.")
        else:
            self.change_text(tier_index, index)

    def change_text(self, tier_index: int, index: int) -> LabelEditor:
        tier, lane = self._document.utterance.tiers[tier_index], self._window.lanes.lane(LabelLane)
        label = tier.labels[index]
        self._tiers.set_guide(tier_index)
        self._timeline.reveal(label.start, label.end)
        editor = LabelEditor(label.text, self._window)
        place = lane.rect_of(tier_index, label).toRect().translated(lane.pos())
        place.setWidth(max(place.width(), _NARROWEST_EDITOR))
        place.moveRight(min(place.right(), lane.width()))

        def keep(text: str) -> None:
            self._window.say(f"The label “{label.text}” is now “{text}”.")
            self._edit(
                "Change Label", lambda now: label_editing.with_text(now, index, text), tier_index
            )

        editor.tabbed.connect(lambda step: self._type_on(tier_index, index + step))
        editor.open_at(place, keep)
        return editor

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
            self._window.say(f"Made the tier “{_FIRST_TIER}”. Labels ▸ Rename Tier renames it.")
        # A new point or interval wants its text next.
        if self._document.utterance is not before and self._guide[1].is_points != is_stretch:
            self.change_text_at_cursor()

    def move_boundary(self, *, alone: bool = False) -> None:
        utterance, time, to = (
            self._document.utterance,
            self._nearest_boundary(),
            self._timeline.cursor,
        )
        indices = [self._guide[0]] if alone else label_editing.tiers_sharing(utterance, time)
        moved = label_editing.with_boundaries_moved(utterance, indices, time, to)
        self._document.edit("Move Boundary", moved)
        reached = self._nearest_boundary()
        stop = "" if abs(reached - to) < 1e-6 else ", where it meets another"
        self._window.say(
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
            yield Action(
                f"labels.show.{name}",
                name,
                "Show or hide this tier",
                toggle,
                checked=partial(bool, name in shown),
            )

    @property
    def _guide(self) -> tuple[int, Tier]:
        index = self._tiers.guide_index
        assert index is not None
        return index, self._document.shown.tiers[index]

    def _type_on(self, tier_index: int, index: int) -> None:
        tiers = self._document.utterance.tiers
        if tier_index in self._tiers.shown and 0 <= index < len(tiers[tier_index].labels):
            label = tiers[tier_index].labels[index]
            self._timeline.select(label.start, label.end)
            self.change_text(tier_index, index)
        else:
            self._window.say(f"That was the {'first' if index < 0 else 'last'} label of the tier.")

    def _new_tier(self, name: str = _FIRST_TIER) -> Tier:
        utterance = self._document.utterance
        return Tier(name, (Label(utterance.start, utterance.duration, ""),))

    def _append(self, name: str, tier: Tier) -> None:
        utterance = self._document.utterance
        self._document.edit(name, replace(utterance, tiers=(*utterance.tiers, tier)))
        self._tiers.set_hidden(tier.name, False)
        self._tiers.set_guide(len(utterance.tiers))

    def _ask_name(self, title: str, old: str = "") -> str | None:
        name = dialogs.ask_text(self._window, title, "Name of the tier:", old)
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
            self._window.say(str(error))
        else:
            self._document.edit(name, label_editing.with_tier(utterance, index, tier))
