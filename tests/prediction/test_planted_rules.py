"""Each method is trained on generated utterances, and must get new ones right."""

from dataclasses import replace

import numpy as np
import pytest

from fujiedit.model.commands import AccentCommand
from fujiedit.model.contour import contour, rmse
from fujiedit.model.oddities import odd_commands
from fujiedit.model.settings import updated
from fujiedit.model.track import F0Track
from fujiedit.prediction.predicting import Voice, phone_durations, predict
from fujiedit.prediction.settings import DefaultMethodSettings, TrainingSettings
from fujiedit.prediction.training import train


def trained(corpora, utterances, method, **changes):
    settings = updated(TrainingSettings(method), changes)
    return train(corpora.examples(utterances, **changes.get("corpus", {})), settings)[0]


def assert_recovered(corpora, model, utterance, tolerance):
    found, truth = predict(model, corpora.unfitted(utterance))[0], utterance.parameters
    assert found.base_frequency == truth.base_frequency
    assert found.phrase_table == pytest.approx(truth.phrase_table, abs=tolerance)
    assert found.accent_table == pytest.approx(truth.accent_table, abs=tolerance)


@pytest.fixture(scope="module")
def two_styles(corpora):
    utterances = corpora.utterances(corpora.by_word_class, 84, styles="ab")
    return trained(corpora, utterances, "hirose", corpus={"style": "name:2"})


def test_hirose_recovers_the_commands_and_fb_of_each_style(corpora, two_styles):
    for utterance in corpora.utterances(corpora.by_word_class, 8, seed=1, styles="ab"):
        assert_recovered(corpora, two_styles, utterance, 0.002)


def test_hirose_keeps_40_examples_in_a_leaf(two_styles):
    assert min(trees.trees[0].examples.min() for trees in two_styles.trees().values()) >= 40


def test_hirose_recovers_the_durations_of_another_style(corpora, two_styles):
    (utterance,) = corpora.utterances(corpora.by_word_class, 1, seed=1)
    for phone, duration in phone_durations(two_styles, utterance, Voice("b"))[0]:
        assert duration == pytest.approx(1.3 * corpora.phone_seconds[phone.text], abs=0.001)


def with_first_commands(utterance, ap):
    """The first accent command makes up for what the phrase command lacks."""
    given = utterance.parameters
    first = replace(given.accents[0], amplitude=0.9 - ap)
    commands = [replace(given.phrases[0], magnitude=ap), first, *given.accents[1:]]
    return replace(utterance.with_extraction(given.with_commands(commands), "planted"), track=None)


@pytest.mark.parametrize("method", ["hirose", "teixeira"])
def test_the_second_step_learns_from_predicted_phrase_commands(corpora, method):
    # Each sentence is read in two ways, so its text cannot tell Ap, though Ap would tell Aa.
    plain = corpora.utterances(corpora.by_focus, 20)
    utterances = [with_first_commands(u, ap) for ap in (0.3, 0.7) for u in plain]
    model = trained(corpora, utterances, method, leaf_size=5, refit=False)
    for utterance in plain:
        found = predict(model, utterance)[0]
        assert found.accents[0].amplitude == pytest.approx(0.4, abs=0.1)


def test_only_the_second_step_sees_the_phrase_commands(corpora):
    utterances = corpora.utterances(corpora.by_word_class, 12)

    def features(two_step):
        model = trained(corpora, utterances, "hirose", leaf_size=5, hirose={"two_step": two_step})
        return set(model.trees()["Aa"].importances)

    assert "Ap" in features(True) - features(False)


def test_navas_has_pruned_trees_for_each_sentence_type(corpora):
    utterances = corpora.utterances(corpora.by_focus, 45)
    model = trained(corpora, utterances, "navas")
    assert set(model.predictor.pulses) == {"", "statement", "question"}
    statements, questions = (model.predictor.pulses[kind] for kind in ("statement", "question"))
    (tree,) = statements.amplitude.trees
    assert tree.examples[0] == sum(len(u.parameters.accents) for u in utterances if "." in u.text)
    assert sorted(tree.value[tree.column < 0]) == [0.12, 0.3, 0.6]
    assert questions.amplitude.trees[0].examples.min() < 40
    asking = next(u for u in corpora.utterances(corpora.by_focus, 12, seed=1) if "?" in u.text)
    swapped = replace(model.predictor, pulses={**model.predictor.pulses, "question": statements})
    rises = [predict(m, asking)[0].accents[-1] for m in (model, replace(model, predictor=swapped))]
    assert rises[0].amplitude == 0.8 != rises[1].amplitude
    shared = trained(corpora, utterances, "navas", navas={"by_sentence_type": False})
    assert set(shared.predictor.pulses) == {""}


def test_navas_recovers_the_pulses_and_what_they_depend_on(corpora):
    model = trained(corpora, corpora.utterances(corpora.by_focus, 60), "navas", leaf_size=2)
    tests = corpora.utterances(corpora.by_focus, 12, seed=1)
    assert {u.text[-1] for u in tests} == {".", "?"}
    for utterance in tests:
        assert_recovered(corpora, model, utterance, 0.02)
    ranked = {name: list(trees.importances) for name, trees in model.trees().items()}
    assert {"dgl", "dgl_rsn", "gl_pal"} <= set(ranked["amplitude"][:4])
    assert {"msi_acc", "msi_acc_rp", "msi_acc_rsn"} <= set(ranked["position"][:5])
    assert {"msi", "palsn"} <= set(ranked["duration"][:5])


def test_teixeira_recovers_places_magnitudes_and_offsets(corpora):
    model = trained(corpora, corpora.utterances(corpora.by_clause, 40), "teixeira")
    assert model.predictor.placing.words == {"kimo": 1.0}
    tests = corpora.utterances(corpora.by_clause, 20, seed=1)
    pairs = [(predict(model, corpora.unfitted(u))[0], u.parameters) for u in tests]
    right = [
        (found, truth)
        for found, truth in pairs
        if len(found.phrases) == len(truth.phrases)
        and found.phrase_table == pytest.approx(truth.phrase_table, abs=0.03)
    ]
    assert len(right) >= 17
    for found, truth in right:
        assert found.accent_table == pytest.approx(truth.accent_table, abs=0.002)


def test_the_default_recovers_the_commands(corpora):
    model = trained(corpora, corpora.utterances(corpora.by_word_class, 16), "default")
    assert model.predictor.trust < 0.2
    for utterance in corpora.utterances(corpora.by_word_class, 6, seed=1):
        assert_recovered(corpora, model, utterance, 0.03)


def test_the_default_follows_the_f0_where_the_fits_say_little(corpora):
    def without_accents(utterance, number):
        given = utterance.parameters
        poor = replace(given, accents=(), base_frequency=115.0 + number % 3)
        return utterance.with_extraction(poor, "planted")

    utterances = [*map(without_accents, corpora.utterances(corpora.by_word_class, 8), range(8))]
    model = trained(corpora, utterances, "default", corpus={"worst_rmse": 10})
    assert model.predictor.trust > 0.8
    (new,) = corpora.utterances(corpora.by_word_class, 1, seed=1)
    found = predict(model, corpora.unfitted(new))[0]
    assert len(found.accents) > 3
    assert rmse(found, new.track) < 0.9 * rmse(without_accents(new, 1).parameters, new.track)
    assert not odd_commands(found)
    livelier = replace(
        model, predictor=replace(model.predictor, settings=DefaultMethodSettings(1.5))
    )
    calm, lively = (contour(p, new.track.voiced_times) for p in (found, predict(livelier, new)[0]))
    assert lively.std() > 1.2 * calm.std()


@pytest.mark.parametrize("method", ["default", "hirose"])
def test_negative_commands_of_a_tone_language_are_learnt(corpora, method):
    def toned(utterance):
        given = utterance.parameters
        accents = [
            AccentCommand(a.onset, a.offset, a.amplitude if a.amplitude > 0.3 else -0.3)
            for a in given.accents
        ]
        parameters = given.with_commands([*given.phrases, *accents])
        times = utterance.track.times
        track = F0Track.from_frames(times, contour(parameters, times) * utterance.track.voiced)
        return replace(utterance.with_extraction(parameters, "planted"), track=track)

    *seen, new = map(toned, corpora.utterances(corpora.by_word_class, 9))
    found = predict(trained(corpora, seen, method, leaf_size=5), corpora.unfitted(new))[0]
    signs = [np.sign(side.accent_table[:, 2]).tolist() for side in (found, new.parameters)]
    assert signs[0] == signs[1]
    assert -1 in signs[0]
