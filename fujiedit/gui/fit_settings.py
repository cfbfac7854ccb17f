"""The extraction settings in force, for Auto PAC, refinement and batch runs alike."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from PySide6.QtCore import QObject, Signal

from fujiedit.errors import FujieditError
from fujiedit.extraction.presets import changed_settings, load_preset, with_changes
from fujiedit.extraction.settings import Settings
from fujiedit.gui.preferences import Preferences


class FitSettings(QObject):
    """`value` started as the preset called `preset`, and may have been changed since."""

    changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__(preferences)
        self._preferences = preferences
        self.preset = preferences.get("fit.preset", "default")

    @cached_property
    def value(self) -> Settings:
        changes: dict[str, Any] = self._preferences.get("fit.settings", {})
        try:
            return with_changes(Settings(preset=self.preset), changes)
        except FujieditError:
            return Settings()

    def set(self, settings: Settings) -> None:
        self.value = replace(settings, preset=self.preset)
        # A fixed Fb belongs to one speaker, and would spoil another day's fits unnoticed.
        remembered = changed_settings(replace(settings, base_frequency=None))
        self._preferences.set("fit.settings", remembered)
        self.changed.emit()

    def change(self, **changes: Any) -> None:
        self.set(replace(self.value, **changes))

    def use_preset(self, name: str) -> None:
        settings = load_preset(name)
        self.preset = name
        self._preferences.set("fit.preset", name)
        self.set(settings)
