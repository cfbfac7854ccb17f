"""Aligning the open utterance, and showing where that went badly."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit

from fujiedit.alignment.tiers import aligned_tiers, describe_left_out, tiers_in_the_way
from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.roles import SENTENCES, roles_of
from fujiedit.annotation.words import word_tier
from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.alignment import jobs
from fujiedit.gui.alignment.language_choice import LanguageChoice
from fujiedit.gui.forms import combo_of, form_of
from fujiedit.gui.notices import Notice, Offers, Severity
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.workspace import Workspace
from fujiedit.model.label_doubts import WRONG_TEXT, describe_doubts
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

_OFFER = "This utterance has {}. Aligning gives it words, syllables and phones."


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
        sentences = {} if item else _sentences(utterance)
        tiers = [(f"Each label of the tier “{name}”", name) for name in sentences]
        typed = [("The text below", "")]
        source = combo_of(typed + tiers if text.toPlainText() else tiers + typed)
        language = LanguageChoice(self._work.preferences, utterance.language)

        def follow() -> None:
            text.setEnabled(not source.currentData())
            language.follow_text(sentences.get(source.currentData()) or text.toPlainText())

        follow()
        text.textChanged.connect(follow)
        source.currentIndexChanged.connect(follow)
        rows = [("Align", source)] if tiers else []
        widgets = [form_of(*rows, ("Text", text), ("Language", language))]
        if taken := tiers_in_the_way(utterance.tiers):
            names = ", ".join(f"“{tier.name}”" for tier in taken)
            widgets.append(dialogs.plain_label(f"This replaces the labels of {names}.", wrap=True))
        accept = "Replace Labels" if taken else "Align"
        if dialogs.confirm(self._work.dialog_parent, "Align Text", *widgets, accept=accept):
            self._typed = text.toPlainText()
            chosen = self._typed, source.currentData(), language.remember()
            self._start("Align Text", jobs.align_text, *chosen, then=then)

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
        function: Callable[..., tuple[Utterance, list[str]]],
        *arguments: object,
        then: Callable[[], None] | None = None,
    ) -> None:
        before = self._document.utterance

        def take(result: tuple[Utterance, list[str]]) -> None:
            aligned, left_out = result
            # F0 and commands may have changed meanwhile, and have no bearing on the labels.
            now = self._document.utterance
            self._typed = ""
            labelled = replace(now, tiers=aligned.tiers, label_doubts=aligned.label_doubts)
            self._work.edits.apply(
                title, replace(labelled, text=aligned.text, language=aligned.language)
            )
            self._report(aligned, is_whole=function is jobs.align_text)
            if left_out:
                said = dialogs.sentence(describe_left_out(left_out))
                self._work.notices.post(Notice(said, Severity.REPORT, topic="left out"))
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

        def unaligned() -> str:
            utterance = document.utterance
            if _sentences(utterance) and not word_tier(utterance.tiers):
                return "sentences but no words"
            return "a text but no labels" if utterance.text and not utterance.tiers else ""

        if document.recording is not None and self._makes_offers and (what := unaligned()):
            offers = {"Align Text…": self.align_text, "Stop Offering": self._stop_offers}
            notice = Notice(_OFFER.format(what), Severity.SUGGESTION, offers, holds=unaligned)
            self._work.notices.post(notice)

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


def _sentences(utterance: Utterance) -> dict[str, str]:
    """Return the beginning of each tier of sentences, by its name."""
    pairs = zip(utterance.tiers, roles_of(utterance.tiers), strict=True)
    tiers = (tier for tier, role in pairs if role == SENTENCES)
    return {tier.name: " ".join(label.text for label in tier.labels[:20]) for tier in tiers}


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
