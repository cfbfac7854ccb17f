"""Aligning the open utterance, and showing where that went badly."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit

from fujiedit.alignment.tiers import aligned_tiers, tiers_in_the_way
from fujiedit.annotation.pauses import spoken
from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.alignment import jobs
from fujiedit.gui.alignment.language_choice import LanguageChoice
from fujiedit.gui.forms import form_of
from fujiedit.gui.notices import Notice, Offers, Severity
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.workspace import Workspace
from fujiedit.model.label_doubts import WRONG_TEXT, describe_doubts
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

_OFFER = "This utterance has a text but no labels. Aligning gives it words, syllables and phones."


class Aligning(QObject):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._shown_doubts: tuple[Label, ...] = ()
        self._makes_offers = True
        # What was typed survives an error, such as kanji in a Japanese text.
        self._typed = ""
        self._document.changed.connect(self._show_doubts)
        self._document.opened.connect(self._follow_opening)
        bind, needs = work.actions.bind, work.needs
        bind("alignment.text", self.align_text, needs.recording)
        selected = needs.recording, self.need_aligned_tiers, needs.stretch
        bind("alignment.selection", self.align_selection, *selected)
        bind("alignment.accept", self.dismiss_doubts, needs.utterance, self.need_doubts)

    def need_aligned_tiers(self) -> str | None:
        if aligned_tiers(self._document.utterance.tiers) is None:
            return "This needs the tiers words, syllables and phones: choose Align Text first."
        return None

    def need_doubts(self) -> str | None:
        return None if self._document.utterance.label_doubts else "No label is in doubt."

    def align_text(self) -> None:
        self.align_text_and(None)

    def align_text_and(self, then: Callable[[], None] | None) -> None:
        """Ask for the text and align it. `then` is called once the labels are there and fit."""
        utterance = self._document.utterance
        item = utterance.item
        text = _TextBox(self._typed or utterance.text or (item.label if item else ""))
        language = LanguageChoice(self._work.preferences, utterance.language, text.toPlainText())
        text.textChanged.connect(lambda: language.follow_text(text.toPlainText()))
        widgets = [form_of(("Text", text), ("Language", language))]
        if taken := tiers_in_the_way(utterance.tiers):
            names = ", ".join(f"“{tier.name}”" for tier in taken)
            widgets.append(dialogs.plain_label(f"This replaces the labels of {names}.", wrap=True))
        accept = "Replace Labels" if taken else "Align"
        if dialogs.confirm(self._work.dialog_parent, "Align Text", *widgets, accept=accept):
            self._typed = text.toPlainText()
            self._start("Align Text", jobs.align_text, self._typed, language.remember(), then=then)

    def align_selection(self) -> None:
        assert self._work.timeline.selection is not None
        preferences = self._work.preferences
        language = self._document.utterance.language
        if not language:
            # A TextGrid does not say which language it was aligned in.
            choice = LanguageChoice(preferences, text=self._document.utterance.text)
            form = form_of(("Language", choice))
            if not dialogs.confirm(
                self._work.dialog_parent, "Align Selection Again", form, accept="Align"
            ):
                return
            language = choice.remember()
        start, end = self._work.timeline.selection
        self._start("Align Selection Again", jobs.align_selection, start, end, language)

    def dismiss_doubts(self) -> None:
        utterance = self._document.utterance
        start, end = self._work.timeline.selection or (0.0, utterance.duration)
        kept = tuple(d for d in utterance.label_doubts if d.end <= start or d.start >= end)
        if kept == utterance.label_doubts:
            self._work.notices.say("No label in the selection is in doubt.")
        else:
            self._work.edits.apply("Accept Labels", replace(utterance, label_doubts=kept))

    def _start(
        self,
        title: str,
        function: Callable[..., Utterance],
        *arguments: object,
        then: Callable[[], None] | None = None,
    ) -> None:
        before = self._document.utterance

        def take(aligned: Utterance) -> None:
            # F0 and commands may have changed meanwhile, and have no bearing on the labels.
            now = self._document.utterance
            self._typed = ""
            labelled = replace(now, tiers=aligned.tiers, label_doubts=aligned.label_doubts)
            self._work.edits.apply(
                title, replace(labelled, text=aligned.text, language=aligned.language)
            )
            self._report(aligned, is_whole=function is jobs.align_text)
            if then and not _is_wrong_text(aligned):
                then()

        call = partial(function, before, *arguments)
        self._work.jobs.submit(title, call, then=take, depends_on=self._aligned_from)

    def _aligned_from(self) -> object:
        utterance, is_dragging = self._document.utterance, self._document.is_previewing
        return utterance.recording_path, utterance.channel, utterance.tiers, is_dragging

    def _report(self, aligned: Utterance, *, is_whole: bool) -> None:
        doubts = aligned.label_doubts
        if _is_wrong_text(aligned):
            notice = "The text does not seem to fit this recording. Check it, and the language."
            self._warn(notice, {"Change the Text…": self.align_text})
        elif doubts:
            self._warn(f"Check these labels: {describe_doubts(doubts)}.", {})
        elif is_whole:
            words = counted(len(spoken(aligned.tiers[0])), "word")
            self._work.notices.say(f"Aligned {words}. The labels will guide Auto PAC.")
        else:
            self._work.notices.say("The selection is aligned again.")

    def _follow_opening(self) -> None:
        self._typed = ""
        document = self._document
        can_align = document.utterance.text and document.recording is not None
        if can_align and self._makes_offers and not document.utterance.tiers:
            offers = {"Align Text…": self.align_text, "Stop Offering": self._stop_offers}
            self._work.notices.post(
                Notice(
                    _OFFER, Severity.SUGGESTION, offers, holds=lambda: not document.utterance.tiers
                )
            )

    def _stop_offers(self) -> None:
        self._makes_offers = False

    def _warn(self, text: str, offers: Offers) -> None:
        document = self._document
        self._work.notices.post(
            Notice(
                text, offers=offers, topic="aligned", holds=lambda: document.utterance.label_doubts
            )
        )

    def _show_doubts(self) -> None:
        # The committed doubts, lest the lane lose a row under the pointer during a drag.
        doubts = self._document.utterance.label_doubts
        if doubts != self._shown_doubts:
            self._shown_doubts = doubts
            overlay = Overlay(tiers=(Tier("doubts", doubts),)) if doubts else None
            self._work.overlays.set("alignment", overlay)


def _is_wrong_text(aligned: Utterance) -> bool:
    return [doubt.text for doubt in aligned.label_doubts] == [WRONG_TEXT]


class _TextBox(QPlainTextEdit):
    """Return accepts the dialog, and Shift+Return starts a new line."""

    def __init__(self, text: str) -> None:
        super().__init__(text, tabChangesFocus=True, placeholderText="Type or paste what is said")
        self.setMinimumWidth(460)
        self.setMaximumHeight(140)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_return = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_return and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            event.ignore()
        else:
            super().keyPressEvent(event)
