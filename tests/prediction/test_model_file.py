import copy
import gzip
import json
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.reading import read_parameters
from fujiedit.model.oddities import odd_commands
from fujiedit.prediction.model_file import load_model, save_model
from fujiedit.prediction.predicting import predict
from fujiedit.prediction.settings import METHOD_NAMES, TrainingSettings
from fujiedit.prediction.summary import describe_trees, describe_voices
from fujiedit.prediction.training import train

SAMPLE = Path(__file__).with_name("model-version-1.json")
ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    7,
    1e8,
    -1e8,
    1e-300,
    10**400,
    float("nan"),
    "x",
    [],
    {},
    [[]],
    [0],
]


@pytest.fixture(scope="module")
def utterances(corpora):
    return corpora.utterances(corpora.by_word_class, 5)


@pytest.fixture(scope="module", params=METHOD_NAMES)
def model(request, corpora, utterances):
    return train(corpora.examples(utterances[1:]), TrainingSettings(request.param, 4))[0]


def test_a_saved_model_predicts_the_same(model, utterances, tmp_path):
    save_model(model, tmp_path / "m.json")
    assert predict(load_model(tmp_path / "m.json"), utterances[0]) == predict(model, utterances[0])


def places_in(value, place=()):
    """The keys that lead to each value, but only to the first two of any list."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            yield (*place, key)
            yield from places_in(value[key], (*place, key))


def test_an_edited_model_gives_a_message_or_sensible_commands(model, utterances, tmp_path):
    path, chance, refused = tmp_path / "m.json", random.Random(0), 0
    save_model(model, path)
    whole = json.loads(path.read_text("utf-8"))
    for trees in [whole["predictor"].get("contour", {}), *whole["predictor"].get("outputs", [])]:
        del trees.get("trees", [])[1:]
    places = list(places_in(whole))
    for _ in range(30):
        parent = document = copy.deepcopy(whole)
        *way, last = chance.choice(places)
        for key in way:
            parent = parent[key]
        parent[last] = chance.choice(ODD_VALUES)
        path.write_text(json.dumps(document), "utf-8")
        try:
            edited = load_model(path)
            parameters = predict(edited, utterances[0])[0]
        except FujieditError:
            refused += 1
            continue
        assert np.isfinite([*parameters.phrase_table.flat, *parameters.accent_table.flat]).all()
        assert not odd_commands(parameters)
        assert describe_voices(edited) + describe_trees(edited)
    assert 10 < refused < 30


def test_a_tree_that_loops_is_refused(tmp_path):
    document = json.loads(SAMPLE.read_text("utf-8"))
    document["predictor"]["amplitude"]["trees"][0]["above"][0] = 0
    (tmp_path / "m.json").write_text(json.dumps(document), "utf-8")
    with pytest.raises(FileError, match=r"amplitude.trees\[0\] is wrong: the nodes do not form"):
        load_model(tmp_path / "m.json")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty|broken"),
        (b"\x80\x04\x95pickle", "."),
        (b"[" * 100_000, "nesting"),
        (b'{"format": "other"}', "not a prediction model"),
        (b'{"format": "fujiedit prediction model", "version": 3}', "version 3"),
    ],
    ids=["empty", "pickle", "nested", "other", "newer"],
)
def test_other_files_are_refused(tmp_path, data, cause):
    (tmp_path / "m.json").write_bytes(data)
    with pytest.raises(FileError, match=cause):
        load_model(tmp_path / "m.json")


def test_a_model_never_replaces_another_kind_of_file(tmp_path):
    (tmp_path / "a.fuji.json").write_text("{}", "utf-8")
    with pytest.raises(FileError, match="not replaced"):
        save_model(load_model(SAMPLE), tmp_path / "a.fuji.json")


@pytest.mark.parametrize("method", ["hirose", "navas", "teixeira", "default"])
def test_a_released_model_predicts_as_it_did_even_when_saved_again(corpora, tmp_path, method):
    released = Path(__file__).with_name("released")
    (utterance,) = corpora.utterances(corpora.by_clause, 1, seed=1)
    path = released / f"{method}.json"
    if not path.exists():
        path = tmp_path / path.name
        path.write_bytes(gzip.decompress((released / f"{path.name}.gz").read_bytes()))
    model, then = load_model(path), read_parameters(released / f"{method}.PAC")
    save_model(model, tmp_path / "m.json")
    for loaded in (model, load_model(tmp_path / "m.json")):
        now = predict(loaded, utterance)[0]
        assert now.base_frequency == then.base_frequency
        assert now.phrase_table == pytest.approx(then.phrase_table, abs=1e-9)
        assert now.accent_table == pytest.approx(then.accent_table, abs=1e-9)


def test_a_model_of_version_1_predicts_without_scikit_learn(corpora, tmp_path):
    (utterance,) = corpora.utterances(corpora.by_focus, 1, seed=5)
    found = predict(load_model(SAMPLE), utterance)[0]
    assert found.accent_table == pytest.approx(utterance.parameters.accent_table, abs=0.02)
    arguments = ["predict", SAMPLE, corpora.write([utterance], tmp_path), "--out", tmp_path / "out"]
    code = (
        "import sys; sys.modules['sklearn'] = None; import fujiedit.cli.main as m; exit(m.main())"
    )
    assert subprocess.run([sys.executable, "-c", code, *arguments], check=False).returncode == 0
