"""A participant's way through an experiment, and the file that holds every answer so far."""

import json
import re
import unicodedata
import zlib
from dataclasses import astuple, dataclass, fields
from datetime import datetime
from pathlib import Path

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.rows import to_number
from fujiedit.formats.spreadsheet import write_csv
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.tables import read_table
from fujiedit.listening.trials import Trial, plan_trials

_LONGEST_NAME = 60


@dataclass(frozen=True)
class Answer:
    """A row of a results file.

    `answer` is the button's number from 1. `reaction_time` runs in seconds from the start of the
    trial's last sound, as first heard. `checksum` stands for the task, answers and sounds.
    """

    participant: str
    trial: int
    block: int
    sound1: str
    sound2: str
    sound3: str
    answer: int
    label: str
    correct: int | None
    reaction_time: float
    replays: int
    time: str
    checksum: str

    @property
    def sounds(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.sound1, self.sound2, self.sound3)))


_COLUMNS = [field.name for field in fields(Answer)]


class Checksums:
    """Tells whether an answer was given to the experiment as it is now."""

    def __init__(self, experiment: Experiment) -> None:
        self._setting = [experiment.design.task, experiment.answer_labels]
        names = experiment.sound_names
        self._sounds = {n: zlib.crc32(experiment.sound_path(n).read_bytes()) for n in names}

    def of(self, sounds: tuple[str, ...]) -> str:
        described = json.dumps([self._setting, [self._sounds.get(name) for name in sounds]])
        # The letter keeps a spreadsheet from taking it for a number.
        return f"c{zlib.crc32(described.encode()):08x}"


class Sitting:
    """One participant's run. It takes up where that participant's results file ends."""

    def __init__(self, experiment: Experiment, participant: str) -> None:
        self.experiment = experiment
        self.path = results_path(experiment, participant)
        self.answers = self._on_disk()
        # Where file names ignore case, "p1" finds the file of "P1", whose order must go on.
        self.participant = self.answers[0].participant if self.answers else self.path.stem
        self.trials = plan_trials(experiment, self.participant)
        self._checksums = Checksums(experiment)
        planned = [(t.sounds, self._checksums.of(t.sounds)) for t in self.trials]
        if [(a.sounds, a.checksum) for a in self.answers] != planned[: len(self.answers)]:
            raise FileError(
                self.path,
                "the experiment or its sounds have changed since these answers were given; "
                "restore them, or use another participant name",
            )

    @property
    def trial(self) -> Trial | None:
        """The trial to answer next, or None after the last."""
        return self.trials[len(self.answers)] if len(self.answers) < len(self.trials) else None

    @property
    def is_at_break(self) -> bool:
        every = self.experiment.design.break_every
        return bool(every and self.answers and self.trial and len(self.answers) % every == 0)

    def answer(self, number: int, reaction_time: float, *, replays: int = 0) -> None:
        """Record an answer, counted from 1. When this returns, it is on the disk."""
        trial, labels = self.trial, self.experiment.answer_labels
        if trial is None:
            raise FujieditError("every trial has been answered")
        if not 1 <= number <= len(labels):
            raise FujieditError(f"an answer is a number from 1 to {len(labels)}")
        if len(self._on_disk()) > len(self.answers):
            raise FileError(self.path, "another window is recording this participant's answers")
        first, second, third = (*trial.sounds, "", "")[:3]
        answer = Answer(
            self.participant,
            len(self.answers) + 1,
            trial.block,
            first,
            second,
            third,
            number,
            labels[number - 1],
            int(trial.sounds[number - 1] == third) if third else None,
            round(reaction_time, 3),
            replays,
            datetime.now().astimezone().isoformat(timespec="seconds"),
            self._checksums.of(trial.sounds),
        )
        # Replacing the whole file, unlike appending, cannot leave half a row behind.
        write_csv(self.path, _COLUMNS, map(astuple, [*self.answers, answer]))
        self.answers.append(answer)

    def _on_disk(self) -> list[Answer]:
        return read_answers(self.path) if self.path.exists() else []


def results_path(experiment: Experiment, participant: str) -> Path:
    """Return the file of a participant's answers."""
    name = unicodedata.normalize("NFC", participant.strip())
    is_device = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE)
    if is_device or not re.fullmatch(rf'\w[^<>:"/\\|?*\x00-\x1f]{{0,{_LONGEST_NAME - 1}}}', name):
        raise FujieditError(
            f"'{participant}' cannot name a participant's file: start with a letter or digit, "
            f'use at most {_LONGEST_NAME} characters, and none of < > : " / \\ | ? *'
        )
    return experiment.results_folder / f"{name}.csv"


def participants(experiment: Experiment) -> list[str]:
    """Return the names of those who have begun the experiment."""
    files = experiment.results_folder.glob("*.csv")
    return sorted(path.stem for path in files if re.match(r"\w", path.name))


def read_answers(path: Path) -> list[Answer]:
    """Read one participant's results file."""
    answers = []
    for line, row in read_table(path, _COLUMNS):
        try:
            numbers = {
                **{name: int(row[name]) for name in ("trial", "block", "answer", "replays")},
                "correct": int(row["correct"]) if row["correct"] else None,
                "reaction_time": to_number(row["reaction_time"]),
            }
        except ValueError:
            raise FileError(path, "a cell that should hold a number does not", line) from None
        values = {name: row[name] for name in _COLUMNS} | numbers
        answers.append(Answer(**values))  # type: ignore[arg-type]
    return answers
