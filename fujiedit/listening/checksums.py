"""Telling whether an answer was given to the experiment as it is now, and which answer it is."""

import json
import zlib
from collections import Counter
from collections.abc import Sequence
from typing import Protocol

from fujiedit.listening.experiment import TASKS, Experiment

_CRC_POLYNOMIAL, _ALL_BITS = 0xEDB88320, 0xFFFFFFFF


class Recorded(Protocol):
    """What is needed of a row of answers."""

    @property
    def sounds(self) -> tuple[str, ...]: ...
    @property
    def answer(self) -> int: ...
    @property
    def label(self) -> str: ...
    @property
    def checksum(self) -> str: ...


class Checksums:
    """A checksum stands for the task, the number of answers and the sounds, but for no wording."""

    def __init__(self, experiment: Experiment) -> None:
        self._task, self._labels = experiment.design.task, experiment.answer_labels
        self._compares = experiment.task.compares
        names = experiment.sound_names
        self._sounds = {n: zlib.crc32(experiment.sound_path(n).read_bytes()) for n in names}

    def of(self, sounds: tuple[str, ...]) -> str:
        start = zlib.crc32(self._opening(self._task, len(self._labels)))
        # The letter keeps a spreadsheet from taking it for a number. Version 1 had a "c".
        return f"k{zlib.crc32(self._ending(sounds), start):08x}"

    def present_numbers(self, answers: Sequence[Recorded]) -> list[int | None]:
        """Return what each of a participant's answers is now, from 1, or None if it is void."""
        starts = self._version_1_starts(answers)
        given = {(answer.answer, answer.label) for answer in answers}
        numbers = {choice: self._present_number(*choice, given) for choice in given}
        return [
            numbers[answer.answer, answer.label]
            if answer.checksum == self.of(answer.sounds) or self._start_of(answer) in starts
            else None
            for answer in answers
        ]

    def _present_number(self, number: int, label: str, given: set[tuple[int, str]]) -> int | None:
        """An answer follows its label to another place. With its label reworded, it stays put."""
        labels = self._labels
        if not 1 <= number <= len(labels):
            return None
        if self._compares or labels[number - 1] == label:
            return number
        if labels.count(label) == 1:
            return labels.index(label) + 1
        moved_in = {text for other, text in given if other != number}
        free = [n for n, text in enumerate(labels, 1) if text not in moved_in]
        return number if number in free else free[0] if len(free) == 1 else None

    def _version_1_starts(self, answers: Sequence[Recorded]) -> set[int]:
        """Return the values of `_start_of` that show an answer's sounds to be unchanged.

        Version 1 summed over the answers' wording first, and then over the sounds. The wording is
        today's, or the one in the answers, unless a label that was never chosen has changed. Even
        then, if undoing two different sounds leaves the same sum, that is the lost wording's sum.
        This does not hold for pairs, where one changed sound spoils several trials alike.
        """
        recorded = {answer.answer: answer.label for answer in answers}
        earlier = tuple(recorded.get(n, label) for n, label in enumerate(self._labels, 1))
        known = {
            zlib.crc32(self._opening(task, labels)): task
            for task in TASKS
            for labels in (self._labels, earlier)
        }
        trials = {(self._ending(a.sounds), self._start_of(a)) for a in answers}
        counts = Counter(start for _, start in trials if start is not None)
        agreed = [start for start, count in counts.items() if count > 1 and not self._compares]
        tasks = dict.fromkeys(agreed, self._task) | known
        return {start for start, task in tasks.items() if task == self._task}

    def _start_of(self, answer: Recorded) -> int | None:
        """Run a checksum of version 1 backwards over the sounds, which CRC-32 allows."""
        letter, digits = answer.checksum[:1], answer.checksum[1:]
        if letter != "c" or len(digits) != 8 or digits.strip("0123456789abcdef"):
            return None
        bits = int(digits, 16) ^ _ALL_BITS
        for byte in reversed(self._ending(answer.sounds)):
            for _ in range(8):
                bits = (bits ^ _CRC_POLYNOMIAL) << 1 | 1 if bits >> 31 else bits << 1
            bits ^= byte
        return bits ^ _ALL_BITS

    @staticmethod
    def _opening(task: str, answers: int | tuple[str, ...]) -> bytes:
        return f"[{json.dumps([task, answers])}, ".encode()

    def _ending(self, sounds: tuple[str, ...]) -> bytes:
        return f"{json.dumps([self._sounds.get(name) for name in sounds])}]".encode()
