import subprocess
import sys
from contextlib import contextmanager

import pytest

from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import read_parameters, read_tiers
from fujiedit.formats.recovery import (
    discard_recovery,
    pending_recoveries,
    read_recovery,
    write_recovery,
)
from fujiedit.formats.saving import save_utterance

# Edits, writes a recovery file and starts to save. It waits to be killed before the given call of
# the given function of `os`.
EDITOR = """
import os, sys
from dataclasses import replace
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.recovery import write_recovery
from fujiedit.formats.saving import save_utterance

def edited(utterance, base):
    utterance = utterance.with_parameters(replace(utterance.parameters, base_frequency=base))
    return replace(utterance, tiers=(replace(utterance.tiers[0], name=str(base)),))

opened = open_utterance(sys.argv[1])
saved = save_utterance(edited(opened.utterance, 80), opened.project_path, opened.stamps)
utterance = edited(saved.utterance, 90)
write_recovery(utterance, opened.project_path, saved.stamps)
original, calls = getattr(os, sys.argv[2]), []

def waiting(*arguments):
    calls.append(arguments)
    if len(calls) == int(sys.argv[3]):
        print("waiting", flush=True)
        sys.stdin.read()
    return original(*arguments)

setattr(os, sys.argv[2], waiting)
save_utterance(utterance, opened.project_path, saved.stamps)
"""


@contextmanager
def editor_in_mid_save(take, step, call):
    words = [sys.executable, "-c", EDITOR, str(take / "take.wav"), step, str(call)]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline().strip() == b"waiting"
            yield
        finally:
            process.kill()


@pytest.mark.parametrize(("step", "call"), [("fsync", 3), ("replace", 2), ("replace", 3)])
def test_killed_in_mid_save(take, step, call):
    with editor_in_mid_save(take, step, call):
        assert pending_recoveries() == []
    assert read_parameters(take / "take.PAC").base_frequency in (80, 90)
    assert read_tiers(take / "take.TextGrid")[0].name in ("80", "90")
    assert open_utterance(take / "take.wav").utterance.parameters.base_frequency == 80

    (recovery,) = pending_recoveries()
    assert (recovery.name, recovery.project_path) == ("take", take / "take.fuji.json")
    opened = read_recovery(recovery.path)
    assert (opened.utterance.parameters.base_frequency, opened.utterance.tiers[0].name) == (
        90,
        "90",
    )
    assert pending_recoveries() == []
    save_utterance(opened.utterance, opened.project_path, opened.stamps)
    discard_recovery(recovery.path)
    assert open_utterance(take / "take.wav").utterance == opened.utterance
    assert not list(recovery.path.parent.iterdir())


def test_a_live_windows_file_cannot_be_discarded_by_another(take, made_up):
    folder = write_recovery(made_up, take / "a.fuji.json", None).parent
    with editor_in_mid_save(take, "fsync", 1):
        for path in folder.glob("*.json"):
            discard_recovery(path)
        assert len(list(folder.glob("*.json"))) == 1


def test_one_file_is_kept_up_to_date_and_broken_ones_are_passed_over(take, made_up):
    opened = open_utterance(take / "take.wav")
    path = write_recovery(made_up, opened.project_path, None)
    assert write_recovery(opened.utterance, opened.project_path, opened.stamps, path=path) == path
    assert read_recovery(path) == opened
    path.with_name("broken.json").write_text("{")
    assert pending_recoveries() == []
    discard_recovery(path)
