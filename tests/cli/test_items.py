"""--segments in the subcommands that otherwise take one file."""

from pathlib import Path

import numpy as np
import pytest

from fujiedit.collection.listing import Layout, collect
from fujiedit.collection.opening import open_entry
from fujiedit.formats.audio import read_recording
from fujiedit.formats.reading import read_parameters, read_tiers, read_track
from fujiedit.formats.saving import save_utterance
from fujiedit.model.commands import Parameters
from fujiedit.pitch.tracker import measure_f0
from tests.item_rigs import ITEMS, talk

__all__ = ["talk"]

NAMES = ["talk_0001000_yes", "talk_0020503_no-thanks", "talk_0037000_yes"]


@pytest.fixture
def run(talk, command_line, monkeypatch):
    """The first two items have a flat fit in the folder `fits`, 20 Hz above their own Fb."""
    monkeypatch.chdir(talk.parents[1])
    entries = collect([talk], Layout(segments="items")).entries
    for entry, (_, base, _) in zip(entries[:2], ITEMS, strict=False):
        fitted = open_entry(entry).utterance.with_parameters(Parameters(base + 20))
        save_utterance(fitted, Path("fits", f"{entry.name}.fuji.json"))
    return lambda line: command_line(*line.split())


def test_resynth_gives_each_item_its_own_commands(run):
    status, _, said = run("resynth in/talk.wav fits --segments items --out heard")
    assert (status, f"without a fit: {NAMES[2]}" in said) == (0, True)
    for name, base in zip(NAMES, (120, 170), strict=False):
        sound = read_recording(f"heard/{name}.wav")
        assert sound.duration == pytest.approx(2, abs=0.01)
        assert np.median(measure_f0(sound).voiced_f0) == pytest.approx(base, rel=0.02)


def test_convert_writes_a_file_per_item(run):
    assert run("convert in/talk.wav out --segments items --format pitchtier") == (0, [], "")
    assert run("convert in/talk.wav out --segments items --format lab --tier words")[0] == 0
    for name, (start, _, _) in zip(NAMES, ITEMS, strict=True):
        times = read_track(f"out/{name}.PitchTier").times
        assert (times[0], times[-1]) == pytest.approx((start, start + 2), abs=0.05)
        assert [x.text for x in read_tiers(f"out/{name}.lab")[0].labels][-2:] == ["w0", "w1"]
    assert run("convert fits out --segments items --format pac")[0] == 0
    assert read_parameters(f"out/{NAMES[1]}.PAC").base_frequency == 170


def test_mark_takes_the_items(run):
    status, printed, _ = run("mark fits --segments items --tier words --out marks")
    assert (status, len(printed)) == (0, 3)
    assert sorted(path.stem for path in Path("marks").iterdir()) == NAMES[:2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convert in/talk.wav out --segments items", "--format"),
        ("convert in/talk.wav out.lab --labels-dir in", "go with --segments"),
        ("resynth in/talk.wav in --segments items --out out", "found no fit of an item in in"),
        ("resynth in/talk.wav in/talk.wav --segments items --out out", "name the folder"),
        ("resynth in/talk.wav fits --segments items --end 2 --out out", "takes no --start"),
    ],
)
def test_mistakes_are_one_line(run, line, cause):
    status, _, said = run(line)
    assert (status > 0, cause in said, said.count("\n")) == (True, True, 1)
    assert not list(Path().glob("out*"))
