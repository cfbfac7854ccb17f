"""Accent and break marks as tiers that follow the commands."""

from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from fujiedit.annotation.pauses import has_speech
from fujiedit.annotation.words import require_words
from fujiedit.errors import FujieditError
from fujiedit.gui.actions import Action
from fujiedit.gui.forms import ask_settings
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.window import MainWindow
from fujiedit.marking.marks import MarkingSettings, Marks, mark
from fujiedit.model.labels import Tier
from fujiedit.model.utterance import Utterance

_SHOWN, MARKING_SETTINGS = "marking.shown", "marking.settings"
# With more words the marks wait for the end of a drag, so that the drag stays smooth.
_MOST_WORDS_DURING_DRAG = 150


def install(window: MainWindow) -> None:
    marking, table = _Marking(window), window.action_table
    needs = [window.needs.labels, marking.obstacle]
    table.add(
        "Labels",
        table.toggle(
            _SHOWN,
            "Accent and Break Marks",
            "Show the accents and breaks that the commands imply, as two tiers",
            needs=needs,
        ),
        Action(
            "marking.keep",
            "Keep Marks as Labels",
            "Add the marks to the labels, where you can correct and save them",
            marking.keep,
            needs=[*needs, window.needs.commands],
        ),
        Action(
            "marking.copy",
            "Copy Marked Sentence",
            "Copy the words with their accent and break marks",
            marking.copy_sentence,
            needs=[*needs, window.needs.commands],
        ),
        Action(
            "marking.settings",
            "Marking Settings…",
            "Choose the rules that mark accents and breaks, and their thresholds",
            marking.change_settings,
        ),
    )


class _Marking(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._settings = window.preferences.get_settings(MARKING_SETTINGS, MarkingSettings())
        self._is_shown = window.preferences.get(_SHOWN, False)
        self._overlaid: tuple[Tier, ...] = ()
        self._found: tuple[object, Tier | str] = (None, "")
        window.document.changed.connect(self._update)
        window.preferences.changed.connect(self._follow_preference)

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
        self._document.edit("Keep Marks", replace(utterance, tiers=utterance.tiers + added))
        self._window.preferences.set(_SHOWN, False)

    def copy_sentence(self) -> None:
        sentence = self._marks(self._document.viewed).sentence
        QGuiApplication.clipboard().setText(sentence)
        self._window.say("The marked sentence is on the clipboard.")

    def change_settings(self) -> None:
        if chosen := ask_settings(self._window, "Marking Settings", self._settings):
            self._settings = chosen
            self._window.preferences.set_settings(MARKING_SETTINGS, chosen)
            self._update()

    def _follow_preference(self, key: str) -> None:
        if key == _SHOWN:
            self._is_shown = self._window.preferences.get(_SHOWN, False)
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
        return mark(utterance.parameters, words, self._settings, track=utterance.track)

    def _update(self) -> None:
        utterance = self._document.shown
        tiers: tuple[Tier, ...] = ()
        if self._is_shown and isinstance(words := self._words(utterance), Tier):
            if self._document.is_previewing and len(words.labels) > _MOST_WORDS_DURING_DRAG:
                return
            tiers = self._marks(utterance).tiers
        if tiers != self._overlaid:
            self._overlaid = tiers
            self._window.overlays.set("marking", Overlay(tiers=tiers) if tiers else None)
