"""Gathering the answers that count, listener by listener, and saying what was left out."""

from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import FileError, counted
from fujiedit.listening.answers import Answer, answer_files, read_answers, results_path
from fujiedit.listening.checksums import Checksums
from fujiedit.listening.experiment import Experiment


@dataclass(frozen=True)
class Listener:
    """`name` is that of the file. The `answers` have today's numbers and labels."""

    name: str
    answers: tuple[Answer, ...]

    @property
    def tested(self) -> list[Answer]:
        """The answers after the practice."""
        return [answer for answer in self.answers if not answer.is_practice]


def gather_listeners(
    experiment: Experiment, participant: str | None = None
) -> tuple[list[Listener], list[str]]:
    """Return one listener or all of them, and notes. Raise if no answer counts."""
    paths = [results_path(experiment, participant)] if participant else answer_files(experiment)
    files, notes = _without_repeats({path: read_answers(path, experiment) for path in paths})
    checksums, labels = Checksums(experiment), experiment.answer_labels
    trials = {sounds for item in experiment.items for sounds in experiment.orders(item)}
    listeners, reworded = [], {}
    for path, answers in files.items():
        valid = []
        for answer, number in zip(answers, checksums.present_numbers(answers), strict=True):
            if number is not None and answer.sounds in trials:
                valid.append(_renumbered(answer, number, labels[number - 1]))
                reworded[answer.label] = valid[-1].label
        listener, void = Listener(path.stem, tuple(valid)), len(answers) - len(valid)
        listeners += [listener] if listener.tested else []
        if void:
            notes.append(
                f"left out {void} of the answers of {path.stem}, which no longer belong to the "
                "experiment and its sounds"
            )
        elif (done := len(listener.tested)) < experiment.trial_count:
            notes.append(f"{path.stem} has answered {done} of {experiment.trial_count} trials")
        if spoilt := sum(bool(answer.dropouts) for answer in listener.tested):
            notes.append(
                f"the sound dropped out in {counted(spoilt, 'trial')} of {path.stem}; such trials "
                "are counted, and the table of trials marks them"
            )
    if not listeners:
        raise FileError(experiment.path, notes[-1] if notes else "there are no answers yet")
    notes += [
        f"the answer '{old}' counts as '{new}'" for old, new in reworded.items() if old != new
    ]
    return listeners, notes


def _renumbered(answer: Answer, number: int, label: str) -> Answer:
    # The order of the buttons was recorded in the old numbers.
    buttons = answer.buttons if number == answer.answer else ""
    correct = int(answer.sounds[number - 1] == answer.sound3) if answer.sound3 else None
    return replace(answer, answer=number, label=label, correct=correct, buttons=buttons)


def _without_repeats(files: dict[Path, list[Answer]]) -> tuple[dict[Path, list[Answer]], list[str]]:
    """A listener at home may save twice, and the browser then names the file "P1 (1).csv"."""
    longest: dict[object, Path] = {}
    notes = []
    for path in sorted(files, key=lambda path: (-len(files[path]), len(path.name))):
        start = [(a.participant, a.time, a.reaction_time, a.run_in) for a in files[path][:1]]
        if (kept := longest.setdefault(start[0] if start else path, path)) != path:
            notes.append(f"left out {path.name}, whose answers are also in {kept.name}")
    return {path: answers for path, answers in files.items() if path in longest.values()}, notes
