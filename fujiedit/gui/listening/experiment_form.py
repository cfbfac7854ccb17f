"""The fields of an experiment, as the set-up dialog shows them."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs
from fujiedit.gui.forms import SettingsForm, scrolling
from fujiedit.gui.listening.questions import QuestionTable
from fujiedit.listening.experiment import TASKS, Design, Experiment, Wording, relative_name
from fujiedit.listening.experiment_file import listed_stimuli
from fujiedit.model.settings import described

_NAME = Qt.ItemDataRole.UserRole
_KINDS = "Sounds or a manifest (*.wav *.flac *.aiff *.ogg *.mp3 *.csv);;All files (*)"
_ON_THE_TASK_PAGE = ("task", "instructions", "question")
_QUESTIONS_HINT = (
    "These are asked before the first trial. Give each a one-word name for its column in the "
    "results, such as age. Separate choices with semicolons, or give none to have the reply typed."
)


class ExperimentForm(QWidget):
    """The stimuli on the left; the task, the design and the other wording on the right."""

    changed = Signal()

    def __init__(self, experiment: Experiment) -> None:
        super().__init__()
        self._given, self._task = experiment, experiment.task
        self._kept = dict(experiment.about)
        self.stimuli = QListWidget()
        self.stimuli.setAccessibleName("Stimuli")
        self.stimuli.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.stimuli.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.stimuli.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self._list(experiment.sound_names if experiment.pairs else experiment.stimuli)
        self.task = QComboBox()
        for name, task in TASKS.items():
            self.task.addItem(task.title, name)
        self.task.setCurrentText(experiment.task.title)
        self.instructions = QPlainTextEdit(experiment.instructions, tabChangesFocus=True)
        self.question = QLineEdit(experiment.question)
        self.answers = QPlainTextEdit("\n".join(experiment.answer_labels), tabChangesFocus=True)
        self.answers.setPlaceholderText("One to a line, such as:\nStatement\nQuestion")
        self.design = SettingsForm(experiment.design, only=_other_settings(Design))
        self.design.fields["break_every"].setProperty("specialValueText", "no breaks")
        self.design.fields["practice"].setProperty("specialValueText", "none")
        self.wording = SettingsForm(experiment.wording, only=_other_settings(Wording))
        self.questions = QuestionTable(experiment.questions)
        self._lay_out()
        self.task.currentIndexChanged.connect(self._change_task)
        for signal in (
            self.instructions.textChanged,
            self.question.textChanged,
            self.answers.textChanged,
            self.design.changed,
            self.wording.changed,
            self.questions.itemChanged,
            self.stimuli.model().rowsMoved,
        ):
            signal.connect(self.changed)
        self._change_task()

    def value(self, path: Path) -> Experiment:
        """Return the experiment as it would be in the file `path`."""
        given = self._given

        def moved(name: str) -> str:
            stays = path.parent == given.path.parent
            return name if stays else relative_name(given.sound_path(name), path.parent)

        names = self._names()
        answers = (line.strip() for line in self.answers.toPlainText().splitlines())
        texts = {"instructions": self.instructions.toPlainText(), "question": self.question.text()}
        return Experiment(
            path,
            tuple(map(moved, names)),
            replace(self.design.value(), task=self.task.currentData()),
            replace(self.wording.value(), **texts),
            tuple(filter(None, answers)),
            tuple((moved(a), moved(b)) for a, b in given.pairs if a in names and b in names),
            self.questions.questions(),
            {moved(name): self._kept[name] for name in names if name in self._kept},
        )

    def add_files(self, paths: Iterable[Path]) -> None:
        """Add sounds, and all that any manifest among them lists."""
        folder = self._given.path.parent
        for path in paths:
            listed = listed_stimuli(path) if path.suffix.lower() == ".csv" else {}
            self._kept |= {relative_name(sound, folder): about for sound, about in listed.items()}
            self._list(relative_name(sound, folder) for sound in listed or [path])
        self.changed.emit()

    def _names(self) -> list[str]:
        return [self.stimuli.item(row).data(_NAME) for row in range(self.stimuli.count())]

    def _list(self, names: Iterable[str]) -> None:
        listed = self._names()
        for name in dict.fromkeys(names):
            if name not in listed:
                item = QListWidgetItem(Path(name).name)
                item.setData(_NAME, name)
                item.setToolTip(dialogs.plain_tip(str(self._given.sound_path(name))))
                self.stimuli.addItem(item)

    def _lay_out(self) -> None:
        task_page = QWidget()
        form = QFormLayout(task_page)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow("Task", self.task)
        form.addRow("Instructions", self.instructions)
        form.addRow("Question", self.question)
        form.addRow("Answers", self.answers)
        tabs = QTabWidget()
        tabs.addTab(task_page, "Task")
        for title, fields in (("Trials", self.design), ("Other Wording", self.wording)):
            page = QWidget()
            QVBoxLayout(page).addWidget(fields)
            tabs.addTab(scrolling(page), title)
        page = QWidget()
        dialogs.stack(page, dialogs.plain_label(_QUESTIONS_HINT, wrap=True), self.questions)
        tabs.insertTab(2, page, "Participant")
        add, remove = dialogs.button("Add…", self._add), dialogs.button("Remove", self._remove)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(dialogs.plain_label("Stimuli, in step order"), 0, 0, 1, 2)
        grid.addWidget(self.stimuli, 1, 0, 1, 2)
        grid.addWidget(add, 2, 0)
        grid.addWidget(remove, 2, 1)
        grid.addWidget(tabs, 0, 2, 3, 1)
        grid.setColumnStretch(2, 1)

    def _change_task(self) -> None:
        """Follow the task with its usual wording, but keep whatever the user has written."""
        old, new = self._task, TASKS[self.task.currentData()]
        self._task = new
        if self.instructions.toPlainText() in ("", old.instructions):
            self.instructions.setPlainText(new.instructions)
        if self.question.text() in ("", old.question):
            self.question.setText(new.question)
        if self.answers.toPlainText() in ("", "\n".join(old.answers)):
            self.answers.setPlainText("\n".join(new.answers))
        for name in ("pairing", "within_sentences"):
            self.design.fields[name].setEnabled(new.compares and not self._given.pairs)
        self.design.fields["counterbalance"].setEnabled(new is TASKS["identification"])
        self.changed.emit()

    def _add(self) -> None:
        folder = str(self._given.path.parent)
        names, _ = QFileDialog.getOpenFileNames(self, "Add Stimuli", folder, _KINDS)
        with dialogs.telling_errors(self):
            self.add_files(sorted(map(Path, names)))

    def _remove(self) -> None:
        for item in self.stimuli.selectedItems():
            self.stimuli.takeItem(self.stimuli.row(item))
        self.changed.emit()


def _other_settings(group: type) -> list[str]:
    return [name for name, _, _ in described(group) if name not in _ON_THE_TASK_PAGE]
