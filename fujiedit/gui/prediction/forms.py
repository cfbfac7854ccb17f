"""The questions before training and evaluation, and the notes after them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from fujiedit.gui import dialogs
from fujiedit.gui.corpus.choices import RuleChoice
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.forms import SettingsForm, ask_settings, form_of
from fujiedit.prediction.settings import EvaluationSettings, TrainingSettings

_NOTE_LINES = 5


class TrainingForm(QWidget):
    """The few settings that most corpora need, with a button for the rest."""

    def __init__(self, settings: TrainingSettings, files: FileList, *, with_method: bool) -> None:
        super().__init__()
        self.main = SettingsForm(settings, only=["method"] if with_method else [])
        self._corpus = corpus = settings.corpus
        choice = partial(RuleChoice, files.entries, files.options)
        self.style_choice = choice(thing="style", without="One for all files", rule=corpus.style)
        self.speaker_choice = choice(without="One for all files", rule=corpus.speaker)
        voices = form_of(("Styles", self.style_choice), ("Speakers", self.speaker_choice))
        more = dialogs.button("All Settings…", self._ask_all)
        dialogs.stack(self, self.main, voices, more, has_margins=False)

    def value(self) -> TrainingSettings:
        style, speaker = self.style_choice.rule(), self.speaker_choice.rule()
        corpus = replace(self._corpus, style=style, speaker=speaker)
        return replace(self.main.value(), corpus=corpus)

    def _ask_all(self) -> None:
        if settings := ask_settings(self, "Training Settings", self.value()):
            self.main.set_value(settings)
            self._corpus = settings.corpus
            self.style_choice.set_rule(settings.corpus.style)
            self.speaker_choice.set_rule(settings.corpus.speaker)


def ask_training(
    parent: QWidget, last: TrainingSettings, files: FileList
) -> TrainingSettings | None:
    form = TrainingForm(last, files, with_method=True)
    is_wanted = dialogs.confirm(parent, "Train on Folder", _scope(files), form, accept="Train")
    return form.value() if is_wanted else None


def ask_evaluation(
    parent: QWidget, last: TrainingSettings, how: EvaluationSettings, files: FileList
) -> tuple[TrainingSettings, EvaluationSettings] | None:
    form, folds = TrainingForm(last, files, with_method=False), SettingsForm(how)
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


def _scope(files: FileList) -> QWidget:
    return dialogs.plain_label(
        f"Files in the list: {len(files.rows.shown)}. Their commands are taken as last saved, and"
        " those without any are fitted now. To learn from fewer, filter the list.",
        wrap=True,
    )
