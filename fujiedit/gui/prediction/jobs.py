"""The calls that run in a worker. Their imports are inside them, to keep the launch quick."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from fujiedit.collection.entry import Entry
from fujiedit.extraction.settings import Settings
from fujiedit.formats.options import ReadOptions
from fujiedit.model.utterance import Utterance, Version
from fujiedit.prediction.settings import ALL, METHOD_NAMES, EvaluationSettings, TrainingSettings
from fujiedit.workers.process import report_progress

if TYPE_CHECKING:
    from fujiedit.prediction.evaluation import Evaluation
    from fujiedit.prediction.gathering import Gathered
    from fujiedit.prediction.training import Model


@dataclass(frozen=True)
class Request:
    """The utterances to learn from, and how."""

    entries: Sequence[Entry]
    settings: TrainingSettings
    extraction: Settings
    options: ReadOptions

    def gather(self, share: float, split: str = "") -> "Gathered":
        """Read the utterances, as the first `share` of the progress bar."""
        from fujiedit.prediction.gathering import gather

        return gather(
            self.entries,
            self.settings.corpus,
            split=split,
            extraction=self.extraction,
            options=self.options,
            progress=lambda fraction: report_progress(share * fraction),
        )


def train(request: Request) -> tuple["Model", list[str], list[str]]:
    """Return the model, the notes on it, and the warnings that it is of little use."""
    from fujiedit.prediction import summary, training

    gathered = request.gather(0.7)
    model, notes = training.train(gathered.examples, request.settings)
    warnings = summary.model_warnings(model, gathered.examples)
    return model, [gathered.summary, *notes, *gathered.warnings], warnings


def evaluate(request: Request, how: EvaluationSettings) -> "Evaluation":
    from fujiedit.prediction import evaluation

    gathered = request.gather(0.2, how.split)
    found = evaluation.evaluate(
        gathered.examples,
        request.settings,
        methods=METHOD_NAMES if how.method == ALL else [how.method],
        folds=how.folds,
        closed=how.closed,
        progress=lambda fraction: report_progress(0.2 + 0.8 * fraction),
    )
    return replace(found, notes=(gathered.summary, *found.notes, *gathered.warnings))


def predict(model: "Model", utterance: Utterance, style: str | None) -> tuple[Version, list[str]]:
    from fujiedit.prediction import predicting

    parameters, notes = predicting.predict(model, utterance, predicting.Voice(style))
    return predicting.as_version(model, parameters, style=style), notes


def write_retimed(path: Path, model: "Model", utterance: Utterance, style: str | None) -> list[str]:
    from fujiedit.corpus import retimed
    from fujiedit.formats.excerpts import recording_of
    from fujiedit.listening.material import Material

    assert utterance.track is not None
    recording = recording_of(utterance)
    material = Material(utterance, recording, utterance.track, utterance.parameters, ())
    return retimed.write_retimed(path, material, model, style=style)
