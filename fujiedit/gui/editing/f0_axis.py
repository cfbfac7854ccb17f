"""Fixing the F0 axis for a speaker, so that their utterances can be compared by eye."""

import math
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFormLayout, QWidget

from fujiedit.collection.rules import FOLDER, key_of, known_speakers
from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.choices import RuleChoice
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.forms import NumberBox
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.workspace import Workspace
from fujiedit.model.track import F0_LIMITS

# By folder: the rule that tells its speakers, and the lowest and highest Hz of each speaker.
_AXES = "view.f0_axes"
_LEAST_RATIO = 1.1


class F0Axis(QObject):
    def __init__(self, work: Workspace, files: FileList, lane: PitchLane) -> None:
        super().__init__(work)
        self._work, self._document, self._files = work, work.document, files
        self._lane = lane
        self._document.committed.connect(self._follow)
        work.actions.bind("pitch.fix_axis", self.fix, work.needs.utterance)
        work.actions.bind("pitch.free_axis", self.free, self.need_fixed)

    def need_fixed(self) -> str | None:
        return None if self._lane.fixed_range else "The F0 axis is not fixed."

    def fix(self) -> None:
        folder, rule, ranges = self._stored()
        fields = QWidget()
        form, boxes = QFormLayout(fields), []
        form.setContentsMargins(0, 0, 0, 0)
        for name, value in zip(("Lowest F0", "Highest F0"), self._lane.value_range, strict=True):
            boxes.append(NumberBox(name, F0_LIMITS, unit="Hz", step=10, decimals=0))
            boxes[-1].setValue(math.exp(value))
            form.addRow(name, boxes[-1])
        choice, note = None, "This range will hold for all files of this folder."
        if self._files.rows.current is not None:
            entries = [row.entry for row in self._files.rows.all]
            if folder is None:
                folder, rule = self._files.folder, known_speakers(entries) or FOLDER
            choice = RuleChoice(entries, self._files.options, rule=rule)
            form.addRow("Speakers", choice)
        if choice is not None or rule != FOLDER:
            note = "This range will hold for all files of this utterance's speaker."
        label = dialogs.plain_label(note, wrap=True)
        if not dialogs.confirm(
            self._work.dialog_parent, "Fix F0 Axis", label, fields, accept="Fix"
        ):
            return
        low, high = (box.value() for box in boxes)
        if high < _LEAST_RATIO * low:
            raise FujieditError("The highest F0 must be at least a tenth above the lowest.")
        if choice is not None and choice.rule() != rule:
            rule, ranges = choice.rule(), {}
        speaker = key_of(self._document.utterance, rule)
        self._store(folder or self._own_folder(), rule, ranges | {speaker: [low, high]})
        whose = f"“{speaker}”" if speaker else "all files"
        self._work.notices.say(f"The F0 axis runs from {low:g} to {high:g} Hz for {whose}.")

    def free(self) -> None:
        folder, rule, ranges = self._stored()
        assert folder is not None
        speaker = key_of(self._document.utterance, rule)
        self._store(folder, rule, {key: value for key, value in ranges.items() if key != speaker})

    def _own_folder(self) -> Path:
        path = self._document.utterance.recording_path or self._document.project_path
        return path.parent if path else Path()

    def _stored(self) -> tuple[Path | None, str, dict[str, object]]:
        """Return the nearest folder above the utterance that has fixed axes, with what it has."""
        known: dict[str, object] = self._work.preferences.get(_AXES, {})
        for folder in (self._own_folder(), *self._own_folder().parents) if known else ():
            match known.get(str(folder)):
                case [str(rule), dict(ranges)]:
                    return folder, rule, ranges
        return None, FOLDER, {}

    def _store(self, folder: Path, rule: str, ranges: dict[str, object]) -> None:
        known: dict[str, object] = self._work.preferences.get(_AXES, {})
        others = {key: value for key, value in known.items() if key != str(folder)}
        self._work.preferences.set(
            _AXES, others | ({str(folder): [rule, ranges]} if ranges else {})
        )
        self._follow()

    def _follow(self) -> None:
        _, rule, ranges = self._stored()
        try:
            stored = ranges and ranges.get(key_of(self._document.utterance, rule))
        except FujieditError:
            # The rule finds no speaker for this utterance.
            stored = None
        match stored:
            case [float(low), float(high)] if 0 < low < high:
                self._lane.fix_range((math.log(low), math.log(high)))
            case _:
                self._lane.fix_range(None)
