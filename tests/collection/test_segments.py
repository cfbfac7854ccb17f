from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fujiedit
from fujiedit.collection import opening
from fujiedit.collection.listing import Layout, collect
from fujiedit.collection.opening import open_entry
from fujiedit.extraction.settings import METHOD_NAMES
from fujiedit.formats.audio import read_recording
from fujiedit.formats.excerpts import read_excerpt, recording_of
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.saving import save_utterance
from fujiedit.listening.sources import PlaybackSource, Renderer
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import rmse
from fujiedit.model.recording import Recording
from fujiedit.pitch.tracker import measure_f0
from tests.item_rigs import ITEMS, RATE, talk, write_item_labels

__all__ = ["talk"]

NAMES = ["talk_0001000_yes", "talk_0020503_no-thanks", "talk_0037000_yes"]


def items(path):
    return collect([path], Layout(segments="items"))


def edit(entry, **changes):
    opened = open_entry(entry)
    utterance = replace(with_f0(opened.utterance), **changes)
    return save_utterance(utterance, opened.project_path, opened.stamps).utterance


@pytest.mark.parametrize("out", ["in", "out"])
def test_each_item_is_fitted_by_itself_in_the_recordings_time(talk, command, table, out):
    before = {path: path.read_bytes() for path in talk.parent.iterdir()}
    line = f"extract in --segments items --out {out}"
    status, said, errors = command(line, "--jobs", 2 if out == "in" else 1)
    assert (status, said.endswith("3 fitted\n"), errors) == (0, True, [])
    assert command(line, "--jobs", 1) == (0, "3 up to date\n", [])
    rows = table(f"{out} --segments items --per utterance")
    assert [row["utterance"] for row in rows] == NAMES
    commands = table(f"{out} --segments items")
    for row, (start, base, label) in zip(rows, ITEMS, strict=True):
        assert (row["recording"], row["item"], float(row["item_start"])) == ("talk", label, start)
        assert (float(row["duration"]), float(row["fb"])) == pytest.approx((2, base), rel=0.05)
        own = [
            c for c in commands if (c["utterance"], c["command"]) == (row["utterance"], "accent")
        ]
        assert [float(c["onset"]) - start for c in own] == pytest.approx([0.3, 1.2], abs=0.05)
        assert [c["words_label"] for c in own] == ["w0", "w1"]
        assert read_parameters(f"{out}/{row['utterance']}.PAC").accents[0].onset > start
    assert {path: path.read_bytes() for path in before} == before
    assert list(Path().rglob("*.wav")) == [Path("in/talk.wav")]


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_every_method_keeps_to_the_item(talk, method):
    utterance = with_f0(open_entry(items(talk).entries[2]).utterance)
    fit = fujiedit.extract(utterance, method=method).parameters
    assert all(35.5 < command.onset < 39 for command in fit.commands)
    assert rmse(fit, utterance.track) < 1.5


def test_an_item_has_its_own_work_even_where_labels_repeat(talk):
    edit(items(talk).entries[0], note="creaky", status="flagged")
    found = [open_entry(entry).utterance for entry in items(talk.parent).entries]
    assert [(u.note, u.status) for u in found] == [("creaky", "flagged"), ("", "new"), ("", "new")]


def test_work_follows_an_interval_that_is_moved_and_relabelled(talk):
    entry = items(talk).entries[1]
    track = with_f0(open_entry(entry).utterance).track.with_corrections(np.array([100]), 333.0)
    edit(entry, note="mine", track=track)
    write_item_labels(talk.with_suffix(".TextGrid"), [(10, 0, "new"), (20.3, 0, "nope")])
    new, moved = (open_entry(entry) for entry in items(talk.parent).entries)
    assert (new.utterance.note, moved.utterance.note) == ("", "mine")
    assert "lay from 20.503 to 22.503 s" in moved.warnings[0]
    assert moved.utterance.track.times[0] == pytest.approx(20.3, abs=0.011)
    assert moved.utterance.track.f0_at(track.times[100:101]) == pytest.approx(333)


def test_work_whose_interval_has_gone_is_reported_and_stays_listed(talk):
    edit(items(talk).entries[1], note="mine")
    write_item_labels(talk.with_suffix(".TextGrid"), ITEMS[:1])
    found = items(talk.parent)
    assert [open_entry(entry).utterance.note for entry in found.entries] == ["", "mine"]
    assert "no interval on 'items'" in found.warnings[0]


def test_edited_labels_of_an_item_leave_those_of_the_recording_alone(talk):
    whole, entry = talk.with_suffix(".TextGrid").read_bytes(), items(talk).entries[0]
    spans, words = open_entry(entry).utterance.tiers
    edit(entry, tiers=(spans, replace(words, name="mine")))
    found = [open_entry(entry).utterance.tiers[1].name for entry in items(talk.parent).entries]
    assert found == ["mine", "words", "words"]
    assert talk.with_suffix(".TextGrid").read_bytes() == whole


def test_the_recordings_files_are_read_once(talk, monkeypatch):
    read, open_utterance = [], opening.open_utterance
    monkeypatch.setattr(
        opening,
        "open_utterance",
        lambda path, *a, **k: read.append(path) or open_utterance(path, *a, **k),
    )
    for entry in items(talk).entries:
        assert len(recording_of(open_entry(entry).utterance).samples) == 2 * RATE
    assert read == [talk]


def test_an_item_sounds_as_its_stretch_of_the_recording(talk):
    utterance = with_f0(open_entry(items(talk).entries[1]).utterance)
    renderer = Renderer(recording_of(utterance), utterance.track, utterance.duration)
    first, stop = round(21.0 * RATE), round(22.0 * RATE)
    original = renderer.render(PlaybackSource("original"), first, stop)
    assert np.array_equal(original, read_recording(talk).samples[first:stop])
    for voice in ("resynthesis", "hum"):
        flat = measure_f0(
            Recording(renderer.render(PlaybackSource(voice, Parameters(170.0)), first, stop), RATE)
        )
        assert flat.voiced.mean() > 0.9
        assert np.median(flat.voiced_f0) == pytest.approx(170, abs=2)


def test_a_recording_that_cannot_be_entered_midway_gives_the_same_stretch(talk):
    av = pytest.importorskip("av")
    path, samples = talk.with_name("phone.m4a"), read_recording(talk).samples[: 4 * RATE]
    with av.open(str(path), "w") as file:
        stream = file.add_stream("aac", rate=RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(samples[None].copy(), format="fltp", layout="mono")
        frame.sample_rate = RATE
        for packet in [*stream.encode(frame), *stream.encode(None)]:
            file.mux(packet)
    for start in (2.0, 1.5):
        expected = read_recording(path).part(start, start + 0.5).samples
        excerpt = read_excerpt(path, None, start, start + 0.5)
        assert (excerpt.start, expected.std() > 0.1) == (start, True)
        assert excerpt.samples == pytest.approx(expected, abs=1e-4)


def test_a_saved_item_serves_the_commands_for_single_files(talk, command):
    command("extract in --segments items --out out --jobs 1")
    assert command(f"resynth in/talk.wav out/{NAMES[1]}.PAC --out a.wav")[0] == 0
    assert read_recording("a.wav").duration == pytest.approx(2, abs=0.01)
    assert command(f"plot out/{NAMES[1]}.PAC --out a.svg")[0] == 0
    assert ">21.5<" in Path("a.svg").read_text()
    assert command(f"mark out/{NAMES[1]}.PAC in/talk.TextGrid --tier words")[1].count("w0") == 1
    times = [line.split()[0] for line in command(f"contour out/{NAMES[1]}.PAC")[1].splitlines()]
    assert float(times[-1]) == pytest.approx(22.5, abs=0.02)


def test_rows_of_metadata_go_by_label_or_by_recording(talk, table):
    (talk.parent / "m.csv").write_text("item,kind\nyes,agrees\ntalk.wav,other\n")
    rows = table("in --segments items --metadata in/m.csv --per utterance")
    assert [row["kind"] for row in rows] == ["agrees", "other", "agrees"]


def test_items_are_found_by_the_pauses(talk, command):
    found = [entry.item for entry in collect([talk], Layout(segments=":pauses")).entries]
    assert [item.label for item in found] == ["1", "2", "3"]
    assert [item.start for item in found] == pytest.approx([0.9, 20.4, 36.9], abs=0.02)
    assert [item.end for item in found] == pytest.approx([3.1, 22.6, 39.1], abs=0.02)
    status, _, (line,) = command("table in --segments trials")
    assert status == 1
    assert (
        "talk.wav: there is no tier 'trials'; the tiers are: 'items', 'words'; --segments :pauses"
        in line
    )
