"""Labelling by words: the user says which are accented and where phrases start."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject

from fujiedit.annotation.links import link_of_label
from fujiedit.annotation.pauses import is_pause
from fujiedit.errors import FujieditError
from fujiedit.extraction.following import words
from fujiedit.extraction.following.neighbourhood import LEAST_SIZE
from fujiedit.gui.document import Selection
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import Command
from fujiedit.model.labels import Label

# Voicing may run on from the words into this share of a pause.
_MOST_VOICED = 0.25


class Accenting(QObject):
    def __init__(self, work: Workspace, gestures: LaneContext) -> None:
        super().__init__(work)
        self._work, self._document, self._timeline = work, work.document, work.timeline
        self._follower = work.edits.follower
        gestures.label_marked.connect(self._toggle_clicked)
        needs = work.needs.f0, work.needs.labels, self.need_label
        for name, phrase in (("labels.accented", False), ("labels.begins_phrase", True)):
            toggle = partial(self.toggle_at_cursor, phrase=phrase)
            work.actions.bind(name, toggle, *needs, checked=partial(self.is_marked, phrase=phrase))

    def need_label(self) -> str | None:
        return None if self._label_at_cursor() else "Put the cursor on a word or a syllable first."

    def selected_label(self) -> Label | None:
        """Return the word or syllable that the selected stretch is, if it is exactly one."""
        label = self._label_at_cursor()
        return label if label and self._is_selected(label) else None

    def is_silent_pause_selected(self) -> bool:
        """A label without text counts as a pause, but may be speech that is not yet written."""
        label, track = self._any_label_at_cursor(), self._follower.track
        if track is None or not (label and is_pause(label.text) and self._is_selected(label)):
            return False
        first, last = track.voiced_times.searchsorted((label.start, label.end))
        return bool((last - first) * track.step < _MOST_VOICED * label.duration)

    def is_marked(self, *, phrase: bool) -> bool:
        label = self._label_at_cursor()
        return bool(label and self._commands_of(label, phrase=phrase))

    def toggle_at_cursor(self, *, phrase: bool) -> None:
        if label := self._label_at_cursor():
            self._toggle(label, phrase=phrase)

    def mark(self, label: Label, *, phrase: bool, sign: int = 1) -> None:
        """Give a label its accent command, or the phrase command before it."""
        document, track, span = (
            self._document,
            self._follower.voiced_track,
            (label.start, label.end),
        )
        assert track is not None
        kind, name = "phrase" if phrase else "accent", f"“{' '.join(label.text.split())}”"
        present = self._commands_of(label, phrase=phrase)
        if present := [c for c in present if phrase or editing.size_of(c) * sign > 0]:
            document.select(Selection(tuple(present)))
            self._work.notices.say(f"{name} has its {kind} command already. It is now selected.")
            return
        link = link_of_label(document.viewed, label, phrase=phrase)
        alone = self._follower.track is None
        try:
            edit = (
                words.begin_phrase(document.parameters, track, span, link, alone=alone)
                if phrase
                else words.accent_label(
                    document.parameters, track, span, link, sign=sign, alone=alone
                )
            )
        except FujieditError as error:
            self._work.notices.say(str(error))
            return
        with document.one_change():
            self._timeline.select(*span)
            self._work.edits.place(f"Add {kind.title()} Command", edit)
        said = f"A phrase begins at {name}." if phrase else f"{name} is accented."
        is_faint = abs(editing.size_of(edit.placed[0])) < 1.05 * LEAST_SIZE
        self._work.notices.say(said + " The F0 shows little sign of it." * is_faint)

    def _toggle_clicked(self, tier_index: int, index: int, phrase: bool) -> None:
        label = self._document.utterance.tiers[tier_index].labels[index]
        if obstacle := self._work.needs.f0():
            self._work.notices.say(obstacle)
        elif not _is_speech(label):
            self._work.notices.say("Only a word or a syllable can be accented, or begin a phrase.")
        else:
            self._toggle(label, phrase=phrase)

    def _toggle(self, label: Label, *, phrase: bool) -> None:
        present, kind = self._commands_of(label, phrase=phrase), "phrase" if phrase else "accent"
        if not present:
            self.mark(label, phrase=phrase)
        elif any(command.locked for command in present):
            self._work.notices.say(f"Its {kind} command is locked. Unlock it first.")
        else:
            edit = self._follower.exchange(present, [])
            self._work.edits.place(f"Delete {kind.title()} Command", edit)
            self._work.notices.say(
                f"The {kind} command of “{' '.join(label.text.split())}” is deleted."
            )

    def _commands_of(self, label: Label, *, phrase: bool) -> Sequence[Command]:
        find = words.phrases_before if phrase else words.accents_on
        return find(self._document.parameters, (label.start, label.end))

    def _is_selected(self, label: Label) -> bool:
        return self._timeline.held_stretch == (label.start, label.end)

    def _label_at_cursor(self) -> Label | None:
        label = self._any_label_at_cursor()
        return label if label and _is_speech(label) else None

    def _any_label_at_cursor(self) -> Label | None:
        tier, timeline = self._work.tiers.guide, self._timeline
        start, end = timeline.held_stretch or (timeline.cursor, timeline.cursor)
        index = tier.index_at((start + end) / 2) if tier else None
        return tier.labels[index] if tier and index is not None else None


def _is_speech(label: Label) -> bool:
    return label.duration > 0 and not is_pause(label.text)
