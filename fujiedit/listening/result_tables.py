"""An experiment's results as tables: the summary, every trial, and every listener."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path

from fujiedit.formats.spreadsheet import write_csv
from fujiedit.listening.answers import REPLY_PREFIX, Answer
from fujiedit.listening.experiment import refuse_to_replace_experiment
from fujiedit.listening.listeners import Listener
from fujiedit.listening.summary import Summary

Table = tuple[list[str], list[list[object]]]
Row = dict[str, object]

_SUMMARY_COLUMNS = (
    *("item", "measure", "n", "estimate", "low", "high", "p", "median_reaction_time"),
    *("listeners", "sentence"),
)


def summary_table(summary: Summary) -> Table:
    """Return a row per estimate, to four significant digits."""
    return _table([{n: _rounded(getattr(e, n)) for n in _SUMMARY_COLUMNS} for e in summary.rows])


def trials_table(summary: Summary) -> Table:
    """Return a row per trial of every listener, with the values of its stimuli."""
    experiment, asked = summary.experiment, _asked(summary)
    items = {frozenset(item): item for item in experiment.items}
    values = {sound: _tidied(about.values) for sound, about in experiment.about.items()}
    names = list(dict.fromkeys(name for own in values.values() for name in own))

    def row(listener: Listener, answer: Answer) -> Row:
        item, order = items[frozenset(answer.sounds)], answer.button_order
        sentence, label = experiment.title(item)
        heard: Row = {"sentence": sentence, "item": label}
        given: Row = {"answer": answer.answer, "label": answer.label}
        if experiment.design.task == "abx":
            given["correct"] = answer.correct
        elif experiment.design.task == "preference":
            given["latter_preferred"] = int(answer.sounds[answer.answer - 1] == item[1])
        elif experiment.design.task == "rating":
            given["rating"] = experiment.ratings[answer.answer - 1]
        given["button"] = order.index(answer.answer) + 1 if answer.answer in order else None
        for name in ("reaction_time", "replays", "dropouts", "run_in", "time"):
            given[name] = getattr(answer, name)
        who = {"participant": listener.name, **_replies(asked, answer)}
        when = {"trial": answer.trial, "block": answer.block, "practice": int(answer.is_practice)}
        for place, sound in enumerate(answer.sounds, 1):
            heard[f"sound{place}"] = sound
            for name in names:
                is_bare = len(item) == 1 and name not in {*who, *when, *heard, *given}
                column = name if is_bare else f"sound{place}_{name}"
                heard[column] = values[sound].get(name)
        return {**who, **when, **heard, **given}

    return _table([row(each, answer) for each in summary.listeners for answer in each.answers])


def listeners_table(summary: Summary) -> Table:
    """Return a row per listener, or per listener and continuum with the boundary and slope."""
    rows: list[Row] = []
    asked = _asked(summary)
    for listener in summary.listeners:
        who: Row = {"participant": listener.name, **_replies(asked, listener.answers[0])}
        if not summary.continua:
            rows.append(who | {"trials": len(listener.tested)})
        for each in summary.continua:
            turn = each.turns.get(listener.name)
            found = (turn.boundary, *turn.boundary_interval, turn.slope) if turn else [math.nan] * 4
            rows.append(
                who
                | {"sentence": each.sentence, "quantity": each.label}
                | {"trials": each.trials.get(listener.name, 0)}
                | dict(zip(("boundary", "low", "high", "slope"), map(_rounded, found), strict=True))
            )
    return _table(rows)


def write_table(summary: Summary, table: Callable[[Summary], Table], path: Path | str) -> None:
    """Write one of this module's tables as CSV."""
    refuse_to_replace_experiment(summary.experiment, Path(path))
    write_csv(path, *table(summary))


def _tidied(values: Mapping[str, object]) -> Row:
    """Turn `Aa:3` into `Aa` and `Aa_command`, so that all sentences share the same columns."""
    quantities = [name.partition(":")[0] for name in values]
    tidy: Row = {}
    for name, value in values.items():
        quantity, _, command = name.partition(":")
        if command.isdecimal() and quantities.count(quantity) == 1:
            tidy |= {quantity: value, f"{quantity}_command": int(command)}
        else:
            tidy[name] = value
    return tidy


def _asked(summary: Summary) -> list[str]:
    """Return the names of today's questions, and of earlier ones that somebody has replied to."""
    replied = (name for each in summary.listeners for a in each.answers for name in a.replies)
    return list(dict.fromkeys([*(q.name for q in summary.experiment.questions), *replied]))


def _replies(asked: list[str], answer: Answer) -> Row:
    return {REPLY_PREFIX + name: answer.replies.get(name) for name in asked}


def _rounded(cell: object) -> object:
    return float(f"{cell:.4g}") if isinstance(cell, float) else cell


def _table(rows: list[Row]) -> Table:
    return list(rows[0]), [list(row.values()) for row in rows]
