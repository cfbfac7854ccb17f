"""Folders of stimuli, which hold no speech to count or to learn from."""

from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.spreadsheet import read_csv

MANIFEST_NAME = "manifest.csv"


def holds_stimuli(folder: Path) -> bool:
    """Say whether a folder has a manifest of ours, and not just any file of that name."""
    try:
        return bool(read_csv(folder / MANIFEST_NAME, ["file", "pac", "step", "gain_db"]))
    except FileError:
        return False
