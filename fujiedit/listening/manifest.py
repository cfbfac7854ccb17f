"""The CSV files that list sets of stimuli, with each one's sentence and values."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from fujiedit.collection.folder_names import MANIFEST_NAME, holds_stimuli
from fujiedit.errors import FileError
from fujiedit.formats.rows import is_number, to_number
from fujiedit.formats.safe_write import encoded
from fujiedit.formats.spreadsheet import csv_file_text, read_csv

_OWN_COLUMNS = ("file", "pac", "step", "gain_db")
_NOT_VALUES = ("file", "pac", "label", "gain_db", "sentence", "")

Value = float | str


@dataclass(frozen=True)
class Stimulus:
    """What is known of a sound: what it was made from, a short label, and values by name."""

    sentence: str = ""
    label: str = ""
    values: Mapping[str, Value] = field(default_factory=dict)

    def overridden_by(self, other: "Stimulus") -> "Stimulus":
        sentence, label = other.sentence or self.sentence, other.label or self.label
        return Stimulus(sentence, label, {**self.values, **other.values})


@dataclass(frozen=True)
class ManifestRow:
    """`pac` is empty for a sound without commands."""

    file: str
    pac: str
    stimulus: Stimulus
    gain_db: float


def manifest_bytes(rows: Sequence[ManifestRow]) -> bytes:
    """Return a manifest. Every stimulus has the same values, of which the first is `step`."""
    header = ["file", "pac", *rows[0].stimulus.values, "label", "gain_db", "sentence"]
    cells = (
        [row.file, row.pac, *about.values.values(), about.label, row.gain_db, about.sentence]
        for row in rows
        for about in [row.stimulus]
    )
    return encoded(csv_file_text(header, cells))


def manifest_path(folder: Path, name: str, *, of_versions: bool = False) -> Path:
    """Return where a set is listed: manifest.csv, or manifest-NAME.csv if another set has that."""
    first, own = folder / MANIFEST_NAME, folder / f"manifest-{name}.csv"
    if own.exists() or not first.exists():
        return own if own.exists() else first
    listed = read_manifest(first).values() if holds_stimuli(folder) else ()
    is_same_set = listed and all(
        of_versions if "version" in about.values else about.sentence == name for about in listed
    )
    return first if is_same_set else own


def manifests_in(folder: Path) -> list[Path]:
    """Return a folder's manifests, manifest.csv first."""
    return [*folder.glob(MANIFEST_NAME), *sorted(folder.glob("manifest-*.csv"))]


def read_manifest(path: Path) -> dict[str, Stimulus]:
    """Return the stimuli by file name, in step order. Any column of a user's own is a value."""
    return {row["file"]: _stimulus(row) for _, row in read_csv(path, ["file"])}


def described_sounds(folder: Path, sounds: Mapping[str, Stimulus]) -> dict[str, Stimulus]:
    """Add to what is known of some sounds what the manifests beside them say."""
    listed: dict[Path, Stimulus] = {}
    for beside in {(folder / name).parent for name in sounds if "\0" not in name}:
        for manifest in manifests_in(beside):
            with suppress(FileError):
                listed |= {beside / name: about for name, about in read_manifest(manifest).items()}
    found = {n: own.overridden_by(listed.get(folder / n, Stimulus())) for n, own in sounds.items()}
    # Two continua of one sentence, each in its folder, are told apart by the folders' names.
    homes: dict[tuple[str, Value], set[Path]] = {}
    for name, about in found.items():
        if about.sentence and "step" in about.values:
            homes.setdefault((about.sentence, about.values["step"]), set()).add(Path(name).parent)
    twice = {sentence for (sentence, _), folders in homes.items() if len(folders) > 1}
    return {
        name: replace(about, sentence=(Path(name).parent / about.sentence).as_posix())
        if about.sentence in twice
        else about
        for name, about in found.items()
    }


def _stimulus(row: dict[str, str]) -> Stimulus:
    sentence = row.get("sentence", "")
    if "sentence" not in row and all(column in row for column in _OWN_COLUMNS):
        # Version 0.1.0 had no such column, but began each file's name with the sentence's.
        numbering = r"_\d+_\d+\.wav$" if "step2" in row else r"_\d+\.wav$"
        sentence = re.sub(numbering, "", row["file"])
    values = {
        name: to_number(text) if is_number(text) and name != "version" else text
        for name, text in row.items()
        if name not in _NOT_VALUES and text
    }
    return Stimulus(sentence, row.get("label", ""), values)
