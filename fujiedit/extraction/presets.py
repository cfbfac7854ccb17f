"""Presets: extraction settings in small TOML files, shipped or the user's own."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from fujiedit.errors import FileError, FujieditError
from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.settings import Settings
from fujiedit.formats.json_values import toml_value
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import read_text
from fujiedit.model.settings import described, updated
from fujiedit.paths import resource_folder, user_folder

_SUFFIX = ".toml"
# What every system allows in a file's name.
_NAME = re.compile(r"\w([\w .+-]{0,58}\w)?")


def preset_names() -> list[str]:
    """Return the names of the shipped presets, `default` first, and then of the user's own."""
    return sorted(_preset_files(), key=lambda name: name != "default")


def load_preset(name_or_path: str | Path) -> Settings:
    """Return the settings of a named preset, or of a TOML file. What it omits is the default."""
    path = _preset_files().get(str(name_or_path), Path(name_or_path))
    if path.suffix.lower() != _SUFFIX and not path.is_file():
        known = ", ".join(preset_names())
        raise FujieditError(f"there is no preset '{name_or_path}'; there are {known}")
    text = read_text(path)
    try:
        return with_changes(Settings(preset=path.stem), tomllib.loads(text))
    except (tomllib.TOMLDecodeError, FujieditError) as error:
        raise FileError(path, f"not a usable preset: {error}") from error


def save_preset(name: str, settings: Settings) -> Path:
    """Save the settings as one of the user's presets, replacing theirs of that name."""
    if not _NAME.fullmatch(name):
        raise FujieditError(f"a preset's name takes letters, digits, spaces and dashes: '{name}'")
    if name.casefold() in _files_in(resource_folder()):
        raise FujieditError(f"the preset '{name}' comes with fujiedit; choose another name")
    path = user_folder() / "presets" / f"{name}{_SUFFIX}"
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = ["# A fujiedit preset. Settings that are not listed have their defaults."]
    write_text(path, "\n".join([*lines, *_toml_lines(changed_settings(settings)), ""]))
    return path


def with_changes(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Return the settings with checked changes. A method's own go in a mapping under its name."""
    shared = dict(changes)
    for name, value in changes.items():
        if name in METHODS and (options := METHODS[name].options):
            if not isinstance(value, Mapping):
                raise FujieditError(f"'{name}' is a group of settings, not a single value")
            settings = settings.with_group(updated(settings.group(options), shared.pop(name)))
    return updated(settings, shared)


def changed_settings(settings: Settings) -> dict[str, Any]:
    """Return what differs from the defaults, in the form that `with_changes` takes."""
    changes = _changes(settings)
    if settings.groups:
        for name, method in METHODS.items():
            if method.options and (own := _changes(settings.group(method.options))):
                changes[name] = own
    return changes


def _changes(group: Any) -> dict[str, Any]:
    values = {name: (getattr(group, name), default) for name, default, _ in described(group)}
    return {
        name: _changes(value) if is_dataclass(value) else value
        for name, (value, default) in values.items()
        if value != default
    }


def _toml_lines(table: Mapping[str, Any], prefix: str = "") -> list[str]:
    lines = [
        f"{name} = {toml_value(value)}"
        for name, value in table.items()
        if not isinstance(value, dict)
    ]
    for name, value in table.items():
        if isinstance(value, dict):
            lines += ["", f"[{prefix}{name}]", *_toml_lines(value, f"{prefix}{name}.")]
    return lines


def _preset_files() -> dict[str, Path]:
    """A file that the user has put under a shipped preset's name takes its place."""
    return _files_in(resource_folder()) | _files_in(user_folder())


def _files_in(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted((folder / "presets").glob(f"*{_SUFFIX}"))}
