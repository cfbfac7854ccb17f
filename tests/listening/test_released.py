"""Experiments and answers that releases wrote open whole: `buttons` 0.2.0, the others 0.1.0."""

import csv

import pytest

from fujiedit.errors import FileError
from fujiedit.listening.answers import read_answers
from fujiedit.listening.experiment_file import read_experiment, write_experiment
from fujiedit.listening.result_tables import summary_table, trials_table
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.summary import summarize


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")
    return read_experiment(path)


@pytest.mark.parametrize("is_saved_again", [False, True])
@pytest.mark.parametrize(("name", "count"), [("emphasis", 26), ("natural", 6), ("pairs", 12)])
def test_every_answer_counts_and_the_figures_are_the_same(released, name, count, is_saved_again):
    if is_saved_again:
        write_experiment(read_experiment(released / f"{name}.toml"))
    experiment = read_experiment(released / f"{name}.toml")
    assert len(trials_table(summarize(experiment))[1]) == count
    header, rows = summary_table(summarize(experiment, "P1"))
    text = (released / f"{name}-P1-summary.csv").read_text("utf-8-sig")
    old_header, *old_rows = csv.reader(text.splitlines())
    assert header[:8] == old_header
    assert len(rows) == len(old_rows) + 2 * (name == "emphasis")
    for row, old in zip(rows, old_rows, strict=False):
        assert row[:2] == old[:2]
        if name == "natural":
            # Today an interval ends where the scale does.
            old[4:6] = (str(min(max(float(cell), 1), 5)) for cell in old[4:6])
        assert row[2:7] == [pytest.approx(float(cell)) if cell else None for cell in old[2:7]]


def test_an_experiment_of_format_2_keeps_its_practice_buttons_and_replies(released):
    experiment = read_experiment(released / "buttons.toml")
    assert (experiment.design.practice, experiment.questions[0].choices) == (2, ("links", "rechts"))
    sitting = Sitting(experiment, "P2")
    assert (sitting.trial, sitting.buttons, sitting.replies) == (None, (2, 1), {"hand": "links"})
    assert len(sitting.answers) == 10
    text = (released / "buttons-P1-summary.csv").read_text("utf-8-sig")
    then = [float(row["estimate"]) for row in csv.DictReader(text.splitlines())]
    _, rows = summary_table(summarize(experiment, "P1"))
    assert [row[3] for row in rows] == pytest.approx(then)


def test_an_unfinished_run_goes_on(released):
    experiment = read_experiment(released / "emphasis.toml")
    sitting = Sitting(experiment, "Zoe")
    earlier = list(sitting.answers)
    while sitting.trial:
        sitting.answer(1, 0.5)
    assert read_answers(sitting.path)[:10] == earlier
    assert len(summarize(experiment, "Zoe").listeners[0].answers) == 16


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("emphasis", "强调", "emphatic"), ("natural", "1 not at all", "1, which nobody chose")],
)
def test_rewording_keeps_the_answers(released, name, old, new):
    path = released / f"{name}.toml"
    before = [row.estimate for row in summarize(read_experiment(path)).rows]
    assert [row.estimate for row in summarize(edit(path, old, new)).rows] == before


def test_another_sound_or_task_still_voids_them(released):
    (released / "one_01.wav").write_bytes((released / "more" / "two_01.wav").read_bytes())
    summary = summarize(edit(released / "emphasis.toml", "强调", "emphatic"), "P1")
    assert "left out 4 of the answers" in summary.notes[0]
    with pytest.raises(FileError, match="left out 6"):
        summarize(edit(released / "natural.toml", '"rating"', '"identification"'))


def test_every_trial_of_a_pair_with_another_sound_is_void(released):
    (released / "one_04.wav").write_bytes((released / "one_01.wav").read_bytes())
    assert "left out 8 of" in summarize(read_experiment(released / "pairs.toml")).notes[0]


def test_answers_from_pages_that_0_2_exported(released):
    """Zoë answered in Chromium, and p2 in Firefox."""
    summary = summarize(read_experiment(released / "web-scale.toml"))
    assert (summary.participants, summary.notes) == (["p2", "Zoë"], ())
    # The scale runs from 0 to 10, and 0.2 gave each of these means one too high.
    assert [row.estimate for row in summary.estimates] == [3.5, 1.5, 5.5, 7.5]
    header, rows = trials_table(summary)
    ages, ratings = ([row[header.index(name)] for row in rows] for name in ("about_age", "rating"))
    assert (ages, ratings) == (["=31"] * 5 + ["54"] * 5, [8, 1, 3, 5, 7, 0, 2, 4, 6, 8])
    (row,) = summarize(read_experiment(released / "web-abx.toml")).estimates
    assert (row.n, row.estimate, row.listeners) == (8, 0.75, 2)
