"""Which version is an utterance's result, as the subcommands see it."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.saving import save_utterance
from fujiedit.model.utterance import NO_RESULT

PROJECT = "in/tried.fuji.json"
EXTRACT = "extract in --out in --jobs 1 --method narusawa"


@pytest.fixture
def tried(tmp_path):
    """A project of format 1, in which trying a prediction had made that the result."""
    return shutil.copytree(Path(__file__).parent / "released", tmp_path / "in")


def resave(**changes):
    opened = open_utterance(PROJECT)
    save_utterance(replace(opened.utterance, **changes), opened.project_path, opened.stamps)


def test_a_predicted_result_is_pointed_out_and_is_not_hand_work(command, tried):
    _, _, warnings = command("table in --out table.csv")
    assert "its result is the prediction 'predicted', not the fit 'automatic'" in warnings[0]
    assert open_utterance(PROJECT).utterance.active == "predicted"
    assert command(EXTRACT)[1].endswith("1 refitted\n")
    opened = open_utterance(PROJECT)
    assert (opened.utterance.active, opened.warnings) == ("automatic", ())
    assert opened.utterance.version("predicted").parameters.base_frequency == 70
    assert read_parameters("in/tried.PAC").base_frequency > 80


def test_a_prediction_that_was_checked_is_left_alone(command, tried):
    resave(status="checked")
    assert open_utterance(PROJECT).warnings == ()
    command(EXTRACT)
    assert read_parameters("in/tried.PAC").base_frequency == 70


def test_versions_without_a_result_stay_out_of_tables_and_get_a_fit(command, tried):
    resave(active=NO_RESULT, versions=open_utterance(PROJECT).utterance.versions[1:])
    (tried / "tried.PAC").unlink()
    assert open_utterance(PROJECT).utterance.result is None
    assert command("table in --out table.csv")[0] == 1
    assert command("table in --version predicted --out table.csv")[0] == 0
    assert command(EXTRACT)[1].endswith("1 fitted\n")


def test_asking_for_a_version_changes_no_project_unless_one_is_written(command, tried):
    resave(status="checked")
    before = {path: path.read_bytes() for path in tried.iterdir()}
    for line in (
        f"show {PROJECT}",
        f"contour {PROJECT}",
        "table in --out table.csv",
        f"convert {PROJECT} other.PAC",
        f"convert {PROJECT} other.fuji.json",
    ):
        status, _, notes = command(f"{line} --version automatic")
        assert status == 0, notes
    assert {path: path.read_bytes() for path in tried.iterdir()} == before
    assert "its result is now 'automatic'" in notes[0]
    other = open_utterance("other.fuji.json").utterance
    assert (other.active, other.status) == ("automatic", "automatic")
