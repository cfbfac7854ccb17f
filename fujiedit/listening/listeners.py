"""Gathering the answers that count, listener by listener, and saying what was left out."""

from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import FileError, counted
from fujiedit.listening.answers import Answer, answer_files, code_key, in_order, read_answers
from fujiedit.listening.checksums import Checksums
from fujiedit.listening.experiment import Experiment


@dataclass(frozen=True)
class Listener:
    """`name` is the code that the listener gave. The `answers` have today's numbers and labels."""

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
    checksums, labels = Checksums(experiment), experiment.answer_labels
    trials = {sounds for item in experiment.items for sounds in experiment.orders(item)}
    by_code, unread = _by_code(experiment, participant)
    listeners, reworded = [], {}
    notes: list[str] = []
    for files in by_code:
        name, valid, void = next(iter(files.values()))[0].participant, [], 0
        for answers in _without_repeats(name, files, notes):
            for answer, number in zip(answers, checksums.present_numbers(answers), strict=True):
                if number is not None and answer.sounds in trials:
                    valid.append(_renumbered(answer, number, labels[number - 1]))
                    reworded[answer.label] = valid[-1].label
                else:
                    void += 1
        listener = Listener(name, tuple(valid))
        listeners += [listener] if listener.tested else []
        if void:
            notes.append(
                f"left out {void} of the answers of {name}, which no longer belong to the "
                "experiment and its sounds"
            )
        elif (done := len(listener.tested)) < experiment.trial_count:
            notes.append(f"{name} has answered {done} of {experiment.trial_count} trials")
        if spoilt := sum(bool(answer.dropouts) for answer in listener.tested):
            notes.append(
                f"the sound dropped out in {counted(spoilt, 'trial')} of {name}; such trials "
                "are counted, and the table of trials marks them"
            )
    if not listeners:
        none = (
            f"there are no answers of {participant}" if participant else "there are no answers yet"
        )
        raise FileError(experiment.path, (notes or unread or [none])[-1])
    notes += [
        f"the answer '{old}' counts as '{new}'" for old, new in reworded.items() if old != new
    ]
    return listeners, unread + notes


def _by_code(
    experiment: Experiment, participant: str | None
) -> tuple[list[dict[Path, list[Answer]]], list[str]]:
    """Return each listener's answers by file, the fullest file first, and notes on unread files."""
    found: dict[str, dict[Path, list[Answer]]] = {}
    unread = []
    for path in answer_files(experiment):
        try:
            for answer in read_answers(path, experiment):
                found.setdefault(code_key(answer.participant), {}).setdefault(path, []).append(
                    answer
                )
        except FileError as error:
            # A summary of everybody must not quietly lack somebody.
            if not participant:
                raise
            unread.append(f"left out {error}")
    codes = [code for code in found if not participant or code == code_key(participant)]
    return [
        dict(sorted(found[code].items(), key=lambda file: (-len(file[1]), len(file[0].name))))
        for code in sorted(codes, key=in_order)
    ], unread


def _without_repeats(
    name: str, files: dict[Path, list[Answer]], notes: list[str]
) -> list[list[Answer]]:
    """Return what each file adds, and note what is odd. A listener may save twice, or run twice."""
    homes: dict[tuple[int, str, float], Path] = {}
    kept: dict[Path, list[Answer]] = {}
    for path, answers in files.items():
        for answer in answers:
            home = homes.setdefault((answer.trial, answer.time, answer.reaction_time), path)
            if home == path:
                kept.setdefault(path, []).append(answer)
        if path not in kept:
            notes.append(f"left out {path.name}, whose answers are also in {home.name}")
    if len(kept) > 1:
        replies = {reply for own in kept.values() for reply in own[0].replies.items() if reply[1]}
        differ = ", although their replies differ" if len(dict(replies)) < len(replies) else ""
        # This comes first, as the window shows only a few notes.
        notes.insert(
            0,
            f"{' and '.join(path.name for path in kept)} have the same code, {name}, and count as "
            f"one listener{differ}; if they are of different people, change the code in the column "
            "'participant', and if one is a false start, take it out of the folder",
        )
    return list(kept.values())


def _renumbered(answer: Answer, number: int, label: str) -> Answer:
    # The order of the buttons was recorded in the old numbers.
    buttons = answer.buttons if number == answer.answer else ""
    correct = int(answer.sounds[number - 1] == answer.sound3) if answer.sound3 else None
    return replace(answer, answer=number, label=label, correct=correct, buttons=buttons)
