import itertools
import runpy
from pathlib import Path

import numpy as np
import pytest

from fujiedit.extraction.search.weights import shipped_weights

SCRIPT = Path(__file__).parents[3] / "scripts" / "learn_weights.py"


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(SCRIPT))


def test_the_regression_finds_planted_weights_and_passes_over_unknown_answers(script):
    random = np.random.default_rng(0)
    features = {"first": random.normal(size=40_000), "second": random.normal(size=40_000)}
    odds = 0.5 + 2 * features["first"] - features["second"]
    answers = (random.logistic(size=len(odds)) < odds).astype(float)
    answers[::3] = np.nan
    found = script["regression"]("planted", [[(features, answers)]])
    assert found == pytest.approx({"constant": 0.5, "first": 2.0, "second": -1.0}, abs=0.12)


def test_labelled_folders_give_every_weight_that_is_shipped(script, sentence, speak, tmp_path):
    edges = (0.1, 0.3, 0.75, 0.95, 1.35, 1.55, 2.2, 2.5, 3.0, 3.25, 4.0)
    spans = [f"{start}\t{end}\t" for start, end in itertools.pairwise(edges)]
    f0 = speak(sentence).track.f0
    for folder in (tmp_path / "one", tmp_path / "two"):
        folder.mkdir()
        np.savetxt(folder / "u.f0_ascii", np.column_stack([f0, f0 > 0, f0 > 0, f0 > 0]), "%.2f")
        for suffix, texts in ((".words", ["the", "robin"]), (".accents", ["plain", "accented"])):
            rows = (span + text for span, text in zip(spans, texts * 5, strict=True))
            (folder / f"u{suffix}").write_text("\n".join(rows))
        (folder / "u.key").write_text("phrase\t0.1\t0.1\nphrase\t2.2\t2.2\n")
    before = dict(shipped_weights())
    learnt = script["learn"]([script["read_folder"](folder) for folder in tmp_path.iterdir()])
    assert {name: set(each) for name, each in learnt.items()} == {
        name: set(each) for name, each in before.items()
    }
    assert learnt["accent"]["duration"] > 0 > learnt["accent"]["function_word"]
    assert shipped_weights() == before
