"""Labelling by words: the user says which are accented and where phrases start."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from fujiedit.annotation.pauses import is_pause
from fujiedit.annotation.reading import reading_of, with_statements
from fujiedit.errors import FujieditError
from fujiedit.extraction import following
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.labels import Label
from fujiedit.model.reading import Statement

# Voicing may run on from the words into this share of a pause.
_MOST_VOICED = 0.25
# In seconds: how far the edges of a tone command may move from those of its syllable.
_TONE_REACH = 0.1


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
        return bool(label and self._has_mark(label, phrase=phrase))

    def toggle_at_cursor(self, *, phrase: bool) -> None:
        if label := self._label_at_cursor():
            self._toggle(label, phrase=phrase)

    def mark(self, label: Label, *, phrase: bool, sign: int = 1) -> None:
        """Give a label its accent command, or the phrase command before it."""
        if phrase or not (sign < 0 or self._document.parameters.signed):
            self._state(label, phrase=phrase, holds=True)
            return
        try:
            accent = editing.new_accent(
                self._document.parameters,
                label.start,
                label.end,
                sign / 10,
                anchor=(label.start + label.end) / 2,
            )
        except FujieditError as error:
            self._work.notices.say(str(error))
            return
        limits = np.add(following.in_place(accent), (-_TONE_REACH, _TONE_REACH))
        edit = following.add(self._document.viewed, accent, limits)
        self._work.edits.place("Add Accent Command", edit)

    def _state(self, label: Label, *, phrase: bool, holds: bool) -> None:
        from fujiedit.extraction.stating import refit_for

        edits, settings = self._work.edits, self._work.fit_settings.value
        said = [Statement("phrase" if phrase else "accent", label.start, label.end, holds)]
        try:
            fit = refit_for(self._document.viewed, settings, said)
        except FujieditError as error:
            self._work.notices.say(f"“{label.text}”: {error}.")
            return
        name = "Begins a Phrase" if phrase else "Accented"
        edits.apply(name, with_statements(edits.with_parameters(fit), said), keeps_links=True)

    def _toggle_clicked(self, tier_index: int, index: int, phrase: bool) -> None:
        label = self._document.utterance.tiers[tier_index].labels[index]
        if obstacle := self._work.needs.f0():
            self._work.notices.say(obstacle)
        elif not _is_speech(label):
            self._work.notices.say("Only a word or a syllable can be accented, or begin a phrase.")
        else:
            self._toggle(label, phrase=phrase)

    def _toggle(self, label: Label, *, phrase: bool) -> None:
        self._state(label, phrase=phrase, holds=not self._has_mark(label, phrase=phrase))

    def _has_mark(self, label: Label, *, phrase: bool) -> bool:
        middle = (label.start + label.end) / 2
        return any(
            each.word.start <= middle < each.word.end
            and ("phrase" if phrase else "accent") in each.commands
            for each in reading_of(self._document.viewed)
        )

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
