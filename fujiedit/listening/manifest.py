"""The CSV file that lists a set of stimuli."""

from collections.abc import Sequence
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.spreadsheet import write_csv
from fujiedit.listening.continuum import Step
from fujiedit.listening.tables import read_table

MANIFEST_NAME = "manifest.csv"


def write_manifest(path: Path, stems: Sequence[str], steps: Sequence[Step], gain_db: float) -> None:
    """Write a row per stimulus: its files, its step and value on each axis, and a short label."""
    numbering = ["step", "step2"][: len(steps[0].numbers)]
    header = ["file", "pac", *numbering, *steps[0].values, "label", "gain_db"]
    rows = [
        [f"{stem}.wav", f"{stem}.PAC", *step.numbers, *step.values.values(), step.label, gain_db]
        for stem, step in zip(stems, steps, strict=True)
    ]
    write_csv(path, header, rows)


def holds_stimuli(folder: Path) -> bool:
    """Say whether a folder has a manifest of ours, and not just any file of that name."""
    try:
        return bool(read_table(folder / MANIFEST_NAME, ["file", "pac", "step", "gain_db"]))
    except FileError:
        return False


def read_manifest(path: Path) -> dict[str, str]:
    """Return the stimuli's file names in step order, each with its label."""
    return {row["file"]: row.get("label") or row["file"] for _, row in read_table(path, ["file"])}
