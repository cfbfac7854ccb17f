"""An experiment's answers as proportions or means, with intervals that hold for listeners."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from fujiedit.listening.answers import Answer
from fujiedit.listening.boundary import FEWEST_STEPS, Crossover, find_turns
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.listeners import Listener, gather_listeners
from fujiedit.listening.statistics import group_mean, group_probability, group_proportion

ALL_SENTENCES = "all sentences"
_ONE_VALUE = re.compile(r"(\w+) (-?\d+(?:\.\d+)?)")


@dataclass(frozen=True)
class Estimate:
    """One figure for one stimulus or pair, from `n` answers, with its 95% confidence interval.

    `sentence` is empty in an experiment with just one. `p` is against chance: one-sided for ABX,
    two-sided for preference, else None.
    """

    sentence: str
    label: str
    measure: str
    n: int
    listeners: int
    estimate: float
    low: float
    high: float
    p: float | None = None
    median_reaction_time: float = math.nan

    @property
    def item(self) -> str:
        return f"{self.sentence}: {self.label}" if self.sentence else self.label


@dataclass(frozen=True)
class Continuum:
    """Stimuli along one `quantity`, with each listener's turn and the `mean` of those.

    In a grid there is one for each value of the second quantity, which `held` gives. `steps` has
    each stimulus's value by its label, and `trials` each listener's number of answers.
    """

    sentence: str
    quantity: str
    held: str
    steps: dict[str, float]
    trials: dict[str, int]
    turns: dict[str, Crossover]
    mean: Crossover | None

    @property
    def label(self) -> str:
        return f"{self.quantity} at {self.held}" if self.held else self.quantity

    @property
    def estimates(self) -> list[Estimate]:
        if (mean := self.mean) is None:
            return []
        sizes = sum(self.trials[name] for name in self.turns), len(self.turns)
        return [
            Estimate(self.sentence, self.label, measure, *sizes, value, *interval)
            for measure, value, interval in (
                ("boundary", mean.boundary, mean.boundary_interval),
                ("slope", mean.slope, mean.slope_interval),
            )
        ]


@dataclass(frozen=True)
class Summary:
    """The estimates in the order of the stimuli, whose answers they rest on, and notes."""

    experiment: Experiment
    listeners: tuple[Listener, ...]
    estimates: tuple[Estimate, ...]
    continua: tuple[Continuum, ...]
    notes: tuple[str, ...]

    @property
    def participants(self) -> list[str]:
        return [listener.name for listener in self.listeners]

    @property
    def rows(self) -> list[Estimate]:
        """The estimates, and after them the boundaries and slopes."""
        return [*self.estimates, *(row for each in self.continua for row in each.estimates)]


@dataclass(frozen=True)
class _Cell:
    """A stimulus or pair, or the like ones of all sentences, with the answers by listener."""

    sentence: str
    label: str
    items: list[tuple[str, ...]]
    answers: dict[str, list[Answer]]


def summarize(experiment: Experiment, participant: str | None = None) -> Summary:
    """Summarise one participant's answers, or everybody's with the listeners as the sample."""
    listeners, notes = gather_listeners(experiment, participant)
    cells = _cells(experiment, listeners)
    estimates = [row for cell in cells if cell.answers for row in _estimates(experiment, cell)]
    continua = list(_continua(experiment, cells))
    for each in continua:
        if without := [name for name in each.trials if name not in each.turns]:
            where = ": ".join(filter(None, (each.sentence, each.label)))
            notes.append(f"{where}: there is no boundary in the answers of {', '.join(without)}")
    return Summary(experiment, tuple(listeners), tuple(estimates), tuple(continua), tuple(notes))


def _cells(experiment: Experiment, listeners: Sequence[Listener]) -> list[_Cell]:
    cells = {frozenset(i): _Cell(*experiment.title(i), [i], {}) for i in experiment.items}
    for listener in listeners:
        for answer in listener.tested:
            cells[frozenset(answer.sounds)].answers.setdefault(listener.name, []).append(answer)
    by_sentence: dict[str, list[_Cell]] = {}
    for cell in cells.values():
        by_sentence.setdefault(cell.sentence, []).append(cell)
    if len(by_sentence) == 1:
        return [replace(cell, sentence="") for cell in cells.values()]
    if len({tuple(cell.label for cell in own) for own in by_sentence.values()}) > 1:
        return list(cells.values())
    pooled = []
    for like in zip(*by_sentence.values(), strict=True):
        pooled.append(_Cell(ALL_SENTENCES, like[0].label, [cell.items[0] for cell in like], {}))
        for name, answers in (entry for cell in like for entry in cell.answers.items()):
            pooled[-1].answers.setdefault(name, []).extend(answers)
    return [*pooled, *cells.values()]


def _estimates(experiment: Experiment, cell: _Cell) -> Iterator[Estimate]:
    groups = list(cell.answers.values())
    everyones = [answer for answers in groups for answer in answers]

    def row(
        measure: str, figures: tuple[float, float, float], timed: list[Answer], p: float | None
    ) -> Estimate:
        time = median(answer.reaction_time for answer in timed) if timed else math.nan
        sizes = len(everyones), len(groups)
        return Estimate(cell.sentence, cell.label, measure, *sizes, *figures, p, time)

    def counts(is_hit: Callable[[Answer], object]) -> list[tuple[int, int]]:
        return [(sum(bool(is_hit(a)) for a in answers), len(answers)) for answers in groups]

    match experiment.design.task:
        case "rating":
            scale = experiment.ratings
            ratings = [[scale[answer.answer - 1] for answer in answers] for answers in groups]
            mean, low, high = group_mean(ratings)
            low, high = np.clip([low, high], min(scale), max(scale)).tolist()
            yield row("rating", (mean, low, high), everyones, None)
        case "abx":
            hits = counts(lambda answer: answer.correct)
            yield row("correct", group_proportion(hits), everyones, group_probability(hits))
        case "preference":
            latter = {frozenset(item): item[1] for item in cell.items}
            hits = counts(lambda a: a.sounds[a.answer - 1] == latter[frozenset(a.sounds)])
            p = group_probability(hits, two_sided=True)
            yield row("latter preferred", group_proportion(hits), everyones, p)
        case _:
            for number, text in enumerate(experiment.answer_labels, 1):
                hits = [(sum(a.answer == number for a in own), len(own)) for own in groups]
                given = [answer for answer in everyones if answer.answer == number]
                yield row(text, group_proportion(hits), given, None)


def _continua(experiment: Experiment, cells: Sequence[_Cell]) -> Iterator[Continuum]:
    """Yield those of an identification with two answers, where one value rises or falls."""
    if experiment.design.task != "identification" or len(experiment.answer_labels) != 2:
        return
    series: dict[tuple[str, str, str], list[tuple[_Cell, float]]] = {}
    for cell in cells:
        if varied := _varied(experiment, cell):
            held = "".join(f"{name} {round(value, 3):g}" for name, value in varied[1:])
            series.setdefault((cell.sentence, varied[0][0], held), []).append((cell, varied[0][1]))
    for key, steps in series.items():
        values = np.array([value for _, value in steps])
        names = dict.fromkeys(name for cell, _ in steps for name in cell.answers)
        is_ordered = abs(np.sign(np.diff(values)).sum()) == len(values) - 1
        if len(steps) < FEWEST_STEPS or not is_ordered or not names:
            continue
        answers = {}
        for name in names:
            given = [[a.answer for a in cell.answers.get(name, [])] for cell, _ in steps]
            answers[name] = np.array([g.count(2) for g in given]), np.array(list(map(len, given)))
        trials = {name: int(own.sum()) for name, (_, own) in answers.items()}
        labels = {cell.label: value for cell, value in steps}
        yield Continuum(*key, labels, trials, *find_turns(values, answers))


def _varied(experiment: Experiment, cell: _Cell) -> list[tuple[str, float]]:
    """Return the quantity in which a stimulus differs, or the two of a grid, with their values."""
    values = experiment.about[cell.items[0][0]].values
    numbers = [
        (name.partition(":")[0], float(value))
        for name, value in values.items()
        if not isinstance(value, str) and name not in ("step", "step2")
    ]
    if match := _ONE_VALUE.fullmatch(cell.label):
        return [(match[1], dict(numbers).get(match[1], float(match[2])))]
    return numbers[: 2 if "step2" in values else 1]
