"""Accuracy on real speech, fitted by the default extractor as a user would."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.alignment.aligning import align_utterance
from fujiedit.annotation.arpabet import arpabet_phones
from fujiedit.annotation.script import read_script
from fujiedit.cli.main import main
from fujiedit.formats.opening import open_utterance
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.labels import Tier
from fujiedit.paths import resource_folder
from fujiedit.prediction.evaluation import FLAT, MEAN, evaluate
from fujiedit.prediction.gathering import gather
from fujiedit.prediction.measures import F0MSE, OFFSET
from fujiedit.prediction.predicting import predict
from fujiedit.prediction.refitting import by_accent_group, by_autofuji
from fujiedit.prediction.settings import METHOD_NAMES, NavasSettings, TrainingSettings
from fujiedit.prediction.summary import model_warnings
from fujiedit.prediction.training import train


def fitted(source, folder, *options):
    folder.mkdir(exist_ok=True)
    for path in source.iterdir():
        shutil.copyfile(path, folder / path.name)
    assert main(["extract", str(folder), "--out", str(folder), "--jobs", "1", *options]) == 0
    return gather(folder).examples


@pytest.fixture(scope="module")
def austen(tmp_path_factory):
    """The five example sentences, with one Fb by Hirose's rule."""
    return fitted(
        resource_folder() / "examples", tmp_path_factory.mktemp("austen"), "--fb", "hirose"
    )


def rmse_of(examples):
    errors = np.concatenate([example.errors_of(example.parameters) for example in examples])
    return SEMITONES_PER_LN * np.sqrt(np.mean(errors**2))


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_predictions_lie_at_the_speakers_height_over_a_fixed_fb(austen, method):
    model, notes = train(austen, TrainingSettings(method))
    offsets = [example.errors_of(model.commands(example.script)).mean() for example in austen]
    assert abs(SEMITONES_PER_LN * np.mean(offsets)) < 0.5
    is_kept = model.voices.of(austen[0].script) == austen[0].parameters.base_frequency
    assert is_kept != any("Fb of the fits was not kept" in note for note in notes)


def test_navas_learns_from_fits_with_its_papers_constraints(austen):
    fits = by_autofuji(austen, NavasSettings())
    for fit in fits:
        heads = [fit.script.groups[sentence.start].start for sentence in fit.script.sentences]
        assert fit.parameters.phrase_table[:, 0] == pytest.approx(np.array(heads) - 0.32)
        assert len(fit.parameters.accents) <= len(fit.script.groups)
    assert rmse_of(fits) < 2


def test_hirose_learns_from_fits_with_one_fb_and_commands_by_the_group(austen):
    def raised(example, factor):
        base = factor * example.parameters.base_frequency
        return replace(example, parameters=replace(example.parameters, base_frequency=base))

    given = [*map(raised, austen, (0.8, 0.9, 1, 1.1, 1.2))]
    fits = by_accent_group(given)
    assert len({fit.parameters.base_frequency for fit in fits}) == 1
    for fit in fits:
        assert len(fit.parameters.phrases) == fit.phrases.flag.sum()
        assert len(fit.parameters.accents) <= len(fit.script.groups)
    assert rmse_of(fits) < 2 < rmse_of(given)


def test_a_model_that_loses_to_a_flat_contour_is_warned_of(austen):
    model, _ = train(austen, TrainingSettings("hirose"))
    (warning,) = model_warnings(model, austen)
    assert "hirose does worse than a flat contour" in warning
    found = evaluate(austen, methods=["hirose"], folds=5)
    assert found.columns["hirose"][F0MSE] > found.columns[FLAT][F0MSE]
    assert "worse than a flat contour" in found.notes[-1]


def test_ipa_is_read_as_arpabet_and_other_alphabets_are_pointed_out(austen):
    # Five sentences are too few for the trees to name many phones.
    model, _ = train(austen * 3)
    arpabet = open_utterance(resource_folder() / "examples/austen-0880.flac").utterance
    ipa = align_utterance(arpabet, arpabet.text, "en", overwrite=True)
    assert not predict(model, arpabet)[1]
    script = read_script(ipa.tiers, ipa.text)
    stressed, phones = (arpabet_phones(script, with_stress=wanted) for wanted in (True, False))
    assert [phone.text for phone in stressed[:8]] == ["HH", "IY1", "W", "AH1", "Z", "N", "AA1", "T"]
    assert [phone.text for phone in phones[:4]] == ["HH", "IY", "W", "AH"]
    # The examples have neither stress nor syllables.
    rewritten = replace(ipa, tiers=(ipa.tiers[0], Tier("phones", phones)))
    assert predict(model, ipa) == (predict(model, rewritten)[0], [])
    others = Tier("phones", tuple(replace(p, text=f"{p.text.lower()}x") for p in phones))
    (note,) = predict(model, replace(ipa, tiers=(*ipa.tiers[:2], others)))[1]
    assert "phones are written differently" in note


def test_japanese_is_predicted_far_better_than_by_a_flat_contour(outside_data, tmp_path):
    examples = fitted(outside_data / "tracks/japanese", tmp_path, "--preset", "japanese")
    columns = evaluate(examples, methods=["default", "hirose"], folds=5).columns
    errors = {name: column[F0MSE] / columns[FLAT][F0MSE] for name, column in columns.items()}
    assert errors["hirose"] < min(0.6, errors[MEAN])
    assert errors["default"] < 0.3
    assert max(abs(column[OFFSET]) for column in columns.values()) < 0.5
    assert not model_warnings(train(examples, TrainingSettings("hirose"))[0], examples)
