from collections import Counter
from dataclasses import replace
from statistics import stdev

import pytest

from fujiedit.errors import FileError
from fujiedit.listening.experiment_file import read_experiment, write_experiment
from fujiedit.listening.result_tables import listeners_table, summary_table, trials_table
from fujiedit.listening.results_figure import write_results_figure
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.summary import summarize

NAMING = 'stimuli = "."\nanswers = ["plain", "strong"]\nblocks = 2\n'


@pytest.fixture
def written(continua):
    def written(text=NAMING):
        (continua / "x.toml").write_text(text, "utf-8")
        return read_experiment(continua / "x.toml")

    return written


def sit(experiment, name, last_plain=2, **replies):
    """Answer "strong" above a step, and take twice as long over it."""
    sitting = Sitting(experiment, name)
    sitting.replies = replies
    while trial := sitting.trial:
        number = 1 if trial.block == 0 else 1 + (int(trial.sounds[0][-5]) > last_plain)
        sitting.answer(number, 0.5 * number)
    return sitting


def records(table):
    return [dict(zip(table[0], row, strict=True)) for row in table[1]]


def test_pairs_stay_within_a_sentence(written):
    experiment = written('task = "abx"\nstimuli = ["manifest.csv", "manifest-two.csv"]')
    assert len(experiment.items) == 8
    assert all(first[:3] == second[:3] for first, second in experiment.items)
    assert experiment.title(experiment.items[-1]) == ("two", "Aa 0.3 vs Aa 0.4")
    write_experiment(experiment)
    assert read_experiment(experiment.path).items == experiment.items


def test_the_values_outlast_the_manifests(written, continua):
    write_experiment(written())
    for manifest in continua.glob("*.csv"):
        manifest.unlink()
    about = read_experiment(continua / "x.toml").about["two_04.wav"]
    assert (about.sentence, about.label, about.values) == (
        "two",
        "Aa 0.3",
        {"step": 4, "Aa:2": 0.3},
    )


def test_two_continua_of_one_sentence_are_told_apart(written, continua):
    (continua / "other").mkdir()
    for path in (*continua.glob("one*"), continua / "manifest.csv"):
        (continua / "other" / path.name).write_bytes(path.read_bytes())
    experiment = written('task = "abx"\nstimuli = ["manifest.csv", "other"]')
    assert Counter(experiment.title(i)[0] for i in experiment.items) == {"one": 4, "other/one": 4}


def test_the_table_of_trials_has_values_replies_and_practice(written):
    asked = 'participant_questions = [{name = "age", text = "Wie alt?"}]\n'
    experiment = written(f"{NAMING}{asked}practice = 3\ncounterbalance = true")
    write_experiment(experiment)
    assert read_experiment(experiment.path).questions == experiment.questions
    sit(experiment, "P1", age="=31")
    sit(experiment, "P2")
    summary = summarize(experiment)
    rows = records(trials_table(summary))
    assert Counter((row["participant"], row["about_age"], row["practice"]) for row in rows) == {
        ("P1", "=31", 1): 3,
        ("P1", "=31", 0): 20,
        ("P2", None, 1): 3,
        ("P2", None, 0): 20,
    }
    for row in rows:
        assert row["sound1"] == f"{row['sentence']}_0{round(10 * row['Aa']) + 1}.wav"
        assert row["Aa_command"] == 2
        assert (row["button"] == row["answer"]) == (row["participant"] == "P1")
    assert {row.estimate for row in summary.estimates} == {0, 1}
    assert {row.n for row in summary.estimates} == {4, 8}


def test_names_without_a_number_are_counterbalanced_too_and_keep_their_order(written):
    experiment = written(NAMING.replace('"strong"', '"b", "c"') + "counterbalance = true")
    orders = {}
    for name in ("Ann", "Bo", "Cy", "Di", "Ed", "Flo"):
        sitting = Sitting(experiment, name)
        sitting.answer(1, 0.5)
        orders[name] = sitting.buttons
    assert Counter(orders.values()) == {(1, 2, 3): 2, (2, 3, 1): 2, (3, 1, 2): 2}
    assert {name: Sitting(experiment, name).buttons for name in orders} == orders


def test_boundaries_are_given_for_each_listener_and_for_the_group(written, tmp_path):
    experiment = written()
    for name, last_plain in {"P1": 1, "P2": 2, "P3": 3, "P4": 9}.items():
        sit(experiment, name, last_plain)
    summary = summarize(experiment)
    own = [row for row in records(listeners_table(summary)) if row["sentence"] == "all sentences"]
    boundaries = [row["boundary"] for row in own[:3]]
    assert boundaries == pytest.approx([0.05, 0.15, 0.25], abs=0.015)
    assert "no boundary in the answers of P4" in summary.notes[0]
    rows = {(row["item"], row["measure"]): row for row in records(summary_table(summary))}
    group = rows["all sentences: Aa", "boundary"]
    assert (group["estimate"], group["listeners"]) == (pytest.approx(0.15, abs=0.005), 3)
    student = 4.303 * stdev(boundaries) / 3**0.5
    assert group["high"] - group["estimate"] == pytest.approx(student, rel=0.01)
    assert rows["two: Aa", "slope"]["estimate"] > 0
    times = [rows["one: Aa 0.2", answer]["median_reaction_time"] for answer in ("plain", "strong")]
    assert times == [0.5, 1.0]
    write_results_figure(summary, tmp_path / "plot.svg")
    assert "Boundary at Aa 0.1" in (tmp_path / "plot.svg").read_text("utf-8")


@pytest.mark.parametrize(
    "labels", [("low", "mid", "high"), ("Aa 0.1", "Ap 0.2", "Aa 0.3"), ("Aa 1", "Aa 3", "Aa 2")]
)
def test_there_is_no_boundary_unless_one_value_rises_or_falls(written, continua, labels):
    rows = [f"one_0{step}.wav,{label}" for step, label in enumerate(labels, 1)]
    (continua / "manifest.csv").write_text("\n".join(["file,label", *rows]))
    experiment = written(NAMING.replace('"."', '"manifest.csv"'))
    sit(experiment, "P1")
    assert summarize(experiment).continua == ()


@pytest.mark.parametrize(
    ("answers", "was_strong"),
    [(("plain", "loud"), "loud"), (("strong", "plain"), "strong"), (("loud", "plain"), "loud")],
)
def test_answers_keep_their_meaning_when_labels_are_reworded_or_moved(written, answers, was_strong):
    experiment = written()
    sit(experiment, "P1")
    summary = summarize(replace(experiment, answers=answers))
    rows = records(trials_table(summary))
    assert len(rows) == 20
    assert all(row["label"] == (was_strong if row["step"] > 2 else "plain") for row in rows)
    assert bool(summary.notes) == (was_strong == "loud")


def test_a_file_that_was_saved_twice_counts_once(written):
    experiment = written()
    path = sit(experiment, "P1").path
    path.with_name("P1 (1).csv").write_bytes(path.read_bytes())
    summary = summarize(experiment)
    assert summary.participants == ["P1"]
    assert summary.notes == ("left out P1 (1).csv, whose answers are also in P1.csv",)


def test_a_listener_is_known_by_the_code_and_not_by_the_file(written):
    experiment = written()
    folder = experiment.results_folder
    sit(experiment, "Zoë", age="31").path.rename(folder.with_name("aside.csv"))
    sit(experiment, "P2").path.rename(folder / "P1.csv")
    second = Sitting(experiment, "ZOË")
    second.replies = {"age": "54"}
    second.answer(1, 0.7)
    folder.with_name("aside.csv").rename(folder / "attachment.CSV")
    assert sit(experiment, "P1").path.name == "P1 (1).csv"
    assert Sitting(experiment, "p2").trial is None
    summary = summarize(experiment)
    assert summary.participants == ["P1", "P2", "Zoë"]
    assert "attachment.CSV and ZOË.csv have the same code" in summary.notes[0]
    assert "their replies differ" in summary.notes[0]
    rows = records(trials_table(summarize(experiment, "zoë")))
    assert Counter(row["about_age"] for row in rows) == {"31": 20, "54": 1}


def test_a_file_that_holds_several_listeners_gives_each_their_own(written):
    experiment = written()
    first, second = (sit(experiment, name).path for name in ("P1", "P2"))
    first.write_bytes(first.read_bytes() + second.read_bytes().partition(b"\n")[2])
    second.unlink()
    assert [len(each.answers) for each in summarize(experiment).listeners] == [20, 20]


@pytest.mark.parametrize(
    ("labels", "values", "keys"),
    [
        ("0 none|1|2|3|4|5|6|7|8|9|10 all", range(11), "0123456789A"),
        ("none|1|2|all", [0, 1, 2, 3], "0123"),
        ("−1 sad|0|+1 glad", [-1, 0, 1], "123"),
        ("good (3)|fair (2)|poor (1)", [3, 2, 1], "321"),
        ("0 %|12,5 %|100 %", [0, 12.5, 100], "123"),
        ("like L2|neither|like L1", [1, 2, 3], "123"),
        ("2 sad|1 sad|1 glad|2 glad", [1, 2, 3, 4], "1234"),
        ("a|b|c|d|e|f|g|h|i|j|k|l", range(1, 13), "1234567890AB"),
    ],
)
def test_a_rating_counts_as_the_number_on_its_button(written, labels, values, keys):
    experiment = written(f'task = "rating"\nstimuli = "."\nanswers = {labels.split("|")}')
    assert (experiment.ratings, experiment.answer_keys) == (list(values), keys)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("version = 4", "needs a newer fujiedit"),
        ('participant_questions = ["Age?"]', "must be a list such as"),
        ('participant_questions = [{name = "your age"}]', "must be one word"),
        ('participant_questions = [{name = "a"}, {name = "a"}]', "two questions"),
        ('values = {"one_01.wav" = 3}', "values must be a table"),
    ],
)
def test_a_bad_setting_says_why(written, line, message):
    with pytest.raises(FileError, match=message):
        written(NAMING + line)
