import math
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.errors import FujieditError
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.track import F0Track
from fujiedit.prediction.evaluation import FLAT, MEAN, evaluate, held_out, split_in_folds
from fujiedit.prediction.examples import screened
from fujiedit.prediction.measures import F0MSE, PredictedExample, measures
from fujiedit.prediction.settings import METHOD_NAMES, CorpusSettings, TrainingSettings
from fujiedit.prediction.training import train


@pytest.fixture(scope="module")
def examples(corpora):
    return corpora.examples(corpora.utterances(corpora.by_word_class, 12))


def an_octave_up(example):
    return replace(example, track=F0Track.from_frames(example.track.times, 2 * example.track.f0))


def test_bad_fits_are_left_out_by_both_rules_and_counted(examples):
    start = examples[1].script.start
    three = tuple(AccentCommand(start + at, start + at + 0.06, 0.1) for at in (0.1, 0.2, 0.3))
    crowded = replace(
        examples[1], parameters=replace(examples[1].parameters, accents=three), track=None
    )
    bad = [an_octave_up(examples[0]), crowded, replace(examples[2], flagged=True)]
    good, summary = screened([*bad, *examples[3:]], CorpusSettings())
    assert good == examples[3:]
    assert summary == (
        "left out 3 of 12 fits: 1 with an RMSE over 3 st,"
        " 1 with more than 2 accent commands in one word, 1 flagged in review"
    )


def test_too_little_data_says_how_much_is_needed(examples):
    with pytest.raises(FujieditError, match=r"at least 3 .* there are 2 .*left out 1 of 3"):
        train([*examples[:2], an_octave_up(examples[2])])


def test_missing_features_are_named(examples):
    notes = "\n".join(train(examples, TrainingSettings("hirose"))[1])
    assert "conjugation" in notes
    assert "boundary depth" in notes
    assert "no part of speech" not in notes


def test_folds_test_each_example_once_and_keep_a_key_together(examples):
    keyed = [replace(example, split=str(index // 3)) for index, example in enumerate(examples)]
    folds = split_in_folds(keyed, 10)
    assert [e for _, unseen in folds for e in unseen] == keyed
    for seen, unseen in folds:
        assert len(seen) + len(unseen) == 12
        assert not {e.split for e in seen} & {e.split for e in unseen}


@pytest.mark.parametrize("name", [*METHOD_NAMES, MEAN, FLAT])
def test_a_prediction_knows_nothing_of_its_own_f0_or_fit(examples, name):
    seen, own = examples[:4], examples[4]
    other = replace(an_octave_up(own), parameters=Parameters(300, (PhraseCommand(2, 1, 5),)))
    first, second = held_out(name, seen, [own, other], set(seen), TrainingSettings())
    assert first.predicted == second.predicted
    assert second.f0_mse > first.f0_mse + 0.2


def test_f0mse_is_against_measured_f0_and_includes_bad_fits(examples):
    given, settings = [an_octave_up(examples[0]), *examples[1:]], TrainingSettings(leaf_size=2)
    columns = evaluate(given, settings, methods=["hirose"], folds=4).columns
    assert list(columns) == ["hirose", MEAN, FLAT]
    assert columns["hirose"][F0MSE] == pytest.approx(math.log(2) ** 2 / 12 + 0.02**2, rel=0.02)
    assert columns["hirose"]["F0MSE against the fit"] < 1e-6
    means = np.array([example.target[1].mean() for example in given])
    levels = [means[np.arange(12) % 4 != fold].mean() for fold in range(4)]
    flat = [np.mean((e.target[1] - levels[i % 4]) ** 2) for i, e in enumerate(given)]
    assert columns[FLAT][F0MSE] == pytest.approx(np.mean(flat), rel=1e-3)


def test_the_papers_measures_count_what_they_should(examples):
    example = next(e for e in examples if len(e.parameters.phrases) == 3)
    fit, groups = example.parameters, len(example.script.groups)
    late = replace(fit.phrases[0], onset=fit.phrases[0].onset + 0.7)
    accents = tuple(
        replace(a, amplitude=a.amplitude + 0.1, onset=a.onset + 0.02) for a in fit.accents
    )
    predicted = replace(fit, phrases=(late, fit.phrases[1]), accents=accents)
    placed = replace(example.phrases, magnitude=1 - example.phrases.magnitude)
    found = measures([PredictedExample(example, True, predicted, placed)])
    expected = {
        "phrase flag inserted (%)": 100 / groups,
        "phrase flag deleted (%)": 200 / groups,
        "phrase flag correct (%)": 100 - 300 / groups,
        "RMSE of Aa": 0.1,
        "RMSE of T1 (s)": 0.02,
        "RMSE of T2 (s)": 0,
        "correlation of Ap": -1,
        "correlation of T0": 1,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    for tolerance, counts in (("0.6", [1, 1, 2]), ("0.8", [2, 0, 1])):
        kinds = ("right", "wrong", "missed")
        assert [found[f"phrases {kind} at {tolerance} s"] for kind in kinds] == counts
