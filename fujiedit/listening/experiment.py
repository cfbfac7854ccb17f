"""What a listening experiment is, and the short TOML file that describes one."""

import os
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from fujiedit.errors import FileError, FujieditError, naming
from fujiedit.formats.audio import audio_info
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import read_text
from fujiedit.formats.toml_values import toml_value
from fujiedit.listening.manifest import MANIFEST_NAME, read_manifest
from fujiedit.model.settings import described, setting, updated

MOST_ANSWERS = 12
MOST_TRIALS = 10_000


@dataclass(frozen=True)
class Task:
    """A kind of experiment, with the wording that it has unless the experimenter gives another."""

    title: str
    compares: bool
    instructions: str
    question: str
    answers: tuple[str, ...]


TASKS = {
    "identification": Task(
        "Identification",
        False,
        "You will hear one sound at a time. Choose the answer that fits it best.",
        "What did you hear?",
        (),
    ),
    "rating": Task(
        "Rating scale",
        False,
        "You will hear one sound at a time. Rate each on the scale.",
        "How natural did it sound?",
        ("1 not at all", "2", "3", "4", "5 completely"),
    ),
    "abx": Task(
        "ABX",
        True,
        "You will hear three sounds at a time. The last is the same as one of the other two.",
        "Which was the same as the last sound?",
        ("The first", "The second"),
    ),
    "preference": Task(
        "Paired preference",
        True,
        "You will hear two sounds at a time. Choose the one that you prefer.",
        "Which do you prefer?",
        ("The first", "The second"),
    ),
}


@dataclass(frozen=True)
class Design:
    """How trials are formed and presented."""

    task: str = setting("identification", "Task", choices=tuple(TASKS))
    pairing: str = setting(
        "neighbours",
        "Pairs",
        "Which stimuli are compared with each other",
        choices=("neighbours", "two apart", "with the first", "all"),
    )
    blocks: int = setting(
        3, "Blocks", "Each block has every trial once, in a new order", limits=(1, 100)
    )
    replays: int = setting(1, "Replays", "How often a trial may be heard again", limits=(0, 99))
    gap: float = setting(
        0.5, "Silence", "Before each trial and between its sounds", unit="s", limits=(0, 10)
    )
    break_every: int = setting(
        0, "Break after", "0 for no breaks", unit="trials", limits=(0, MOST_TRIALS)
    )
    seed: int = setting(
        1, "Seed", "Fixes the order, together with the participant's name", limits=(0, 10**9)
    )
    early_answers: bool = setting(
        False, "Allow answers during the last sound", "Otherwise all must be heard first"
    )
    allow_repeats: bool = setting(
        False, "Allow immediate repeats", "Needed with only two trials, which would alternate"
    )


@dataclass(frozen=True)
class Wording:
    """Every word that a participant sees, but for the answers. Empty texts come from the task."""

    instructions: str = setting("", "Instructions")
    question: str = setting("", "Question")
    start_label: str = setting("Start", "Start button")
    replay_label: str = setting("Play again", "Replay button")
    break_text: str = setting("Take a short break.", "At a break")
    end_text: str = setting("That was all. Thank you!", "At the end")


@dataclass(frozen=True)
class Experiment:
    """An experiment and the file it lives in. Sounds are named relative to that file's folder.

    `pairs`, if given, replaces those that the design would form of `stimuli`.
    """

    path: Path
    stimuli: tuple[str, ...] = ()
    design: Design = Design()
    wording: Wording = Wording()
    answers: tuple[str, ...] = ()
    pairs: tuple[tuple[str, str], ...] = ()

    @property
    def task(self) -> Task:
        return TASKS[self.design.task]

    @property
    def instructions(self) -> str:
        return self.wording.instructions or self.task.instructions

    @property
    def question(self) -> str:
        return self.wording.question or self.task.question

    @property
    def answer_labels(self) -> tuple[str, ...]:
        return self.answers or self.task.answers

    @property
    def results_folder(self) -> Path:
        return self.path.with_name(f"{self.path.stem}-results")

    @property
    def items(self) -> list[tuple[str, ...]]:
        """What is judged: each stimulus, or each pair."""
        names = self.stimuli
        if not self.task.compares:
            return [(name,) for name in names]
        if self.pairs:
            return list(self.pairs)
        if self.design.pairing == "all":
            return list(combinations(names, 2))
        if self.design.pairing == "with the first":
            return [(names[0], name) for name in names[1:]]
        distance = 2 if self.design.pairing == "two apart" else 1
        return list(zip(names, names[distance:], strict=False))

    @property
    def sound_names(self) -> list[str]:
        return list(dict.fromkeys(name for item in self.items for name in item))

    @property
    def trial_count(self) -> int:
        return self.design.blocks * sum(len(self.orders(item)) for item in self.items)

    def orders(self, item: tuple[str, ...]) -> list[tuple[str, ...]]:
        """Return the ways to present an item. All are used, so that order cannot bias a result."""
        if not self.task.compares:
            return [item]
        both = [item, item[::-1]]
        return [(*two, x) for two in both for x in item] if self.design.task == "abx" else both

    def sound_path(self, name: str) -> Path:
        return self.path.parent / name


def relative_name(path: Path, folder: Path) -> str:
    """Return a file's name as seen from a folder, so that the two can be moved together."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def refuse_to_replace_experiment(experiment: Experiment, path: Path) -> None:
    """Raise if an export to `path` would damage the experiment, its sounds or its answers."""
    target = path.resolve()
    if target.parent == experiment.results_folder.resolve():
        raise FileError(path, "this folder is for the participants' answers alone")
    sounds = [experiment.sound_path(name) for name in experiment.sound_names]
    own = [experiment.path, *sounds, *{sound.with_name(MANIFEST_NAME) for sound in sounds}]
    if target.exists() and any(file.exists() and file.samefile(target) for file in own):
        raise FileError(path, "this file is part of the experiment, and is never replaced")


def check_experiment(experiment: Experiment) -> list[str]:
    """Raise a FujieditError if an experiment cannot be run. Return warnings about its design."""
    items, answers = experiment.items, experiment.answer_labels
    if not items:
        raise FujieditError(
            "there are too few stimuli to form a pair"
            if experiment.stimuli
            else "there are no stimuli"
        )
    if any(not name or "\0" in name for name in experiment.sound_names):
        raise FujieditError("a stimulus has no usable file name")
    if len({frozenset(item) for item in items}) < len(items):
        raise FujieditError("a stimulus or a pair is listed twice; use blocks to repeat trials")
    if any(len(set(item)) < len(item) for item in items):
        raise FujieditError("a stimulus is paired with itself")
    if experiment.task.compares and len(answers) != 2:
        raise FujieditError("this task needs 2 answers: for the first sound and for the second")
    if not 2 <= len(answers) <= MOST_ANSWERS:
        raise FujieditError(f"there must be from 2 to {MOST_ANSWERS} answers")
    if experiment.design.task == "identification" and len(set(answers)) < len(answers):
        raise FujieditError("two answers are the same")
    if experiment.trial_count > MOST_TRIALS:
        raise FujieditError(
            f"that makes {experiment.trial_count} trials; the limit is {MOST_TRIALS}"
        )
    rates = {audio_info(experiment.sound_path(name)).rate for name in experiment.sound_names}
    if len(rates) > 1:
        listed = " and ".join(f"{rate} Hz" for rate in sorted(rates))
        raise FujieditError(f"the stimuli differ in sampling rate ({listed}), which can be heard")
    design = experiment.design
    if experiment.trial_count == 2 * design.blocks > 2 and not design.allow_repeats:
        return ["two trials without immediate repeats must alternate, which a listener will notice"]
    return []


def read_experiment(path: Path | str, *, check: bool = True) -> Experiment:
    """Read an experiment file, and with `check` make sure that it can be run."""
    path = Path(path)
    try:
        table = tomllib.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise FileError(path, f"this is not an experiment in TOML: {error}") from None
    with naming(path):
        experiment = _from_table(path, table)
        if check:
            check_experiment(experiment)
    return experiment


def write_experiment(experiment: Experiment) -> None:
    """Write an experiment to its file, with every setting spelled out for editing by hand."""
    table = {
        name: getattr(group, name)
        for group in (experiment.design, experiment.wording)
        for name, _, _ in described(group)
    }
    table |= {"instructions": experiment.instructions, "question": experiment.question}
    table |= {"answers": experiment.answer_labels, "stimuli": experiment.stimuli}
    lines = [f"{name} = {toml_value(value, indent=2)}" for name, value in table.items()]
    if experiment.pairs:
        lines += [
            "pairs = [",
            *(f"  {toml_value(pair)}," for pair in experiment.pairs),
            "]",
        ]
    write_text(experiment.path, "\n".join(lines) + "\n")


def _from_table(path: Path, table: dict[str, Any]) -> Experiment:
    design, wording = (
        {name: table[name] for name, _, _ in described(group) if name in table}
        for group in (Design, Wording)
    )
    known = [name for group in (Design, Wording) for name, _, _ in described(group)]
    known += ["answers", "stimuli", "pairs"]
    if unknown := [name for name in table if name not in known]:
        raise FujieditError(f"there is no setting '{unknown[0]}'; there are {', '.join(known)}")
    stimuli = table.get("stimuli", [])
    if isinstance(stimuli, str) and stimuli and "\0" not in stimuli:
        folder = Path(stimuli).parent
        stimuli = [(folder / name).as_posix() for name in read_manifest(path.parent / stimuli)]
    pairs = table.get("pairs", [])
    if not isinstance(pairs, list) or not all(_is_texts(p) and len(p) == 2 for p in pairs):
        raise FujieditError('pairs must be a list such as [["a.wav", "b.wav"], ["b.wav", "c.wav"]]')
    return Experiment(
        path,
        _texts("stimuli", stimuli),
        updated(Design(), design),
        updated(Wording(), wording),
        _texts("answers", table.get("answers", [])),
        tuple((first, second) for first, second in pairs),
    )


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _texts(name: str, value: Sequence[str]) -> tuple[str, ...]:
    if not _is_texts(value):
        raise FujieditError(f'{name} must be a list of texts in quotes, such as ["one", "two"]')
    return tuple(value)
