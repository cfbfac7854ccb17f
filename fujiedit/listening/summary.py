"""An experiment's answers as proportions or means, with confidence intervals."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from statistics import fmean, median

from fujiedit.errors import FileError
from fujiedit.formats.spreadsheet import write_csv
from fujiedit.listening.answers import (
    Answer,
    Checksums,
    participants,
    read_answers,
    results_path,
)
from fujiedit.listening.experiment import Experiment, refuse_to_replace_experiment
from fujiedit.listening.manifest import manifests_in, read_manifest
from fujiedit.listening.statistics import guessing_probability, mean_interval, proportion_interval


@dataclass(frozen=True)
class Estimate:
    """One figure for one stimulus or pair, from `n` answers, with its 95% confidence interval.

    `p` is binomial against chance: one-sided for ABX, two-sided for preference, else None.
    """

    item: str
    measure: str
    n: int
    estimate: float
    low: float
    high: float
    p: float | None
    median_reaction_time: float


@dataclass(frozen=True)
class Summary:
    """The estimates in the order of the stimuli, whose answers they pool, and what was left out."""

    experiment: Experiment
    participants: tuple[str, ...]
    estimates: tuple[Estimate, ...]
    notes: tuple[str, ...]

    def table(self) -> tuple[list[str], list[list[object]]]:
        """Return a header and rows, to four significant digits."""
        rows = [
            [
                float(f"{cell:.4g}") if isinstance(cell, float) else cell
                for cell in astuple(estimate)
            ]
            for estimate in self.estimates
        ]
        return [field.name for field in fields(Estimate)], rows


def summarize(experiment: Experiment, participant: str | None = None) -> Summary:
    """Summarise one participant's answers, or everybody's pooled as if independent."""
    names = [participant] if participant else participants(experiment)
    checksums = Checksums(experiment)
    by_item: dict[frozenset[str], list[Answer]] = {frozenset(i): [] for i in experiment.items}
    counted, notes = [], []
    for name in names:
        answers = read_answers(results_path(experiment, name))
        valid = [
            a
            for a in answers
            if frozenset(a.sounds) in by_item
            and a.checksum == checksums.of(a.sounds)
            and 1 <= a.answer <= len(experiment.answer_labels)
        ]
        for answer in valid:
            by_item[frozenset(answer.sounds)].append(answer)
        counted += [name] if valid else []
        if len(valid) < len(answers):
            notes.append(
                f"left out {len(answers) - len(valid)} of the answers of {name}, which no longer "
                "belong to the experiment and its sounds"
            )
        elif len(answers) < experiment.trial_count:
            notes.append(f"{name} has answered {len(answers)} of {experiment.trial_count} trials")
    if not counted:
        raise FileError(experiment.path, notes[-1] if notes else "there are no answers yet")
    labels = _labels(experiment)
    estimates = [
        estimate
        for item in experiment.items
        if (answers := by_item[frozenset(item)])
        for estimate in _estimates(
            experiment, item, " vs ".join(map(labels.__getitem__, item)), answers
        )
    ]
    return Summary(experiment, tuple(counted), tuple(estimates), tuple(notes))


def write_summary(summary: Summary, path: Path | str) -> None:
    """Write the summary's table as CSV."""
    refuse_to_replace_experiment(summary.experiment, Path(path))
    write_csv(path, *summary.table())


def _estimates(
    experiment: Experiment, item: tuple[str, ...], label: str, answers: Sequence[Answer]
) -> Iterator[Estimate]:
    n, time = len(answers), median(answer.reaction_time for answer in answers)

    def proportion(measure: str, count: int, p: float | None = None) -> Estimate:
        return Estimate(label, measure, n, count / n, *proportion_interval(count, n), p, time)

    match experiment.design.task:
        case "rating":
            ratings = [answer.answer for answer in answers]
            yield Estimate(label, "rating", n, fmean(ratings), *mean_interval(ratings), None, time)
        case "abx":
            count = sum(a.sounds[a.answer - 1] == a.sound3 for a in answers)
            yield proportion("correct", count, guessing_probability(count, n))
        case "preference":
            count = sum(a.sounds[a.answer - 1] == item[1] for a in answers)
            p = min(1.0, 2 * guessing_probability(max(count, n - count), n))
            yield proportion("latter preferred", count, p)
        case _:
            for number, text in enumerate(experiment.answer_labels, 1):
                yield proportion(text, sum(answer.answer == number for answer in answers))


def _labels(experiment: Experiment) -> dict[str, str]:
    """Call stimuli by their values where a manifest beside them tells those apart."""
    names = experiment.sound_names
    listed: dict[Path, str] = {}
    for folder in {experiment.sound_path(name).parent for name in names}:
        try:
            for manifest in manifests_in(folder):
                listed |= {folder / n: s.label for n, s in read_manifest(manifest).items()}
        except FileError:
            continue
    labels = {name: listed.get(experiment.sound_path(name), Path(name).stem) for name in names}
    return labels if len(set(labels.values())) == len(names) else {name: name for name in names}
