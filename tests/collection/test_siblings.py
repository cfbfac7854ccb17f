from dataclasses import replace

import pytest

import fujiedit
from fujiedit.collection.listing import Layout, collect
from fujiedit.collection.opening import open_entry
from fujiedit.errors import FileError
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.saving import save_utterance


def words(inputs, **layout):
    """Return each utterance's one word by its name, and the warnings."""
    found = collect(inputs, Layout(**layout))
    utterances = {entry.name: open_entry(entry).utterance for entry in found.entries}
    spoken = {
        name: next((x.text for tier in each.tiers for x in tier.labels if x.text), None)
        for name, each in utterances.items()
    }
    return spoken, found.warnings


@pytest.mark.parametrize(
    "pairs",
    [
        {"wav/a": "TextGrid/a", "wav/b": "TextGrid/B"},
        {"audio/spk1/a": "aligned/spk1/a", "audio/spk2/a": "aligned/spk2/a"},
        {"spk1/wav/a": "spk1/grids/a", "spk2/wav/a": "spk2/grids/a"},
        {"audio/spk1/a": "TextGrid/a", "audio/spk2/b": "TextGrid/b"},
        {"spk1/a": "labels/spk1/a", "spk2/a": "labels/spk2/a"},
        {"a": "checked/a"},
        {"field 2020/a": "second pass/a"},
    ],
)
def test_files_of_one_name_in_sibling_folders_are_one_utterance(speak, label, tmp_path, pairs):
    for sound, labels in pairs.items():
        speak(f"{sound}.wav"), label(labels)
    assert words([tmp_path]) == (pairs, [])


def test_siblings_are_found_from_any_input(speak, label, tmp_path):
    for name in "ab":
        speak(f"audio/anna/{name}.wav"), label(f"aligned/anna/{name}")
    (tmp_path / "txt/anna").mkdir(parents=True)
    (tmp_path / "txt/anna/a.txt").write_text("So it is.")
    expected = {"anna/a": "aligned/anna/a", "anna/b": "aligned/anna/b"}, []
    assert words([tmp_path / "audio"]) == expected
    assert words([tmp_path / "aligned", tmp_path / "audio", tmp_path / "txt"]) == expected
    single = fujiedit.load(tmp_path / "audio/anna/a.wav")
    assert (single.labels_path, single.text) == (tmp_path / "aligned/anna/a.TextGrid", "So it is.")


def test_labels_never_go_to_a_namesake_by_another_speaker(speak, label, tmp_path):
    speak("audio/spk1/a.wav"), label("aligned/spk2/a"), speak("audio/spk3/a.f0_ascii")
    found, _ = words([tmp_path])
    assert found == {"aligned/spk2/a": "aligned/spk2/a", "audio/spk1/a": None, "audio/spk3/a": None}


def test_f0_and_commands_are_paired_from_folders_named_for_them(speak, tmp_path):
    speak("wav/a.wav"), speak("f0/a.f0_ascii", base=150)
    (entry,) = collect([tmp_path]).entries
    assert open_entry(entry).utterance.track.f0.min() > 150


def test_two_folders_of_labels_are_reported_until_one_is_chosen(speak, label, tmp_path):
    speak("wav/a.wav"), label("anna/a"), label("ben/a")
    found, (warning,) = words([tmp_path])
    assert found["wav/a"] is None
    assert f"both {tmp_path / 'anna'} and {tmp_path / 'ben'}" in warning
    assert words([tmp_path], labels_dir=tmp_path / "ben") == ({"wav/a": "ben/a"}, [])


def test_one_label_file_for_two_recordings_is_reported(speak, label, tmp_path):
    speak("anna/a.wav"), speak("ben/a.wav"), label("labels/a")
    found, (warning,) = words([tmp_path])
    assert found["anna/a"] is found["ben/a"] is None
    assert "1 file not paired" in warning


def test_a_named_folder_of_labels_comes_first_and_says_what_it_lacks(speak, label, tmp_path):
    for name in ("anna/a", "ben/a", "ben/b"):
        speak(f"in/{name}.wav")
    label("in/anna/a"), label("far/away/anna/a"), label("far/away/ben/a")
    found, (warning,) = words([tmp_path / "in"], labels_dir=tmp_path / "far")
    assert found == {"anna/a": "far/away/anna/a", "ben/a": "far/away/ben/a", "ben/b": None}
    assert warning.endswith("there are no labels for 1 utterance: ben/b")
    with pytest.raises(FileError, match="no such folder"):
        words([tmp_path / "in"], labels_dir=tmp_path / "nowhere")


def test_the_extension_of_labels_chooses_among_siblings(speak, label, tmp_path):
    speak("wav/a.wav"), label("TextGrid/a")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/a.units").write_text("0.2 1.0 one\n1.0 1.8 two\n")
    options = ReadOptions(labels_ext="units")
    (entry,) = collect([tmp_path], options=options).entries
    assert open_entry(entry, options).utterance.labels_path.name == "a.units"


@pytest.mark.parametrize("labels_dir", [None, "TextGrid"])
def test_edited_labels_stay_and_the_originals_too(speak, label, tmp_path, labels_dir):
    speak("wav/a.wav")
    original, layout = (
        label("TextGrid/a").read_bytes(),
        Layout(labels_dir and tmp_path / labels_dir),
    )
    opened = open_entry(collect([tmp_path], layout).entries[0])
    edited = replace(opened.utterance, tiers=(replace(opened.utterance.tiers[0], name="mine"),))
    save_utterance(edited, opened.project_path, opened.stamps)
    (entry,) = collect([tmp_path], layout).entries
    assert open_entry(entry).utterance.tiers[0].name == "mine"
    assert (tmp_path / "TextGrid/a.TextGrid").read_bytes() == original


def test_extract_fits_siblings_with_their_labels(speak, label, command, table):
    for name in "ab":
        speak(f"in/f0/{name}.f0_ascii"), label(f"in/TextGrid/{name}", f"word-{name}")
    status, said, errors = command("extract in --out in/fits --tier words --jobs 1")
    assert (status, said.endswith("2 fitted\n"), errors) == (0, True, [])
    assert command("extract in --out in/fits --tier words --jobs 1")[1] == "2 up to date\n"
    assert {row["words_label"] for row in table("in/fits")} == {"word-a", "word-b"}
