"""Where the shipped resources and the user's own files are."""

import os
from pathlib import Path

import platformdirs


def resource_folder() -> Path:
    """Return the folder of icons, presets and examples."""
    package = Path(__file__).parent
    in_wheel = package / "resources"
    return in_wheel if in_wheel.is_dir() else package.parent / "resources"


def user_folder() -> Path:
    """Return the folder for settings, saved presets and recovery files. It may not exist yet."""
    chosen = os.environ.get("FUJIEDIT_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("fujiedit", appauthor=False)
