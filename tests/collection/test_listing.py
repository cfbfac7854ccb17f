from pathlib import Path

import pytest

from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import collect
from fujiedit.collection.rules import keys_of
from fujiedit.errors import FileError


def test_an_utterance_is_found_once_however_it_is_given(speak, tmp_path):
    files = [speak("in/a.f0_ascii"), speak("in/a.wav"), speak("in/b.1.f0_ascii")]
    assert [(e.name, e.path) for e in collect(files).entries] == [
        ("a", files[1]),
        ("b.1", files[2]),
    ]
    assert [e.name for e in collect([*files, tmp_path / "in"]).entries] == ["a", "b.1"]


def test_stimuli_are_listed_only_when_asked_for(speak, tmp_path):
    for name in ("a", "made/here/a_01", "theirs/b"):
        speak(f"{name}.f0_ascii")
    (tmp_path / "made/here/manifest.csv").write_text("file,pac,step,gain_db\na_01.wav,a_01.PAC,1,0")
    (tmp_path / "theirs/manifest.csv").write_text("file,speaker\nb.wav,Ben")
    assert [entry.name for entry in collect([tmp_path]).entries] == ["a", "theirs/b"]
    assert [entry.name for entry in collect([tmp_path / "made"]).entries] == ["here/a_01"]
    assert [entry.name for entry in collect([tmp_path / "made/here"]).entries] == ["a_01"]


def test_only_inputs_that_clash_get_a_prefix(speak):
    files = [speak(f"{name}.f0_ascii") for name in ("x/a", "y/A", "z/b")]
    assert [entry.name for entry in collect(files).entries] == ["x/a", "y/A", "b"]


def test_names_that_differ_only_in_case_are_numbered(speak, tmp_path):
    speak("a.f0_ascii")
    if (tmp_path / "A.f0_ascii").exists():
        pytest.skip("this disk ignores letter case")
    speak("A.f0_ascii")
    assert [entry.name for entry in collect([tmp_path]).entries] == ["A", "a~2"]


def test_an_empty_folder_is_an_error(tmp_path):
    with pytest.raises(FileError, match="no recordings"):
        collect([tmp_path])


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("folder", ["x/wav", "y/wav"]),
        ("all", ["all", "all"]),
        ("2", ["03", "08"]),
        ("part:2", ["joy", "sad"]),
        ("^[^/]+", ["x", "y"]),
        (r"_(\w)", ["j", "s"]),
    ],
)
def test_speakers(rule, expected):
    entries = [Entry(Path("corpus", name), name) for name in ("x/wav/03_joy", "y/wav/08_sad")]
    assert keys_of(entries, rule) == expected
