"""The model in use, and the dialog of what can be done with it."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout

from fujiedit.gui import dialogs
from fujiedit.gui.alignment.controller import Aligning
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.document import Selection
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.prediction import jobs
from fujiedit.gui.prediction.forms import ask_evaluation, ask_training
from fujiedit.gui.workspace import Workspace
from fujiedit.model.contour import residual, rms_semitones
from fujiedit.model.utterance import Version
from fujiedit.prediction.settings import EvaluationSettings, TrainingSettings

if TYPE_CHECKING:
    from fujiedit.prediction.evaluation import Evaluation
    from fujiedit.prediction.training import Model

_TRAINING, _EVALUATION = "prediction.training", "prediction.evaluation"
_MODELS = "Models (*.json)"
_LEARNING = ("Training", "Evaluating")
_INTRODUCTION = "Open a folder and train a model on it, or load one. Then predict for any file."
_BUTTONS = ("train", "load", "predict", "style", "show", "evaluate", "save", "durations")


class Prediction(QObject):
    """`notes` are what training said of the `model`."""

    def __init__(self, work: Workspace, files: FileList, aligning: Aligning) -> None:
        super().__init__(work)
        self._work, self._document, self._files = work, work.document, files
        self._aligning = aligning
        self.model: Model | None = None
        self.notes: list[str] = []
        self._is_unsaved = False
        work.close_checks.append(self._may_drop_model)
        bind, needs, model = work.actions.bind, work.needs, self.need_model
        text, sound = self.need_labels_or_recording, (needs.recording, needs.f0, needs.labels)
        bind("prediction.open", self.show_actions)
        bind("prediction.train", self.train, files.need_shown, self.need_idle)
        bind("prediction.evaluate", self.evaluate, files.need_shown, self.need_idle)
        bind("prediction.predict", self.predict, model, text)
        bind("prediction.style", self.predict_in_style, model, self.need_styles, text)
        bind("prediction.show", self.show_model, model)
        bind("prediction.load", self.load)
        bind("prediction.save", self.save, model)
        bind("prediction.durations", self.export_retimed, model, self.need_durations, *sound)

    def need_model(self) -> str | None:
        if self.model:
            return None
        return self.need_idle() or "Train a model on a folder first, or load one."

    def need_idle(self) -> str | None:
        is_busy = any(map(self._work.jobs.is_running, _LEARNING))
        return "Training is under way." if is_busy else None

    def need_labels_or_recording(self) -> str | None:
        needs = self._work.needs
        if needs.labels() and needs.recording():
            return needs.utterance() or "This needs labels, or a recording to align a text with."
        return None

    def need_durations(self) -> str | None:
        if self.model and self.model.durations:
            return None
        return "Train by the method hirose, on utterances with a tier of phones."

    def need_styles(self) -> str | None:
        return None if self.model and self.model.voices.styles else "The model has no styles."

    def show_actions(self) -> None:
        """The dialog stays open beside the editor, to predict for one file after another."""
        for earlier in self._work.dialog_parent.findChildren(QDialog, "prediction"):
            earlier.close()
        dialog = QDialog(self._work.dialog_parent)
        dialog.setObjectName("prediction")
        dialog.setWindowTitle("Prediction from Text")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        column = QVBoxLayout(dialog)
        column.addWidget(dialogs.plain_label(_INTRODUCTION, wrap=True))
        actions = self._work.actions
        for name in (f"prediction.{name}" for name in _BUTTONS):
            action = actions.declared(name)
            button = dialogs.button(action.text, partial(actions.perform, action))
            button.setToolTip(action.hint)
            button.setEnabled(actions[name].isEnabled())
            actions[name].enabledChanged.connect(button.setEnabled)
            column.addWidget(button)
        column.addWidget(dialogs.button("Close", dialog.close))
        self._work.closing.connect(dialog.close)
        dialog.show()

    def train(self) -> None:
        preferences = self._work.preferences
        last = preferences.get_settings(_TRAINING, TrainingSettings())
        settings = ask_training(self._work.dialog_parent, last, self._files)
        if settings and self._may_drop_model():
            preferences.set_settings(_TRAINING, settings)
            call = partial(jobs.train, self._request(settings))
            worker = self._work.jobs.spare_worker()
            self._work.jobs.submit(_LEARNING[0], call, then=self._take_model, worker=worker)

    def evaluate(self) -> None:
        preferences = self._work.preferences
        answer = ask_evaluation(
            self._work.dialog_parent,
            preferences.get_settings(_TRAINING, TrainingSettings()),
            preferences.get_settings(_EVALUATION, EvaluationSettings()),
            self._files,
        )
        if answer:
            settings, how = answer
            preferences.set_settings(_TRAINING, settings)
            preferences.set_settings(_EVALUATION, how)
            call = partial(jobs.evaluate, self._request(settings), how)
            worker = self._work.jobs.spare_worker()
            self._work.jobs.submit(_LEARNING[1], call, then=self._show_evaluation, worker=worker)

    def predict(self, style: str | None = None) -> None:
        from fujiedit.prediction.predicting import needs_aligning

        assert self.model is not None
        has_recording = self._document.recording is not None
        if has_recording and needs_aligning(self.model, self._document.utterance):
            self._aligning.align_text_and(partial(self._predict_from_labels, style))
        else:
            self._predict_from_labels(style)

    def _predict_from_labels(self, style: str | None) -> None:
        document = self._document
        self._work.jobs.submit(
            "Predicting",
            jobs.predict,
            *(self.model, document.utterance, style),
            then=self._take_version,
            depends_on=lambda: (document.utterance.tiers, document.is_previewing),
        )

    def predict_in_style(self) -> None:
        assert self.model is not None
        styles = self.model.voices.styles
        index = dialogs.choose(self._work.dialog_parent, "Predict in Style", "Style:", styles)
        if index is not None:
            self.predict(styles[index])

    def show_model(self) -> None:
        from fujiedit.gui.prediction.model_dialog import ModelDialog

        assert self.model is not None
        with dialogs.waiting():
            ModelDialog(self._work.dialog_parent, self._work.folder, self.model, self.notes).show()

    def load(self) -> None:
        from fujiedit.prediction.model_file import load_model

        path = dialogs.file_to_open(
            self._work.dialog_parent, "Load Model", self._work.folder, _MODELS
        )
        if path is None:
            return
        with dialogs.waiting():
            model = load_model(path)
        if self._may_drop_model():
            self.model, self.notes, self._is_unsaved = model, [], False
            self._work.notices.say(f"Loaded {path.name}.")

    def save(self) -> None:
        from fujiedit.prediction.model_file import save_model

        assert self.model is not None
        suggestion = self._work.folder / f"{self.model.settings.method}-model.json"
        if path := dialogs.file_to_write(
            self._work.dialog_parent, "Save Model", suggestion, _MODELS
        ):
            save_model(self.model, path)
            self._is_unsaved = False
            self._work.notices.say(f"Saved {path.name}.")

    def export_retimed(self) -> None:
        assert self.model is not None
        work, utterance, styles = self._work, self._document.viewed, self.model.voices.styles
        title, style = "Export Sound with Predicted Durations", None
        if styles:
            index = dialogs.choose(work.dialog_parent, title, "The style of the durations:", styles)
            if index is None:
                return
            style = styles[index]
        suggestion = work.folder / f"{utterance.name}-retimed.wav"
        if path := dialogs.file_to_write(work.dialog_parent, title, suggestion, "Sound (*.wav)"):
            call = partial(jobs.write_retimed, path, self.model, utterance, style)
            work.jobs.submit("Exporting", call, then=partial(self._tell, f"Wrote {path.name}."))

    def _may_drop_model(self) -> bool:
        """Offer to save an unsaved model, and say whether it may go."""
        if not self._is_unsaved:
            return True
        question = "The model that you trained is not saved."
        answer = dialogs.ask(self._work.dialog_parent, question, ["Save…", "Discard Model"])
        if answer == "Save…":
            self._work.actions["prediction.save"].trigger()
        return answer == "Discard Model" or not self._is_unsaved

    def _request(self, settings: TrainingSettings) -> jobs.Request:
        extraction = self._work.fit_settings.value
        return jobs.Request(self._files.entries, settings, extraction, self._files.options)

    def _take_model(self, result: tuple["Model", list[str], list[str]]) -> None:
        self.model, notes, warnings = result
        self.notes = [*warnings, *notes]
        self._is_unsaved = True
        table = self._work.actions
        offers = {
            title: table[f"prediction.{name}"].trigger
            for title, name in (("Predict", "predict"), ("Details…", "show"), ("Save…", "save"))
        }
        summary, left_out, *others = notes
        more = f" Details has {len(others)} more notes." if others[1:] else ""
        more = f" Note: {others[0]}." if len(others) == 1 else more
        lines = [
            f"Trained. Read {summary}; {left_out}.{more}",
            *(f"Warning: {w}." for w in warnings),
        ]
        severity = Severity.WARNING if warnings else Severity.REPORT
        self._work.notices.post(
            Notice("\n".join(lines), severity, offers, topic="model", lasts=True)
        )
        table.refresh()

    def _take_version(self, result: tuple[Version, list[str]]) -> None:
        from fujiedit.prediction.predicting import placed_in

        utterance, (version, notes) = self._document.utterance, result
        version = placed_in(utterance, version)
        changed = utterance.with_alternative(version)
        self._work.edits.apply(
            "Predict Commands", changed, selection=Selection(), look_at=version.name
        )
        message = f"Added the version “{version.name}”, which is not the result."
        if utterance.track is not None and utterance.track.voiced.any():
            errors = residual(version.parameters, utterance.track)
            message += f" F0MSE {(errors**2).mean():.3f}, RMSE {rms_semitones(errors):.1f} st."
        if self.model and utterance.name in self.model.utterances:
            message += " The model has seen this utterance."
        self._tell(message, notes)

    def _show_evaluation(self, evaluation: "Evaluation") -> None:
        from fujiedit.gui.prediction.evaluation_dialog import EvaluationDialog

        EvaluationDialog(self._work.dialog_parent, self._work.folder, evaluation).show()

    def _tell(self, message: str, notes: list[str]) -> None:
        self._work.notices.say(message)
        self._work.notices.warn(notes)
