import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.audio import write_wav
from fujiedit.listening.answers import participants, read_answers
from fujiedit.listening.experiment import (
    TASKS,
    Design,
    Experiment,
    Wording,
    check_experiment,
)
from fujiedit.listening.experiment_file import read_experiment, write_experiment
from fujiedit.listening.praat_experiment import write_praat_experiment
from fujiedit.listening.results_figure import write_results_figure
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.summary import summarize
from fujiedit.listening.trials import plan_trials, trial_sound
from fujiedit.model.recording import Recording
from tests.audio_rigs import voice

NAMES = ("a.wav", "b.wav", "-c 声.wav")


@pytest.fixture
def make(tmp_path):
    for number, name in enumerate(NAMES):
        write_wav(tmp_path / name, Recording(voice(100 + 20 * number, 0.1), 16000))

    def make(task="identification", **design):
        answers = ("=陈述", '"疑问" 50%_$x$') if task == "identification" else ()
        return Experiment(tmp_path / "test.toml", NAMES, Design(task, **design), answers=answers)

    return make


def answer_all(experiment, participant, choose, count=None):
    sitting = Sitting(experiment, participant)
    for trial in sitting.trials[len(sitting.answers) :][:count]:
        sitting.answer(choose(trial), 0.25)
    return sitting


@given(st.sampled_from(list(TASKS)), st.integers(2, 6), st.integers(0, 999))
def test_blocks_are_balanced_seeded_and_without_immediate_repeats(task, count, seed):
    experiment = Experiment(Path("x"), tuple("abcdef"[:count]), Design(task, blocks=4, seed=seed))
    trials = plan_trials(experiment, "P1")
    assert trials == plan_trials(experiment, "P1")
    assert len(trials) == experiment.trial_count
    assert set(Counter((trial.block, trial.sounds) for trial in trials).values()) == {1}
    assert all(a.sounds != b.sounds for a, b in pairwise(trials))
    if len(experiment.items) > 2:
        assert all(a.item != b.item for a, b in pairwise(trials))


def test_the_order_depends_on_seed_and_participant(make):
    plans = [plan_trials(make("abx", seed=s), name) for s in (1, 2) for name in ("P1", "P2")]
    assert len(set(map(tuple, plans))) == 4


def test_two_alternating_stimuli_are_warned_of(make):
    two = replace(make(blocks=10), stimuli=NAMES[:2])
    assert "alternate" in check_experiment(two)[0]
    free = replace(two, design=replace(two.design, allow_repeats=True))
    assert not check_experiment(free)
    assert any(a.item == b.item for a, b in pairwise(plan_trials(free, "P1")))


def test_a_trial_plays_its_sounds_with_silences(make):
    experiment = make("abx", gap=0.2)
    sound, onsets = trial_sound(experiment, plan_trials(experiment, "P1")[0])
    assert [*onsets, sound.duration] == pytest.approx([0.2, 0.5, 0.8, 0.9])


@given(st.text(st.characters(codec="utf-8"), min_size=1))
def test_any_wording_comes_back_from_the_file(make, text):
    wording = Wording(text, text, text, text, text, text)
    experiment = replace(
        make("abx", gap=1e-5), wording=wording, answers=(text, "b"), pairs=(NAMES[:2],)
    )
    write_experiment(experiment)
    assert read_experiment(experiment.path) == experiment


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("task = abx", "line 1"),
        ('task = "quiz"', "task must be one of"),
        ("block = 3", "no setting 'block'"),
        ('task = "abx"', "no stimuli"),
        ('task = "abx"\nstimuli = ["a.wav"]', "too few stimuli"),
        ('task = "abx"\npairs = ["a.wav", "b.wav"]', "pairs must be"),
        ('task = "abx"\npairs = [["a.wav", "a.wav"]]', "with itself"),
        ('stimuli = ["a.wav", "b.wav"]', "from 2 to 12 answers"),
        ('task = "rating"\nstimuli = ["a.wav", "a.wav"]', "listed twice"),
        ('task = "rating"\nstimuli = ["gone.wav"]', "gone.wav"),
        ('task = "rating"\nstimuli = 3', "list of texts"),
        ('task = "rating"\nstimuli = ["a\\u0000"]', "no usable file name"),
    ],
)
def test_a_bad_file_says_why(make, text, message):
    path = make().path
    path.write_text(text, encoding="utf-8")
    with pytest.raises(FileError, match=message):
        read_experiment(path)


def test_a_sitting_resumes_and_its_answers_come_back_exactly(make):
    experiment = make()
    first = answer_all(experiment, "Zoë 1", lambda trial: 1, count=4)
    second = answer_all(experiment, "Zoë 1", lambda trial: 2)
    assert second.trial is None
    assert read_answers(second.path) == second.answers
    assert second.answers[:4] == first.answers
    assert [answer.answer for answer in second.answers] == [1] * 4 + [2] * 5
    assert participants(experiment) == ["Zoë 1"]
    with pytest.raises(FileError, match="another window"):
        first.answer(1, 0.1)


def test_answers_to_other_sounds_are_neither_resumed_nor_counted(make):
    experiment = make()
    answer_all(experiment, "P1", lambda trial: 1, count=6)
    write_wav(experiment.sound_path("a.wav"), Recording(voice(300, 0.1), 16000))
    with pytest.raises(FileError, match="have changed"):
        Sitting(experiment, "P1")
    summary = summarize(experiment)
    assert "left out 2 of the answers of P1" in summary.notes[0]
    assert "a" not in {estimate.item for estimate in summary.estimates}


@pytest.mark.parametrize("name", ["", "../up", "a/b", "NUL", "=1+1"])
def test_a_participants_name_must_suit_a_file(make, name):
    with pytest.raises(FujieditError, match="cannot name"):
        Sitting(make(), name)


@pytest.mark.parametrize(
    ("task", "choose", "expected"),
    [
        ("identification", lambda t: 1 + (t.item == ("b.wav",)), [1, 0, 0, 1, 1, 0]),
        ("rating", lambda t: NAMES.index(t.item[0]) + t.block, [2, 3, 4]),
        ("abx", lambda t: 1 + t.sounds.index(t.sounds[2]) if "a.wav" in t.item else 1, [1, 0.5]),
        ("preference", lambda t: 1 + t.sounds.index("b.wav"), [1, 0]),
    ],
)
def test_the_summary_finds_what_was_answered(make, task, choose, expected):
    experiment = make(task)
    for participant in ("P1", "P2"):
        answer_all(experiment, participant, choose)
    summary = summarize(experiment)
    assert [estimate.estimate for estimate in summary.estimates] == expected
    for pooled, one in zip(summary.estimates, summarize(experiment, "P2").estimates, strict=True):
        assert pooled.n == 2 * one.n
        assert pooled.low - 1e-9 <= pooled.estimate <= pooled.high + 1e-9
        assert (pooled.listeners, one.listeners) == (2, 1)
        if task == "rating":
            assert 1 <= one.low < one.high <= len(experiment.answer_labels)
    figure = experiment.path.with_suffix(".svg")
    write_results_figure(summary, figure)
    assert "-c 声" in figure.read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("praat"), reason="needs praat")
@pytest.mark.parametrize(
    ("task", "count"), [("identification", 3), ("rating", 3), ("abx", 8), ("preference", 4)]
)
def test_praat_reads_the_exported_experiment(make, tmp_path, task, count):
    write_praat_experiment(make(task, blocks=7, replays=count - 3), tmp_path / "out" / "mfc.txt")
    script = tmp_path / "check.praat"
    script.write_text(
        'Text writing preferences: "UTF-8"\n'
        'Read from file: "out/mfc.txt"\n'
        'Save as text file: "back.txt"\n'
    )
    subprocess.run(["praat", "--no-pref-files", "--run", script], check=True, timeout=60)
    back = (tmp_path / "back.txt").read_text(encoding="utf-8")
    assert 'class = "ExperimentMFC' in back
    assert f"numberOfDifferentStimuli = {count} " in back
    assert "numberOfReplicationsPerStimulus = 7 " in back
    assert f"maximumNumberOfReplays = {count - 3} " in back
    assert "../-c 声.wav" in back
    assert ('""疑问"" 50\\% \\_ ' in back) == (task == "identification")
