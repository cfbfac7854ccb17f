"""The model in use, and what the menu does with it."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.alignment.controller import Aligning
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.document import Selection
from fujiedit.gui.prediction import jobs
from fujiedit.gui.prediction.forms import ask_evaluation, ask_training
from fujiedit.gui.window import MainWindow
from fujiedit.gui.worker import Job
from fujiedit.model.contour import residual, rms_semitones
from fujiedit.model.utterance import Utterance, Version
from fujiedit.prediction.settings import EvaluationSettings, TrainingSettings

if TYPE_CHECKING:
    from fujiedit.prediction.evaluation import Evaluation
    from fujiedit.prediction.training import Model

_TRAINING, _EVALUATION = "prediction.training", "prediction.evaluation"
_MODELS = "Models (*.json)"


class Prediction(QObject):
    """`notes` are what training said of the `model`."""

    def __init__(self, window: MainWindow, files: FileList, aligning: Aligning) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, window.document, files
        self._aligning = aligning
        self._worker = window.tasks.new_worker()
        self._learning: Job | None = None
        self.model: Model | None = None
        self.notes: list[str] = []
        self._is_unsaved = False
        window.close_checks.append(self._may_drop_model)

    def need_model(self) -> str | None:
        if self.model:
            return None
        return self.need_rest() or "Train a model on a folder first, or load one."

    def need_rest(self) -> str | None:
        is_busy = self._learning is not None and not self._learning.is_over
        return "Training is under way." if is_busy else None

    def need_labels_or_recording(self) -> str | None:
        needs = self._window.needs
        if needs.labels() and needs.recording():
            return needs.utterance() or "This needs labels, or a recording to align a text with."
        return None

    def need_durations(self) -> str | None:
        if self.model and self.model.durations:
            return None
        return "Train by the method hirose, on utterances with a tier of phones."

    def train(self) -> None:
        preferences = self._window.preferences
        last = preferences.get_settings(_TRAINING, TrainingSettings())
        settings = ask_training(self._window, last, self._files)
        if settings and self._may_drop_model():
            preferences.set_settings(_TRAINING, settings)
            self._learning = self._worker.submit(jobs.train, self._request(settings))
            self._window.tasks.watch("Training", self._learning).finished.connect(self._take_model)

    def evaluate(self) -> None:
        preferences = self._window.preferences
        answer = ask_evaluation(
            self._window,
            preferences.get_settings(_TRAINING, TrainingSettings()),
            preferences.get_settings(_EVALUATION, EvaluationSettings()),
            self._files,
        )
        if answer:
            settings, how = answer
            preferences.set_settings(_TRAINING, settings)
            preferences.set_settings(_EVALUATION, how)
            self._learning = self._worker.submit(jobs.evaluate, self._request(settings), how)
            job = self._window.tasks.watch("Evaluating", self._learning)
            job.finished.connect(self._show_evaluation)

    def predict(self, style: str | None = None) -> None:
        from fujiedit.prediction.predicting import needs_aligning

        assert self.model is not None
        has_recording = self._document.recording is not None
        if has_recording and needs_aligning(self.model, self._document.utterance):
            self._aligning.align_text_and(partial(self._predict_from_labels, style))
        else:
            self._predict_from_labels(style)

    def _predict_from_labels(self, style: str | None) -> None:
        utterance = self._document.utterance
        job = self._window.tasks.start("Predicting", jobs.predict, self.model, utterance, style)
        job.finished.connect(partial(self._take_version, utterance))

    def style_actions(self) -> Iterator[Action]:
        for style in self.model.voices.styles if self.model else ():
            yield Action(
                f"prediction.style.{style}",
                style,
                "Add a prediction in this style, as a version",
                partial(self.predict, style),
                needs=[self.need_labels_or_recording],
            )

    def show_model(self) -> None:
        from fujiedit.gui.prediction.model_dialog import ModelDialog

        assert self.model is not None
        with dialogs.waiting():
            ModelDialog(self._window, self.model, self.notes).show()

    def load(self) -> None:
        from fujiedit.prediction.model_file import load_model

        path = dialogs.file_to_open(self._window, "Load Model", self._window.files.folder, _MODELS)
        if path is None:
            return
        with dialogs.waiting():
            model = load_model(path)
        if self._may_drop_model():
            self.model, self.notes, self._is_unsaved = model, [], False
            key = self._window.action_table.key_text("prediction.predict")
            self._window.say(f"Loaded {path.name}. Press {key} to predict.")

    def save(self) -> None:
        from fujiedit.prediction.model_file import save_model

        assert self.model is not None
        suggestion = self._window.files.folder / f"{self.model.settings.method}-model.json"
        if path := dialogs.file_to_write(self._window, "Save Model", suggestion, _MODELS):
            save_model(self.model, path)
            self._is_unsaved = False
            self._window.say(f"Saved {path.name}.")

    def export_retimed(self) -> None:
        assert self.model is not None
        window, utterance, styles = self._window, self._document.viewed, self.model.voices.styles
        title, style = "Export Sound with Predicted Durations", None
        if styles:
            if (
                index := dialogs.choose(window, title, "The style of the durations:", styles)
            ) is None:
                return
            style = styles[index]
        suggestion = window.files.folder / f"{utterance.name}-retimed.wav"
        if path := dialogs.file_to_write(window, title, suggestion, "Sound (*.wav)"):
            job = window.tasks.start(
                "Exporting", jobs.write_retimed, path, self.model, utterance, style
            )
            job.finished.connect(lambda notes: self._tell(f"Wrote {path.name}.", notes))

    def _may_drop_model(self) -> bool:
        """Offer to save an unsaved model, and say whether it may go."""
        if not self._is_unsaved:
            return True
        question = "The model that you trained is not saved."
        answer = dialogs.ask(self._window, question, ["Save…", "Discard Model"])
        if answer == "Save…":
            self._window.action_table["prediction.save"].trigger()
        return answer == "Discard Model" or not self._is_unsaved

    def _request(self, settings: TrainingSettings) -> jobs.Request:
        extraction = self._window.fit_settings.value
        return jobs.Request(self._files.entries, settings, extraction, self._files.options)

    def _take_model(self, result: tuple["Model", list[str], list[str]]) -> None:
        self.model, notes, warnings = result
        self.notes = [*warnings, *notes]
        self._is_unsaved = True
        table = self._window.action_table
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
        self._window.banner.show_notice("\n".join(lines), offers)
        table.refresh()

    def _take_version(self, asked: Utterance, result: tuple[Version, list[str]]) -> None:
        from fujiedit.prediction.predicting import placed_in

        utterance, (version, notes) = self._document.utterance, result
        is_same = (utterance.name, utterance.tiers) == (asked.name, asked.tiers)
        if not is_same or self._document.is_previewing:
            self._window.say("The prediction was dropped, because the utterance changed meanwhile.")
            return
        version = placed_in(utterance, version)
        changed = utterance.with_alternative(version)
        self._document.edit(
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

        EvaluationDialog(self._window, evaluation).show()

    def _tell(self, message: str, notes: list[str]) -> None:
        self._window.say(message)
        if notes:
            self._window.banner.show_notice("\n".join(map(dialogs.sentence, notes)))
