"""Reading commands for the open utterance from a file, which may be of another reading."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from fujiedit.formats.reading import read_parameters
from fujiedit.gui import dialogs
from fujiedit.listening.material import other_reading
from fujiedit.listening.transplant import PARTS, Transplant, keeping, transplanted
from fujiedit.model.utterance import Utterance


def borrow_commands(parent: QWidget, path: Path, own: Utterance) -> Transplant | None:
    """Return a file's commands on the time axis of `own`, or None if the user gives up."""
    commands = dialogs.read_asking(parent, partial(read_parameters, path))
    if commands is None:
        return None
    with dialogs.waiting():
        found = transplanted(commands, other_reading(path, commands, own), own)
    if not found.is_carried:
        return found
    boxes = {part: QCheckBox(f"Keep the {text} of {own.name}") for part, text in PARTS.items()}
    report = dialogs.plain_label(" ".join(map(dialogs.sentence, found.notes)), wrap=True)
    if not dialogs.confirm(parent, "Melody of Another Reading", report, *boxes.values()):
        return None
    kept = [part for part, box in boxes.items() if box.isChecked()]
    with dialogs.waiting():
        return Transplant(keeping(kept, own, found.commands), is_carried=True)
