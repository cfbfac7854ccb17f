"""Recording a new utterance from the microphone."""

import math
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QDialog, QGridLayout, QPushButton, QSizePolicy, QWidget

from fujiedit.errors import FujieditError
from fujiedit.formats.audio import write_wav
from fujiedit.gui import dialogs, theme
from fujiedit.gui.files.controller import Files
from fujiedit.gui.workspace import Workspace
from fujiedit.listening.devices import DeviceError
from fujiedit.listening.recorder import NO_MICROPHONE, Recorder, input_devices
from fujiedit.model.names import numbered_names
from fujiedit.model.recording import Recording
from fujiedit.paths import user_folder
from fujiedit.pitch.tracker import require_measurable

_DEVICE, _FOLDER = "record.device", "record.folder"
_POLL_MS = 40
# The sound is held in memory until it is saved.
_LONGEST_SECONDS = 30 * 60
# In dB below full scale: the meter's left end, and where it warns. It falls by the last each poll.
_QUIETEST, _TOO_LOUD, _FALL = -60.0, -3.0, 1.5


def record(work: Workspace, files: Files) -> None:
    """Record, save the sound as a new file, and open that."""
    try:
        devices = input_devices()
    except DeviceError as error:
        raise FujieditError(f"Nothing can be recorded: {error}") from error
    if not devices:
        raise FujieditError(f"Nothing can be recorded: {NO_MICROPHONE}")
    # This stops what is playing, which the microphone would pick up.
    work.escaped.emit()
    dialog = RecordDialog(work, devices)
    dialog.exec()
    dialog.deleteLater()
    if (path := dialog.saved) is not None:
        files.open_paths([path])
        work.notices.say(f"The recording is saved as {path}.")
        work.notices.warn(dialog.warnings)


class LevelMeter(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.level = _QUIETEST
        self.setAccessibleName("Input level")
        self.setMinimumSize(320, 2 * self.fontMetrics().height() + 8)

    def show_peak(self, peak: float) -> None:
        self.level = max(20 * math.log10(max(peak, 1e-9)), self.level - _FALL, _QUIETEST)
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        colours, line = theme.colours(), self.fontMetrics().height()
        bar = QRectF(0, 0, self.width() - 1, self.height() - line - 3)
        filled = QRectF(0, 0, bar.width() * min(1 - self.level / _QUIETEST, 1), bar.height())
        with QPainter(self) as painter:
            painter.fillRect(bar, colours.paper)
            painter.fillRect(filled, colours.model if self.level > _TOO_LOUD else colours.accent)
            painter.setPen(colours.faint)
            painter.drawRect(bar)
            for level in range(round(_QUIETEST) + 10, 1, 10):
                x = bar.width() * (1 - level / _QUIETEST)
                painter.drawLine(round(x), round(bar.bottom()), round(x), self.height())
                text = f"{level}".replace("-", "−") if level else "0 dB"
                place = QRectF(0, bar.bottom() + 2, x - 3, line)
                painter.drawText(place, Qt.AlignmentFlag.AlignRight, text)


class RecordDialog(QDialog):
    """The meter runs from the start, so that the level can be set before anything is recorded."""

    def __init__(self, work: Workspace, devices: list[str]) -> None:
        super().__init__(work.dialog_parent)
        self.setWindowTitle("Record")
        self._preferences, self.recorder = work.preferences, Recorder()
        self._folder = Path(self._preferences.get(_FOLDER, str(user_folder() / "recordings")))
        self._unsaved: Recording | None = None
        self.saved: Path | None = None
        self.warnings: list[str] = []
        self.device, self.meter = QComboBox(), LevelMeter()
        self.device.setAccessibleName("Input device")
        self.device.addItems(devices)
        self.device.setCurrentText(self._preferences.get(_DEVICE, ""))
        self.state, self._place = dialogs.plain_label(wrap=True), dialogs.plain_label()
        self.state.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self._place.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.button = QPushButton("Record")
        change, cancel = QPushButton("Folder…"), QPushButton("Cancel")
        grid = QGridLayout(self)
        for row, widget in enumerate((self.device, self.meter, self.state)):
            grid.addWidget(widget, row, 0, 1, 3)
        grid.addWidget(self._place, 3, 0, 1, 2)
        grid.addWidget(change, 3, 2)
        grid.addWidget(cancel, 4, 1)
        grid.addWidget(self.button, 4, 2)
        grid.setColumnStretch(0, 1)
        self.button.setDefault(True)
        self.button.setFocus()
        self.button.clicked.connect(self._go_on)
        change.clicked.connect(self._choose_folder)
        cancel.clicked.connect(self.reject)
        self.device.activated.connect(self._change_device)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._show_folder()
        self._listen()

    def reject(self) -> None:
        if self.recorder.is_recording or self._unsaved is not None:
            self._timer.stop()
            answer = dialogs.ask(self, "The recording is not saved.", ["Discard It"])
            self._timer.start()
            if answer is None:
                return
        super().reject()

    def done(self, result: int) -> None:
        self._timer.stop()
        self.recorder.close()
        super().done(result)

    def _change_device(self) -> None:
        self._preferences.set(_DEVICE, self.device.currentText())
        self._listen()

    def _listen(self) -> bool:
        try:
            self.recorder.open(self.device.currentText())
        except DeviceError as error:
            self.state.setText(dialogs.sentence(error))
            return False
        self.state.setText("Speak, and see that the level stays below 0 dB. Then press Record.")
        self._timer.start()
        return True

    def _go_on(self) -> None:
        if self._unsaved is not None:
            self._save(self._unsaved)
        elif self.recorder.is_recording:
            self._stop()
        elif self.recorder.is_alive or self._listen():
            self.recorder.start()
            self.button.setText("Stop")
            self.device.setEnabled(False)

    def _poll(self) -> None:
        recorder = self.recorder
        self.meter.show_peak(recorder.take_peak())
        if not recorder.is_alive:
            self._timer.stop()
            self.state.setText("The input device has stopped. Record tries it again.")
            if recorder.is_recording:
                self._stop("The input device stopped, and the recording ends there.")
        elif recorder.is_recording and recorder.seconds >= _LONGEST_SECONDS:
            self._stop(f"The recording was stopped after {_LONGEST_SECONDS // 60} minutes.")
        elif recorder.is_recording:
            loud = " It is too loud: turn the input down." if recorder.has_clipped else ""
            self.state.setText(f"Recording: {recorder.seconds:.1f} s.{loud}")

    def _stop(self, *reasons: str) -> None:
        recorder, recording = self.recorder, self.recorder.stop()
        self.button.setText("Record")
        try:
            require_measurable(recording)
        except FujieditError as error:
            self.device.setEnabled(True)
            advice = "If the meter did not move, the device may be muted or not allowed to record."
            self.state.setText(f"{dialogs.sentence(error)} {advice}")
            return
        self.warnings = list(reasons)
        if recorder.has_clipped:
            self.warnings.append("The recording was too loud in places, and is clipped there.")
        if recorder.has_gaps:
            self.warnings.append("The computer fell behind, so bits of the recording are missing.")
        self._save(recording)

    def _save(self, recording: Recording) -> None:
        stem = f"recording-{datetime.now():%Y%m%d-%H%M%S}"
        paths = (self._folder / f"{name}.wav" for name in numbered_names(stem, "{}-{}"))
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            path = next(path for path in paths if not path.exists())
            write_wav(path, recording)
        except (FujieditError, OSError) as error:
            self._timer.stop()
            self._unsaved = recording
            self.button.setText("Save")
            self.state.setText(f"{dialogs.sentence(error)} Choose another folder, and save again.")
        else:
            self.saved = path
            self.accept()

    def _choose_folder(self) -> None:
        if folder := dialogs.folder_to_open(self, "Folder for Recordings", self._folder):
            self._folder = folder
            self._preferences.set(_FOLDER, str(folder))
            self._show_folder()
        self.button.setFocus()

    def _show_folder(self) -> None:
        self._place.setText(f"Saved in “{self._folder.name or self._folder}”")
        self._place.setToolTip(dialogs.plain_tip(str(self._folder)))
