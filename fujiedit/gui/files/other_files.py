"""Taking labels or F0 from a file that does not have the utterance's name."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from fujiedit.formats.agreement import Mismatch, f0_mismatch, labels_mismatch
from fujiedit.formats.options import ASK, ReadOptions
from fujiedit.formats.reading import Read, lacking, read_file
from fujiedit.gui import dialogs
from fujiedit.gui.document import Selection
from fujiedit.gui.workspace import Workspace


def add_labels(work: Workspace, path: Path) -> None:
    if (read := dialogs.read_asking(work.dialog_parent, partial(read_file, path))) is None:
        return
    if not read.contents.tiers:
        raise lacking(path, read, "labels")
    utterance = work.document.utterance
    tiers = utterance.tiers + read.contents.tiers
    work.edits.apply("Add Labels", replace(utterance, tiers=tiers))
    _warn(work, path, read, labels_mismatch(read.contents, utterance))


def take_f0(work: Workspace, path: Path) -> None:
    """Replace the F0, letting the user choose wherever a table has more than one reading."""
    options = ReadOptions(f0_column=ASK, f0_unit=ASK)
    if (read := dialogs.read_asking(work.dialog_parent, partial(read_file, path), options)) is None:
        return
    utterance, track = work.document.utterance, read.contents.track
    if track is None:
        raise lacking(path, read, "F0 track")
    if utterance.track is not None:
        track = track.with_corrections_of(utterance.track)
    work.edits.apply("Take F0 from File", replace(utterance, track=track), selection=Selection())
    work.notices.say(f"F0 {track.provenance}.")
    _warn(work, path, read, f0_mismatch(read.contents, utterance, is_named=True, is_plain=True))


def _warn(work: Workspace, path: Path, read: Read, mismatch: Mismatch | None) -> None:
    warnings = [*read.warnings, *([f"{path}: {mismatch.cause}"] if mismatch else [])]
    work.notices.warn(warnings)
