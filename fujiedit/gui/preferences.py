"""What the editor remembers from one day to the next."""

import json
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSettings, Signal

from fujiedit.errors import FujieditError
from fujiedit.model.settings import described, updated
from fujiedit.paths import user_folder

Value = TypeVar("Value")

_PLACES_KEPT = 50


class Preferences(QObject):
    """JSON values by key. One that is missing or damaged gives way to the default."""

    changed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        path = str(user_folder() / "preferences.ini")
        self._store = QSettings(path, QSettings.Format.IniFormat, self)
        self._read: dict[str, object] = {}

    def get(self, key: str, default: Value) -> Value:
        # The lanes ask at every step of a drag.
        if key not in self._read:
            try:
                self._read[key] = json.loads(str(self._store.value(key, "")))
            except ValueError:
                self._read[key] = None
        value = self._read[key]
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: object) -> None:
        self._store.setValue(key, json.dumps(value))
        self._read.pop(key, None)
        self.changed.emit(key)

    def set_for_place(self, key: str, place: Path, value: object) -> None:
        """Remember a value for a folder or a file. Those that were set longest ago are dropped."""
        known: dict[str, object] = self.get(key, {})
        others = [pair for pair in known.items() if pair[0] != str(place)][-_PLACES_KEPT:]
        self.set(key, dict([*others, (str(place), value)]))

    def get_settings(self, key: str, default: Value) -> Value:
        """Return a remembered group of settings."""
        changes: dict[str, Any] = self.get(key, {})
        try:
            return updated(default, changes)
        except FujieditError:
            return default

    def set_settings(self, key: str, group: object) -> None:
        self.set(key, _as_mapping(group))


def _as_mapping(group: object) -> dict[str, object]:
    values = {name: getattr(group, name) for name, _, _ in described(group)}
    plain = bool | int | float | str | None
    return {name: v if isinstance(v, plain) else _as_mapping(v) for name, v in values.items()}
