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

RELEASED = Path(__file__).with_name("released")
PROJECTS = sorted(path.relative_to(RELEASED).as_posix() for path in RELEASED.glob("*/*.fuji.json"))


@pytest.fixture
def released(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "released")


def assert_holds(new, old, where=""):
    """Assert that JSON values have all that the old ones had. They may have further keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value, f"{where}.{key}")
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
    assert_holds(new, {key: value for key, value in old.items() if key != "version"})
    assert open_utterance(path).utterance == opened.utterance
    assert not list(released.rglob("*.bak"))
