"""The fields that describe one axis of a continuum."""

import math

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.gui import dialogs
from fujiedit.gui.forms import NumberBox
from fujiedit.listening.continuum import (
    MOST_STEPS,
    QUANTITIES,
    Axis,
    commands_with,
    present_value,
)
from fujiedit.model.commands import AccentCommand, Command, Parameters
from fujiedit.model.labels import Tier

_TIME_REACH = 0.1
_FB_REACH = 2 ** (2 / 12)
# In hundredths of Aa or Ap.
_SMALLEST_STEP, _LARGEST_STEP = 2, 10
_LONGEST_WORD = 16


class AxisRow(QWidget):
    changed = Signal()

    def __init__(
        self, parameters: Parameters, command: Command | None, words: Tier | None, *, steps: int
    ) -> None:
        super().__init__()
        self._parameters, self._preferred = parameters, command
        self._words = LabelFinder(words or Tier("", ()))
        self.quantity, self.command = QComboBox(), QComboBox()
        self.quantity.setAccessibleName("Parameter")
        self.command.setAccessibleName("Command")
        self.command.setMinimumWidth(190)
        present = (n for n in QUANTITIES if commands_with(n.removesuffix("_scale"), parameters))
        self.quantity.addItems([*present, "Fb"])
        if command in parameters.phrases:
            self.quantity.setCurrentText("Ap")
        self.first, self.last = NumberBox("From", (0, 1)), NumberBox("To", (0, 1))
        self.steps = NumberBox("Steps", (2, MOST_STEPS), unit="steps", decimals=0)
        self.steps.setValue(steps)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.quantity)
        for word, field in (
            ("of", self.command),
            ("from", self.first),
            ("to", self.last),
            ("in", self.steps),
        ):
            layout.addWidget(dialogs.plain_label(word))
            layout.addWidget(field, 1)
        self.quantity.currentIndexChanged.connect(self._list_commands)
        self.command.currentIndexChanged.connect(self._suggest_range)
        for box in (self.first, self.last, self.steps):
            box.valueChanged.connect(self.changed)
        self._list_commands()

    def axis(self) -> Axis:
        return Axis(
            self.quantity.currentText(),
            self.first.value(),
            self.last.value(),
            round(self.steps.value()),
            self.command.currentIndex() + 1,
        )

    def chosen_command(self) -> Command | None:
        commands = commands_with(self.quantity.currentText(), self._parameters)
        return commands[self.command.currentIndex()] if commands else None

    def prefer(self, command: Command | None) -> None:
        """Turn to a command, if it has the chosen parameter."""
        commands = commands_with(self.quantity.currentText(), self._parameters)
        if command in commands:
            self.command.setCurrentIndex(commands.index(command))

    def _list_commands(self) -> None:
        name = self.quantity.currentText()
        commands, kind = commands_with(name, self._parameters), QUANTITIES[name].kind
        with QSignalBlocker(self.command):
            self.command.clear()
            titles = [f"{kind} {n} {self._place_of(c)}" for n, c in enumerate(commands, 1)]
            self.command.addItems(titles or ["the utterance" if name == "Fb" else "all commands"])
            self.prefer(self._preferred)
        self.command.setEnabled(bool(commands))
        self._suggest_range()

    def _place_of(self, command: Command) -> str:
        word = self._words.label_of(command)
        if word is None or len(word.text) > _LONGEST_WORD:
            return f"at {command.onset:.2f} s"
        return f"{'on' if isinstance(command, AccentCommand) else 'before'} “{word.text}”"

    def _suggest_range(self) -> None:
        """Offer a range around the present value."""
        name, command = self.quantity.currentText(), self.chosen_command()
        self._preferred = command or self._preferred
        quantity = QUANTITIES[name]
        now = present_value(name, self.command.currentIndex() + 1, self._parameters)
        reach = _TIME_REACH
        if name in ("T1", "T2") and isinstance(command, AccentCommand):
            reach = min(reach, abs(command.duration) / 3)
        ends = {
            "Hz": (now / _FB_REACH, now * _FB_REACH),
            "s": (now - reach, now + reach),
            "×": (0.0, 1.5),
            "": _size_range(now),
        }[quantity.unit]
        for box, value in zip((self.first, self.last), ends, strict=True):
            with QSignalBlocker(box):
                box.setRange(*quantity.limits)
                box.setSuffix(f" {quantity.unit}".rstrip())
                box.setSingleStep({"Hz": 1.0, "s": 0.01}.get(quantity.unit, 0.05))
                box.setValue(round(value, 1 if name == "Fb" else 3))
        self.changed.emit()


def _size_range(size: float) -> tuple[float, float]:
    """Return the ends of seven round steps, of which the fifth is about this size.

    There is more room below, as a large accent is already near the top of the speaker's range.
    """
    hundredths = round(100 * abs(size))
    step = min(max(hundredths // 4, _SMALLEST_STEP), _LARGEST_STEP)
    low, sign = max(hundredths - 4 * step, 0), int(math.copysign(1, size))
    return sign * low / 100, sign * (low + 6 * step) / 100
