"""The quick blind check: can I hear this edit?"""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs
from fujiedit.gui.digit_keys import digit_of
from fujiedit.gui.forms import NumberBox
from fujiedit.gui.playback.playback import Playback
from fujiedit.gui.playback.supply import SourceTape
from fujiedit.gui.timeline import Span
from fujiedit.listening.abx import AbxCheck

# With fewer than 5 trials not even a full score is significant.
_TRIALS, _TRIAL_LIMITS = 12, (5, 200)


class AbxDialog(QDialog):
    """The keys A, B and X play, and 1 and 2 answer. The score stays hidden until the end."""

    def __init__(self, parent: QWidget, playback: Playback, span: Span) -> None:
        super().__init__(parent)
        self.setWindowTitle("Can I Hear the Difference?")
        self.check: AbxCheck | None = None
        self._playback, self._span = playback, span
        self._choices = playback.choices.available()
        self._tapes: list[SourceTape] = []
        self._has_heard_x = False
        self.sources = [QComboBox(), QComboBox()]
        self.trials = NumberBox("Trials", _TRIAL_LIMITS, decimals=0)
        self.trials.setValue(_TRIALS)
        self.status = dialogs.plain_label(wrap=True)
        self.status.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.status.setMinimumHeight(64)
        self.play_buttons = [_button(f"Play {letter}") for letter in "ABX"]
        self.answer_buttons = [_button("X is A  [1]"), _button("X is B  [2]")]
        self.start_button = QPushButton("Start", autoDefault=False)
        self._lay_out()
        choices = playback.choices
        usual = [c for c in (choices.before, choices.measured) if c in self._choices[1:]]
        self.sources[1].setCurrentIndex(self._choices.index([*usual, self._choices[1]][0]))
        for box in self.sources:
            box.currentIndexChanged.connect(self._prepare)
        for place, button in enumerate(self.play_buttons):
            button.clicked.connect(partial(self._play, place))
        for place, button in enumerate(self.answer_buttons):
            button.clicked.connect(partial(self._answer, place))
        self.start_button.clicked.connect(self._start_or_abandon)
        self.finished.connect(playback.stop)
        playback.supply.filled.connect(self._show_state)
        self._prepare()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        buttons = dict(zip("abx12", self.play_buttons + self.answer_buttons, strict=True))
        key = str(digit_of(event) or event.text().lower())
        if key not in buttons:
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            buttons[key].click()

    def _lay_out(self) -> None:
        start, end = self._span
        layout, form = QVBoxLayout(self), QFormLayout()
        about = f"You hear {start:.2f} to {end:.2f} s. X is either A or B, by chance: say which."
        layout.addWidget(dialogs.plain_label(f"{about}\nThe keys A, B and X play, 1 and 2 answer."))
        for letter, box in zip("AB", self.sources, strict=True):
            box.addItems([choice.title for choice in self._choices])
            form.addRow(letter, box)
        form.addRow("Trials", self.trials)
        layout.addLayout(form)
        layout.addWidget(self.status)
        close = dialogs.button("Close", self.reject)
        for buttons in (self.play_buttons, self.answer_buttons, [self.start_button, close]):
            row = QHBoxLayout()
            if close in buttons:
                row.addStretch()
            for button in buttons:
                row.addWidget(button)
            layout.addLayout(row)
        self.start_button.setFocus()

    def _prepare(self) -> None:
        sources = [self._choices[box.currentIndex()].source() for box in self.sources]
        self._tapes, self.check = self._playback.prepare(sources, self._span), None
        self._show_state()

    def _show_state(self) -> None:
        check = self.check
        is_running = check is not None and not check.is_finished
        # A source that had yet to be rendered would give itself away by starting late.
        is_ready = all(tape.has(0, 1) for tape in self._tapes)
        differ = self._tapes[0] is not self._tapes[1]
        for field in (*self.sources, self.trials):
            field.setEnabled(not is_running)
        for button, is_on in zip(self.play_buttons, (True, True, is_running), strict=True):
            button.setEnabled(is_on and is_ready)
        for button in self.answer_buttons:
            button.setEnabled(is_running and self._has_heard_x)
        self.start_button.setText("Abandon" if is_running else "Start Again" if check else "Start")
        self.start_button.setDefault(not is_running)
        self.start_button.setEnabled(is_ready and differ)
        if check is None:
            ready = "Hear A and B as often as you like, then start." if is_ready else "Preparing…"
            self.status.setText(ready if differ else "A and B are the same sound.")
        elif is_running:
            self.status.setText(f"Trial {len(check.answers) + 1} of {check.trials}")
        else:
            self.status.setText(check.verdict())

    def _start_or_abandon(self) -> None:
        self._playback.stop()
        is_running = self.check is not None and not self.check.is_finished
        self.check = None if is_running else AbxCheck(round(self.trials.value()))
        self.setFocus()
        self._next_trial()

    def _play(self, place: int) -> None:
        is_x = place == 2
        self._playback.play_blind(self._tapes[self.check.x if is_x and self.check else place])
        self._has_heard_x |= is_x and self._playback.is_playing
        self._show_state()

    def _answer(self, place: int) -> None:
        assert self.check is not None
        self.check.answers.append(place)
        self._playback.stop()
        self._next_trial()

    def _next_trial(self) -> None:
        self._has_heard_x = False
        if self.check is not None and not self.check.is_finished:
            self._play(2)
        self._show_state()


def _button(text: str) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.setMinimumHeight(40)
    return button
