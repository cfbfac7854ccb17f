"""A library that cannot load is named, with what to do, wherever it is first needed."""

import os
import subprocess
import sys
from importlib import import_module

import pytest

from fujiedit.libraries import as_library_error
from fujiedit.paths import resource_folder
from fujiedit.workers.process import WorkerProcess, request

EXAMPLE = resource_folder() / "examples" / "austen-0930.flac"
NO_GL = "raise ImportError('libGL.so.1: cannot open shared object file: No such file')"


@pytest.mark.parametrize(
    ("library", "code", "words", "remedy"),
    [
        ("numpy", "raise RuntimeError('old processor')", ["--version"], "fujiedit again"),
        ("PySide6", NO_GL, ["--example"], "the system's package that has libGL.so.1"),
        ("soundfile", "raise OSError('no sndfile')", ["show", EXAMPLE], "fujiedit again"),
        ("soundfile", "import lost", ["extract", EXAMPLE, "--out", "out"], "fujiedit again"),
    ],
    ids=["at the start", "the window", "a subcommand", "a batch"],
)
def test_on_the_command_line(tmp_path, library, code, words, remedy):
    (tmp_path / f"{library}.py").write_text(code)
    search = os.pathsep.join([str(tmp_path), str(resource_folder().parent)])
    result = subprocess.run(
        [sys.executable, "-m", "fujiedit", *words],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": search},
        capture_output=True,
        text=True,
    )
    line = result.stderr.splitlines()[0]
    assert f"the library {library} cannot be loaded" in line and line.endswith(remedy)
    assert result.returncode == 1 and "Traceback" not in result.stderr


def test_in_a_worker_of_the_window():
    worker = WorkerProcess()
    try:
        worker.send(request(import_module, "lost"))
        _, error = worker.receive()
    finally:
        worker.stop()
    assert str(error).startswith("the library lost cannot be loaded")


def test_on_windows_the_runtime_is_suggested(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    message = str(as_library_error(ImportError("DLL load failed", name="parselmouth")))
    assert "parselmouth" in message and "Visual C++ Redistributable" in message


@pytest.mark.parametrize("error", [KeyError("a"), ImportError("gone", name="fujiedit.model")])
def test_our_own_faults_are_not_blamed_on_a_library(error):
    assert as_library_error(error) is None
