"""The dialogs for extraction settings and presets, and the offer of the preset for Mandarin."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from fujiedit.annotation.accents import toned_syllables
from fujiedit.annotation.roles import TONES, roles_of
from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.presets import preset_names, save_preset
from fujiedit.gui import dialogs, forms
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.workspace import Workspace
from fujiedit.model.labels import Tier
from fujiedit.model.settings import described

# The panel has controls of its own for these.
_IN_THE_PANEL = ("method", "detail", "tier")
_PRESET = "mandarin"
_NOTICE = (
    "The labels have tone numbers. The preset for Mandarin follows them, with negative commands."
)
_LABELS_LOOKED_AT = 200


def edit_fit_settings(work: Workspace) -> None:
    settings = work.fit_settings.value
    method = METHODS[settings.method]
    names = [name for name, _, _ in described(settings) if name not in _IN_THE_PANEL]
    shared = forms.SettingsForm(settings, only=names)
    own = forms.SettingsForm(settings.group(method.options)) if method.options else None
    tabs = QTabWidget()
    tabs.setMinimumSize(460, 380)
    tabs.addTab(_page(shared), "All Methods")
    if own is not None:
        tabs.addTab(_page(own), dialogs.plain_menu_text(method.title))
    if dialogs.confirm(work.dialog_parent, "Auto PAC Settings", tabs):
        changed = shared.value()
        work.fit_settings.set(changed.with_group(own.value()) if own else changed)


def save_fit_preset(work: Workspace) -> None:
    name = dialogs.ask_text(work.dialog_parent, "Save Preset", "Name of the preset:")
    if not name:
        return
    if name in preset_names() and not dialogs.ask(
        work.dialog_parent, f"There is a preset “{name}” already.", ["Replace"]
    ):
        return
    path = save_preset(name, work.fit_settings.value)
    work.fit_settings.use_preset(name)
    work.notices.say(f"Saved as {path}, which you can also edit as text.")


def _page(form: QWidget) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.addWidget(form)
    layout.addStretch()
    return forms.scrolling(page)


class ToneOffer(QObject):
    """The offer is made once for a folder, when labels with tones are opened or aligned."""

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._offered_in: set[Path] = set()
        self._tier_count = 0
        self._document.opened.connect(self._offer)
        self._document.edited.connect(self._notice_new_tiers)

    def _notice_new_tiers(self) -> None:
        if len(self._document.utterance.tiers) != self._tier_count:
            self._offer()

    def _offer(self) -> None:
        work, utterance = self._work, self._document.utterance
        self._tier_count = len(utterance.tiers)
        folder, fit = work.folder, work.fit_settings
        if folder in self._offered_in:
            return
        has_tones = any(map(_has_tones, utterance.tiers))
        if has_tones and not (fit.value.signed or utterance.parameters.signed):
            self._offered_in.add(folder)
            offers = {"Use That Preset": partial(fit.use_preset, _PRESET)}
            work.notices.post(Notice(_NOTICE, Severity.SUGGESTION, offers))


def _has_tones(tier: Tier) -> bool:
    sample = replace(tier, labels=tier.labels[:_LABELS_LOOKED_AT])
    # Bare numbers may as well count items, unless the tier is known to hold tones.
    has_letters = any(sign.isalpha() for label in sample.labels for sign in label.text)
    return bool(toned_syllables(sample)) and (has_letters or TONES in roles_of([sample]))
