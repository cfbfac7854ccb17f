"""The files in `released` were written by version 0.1.0, from made-up F0 and labels.

`model.json` was trained with `--speaker folder --style name:2`, on speakers in the folders `anna`
and `audio`, and `predicted` is what it gave for `labels`. `corpus` was fitted in place, when its
sibling folders were not yet paired, and `commands.csv` is its table with `--speaker folder`.
"""

import csv
import shutil
from pathlib import Path

import pytest

from fujiedit.formats.reading import read_parameters


@pytest.fixture(autouse=True)
def released(tmp_path):
    shutil.copytree(Path(__file__).parent / "released", tmp_path, dirs_exist_ok=True)


def test_a_model_still_finds_its_speakers_and_styles(command):
    assert command("predict model.json labels --out now") == (0, "predicted 2 of 2\n", [])
    for name, base in {"anna/ua000": 100, "audio/ub001": 240}.items():
        then, now = (read_parameters(f"{folder}/{name}.PAC") for folder in ("predicted", "now"))
        assert now.base_frequency == then.base_frequency == pytest.approx(base, abs=1)
        assert now.commands == then.commands


def test_a_fitted_corpus_keeps_its_table_and_gains_its_labels(table):
    then = list(csv.DictReader(Path("commands.csv").read_text().splitlines()))
    now = table("corpus --speaker folder")
    assert [{column: row[column] for column in then[0]} for row in now] == then
    assert {row["words_label"] for row in now if row["command"] == "accent"} == {"word"}


def test_fits_that_were_made_without_their_labels_are_made_again(command):
    status, said, errors = command("extract corpus --out corpus --jobs 1")
    assert (status, said.endswith("2 refitted\n"), errors) == (0, True, [])
