"""What a listening experiment is, and whether one can be run."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from pathlib import Path

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.audio import audio_info
from fujiedit.listening.manifest import Stimulus, described_sounds, manifests_in
from fujiedit.listening.scale import answer_keys, scale_values
from fujiedit.model.settings import setting

MOST_ANSWERS = 12
MOST_TRIALS = 10_000


@dataclass(frozen=True)
class ListeningTask:
    """A kind of experiment, with the wording that it has unless the experimenter gives another."""

    title: str
    compares: bool
    instructions: str
    question: str
    answers: tuple[str, ...]


TASKS = {
    "identification": ListeningTask(
        "Identification",
        False,
        "You will hear one sound at a time. Choose the answer that fits it best.",
        "What did you hear?",
        (),
    ),
    "rating": ListeningTask(
        "Rating scale",
        False,
        "You will hear one sound at a time. Rate each on the scale.",
        "How natural did it sound?",
        ("1 not at all", "2", "3", "4", "5 completely"),
    ),
    "abx": ListeningTask(
        "ABX",
        True,
        "You will hear three sounds at a time. The last is the same as one of the other two.",
        "Which was the same as the last sound?",
        ("The first", "The second"),
    ),
    "preference": ListeningTask(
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
    within_sentences: bool = setting(
        True, "Pair within sentences", "Otherwise pairs are formed over the whole list"
    )
    practice: int = setting(
        0, "Practice", "Drawn from the trials, and not summarised", unit="trials", limits=(0, 100)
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
    counterbalance: bool = setting(
        False, "Counterbalance the buttons", "Rotate the answers from one participant to the next"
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
    practice_label: str = setting("Practice", "During practice")
    practice_end_text: str = setting(
        "That was the practice. Now the test begins.", "After practice"
    )
    name_prompt: str = setting("Your name or code", "Web page: name")
    save_text: str = setting(
        "Please save your answers, and send the file to whoever gave you this page.",
        "Web page: at the end",
    )
    save_label: str = setting("Save my answers", "Web page: save button")
    saved_text: str = setting("Look for this file among your downloads:", "Web page: after saving")
    bad_name_text: str = setting(
        'Begin with a letter or digit, and use at most 60 characters, without < > : " / \\ | ? *',
        "Web page: refused name",
    )
    earlier_text: str = setting("Have you already begun in this browser?", "Web page: earlier runs")
    used_name_text: str = setting(
        "This code has been used in this browser. If that was not you, please choose another.",
        "Web page: used name",
    )
    resume_label: str = setting("Continue as", "Web page: resume button")
    restart_label: str = setting("Start again as", "Web page: restart button")
    no_sound_text: str = setting(
        "No sound can be played. Check your headphones, and click here.", "Web page: no sound"
    )
    other_tab_text: str = setting("This has been continued in another tab.", "Web page: second tab")


@dataclass(frozen=True)
class Question:
    """A question about the participant. `name` names its column. Without `choices`, one types."""

    name: str
    text: str = ""
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Experiment:
    """An experiment and the file it lives in. Sounds are named relative to that file's folder.

    `pairs`, if given, replaces those that the design would form of `stimuli`. `kept` is what the
    experiment's own file says of its sounds, which outlasts their manifests.
    """

    path: Path
    stimuli: tuple[str, ...] = ()
    design: Design = Design()
    wording: Wording = Wording()
    answers: tuple[str, ...] = ()
    pairs: tuple[tuple[str, str], ...] = ()
    questions: tuple[Question, ...] = ()
    kept: Mapping[str, Stimulus] = field(default_factory=dict, compare=False)

    @property
    def task(self) -> ListeningTask:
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

    @cached_property
    def ratings(self) -> list[float]:
        """What each answer of a rating scale counts as."""
        return scale_values(self.answer_labels)

    @property
    def answer_keys(self) -> str:
        """The key of each button, from the left."""
        return answer_keys(self.answer_labels, is_scale=self.design.task == "rating")

    @property
    def results_folder(self) -> Path:
        return self.path.with_name(f"{self.path.stem}-results")

    @property
    def button_orders(self) -> list[tuple[int, ...]]:
        """The orders in which participants may see the answers, by their numbers from 1."""
        numbers = tuple(range(1, len(self.answer_labels) + 1))
        if not self.design.counterbalance or self.design.task != "identification":
            return [numbers]
        return [numbers[first:] + numbers[:first] for first in range(len(numbers))]

    @cached_property
    def about(self) -> dict[str, Stimulus]:
        """Each sound's sentence, label and values. A manifest beside it has the last word."""
        names = dict.fromkeys([*self.stimuli, *(name for pair in self.pairs for name in pair)])
        return described_sounds(self.path.parent, {n: self.kept.get(n, Stimulus()) for n in names})

    @cached_property
    def items(self) -> list[tuple[str, ...]]:
        """What is judged: each stimulus, or each pair."""
        if not self.task.compares:
            return [(name,) for name in self.stimuli]
        if self.pairs:
            return list(self.pairs)
        by_sentence: dict[str, list[str]] = {}
        for name in self.stimuli:
            by_sentence.setdefault(self.sentence_of(name), []).append(name)
        return [pair for names in by_sentence.values() for pair in self._paired(names)]

    @property
    def sound_names(self) -> list[str]:
        return list(dict.fromkeys(name for item in self.items for name in item))

    @property
    def trial_count(self) -> int:
        """How many trials there are after the practice."""
        return self.design.blocks * sum(len(self.orders(item)) for item in self.items)

    def orders(self, item: tuple[str, ...]) -> list[tuple[str, ...]]:
        """Return the ways to present an item. All are used, so that order cannot bias a result."""
        if not self.task.compares:
            return [item]
        both = [item, item[::-1]]
        return [(*two, x) for two in both for x in item] if self.design.task == "abx" else both

    def sound_path(self, name: str) -> Path:
        return self.path.parent / name

    def sentence_of(self, name: str) -> str:
        """Return a sound's sentence, or "" if pairs are formed without regard to sentences."""
        is_ignored = self.task.compares and not self.design.within_sentences
        return "" if is_ignored else self.about[name].sentence

    def title(self, item: tuple[str, ...]) -> tuple[str, str]:
        """Return the sentence of a stimulus or pair, and a label that is unique within it."""
        sentences, labels = zip(
            *((self.sentence_of(n), self._labels[n]) for n in item), strict=True
        )
        if len(set(sentences)) == 1:
            return sentences[0], " vs ".join(labels)
        return "", " vs ".join(map(": ".join, zip(sentences, labels, strict=True)))

    @cached_property
    def _labels(self) -> dict[str, str]:
        labels = {name: self.about[name].label or Path(name).stem for name in self.sound_names}
        distinct = {(self.sentence_of(name), label) for name, label in labels.items()}
        return labels if len(distinct) == len(labels) else {name: name for name in labels}

    def _paired(self, names: Sequence[str]) -> list[tuple[str, ...]]:
        if self.design.pairing == "all":
            return list(combinations(names, 2))
        if self.design.pairing == "with the first":
            return [(names[0], name) for name in names[1:]]
        distance = 2 if self.design.pairing == "two apart" else 1
        return list(zip(names, names[distance:], strict=False))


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
    manifests = [m for folder in {sound.parent for sound in sounds} for m in manifests_in(folder)]
    own = [experiment.path, *sounds, *manifests]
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
    _check_questions(experiment.questions)
    _check_rates(experiment)
    design, warnings = experiment.design, []
    if experiment.trial_count == 2 * design.blocks > 2 and not design.allow_repeats:
        warnings.append(
            "two trials without immediate repeats must alternate, which a listener will notice"
        )
    if design.counterbalance and design.task != "identification":
        warnings.append("only the buttons of an identification are counterbalanced")
    return warnings


def _check_questions(questions: Sequence[Question]) -> None:
    names = [question.name for question in questions]
    for name in names:
        if not re.fullmatch(r"\w+", name):
            raise FujieditError(f"a question's name must be one word, such as age, not '{name}'")
        if names.count(name) > 1:
            raise FujieditError(f"two questions have the name '{name}'")


def _check_rates(experiment: Experiment) -> None:
    """Sentences may differ in sampling rate, but sounds that are judged against each other not."""
    rates = {name: audio_info(experiment.sound_path(name)).rate for name in experiment.sound_names}
    by_sentence: dict[str, set[int]] = {}
    for item in experiment.items:
        by_sentence.setdefault(experiment.sentence_of(item[0]), set()).update(
            rates[n] for n in item
        )
    for found in by_sentence.values():
        if len(found) > 1:
            listed = " and ".join(f"{rate} Hz" for rate in sorted(found))
            raise FujieditError(
                f"the stimuli differ in sampling rate ({listed}), which can be heard"
            )
