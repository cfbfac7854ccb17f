"""The questions before training and evaluation, and the notes after them."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtWidgets import QPlainTextEdit, QPushButton, QVBoxLayout, QWidget

from fujiedit.gui import dialogs
from fujiedit.gui.forms import SettingsForm, ask_settings
from fujiedit.prediction.settings import EvaluationSettings, TrainingSettings

_NOTE_LINES = 5


class TrainingForm(QWidget):
    """The few settings that most corpora need, with a button for the rest."""

    def __init__(self, settings: TrainingSettings, *, with_method: bool) -> None:
        super().__init__()
        self.main = SettingsForm(settings, only=["method"] if with_method else [])
        self.voices = SettingsForm(settings.corpus, only=["style", "speaker"])
        examples = dialogs.plain_label(
            "Leave these empty for one speaker in one style. Otherwise write where to find them:"
            " folder, tier:NAME, name:6 (the sixth letter of the file's name), name:1-2, or"
            " part:2 (the b of a_b_c).",
            wrap=True,
        )
        more = QPushButton("All Settings…", autoDefault=False)
        more.clicked.connect(self._ask_all)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.main, self.voices, examples, more):
            layout.addWidget(widget)

    def value(self) -> TrainingSettings:
        return replace(self.main.value(), corpus=self.voices.value())

    def _ask_all(self) -> None:
        if settings := ask_settings(self, "Training Settings", self.value()):
            self.main.set_value(settings)
            self.voices.set_value(settings.corpus)


def ask_training(parent: QWidget, last: TrainingSettings, files: int) -> TrainingSettings | None:
    form = TrainingForm(last, with_method=True)
    is_wanted = dialogs.confirm(parent, "Train on Folder", _scope(files), form, accept="Train")
    return form.value() if is_wanted else None


def ask_evaluation(
    parent: QWidget, last: TrainingSettings, how: EvaluationSettings, files: int
) -> tuple[TrainingSettings, EvaluationSettings] | None:
    form, folds = TrainingForm(last, with_method=False), SettingsForm(how)
    is_wanted = dialogs.confirm(parent, "Evaluate", _scope(files), folds, form, accept="Evaluate")
    return (form.value(), folds.value()) if is_wanted else None


def notes_box(notes: Iterable[str]) -> QPlainTextEdit:
    """Return a few lines of text that scroll and can be copied."""
    box = QPlainTextEdit(
        "\n".join(map(dialogs.sentence, notes)), readOnly=True, tabChangesFocus=True
    )
    box.setAccessibleName("Notes")
    box.setFixedHeight(_NOTE_LINES * box.fontMetrics().lineSpacing() + 14)
    return box


def _scope(files: int) -> QWidget:
    return dialogs.plain_label(
        f"Files in the list: {files}. Their commands are taken as last saved, and those without"
        " any are fitted now. To learn from fewer, filter the list.",
        wrap=True,
    )
