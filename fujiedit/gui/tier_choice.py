"""Which label tiers are shown, and which one guides the eye and the mouse."""

from PySide6.QtCore import QObject, Signal

from fujiedit.annotation import roles
from fujiedit.gui.document import Document
from fujiedit.gui.preferences import Preferences
from fujiedit.model.labels import Tier, find_tier

_HIDDEN = "labels.hidden"
# HTS contexts are far too long to read in a lane.
_HIDDEN_AT_FIRST = ["contexts"]
_USUAL_GUIDES = (roles.SYLLABLES, roles.MORAE, roles.WORDS)


class TierChoice(QObject):
    """Both choices go by name, so they carry over to the next utterance of a corpus.

    The guide's boundaries show through all lanes, edges snap to them, and label keys act on it.
    """

    changed = Signal()

    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__(document)
        self._document, self._preferences = document, preferences
        self._hidden = set(preferences.get(_HIDDEN, _HIDDEN_AT_FIRST))
        self._chosen = (-1, "")
        self._usual: tuple[list[Tier], Tier | None] = ([], None)

    @property
    def hidden(self) -> frozenset[str]:
        return frozenset(self._hidden)

    @property
    def shown(self) -> list[int]:
        """The indices of the tiers that are not hidden."""
        tiers = self._document.shown.tiers
        return [index for index, tier in enumerate(tiers) if tier.name not in self._hidden]

    @property
    def guide_index(self) -> int | None:
        tiers, shown = self._document.shown.tiers, self.shown
        index, name = self._chosen
        if index in shown and tiers[index].name == name:
            return index
        visible = [tiers[i] for i in shown]
        found = find_tier(visible, name) or self._usual_guide(visible)
        return next((i for i in shown if found is None or tiers[i] is found), None)

    @property
    def guide(self) -> Tier | None:
        index = self.guide_index
        return None if index is None else self._document.shown.tiers[index]

    def set_guide(self, index: int) -> None:
        self._chosen = (index, self._document.shown.tiers[index].name)
        self.changed.emit()

    def set_hidden(self, name: str, hidden: bool) -> None:
        self._hidden = self._hidden | {name} if hidden else self._hidden - {name}
        self._preferences.set(_HIDDEN, sorted(self._hidden))
        self.changed.emit()

    def _usual_guide(self, tiers: list[Tier]) -> Tier | None:
        # Every repaint asks, so the labels are read only when they are not the ones read last.
        last, found = self._usual
        if len(last) != len(tiers) or any(a is not b for a, b in zip(last, tiers, strict=True)):
            found = roles.tier_with(tiers, *_USUAL_GUIDES)
            self._usual = tiers, found
        return found
