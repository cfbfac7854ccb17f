"""Pointing out the preset for Mandarin, without which Auto PAC ignores the labels' tones."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from fujiedit.annotation.accents import toned_syllables
from fujiedit.annotation.roles import TONES, roles_of
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.workspace import Workspace
from fujiedit.model.labels import Tier

_PRESET = "mandarin"
_NOTICE = (
    "The labels have tone numbers. The preset for Mandarin follows them, with negative commands."
)
_LABELS_LOOKED_AT = 200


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
