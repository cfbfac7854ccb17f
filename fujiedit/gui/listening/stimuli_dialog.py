"""Choosing a continuum, a grid or a morph, with its fan of contours in view."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QSlider,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from fujiedit.annotation.words import word_tier
from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs, theme
from fujiedit.gui.forms import NumberBox
from fujiedit.gui.listening.axis_row import AxisRow
from fujiedit.gui.listening.borrowing import borrow_commands
from fujiedit.gui.listening.fan import Fan
from fujiedit.gui.playback.playback import Playback
from fujiedit.gui.timeline import Span
from fujiedit.gui.workspace import Workspace
from fujiedit.listening.continuum import MOST_STEPS, Step, continuum, morph, overlap_note
from fujiedit.listening.sources import PlaybackSource
from fujiedit.listening.stimuli import stimulus_files, stimulus_notes
from fujiedit.model.commands import Command

_LONGEST_PREVIEW = 20.0


class StimuliDialog(QDialog):
    """Once accepted, `steps`, `span`, `folder` and `overwrite` say what to write."""

    def __init__(self, work: Workspace, playback: Playback, folder: Path) -> None:
        super().__init__(work.dialog_parent)
        self.setWindowTitle("Make Stimuli")
        self.resize(860, 580)
        self.steps: list[Step] = []
        self.overwrite = False
        self._work, self._playback = work, playback
        document = work.document
        self._parameters, track = document.parameters, document.utterance.track
        assert track is not None
        self._track = track
        command = _likeliest_command(work)
        words = word_tier(document.utterance.tiers, text=document.utterance.text)
        self.axes = [AxisRow(self._parameters, command, words, steps=steps) for steps in (7, 3)]
        self.axes[1].quantity.setCurrentText(
            "T0" if command in self._parameters.phrases else "position"
        )
        self.axes[1].setEnabled(False)
        self.is_grid = QCheckBox("and")
        self.is_grid.setAccessibleName("Vary a second parameter")
        self.is_grid.setToolTip("Vary a second parameter too, which makes a grid")
        self.target = QComboBox()
        self.morph_steps = NumberBox("Steps", (2, MOST_STEPS), unit="steps", decimals=0)
        self.morph_steps.setValue(5)
        self.kinds = QTabWidget()
        self.kinds.addTab(self._continuum_page(), "Continuum")
        self.kinds.addTab(self._morph_page(), "Morph")
        self.fan = Fan(track)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setAccessibleName("Step")
        self.play_button = QPushButton(theme.icon("play"), "Play Step", autoDefault=False)
        self.step_label, self.notes = dialogs.plain_label(), dialogs.plain_label(wrap=True)
        self.step_label.setMinimumWidth(250)
        self.only_selection = _stretch_choice(work, playback)
        self.folder_line = QLineEdit(str(folder))
        self.folder_line.setAccessibleName("Folder")
        standard = QDialogButtonBox.StandardButton
        self._buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.write_button = self._buttons.button(standard.Ok)
        self._lay_out()
        self._connect()
        self._update()

    @property
    def span(self) -> Span:
        utterance = self._work.document.utterance
        whole = (utterance.start, utterance.duration)
        return self._work.timeline.selection_or_view if self.only_selection.isChecked() else whole

    @property
    def folder(self) -> Path:
        return self._work.folder / Path(self.folder_line.text().strip()).expanduser()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter after typing a number asks for the preview, not yet for the files.
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(self.focusWidget(), NumberBox)):
            super().keyPressEvent(event)

    def accept(self) -> None:
        files = stimulus_files(self.folder, self._work.document.utterance.name, self.steps)
        if there := sum(path.exists() for path in files):
            question = (
                f"{self.folder} already has {there} of these files. Copies of them will be kept. "
                "Stimuli that listeners have answered are never replaced."
            )
            if not dialogs.ask(self, question, ["Replace"]):
                return
        self.overwrite = bool(there)
        super().accept()

    def _continuum_page(self) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        for row, lead in enumerate((dialogs.plain_label("Vary"), self.is_grid)):
            grid.addWidget(lead, row, 0)
            grid.addWidget(self.axes[row], row, 1)
        grid.setColumnStretch(1, 1)
        return page

    def _morph_page(self) -> QWidget:
        choices = self._playback.choices
        for choice in (*choices.versions, choices.before, choices.phrases, choices.flat):
            if not choice.obstacle():
                self.target.addItem(choice.title, choice.source().parameters)
        self.target.setAccessibleName("Morph to")
        browse = dialogs.button("From a File…", self._choose_target)
        lead, between = dialogs.plain_label("From the model to"), dialogs.plain_label("in")
        page = QWidget()
        page.setLayout(_row(lead, self.target, browse, between, self.morph_steps, wide=1))
        return page

    def _lay_out(self) -> None:
        browse = dialogs.button("Choose…", self._choose_folder)
        where = dialogs.plain_label("Folder")
        layout = QVBoxLayout(self)
        layout.addWidget(self.kinds)
        layout.addWidget(self.fan, 1)
        layout.addLayout(_row(self.play_button, self.slider, self.step_label, wide=1))
        layout.addWidget(self.notes)
        layout.addLayout(_row(where, self.folder_line, browse, self.only_selection, wide=1))
        layout.addWidget(self._buttons)

    def _connect(self) -> None:
        for signal in (
            *(axis.changed for axis in self.axes),
            self.is_grid.toggled,
            self.kinds.currentChanged,
            self.target.currentIndexChanged,
            self.morph_steps.valueChanged,
            self.only_selection.toggled,
        ):
            signal.connect(self._update)
        self.is_grid.toggled.connect(self.axes[1].setEnabled)
        self.is_grid.toggled.connect(lambda: self.axes[1].prefer(self.axes[0].chosen_command()))
        self.slider.valueChanged.connect(self._show_step)
        self.play_button.clicked.connect(self._play)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.finished.connect(self._playback.stop)

    def _previewed(self) -> Span:
        """Return the stimuli's span, or of a long one the part around what is varied."""
        (start, end), command = self.span, self.axes[0].chosen_command()
        middle = command.onset if command else sum(self._work.timeline.view) / 2
        first = max(start, min(middle - _LONGEST_PREVIEW / 2, end - _LONGEST_PREVIEW))
        return first, min(end, first + _LONGEST_PREVIEW)

    def _update(self) -> None:
        times = self._track.voiced_times
        try:
            if self.kinds.currentIndex():
                count = round(self.morph_steps.value())
                self.steps = morph(self._parameters, self.target.currentData(), count)
            else:
                rows = self.axes[: 1 + self.is_grid.isChecked()]
                self.steps = continuum(self._parameters, *(row.axis() for row in rows))
            heard = times[slice(*times.searchsorted(self._previewed()))]
            notes = [overlap_note(self._parameters, self.steps), *stimulus_notes(self.steps, heard)]
        except FujieditError as error:
            self.steps, notes = [], [str(error)]
        self.notes.setText(" ".join(f"{note[0].upper()}{note[1:]}." for note in notes if note))
        self.write_button.setText(f"Write {len(self.steps)} Stimuli" if self.steps else "Write")
        for widget in (self.write_button, self.play_button, self.slider):
            widget.setEnabled(bool(self.steps))
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max(len(self.steps) - 1, 0))
        self._show_step()

    def _show_step(self) -> None:
        place = self.slider.value()
        self.fan.show_steps(self.steps, place, self._previewed())
        self.step_label.setText(
            f"Step {place + 1}: {self.steps[place].label}" if self.steps else ""
        )

    def _play(self) -> None:
        source = PlaybackSource("resynthesis", self.steps[self.slider.value()].parameters)
        self._playback.play_blind(self._playback.prepare([source], self._previewed())[0])

    def _choose_target(self) -> None:
        kinds = "Commands (*.PAC *.pac *.json *.csv);;All files (*)"
        path = dialogs.file_to_open(self, "Morph To", self._work.folder, kinds)
        if path and (found := borrow_commands(self, path, self._work.document.viewed)):
            for note in found.notes:
                dialogs.tell(self, dialogs.sentence(note))
            self.target.addItem(path.name, found.commands)
            self.target.setCurrentIndex(self.target.count() - 1)

    def _choose_folder(self) -> None:
        if folder := dialogs.folder_to_open(self, "Folder for the Stimuli", self.folder.parent):
            self.folder_line.setText(str(folder))


def _stretch_choice(work: Workspace, playback: Playback) -> QCheckBox:
    timeline, utterance = work.timeline, work.document.utterance
    if not (timeline.selection or timeline.passage) or playback.span_obstacle():
        box = QCheckBox("Only the selected stretch")
        box.setEnabled(False)
        return box
    start, end = timeline.selection_or_view
    box = QCheckBox(f"Only from {start:.2f} to {end:.2f} s")
    # Selecting a command says what to vary. Cutting around it would cut through words.
    is_long = utterance.duration - utterance.start > _LONGEST_PREVIEW
    box.setChecked(timeline.selection is not None or is_long)
    return box


def _likeliest_command(work: Workspace) -> Command | None:
    """Return the selected command, or else the largest accent in the selection or the view."""
    start, end = work.timeline.selection_or_view
    accents = [a for a in work.document.parameters.accents if a.offset > start and a.onset < end]
    largest = max(accents, key=lambda accent: abs(accent.amplitude), default=None)
    return next(iter(work.document.selection.commands), largest)


def _row(*widgets: QWidget, wide: int) -> QHBoxLayout:
    """Set widgets side by side. The one at the index `wide` takes the spare room."""
    row = QHBoxLayout()
    for index, widget in enumerate(widgets):
        row.addWidget(widget, int(index == wide))
    return row
