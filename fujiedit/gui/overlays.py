"""What features show in the lanes besides the utterance itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Signal

from fujiedit.extraction.stages import Curve
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Tier


@dataclass(frozen=True, eq=False)
class Overlay:
    """Things to look at, not to edit: named parameter sets, curves and label tiers.

    `remark` is a few words, and the stretch of time that they are about.
    """

    versions: Mapping[str, Parameters] = field(default_factory=dict)
    curves: tuple[Curve, ...] = ()
    tiers: tuple[Tier, ...] = ()
    remark: tuple[str, tuple[float, float]] | None = None


class Overlays(QObject):
    """One overlay for each feature that wants one."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._by_owner: dict[str, Overlay] = {}

    def set(self, owner: str, overlay: Overlay | None) -> None:
        """Show an overlay in place of the owner's last one; None removes it."""
        if overlay is not None:
            self._by_owner[owner] = overlay
        elif self._by_owner.pop(owner, None) is None:
            return
        self.changed.emit()

    @property
    def all(self) -> list[Overlay]:
        return list(self._by_owner.values())

    @property
    def versions(self) -> list[tuple[str, Parameters]]:
        return [item for overlay in self.all for item in overlay.versions.items()]

    @property
    def curves(self) -> list[Curve]:
        return [curve for overlay in self.all for curve in overlay.curves]

    @property
    def tiers(self) -> list[Tier]:
        return [tier for overlay in self.all for tier in overlay.tiers]
