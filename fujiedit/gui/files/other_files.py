"""Taking labels or F0 from a file that does not have the utterance's name."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from fujiedit.formats.agreement import Mismatch, f0_mismatch, labels_mismatch
from fujiedit.formats.options import ASK, ReadOptions
from fujiedit.formats.reading import Read, lacking, read_file
from fujiedit.gui import dialogs
from fujiedit.gui.document import Selection
from fujiedit.gui.window import MainWindow


def add_labels(window: MainWindow, path: Path) -> None:
    if (read := window.files.read_asking(partial(read_file, path))) is None:
        return
    if not read.contents.tiers:
        raise lacking(path, read, "labels")
    utterance = window.document.utterance
    tiers = utterance.tiers + read.contents.tiers
    window.document.edit("Add Labels", replace(utterance, tiers=tiers))
    _warn(window, path, read, labels_mismatch(read.contents, utterance))


def take_f0(window: MainWindow, path: Path) -> None:
    """Replace the F0, letting the user choose wherever a table has more than one reading."""
    options = ReadOptions(f0_column=ASK, f0_unit=ASK)
    if (read := window.files.read_asking(partial(read_file, path), options)) is None:
        return
    utterance, track = window.document.utterance, read.contents.track
    if track is None:
        raise lacking(path, read, "F0 track")
    if utterance.track is not None:
        track = track.with_corrections_of(utterance.track)
    window.document.edit_f0(
        "Take F0 from File", replace(utterance, track=track), selection=Selection()
    )
    window.say(f"F0 {track.provenance}.")
    _warn(window, path, read, f0_mismatch(read.contents, utterance, is_named=True, is_plain=True))


def _warn(window: MainWindow, path: Path, read: Read, mismatch: Mismatch | None) -> None:
    warnings = [*read.warnings, *([f"{path}: {mismatch.cause}"] if mismatch else [])]
    if warnings:
        window.banner.show_notice("\n".join(map(dialogs.sentence, warnings)))
