"""Accent and break marks as tiers that follow the commands."""

from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from fujiedit.annotation.links import fully_linked
from fujiedit.annotation.pauses import has_speech
from fujiedit.annotation.words import require_words
from fujiedit.errors import FujieditError
from fujiedit.gui.forms import ask_settings
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.workspace import Workspace
from fujiedit.marking.marks import MarkingSettings, Marks, mark
from fujiedit.model.labels import Tier
from fujiedit.model.utterance import Utterance

_SHOWN, MARKING_SETTINGS = "marking.shown", "marking.settings"
# With more words the marks wait for the end of a drag, so that the drag stays smooth.
_MOST_WORDS_DURING_DRAG = 150


class Marking(QObject):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._settings = work.preferences.get_settings(MARKING_SETTINGS, MarkingSettings())
        self._is_shown = work.preferences.get(_SHOWN, False)
        self._overlaid: tuple[Tier, ...] = ()
        self._found: tuple[object, Tier | str] = (None, "")
        work.document.changed.connect(self._update)
        work.preferences.changed.connect(self._follow_preference)
        needs = work.needs.labels, self.obstacle
        work.actions.bind_preference(_SHOWN, *needs)
        work.actions.bind("marking.keep", self.keep, *needs, work.needs.commands)
        work.actions.bind("marking.copy", self.copy_sentence, *needs, work.needs.commands)
        work.actions.bind("marking.settings", self.change_settings)

    def obstacle(self) -> str | None:
        words = self._words(self._document.utterance)
        return words if isinstance(words, str) else None

    def keep(self) -> None:
        utterance = self._document.utterance
        taken = {tier.name for tier in utterance.tiers}
        # Earlier marks may have been corrected by hand, so they stay.
        suffixes = ("" if number == 1 else f" {number}" for number in range(1, len(taken) + 2))
        tiers = self._marks(self._document.viewed).tiers
        suffix = next(s for s in suffixes if not any(tier.name + s in taken for tier in tiers))
        added = tuple(replace(tier, name=tier.name + suffix) for tier in tiers)
        self._work.edits.apply("Keep Marks", replace(utterance, tiers=utterance.tiers + added))
        self._work.preferences.set(_SHOWN, False)

    def copy_sentence(self) -> None:
        sentence = self._marks(self._document.viewed).sentence
        QGuiApplication.clipboard().setText(sentence)
        self._work.notices.say("The marked sentence is on the clipboard.")

    def change_settings(self) -> None:
        if chosen := ask_settings(self._work.dialog_parent, "Marking Settings", self._settings):
            self._settings = chosen
            self._work.preferences.set_settings(MARKING_SETTINGS, chosen)
            self._update()

    def _follow_preference(self, key: str) -> None:
        if key == _SHOWN:
            self._is_shown = self._work.preferences.get(_SHOWN, False)
            self._update()

    def _words(self, utterance: Utterance) -> Tier | str:
        """Return the word tier or why there is none, looking only when the labels have changed."""
        source = (utterance.tiers, utterance.text, self._settings.tier)
        if source != self._found[0]:
            try:
                words = require_words(utterance.tiers, name=source[2], text=utterance.text)
                self._found = source, words if has_speech(words) else "The word tier is empty."
            except FujieditError:
                self._found = source, "No tier of words is found: name one in Marking Settings."
        return self._found[1]

    def _marks(self, utterance: Utterance) -> Marks:
        words = self._words(utterance)
        assert isinstance(words, Tier)
        return mark(fully_linked(utterance).parameters, words, self._settings)

    def _update(self) -> None:
        utterance = self._document.shown
        tiers: tuple[Tier, ...] = ()
        if self._is_shown and isinstance(words := self._words(utterance), Tier):
            if self._document.is_previewing and len(words.labels) > _MOST_WORDS_DURING_DRAG:
                return
            tiers = self._marks(utterance).tiers
        if tiers != self._overlaid:
            self._overlaid = tiers
            self._work.overlays.set("marking", Overlay(tiers=tiers) if tiers else None)
