"""Setting up an experiment, and from there running it, reading its results or exporting it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from fujiedit.errors import FujieditError, counted
from fujiedit.formats.safe_write import keep_copy
from fujiedit.gui import dialogs
from fujiedit.gui.listening.experiment_form import ExperimentForm
from fujiedit.gui.listening.participant import ParticipantWindow, ask_participant
from fujiedit.gui.listening.results_dialog import ResultsDialog
from fujiedit.listening.answers import participants
from fujiedit.listening.experiment import Experiment, check_experiment
from fujiedit.listening.experiment_file import write_experiment
from fujiedit.listening.page import write_page
from fujiedit.listening.praat_experiment import write_praat_experiment

EXPERIMENT_KINDS = "Experiments (*.toml)"
_CHANGE_WARNING = (
    " If you change the task, the number of answers or the sounds, their answers no longer count."
    " If you change the order of trials, they cannot resume."
)


class ExperimentDialog(QDialog):
    """With `is_placed` false, the experiment's path is only a suggestion to put to the user."""

    def __init__(
        self, parent: QWidget, experiment: Experiment, device: str, *, is_placed: bool = True
    ) -> None:
        super().__init__(parent)
        self.resize(860, 540)
        self.path, self._is_placed, self._device = experiment.path, is_placed, device
        self.form = ExperimentForm(experiment)
        self._unchanged = self.experiment
        self._was_there = is_placed and self.path.exists()
        self.status = dialogs.plain_label(wrap=True)
        self.buttons: dict[str, QPushButton] = {}
        row = QHBoxLayout()
        steps: dict[str, Callable[[], object]] = {
            "Export as Web Page…": self._export_page,
            "Export for Praat…": self._export,
            "Results…": self._show_results,
            "Save": self._save,
            "Run…": self._run,
            "Close": self.reject,
        }
        for text, step in steps.items():
            self.buttons[text] = dialogs.button(text, partial(self._attempt, step))
            row.addWidget(self.buttons[text])
        row.insertStretch(3)
        layout = QVBoxLayout(self)
        layout.addWidget(self.form, 1)
        layout.addWidget(self.status)
        layout.addLayout(row)
        self.form.changed.connect(self._show_state)
        self._show_state()

    @property
    def experiment(self) -> Experiment:
        return self.form.value(self.path)

    def reject(self) -> None:
        if self.experiment != self._unchanged:
            answers = ["Save"] * self.buttons["Save"].isEnabled() + ["Discard Changes"]
            answer = dialogs.ask(self, "The experiment has changes that are not saved.", answers)
            if answer is None or (answer == "Save" and not self._attempt(self._save)):
                return
        super().reject()

    def changeEvent(self, event: QEvent) -> None:
        # Answers may have been put into the results folder while another window was in front.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self._show_state()
        super().changeEvent(event)

    def _attempt(self, step: Callable[[], object]) -> object:
        # On macOS a button takes no focus, so a cell that is being typed in would not count.
        self.setFocus()
        try:
            return step()
        except FujieditError as error:
            dialogs.tell(self, dialogs.sentence(error))
            return None
        finally:
            self._show_state()

    def _show_state(self) -> None:
        experiment = self.experiment
        begun = len(participants(experiment)) if self._is_placed else 0
        try:
            notes = [counted(experiment.trial_count, "trial"), *check_experiment(experiment)]
            is_valid = True
        except FujieditError as error:
            notes, is_valid = [f"Not ready yet: {error}"], False
        if begun:
            notes.append(f"{counted(begun, 'participant')} so far")
        warning = _CHANGE_WARNING if begun and experiment != self._unchanged else ""
        self.status.setText(f"{'; '.join(notes)}.{warning}")
        self.setWindowTitle(f"Experiment {self.path}" if self._is_placed else "New Experiment")
        for text in ("Export as Web Page…", "Export for Praat…", "Save", "Run…"):
            self.buttons[text].setEnabled(is_valid)
        self.buttons["Results…"].setEnabled(is_valid and begun > 0)

    def _save(self) -> bool:
        if not self._is_placed:
            path = dialogs.file_to_write(
                self, "Save Experiment", self.path, EXPERIMENT_KINDS, suffix=".toml"
            )
            if path is None:
                return False
            self.path = path
        elif self.path.exists() and self.experiment == self._unchanged:
            return True
        elif self._was_there and self.path.exists():
            # It may have been written by hand, with comments that saving would drop.
            keep_copy(self.path)
        write_experiment(self.experiment)
        self._unchanged, self._is_placed, self._was_there = self.experiment, True, False
        return True

    def _run(self) -> None:
        if self._save() and (sitting := ask_participant(self, self.experiment)):
            window = ParticipantWindow(sitting, self._device, self)
            window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            window.setWindowModality(Qt.WindowModality.ApplicationModal)
            window.closed.connect(self._show_state)
            # It covers the editor, whose contours would give the stimuli away.
            window.showMaximized()

    def _show_results(self) -> None:
        with dialogs.waiting():
            results = ResultsDialog(self, self.experiment)
        results.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        results.open()

    def _export(self) -> None:
        suggestion = self.path.with_name(f"{self.path.stem}-praat.txt")
        kinds = "Praat ExperimentMFC (*.txt)"
        if path := dialogs.file_to_write(self, "Export for Praat", suggestion, kinds):
            for note in write_praat_experiment(self.experiment, path):
                dialogs.tell(self, dialogs.sentence(note))

    def _export_page(self) -> None:
        # The answers that come back are checked against the saved experiment.
        if not self._save():
            return
        suggestion, kinds = self.path.with_suffix(".html"), "Web page (*.html)"
        if path := dialogs.file_to_write(
            self, "Export as Web Page", suggestion, kinds, suffix=".html"
        ):
            with dialogs.waiting():
                notes = write_page(self.experiment, path)
            advice = (
                f"Send {path.name} to your listeners. Put the files that they send back into "
                f"{self.experiment.results_folder}."
            )
            dialogs.tell(self, " ".join([advice, *map(dialogs.sentence, notes)]))
