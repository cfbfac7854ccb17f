import json
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import fujiedit
from fujiedit.collection.listing import Layout, collect
from fujiedit.collection.opening import open_entry
from fujiedit.errors import FileError
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.saving import save_utterance
from fujiedit.model.labels import Label, Tier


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


def _opened(tmp_path, files, recording="a.wav", rate=8000):
    for name, text in {recording: "", **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    soundfile.write(tmp_path / recording, np.zeros(rate), rate)
    [entry] = collect([tmp_path]).entries
    opened = open_entry(entry)
    assert not opened.warnings
    return opened.utterance


@pytest.mark.parametrize(
    ("recording", "files"),
    [
        ("a.wav", {"a.original.txt": "At 2.", "a.normalized.txt": "At two."}),
        ("a.wav", {"a.wav.txt": "At two."}),
        ("wav48_silence_trimmed/p1/p1_7_mic2.flac", {"txt/p1/p1_7.txt": "At two."}),
    ],
)
def test_texts_are_found_under_the_names_that_corpora_give_them(tmp_path, recording, files):
    assert _opened(tmp_path, files, recording).text == "At two."


@pytest.mark.parametrize(("rate", "counted"), [(8000, 8000), (22050, 22050), (8000, 16000)])
def test_phones_and_words_in_samples_open_together(tmp_path, rate, counted):
    half = counted // 2
    phones = f"0 {half} n\n{half} {counted} ow\n"
    files = {"a.PHN": phones, "a.wrd": f"0 {counted} no\n"}
    words, phones = _opened(tmp_path, files, rate=rate).tiers
    assert (words.name, words.end, phones.name, phones.starts[1]) == ("words", 1, "phones", 0.5)


def test_of_several_label_files_the_one_with_word_times_wins(tmp_path):
    words = [{"word": "at", "start": 0, "end": 0.4}, {"word": "two", "start": 0.4, "end": 1}]
    segment = {"start": 0, "end": 1, "text": "At two.", "words": words}
    files = {"a.srt": "1\n00:00:00,000 --> 00:00:01,000\nAt two.\n"}
    utterance = _opened(tmp_path, files | {"a.json": json.dumps({"segments": [segment]})})
    assert [tier.name for tier in utterance.tiers] == ["segments", "words"]
    assert utterance.labels_path.name == "a.json"
    tones = Tier("tones", (Label(0.5, 0.5, "H*"),), is_points=True)
    write_textgrid(tmp_path / "a.TextGrid", [tones], duration=1)
    assert [tier.name for tier in _opened(tmp_path, {}).tiers] == ["tones", "segments", "words"]
