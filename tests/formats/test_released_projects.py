"""Projects that releases saved open whole. The files in `released` are never to be changed.

Commit 7008052 wrote `0.1` (format 1), and 546b2c7 wrote `0.2` (format 2), from the start of the
example austen-0930. `checked` has every kind of hand work. The others are as `extract` left them.
"""

import json
import shutil
from pathlib import Path

import pytest

from fujiedit.formats.opening import open_utterance
from fujiedit.formats.saving import save_utterance
from fujiedit.model.origins import BatchRecord, Origin, TrackOrigin

RELEASED = Path(__file__).with_name("released")
PROJECTS = sorted(path.relative_to(RELEASED).as_posix() for path in RELEASED.glob("*/*.fuji.json"))


@pytest.fixture
def released(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "released")


def assert_holds(new, old, where=""):
    """Assert that JSON values have all that the old ones had. Origins are tested below."""
    if isinstance(old, dict):
        for key in old.keys() - {"version", "origin", "source"}:
            assert_holds(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list):
        for index, (now, then) in enumerate(zip(new, old, strict=True)):
            assert_holds(now, then, f"{where}[{index}]")
    else:
        assert new == old, where


@pytest.mark.parametrize("name", PROJECTS)
def test_a_released_project_is_saved_again_with_all_that_it_held(released, name):
    path = released / name
    old = json.loads(path.read_text("utf-8"))
    opened = open_utterance(path)
    assert opened.warnings == ()
    save_utterance(opened.utterance, path, opened.stamps)
    new = json.loads(path.read_text("utf-8"))
    assert new["version"] == 3
    assert_holds(new, old)
    assert open_utterance(path).utterance == opened.utterance
    assert not list(released.rglob("*.bak"))


def test_origins_that_were_saved_in_words_become_data():
    fit, *others = open_utterance(RELEASED / "0.2/checked.fuji.json").utterance.versions
    assert fit.made == Origin(
        "fit",
        release="0.2.0",
        method="search",
        settings={"alpha": 3.0},
        base_policy="estimated",
        batch=BatchRecord("77ca9932", "3180d7ce", floor=60.0),
    )
    assert [version.made for version in others] == [
        Origin("read", "take, old.PAC"),
        Origin("refit for PAC", "imported"),
        Origin("prediction", predictor="navas", trained_on=8),
        Origin("by hand", "automatic"),
    ]
    first = open_utterance(RELEASED / "0.1/take.fuji.json").utterance.result
    assert (first.origin, first.made.batch.input) == ("mixdorff, alpha = 3.0", "77ca9932")
    table = open_utterance(RELEASED / "0.2/table.fuji.json").utterance
    assert table.result.made.last_stage == "3"
    assert table.track.origin == TrackOrigin("table.csv", "pF0")
