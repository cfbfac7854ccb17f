from dataclasses import replace
from pathlib import Path

import pytest

from fujiedit.collection.listing import collect
from fujiedit.collection.rules import check_rule, key_of, keys_of
from fujiedit.errors import FujieditError
from fujiedit.model.utterance import Utterance


def test_rules_that_read_labels_and_text_serve_whole_folders(speak, label, tmp_path):
    for name, word in {"a": "glad", "b": "sad"}.items():
        speak(f"{name}.f0_ascii"), label(name, word)
        (tmp_path / f"{name}.txt").write_text(f"So, {word}!")
    entries = collect([tmp_path]).entries
    assert keys_of(entries, "tier:words") == ["glad", "sad"]
    assert keys_of(entries, "text") == ["so glad", "so sad"]


def test_a_pattern_sees_the_subfolder_of_a_single_utterance():
    assert key_of(Utterance("a_1", subfolder="anna/"), "^([^/]+)/") == "anna"


def test_a_folder_named_for_its_files_is_no_speaker():
    utterance = Utterance("a", recording_path=Path("/corpus/anna/wav/a.wav"))
    assert key_of(utterance, "folder") == "anna"
    assert key_of(utterance, "folder", known=["wav"]) == "wav"
    labelled = replace(utterance, labels_path=Path("/elsewhere/joy/a.TextGrid"))
    assert key_of(labelled, "folder", known=["joy"]) == "joy"


@pytest.mark.parametrize("rule", ["(a+)+$", "(a|aa)*b", ".*.*.*.*x", "a?" * 30, "(?x)(a+) +$"])
def test_a_model_keeps_no_pattern_that_could_hang(rule):
    check_rule(rule)
    with pytest.raises(FujieditError, match="that a model may keep"):
        check_rule(rule, is_kept=True)


@pytest.mark.parametrize("rule", ["^[^_-]+", r"/(\d+)", r"_(joy|sad|anger)_\d{2}", r"(?i)^(\w+)\)"])
def test_a_model_keeps_ordinary_patterns(rule):
    check_rule(rule, is_kept=True)
