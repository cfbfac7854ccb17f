"""A participant's way through an experiment in the window."""

import re
import unicodedata
from collections import Counter
from contextlib import suppress
from datetime import datetime

from fujiedit.errors import FileError, FujieditError
from fujiedit.listening.answers import (
    Answer,
    answer_files,
    read_answers,
    results_path,
    write_answers,
)
from fujiedit.listening.checksums import Checksums
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.trials import Trial, plan_trials


class Sitting:
    """One participant's run. It takes up where that participant's results file ends.

    `buttons` has the answers' numbers in the order in which to show them. `replies` to the
    questions about the participant are saved with every answer.
    """

    def __init__(self, experiment: Experiment, participant: str) -> None:
        self.experiment = experiment
        self.path = results_path(experiment, participant)
        self.answers = self._on_disk()
        # "p1" finds the answers of "P1", whose order of trials must go on.
        typed = unicodedata.normalize("NFC", participant.strip())
        self.participant = self.answers[0].participant if self.answers else typed
        self.trials = plan_trials(experiment, self.participant)
        self._checksums = Checksums(experiment)
        planned = [(trial.block, trial.sounds) for trial in self.trials[: len(self.answers)]]
        is_as_planned = [(answer.block, answer.sounds) for answer in self.answers] == planned
        if not is_as_planned or None in self._checksums.present_numbers(self.answers):
            raise FileError(
                self.path,
                "the experiment or its sounds have changed since these answers were given; "
                "restore them, or use another participant name",
            )
        self.replies = dict(self.answers[-1].replies) if self.answers else {}
        self.buttons = self._button_order()

    @property
    def trial(self) -> Trial | None:
        """The trial to answer next, or None after the last."""
        return self.trials[len(self.answers)] if len(self.answers) < len(self.trials) else None

    @property
    def counter(self) -> str:
        """How far the participant is, as it is shown to them."""
        practice, number = self.experiment.design.practice, len(self.answers) + 1
        if number <= practice:
            return f"{self.experiment.wording.practice_label} {number} / {practice}"
        return f"{number - practice} / {len(self.trials) - practice}"

    @property
    def pause_text(self) -> str | None:
        """What to show after an answer, or None if the next trial follows at once."""
        design, wording = self.experiment.design, self.experiment.wording
        done = len(self.answers) - design.practice
        if self.trial is None:
            return wording.end_text
        if done == 0:
            return wording.practice_end_text
        is_at_break = design.break_every and done > 0 and done % design.break_every == 0
        return wording.break_text if is_at_break else None

    def answer(
        self, number: int, reaction_time: float, *, replays: int = 0, dropouts: int = 0
    ) -> None:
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
            dropouts,
            " ".join(map(str, self.buttons)),
            replies=dict(self.replies),
        )
        write_answers(self.path, [*self.answers, answer])
        self.answers.append(answer)

    def _on_disk(self) -> list[Answer]:
        return read_answers(self.path, self.experiment) if self.path.exists() else []

    def _button_order(self) -> tuple[int, ...]:
        """P1, P2 and so on take the orders in turn. Any other name gets the least used."""
        orders = self.experiment.button_orders
        if self.answers or len(orders) == 1:
            earlier = self.answers[-1].button_order if self.answers else ()
            return earlier if sorted(earlier) == list(orders[0]) else orders[0]
        if number := re.search(r"[0-9]{1,9}$", self.participant):
            return orders[(int(number[0]) - 1) % len(orders)]
        used: Counter[tuple[int, ...]] = Counter()
        for path in answer_files(self.experiment):
            with suppress(FileError):
                used.update(answer.button_order for answer in read_answers(path)[:1])
        return min(orders, key=used.__getitem__)
