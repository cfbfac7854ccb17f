"""The window that a participant sees. It has the experimenter's words, and no name of any sound."""

import signal
import sys
import time
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QStackedLayout, QVBoxLayout, QWidget

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs, theme
from fujiedit.gui.application import start_application
from fujiedit.gui.digit_keys import digit_of
from fujiedit.gui.faults import FaultReporter
from fujiedit.gui.listening.questions import ReplyForm
from fujiedit.listening.answers import code_key, participants
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.mixer import Mixer, Tape
from fujiedit.listening.player import Player, output_devices
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.trials import trial_sound

_TICK_MS = 10
_TEXT_SCALE = 1.6
_MOST_IN_A_ROW = 4
_CENTRE = Qt.AlignmentFlag.AlignCenter


class ParticipantWindow(QWidget):
    """Space starts and replays, and the digits answer. Closing it at any time loses nothing."""

    closed = Signal()

    def __init__(self, sitting: Sitting, device: str = "", parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.sitting, self._player = sitting, Player(device)
        experiment = sitting.experiment
        self._tape, self._rate = Tape(0, 1), 1
        self._onsets: list[float] = []
        self._answerable_since: float | None = None
        self._replays = self._underflows_before = 0
        self.setWindowTitle("fujiedit")
        self.resize(900, 560)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * _TEXT_SCALE)
        self.setFont(font)
        self.message, self.counter, self.lamps = _text(), _text(), _text()
        self.start_button = _button(experiment.wording.start_label)
        self.replay_button = _button(experiment.wording.replay_label)
        labels = [experiment.answer_labels[number - 1] for number in sitting.buttons]
        self.answer_buttons = [_button(label, height=110) for label in labels]
        self.reply_form = ReplyForm(() if sitting.answers else experiment.questions)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(_page(None, self.message, self.reply_form, self.start_button, None))
        self._pages.addWidget(self._trial_page())
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        self.start_button.clicked.connect(self._present)
        self.replay_button.clicked.connect(self._replay)
        for number, button in zip(sitting.buttons, self.answer_buttons, strict=True):
            button.clicked.connect(partial(self._answer, number))
        self._pause(experiment.instructions if sitting.trial else experiment.wording.end_text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A key that is held down must not answer the next trial too.
        if event.isAutoRepeat():
            return
        digit, keys = digit_of(event), list(self.sitting.experiment.answer_keys)
        if (key := event.text().upper() if digit is None else str(digit)) in keys:
            buttons = [self.answer_buttons[keys.index(key)]]
        elif event.key() == Qt.Key.Key_Space:
            buttons = [self.start_button, self.replay_button]
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            buttons = [self.start_button]
        else:
            buttons = []
        if button := next((button for button in buttons if button.isVisible()), None):
            button.click()
        elif event.key() == Qt.Key.Key_Escape and self.sitting.trial is None:
            self.close()
        elif event.key() == Qt.Key.Key_Escape and self.isFullScreen():
            self.showMaximized()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._ticker.stop()
        self._player.close()
        self.closed.emit()

    def _trial_page(self) -> QWidget:
        experiment, answers = self.sitting.experiment, QWidget()
        grid = QGridLayout(answers)
        grid.setHorizontalSpacing(16)
        is_scale = experiment.design.task == "rating"
        columns = len(self.answer_buttons) if is_scale else _MOST_IN_A_ROW
        for index, button in enumerate(self.answer_buttons):
            row, column = divmod(index, columns)
            key = _text(f"[{experiment.answer_keys[index]}]")
            key.setStyleSheet(f"color: {theme.colours().faint}")
            grid.addWidget(button, 2 * row, column)
            grid.addWidget(key, 2 * row + 1, column)
            grid.setColumnStretch(column, 1)
        question = _text(experiment.question)
        page = _page(self.counter, None, self.lamps, question, answers, self.replay_button, None)
        self.replay_button.setVisible(experiment.design.replays > 0)
        return page

    def _pause(self, text: str) -> None:
        self._allow(answer=False, replay=False)
        self.message.setText(text)
        self.start_button.setVisible(self.sitting.trial is not None)
        self._pages.setCurrentIndex(0)

    def _allow(self, *, answer: bool, replay: bool) -> None:
        for button in self.answer_buttons:
            button.setEnabled(answer)
        self.replay_button.setEnabled(replay)

    def _present(self) -> None:
        sitting = self.sitting
        assert sitting.trial is not None
        if not self.reply_form.isHidden():
            sitting.replies |= self.reply_form.replies()
            self.reply_form.hide()
            self.setFocus()
        try:
            sound, self._onsets = trial_sound(sitting.experiment, sitting.trial)
        except FujieditError as error:
            self._pause(dialogs.sentence(error))
            return
        self._tape, self._rate = Tape.of(sound.samples), sound.rate
        self._answerable_since, self._replays = None, 0
        self._underflows_before = self._player.underflows
        self.counter.setText(sitting.counter)
        self._allow(answer=False, replay=False)
        self._pages.setCurrentIndex(1)
        self._sound()

    def _replay(self) -> None:
        self._replays += 1
        self.replay_button.setEnabled(False)
        self._sound()

    def _sound(self) -> None:
        try:
            self._player.play(Mixer(self._tape, self._rate))
        except FujieditError as error:
            self._pause(f"Sound cannot be played: {error}.")
            return
        self._ticker.start()
        self._tick()

    def _tick(self) -> None:
        try:
            # Half a stimulus on another device is no fair trial, so it is presented anew.
            heard = self._player.poll(recover=False)
        except FujieditError as error:
            self._pause(f"Sound cannot be played: {error}.")
            return
        if not self._player.is_open:
            self._ticker.stop()
        if self._pages.currentIndex() == 0:
            return
        begun = sum(onset * self._rate < heard.position for onset in self._onsets) if heard else 0
        self.lamps.setText("  ".join("○●"[n + 1 == begun] for n in range(len(self._onsets))))
        design, started = self.sitting.experiment.design, self._player.started_at
        may_answer = heard is None or (design.early_answers and begun == len(self._onsets))
        if self._answerable_since is None and may_answer and started is not None:
            self._answerable_since = started + self._onsets[-1]
        self._allow(
            answer=self._answerable_since is not None,
            replay=heard is None and self._replays < design.replays,
        )

    def _answer(self, number: int) -> None:
        assert self._answerable_since is not None
        reaction_time, sitting = time.perf_counter() - self._answerable_since, self.sitting
        dropouts = self._player.underflows - self._underflows_before
        self._player.stop()
        while True:
            try:
                sitting.answer(number, reaction_time, replays=self._replays, dropouts=dropouts)
                break
            except FujieditError as error:
                if not dialogs.ask(
                    self, dialogs.sentence(error), ["Try Again"], cancel="Stop Here"
                ):
                    self.close()
                    return
        if sitting.pause_text is not None:
            self._pause(sitting.pause_text)
        else:
            self._present()


def ask_participant(parent: QWidget, experiment: Experiment) -> Sitting | None:
    """Ask who is listening, until the answer will do. None if the user cancels."""
    begun = participants(experiment)
    prompt = "The participant's name or code. A name that has been used resumes its run."
    used = set(map(code_key, begun))
    name: str | None = next(f"P{n}" for n in range(1, len(begun) + 2) if f"p{n}" not in used)
    if begun:
        prompt += f"\nSo far: {', '.join(begun[-8:])}"
    while name := dialogs.ask_text(parent, "Run Experiment", prompt, name or ""):
        try:
            sitting = Sitting(experiment, name)
        except FujieditError as error:
            dialogs.tell(parent, dialogs.sentence(error))
            continue
        if sitting.trial is not None:
            return sitting
        dialogs.tell(parent, f"{name} has already answered every trial.")
    return None


def run_alone(
    experiment: Experiment, sitting: Sitting | None, device: str, *, full_screen: bool
) -> int:
    """Run an experiment without the editor, until its window is closed."""
    if device and device not in (devices := output_devices()):
        listed = ", ".join(f"'{name}'" for name in devices) or "none"
        raise FujieditError(f"there is no audio device '{device}'; the devices are: {listed}")
    application = start_application()
    # Every answer is on the disk, and Python would only notice Ctrl+C at the next event.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sitting = sitting or ask_participant(QWidget(), experiment)
    if sitting is None:
        return 1
    window = ParticipantWindow(sitting, device)
    sys.excepthook = FaultReporter(window, lambda: "The answers so far are saved")
    (window.showFullScreen if full_screen else window.show)()
    application.exec()
    print(f"{len(sitting.answers)} of {len(sitting.trials)} answers in {sitting.path}")
    return 0


def _text(text: str = "") -> QLabel:
    label = dialogs.plain_label(text, wrap=True)
    label.setAlignment(_CENTRE)
    return label


def _button(text: str, *, height: int = 56) -> QPushButton:
    """Return a button whose text wraps. It takes no focus, which would mark the last answer."""
    button = QPushButton()
    button.setAccessibleName(text)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    label = _text(text)
    QVBoxLayout(button).addWidget(label)
    button.setMinimumSize(min(label.fontMetrics().horizontalAdvance(text), 60) + 40, height)
    return button


def _page(*parts: QWidget | None) -> QWidget:
    """Stack widgets, with stretch for each None."""
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(48, 24, 48, 24)
    layout.setSpacing(24)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QPushButton | ReplyForm):
            part.setMinimumWidth(300)
            layout.addWidget(part, alignment=_CENTRE)
        else:
            layout.addWidget(part)
    return page
