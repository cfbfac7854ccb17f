import errno
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from fujiedit.cli import main as main_module
from fujiedit.cli import show, starting
from fujiedit.log import log_entry, log_path
from fujiedit.workers.pool import Pool


def logged():
    return log_path().read_text(encoding="utf-8")


def fail_with(monkeypatch, error):
    def run(_):
        raise error

    monkeypatch.setattr(show, "run", run)
    monkeypatch.setattr(sys, "argv", ["fujiedit", "show", "a.PAC"])


def test_a_fault_is_one_line_and_a_log(monkeypatch, capsys):
    fail_with(monkeypatch, KeyError("ɛ"))
    assert starting.in_terminal() == 70
    (line,) = capsys.readouterr().err.splitlines()
    assert "KeyError" in line and str(log_path()) in line
    assert all(part in logged() for part in ("Traceback", "KeyError: 'ɛ'", "fujiedit 0.", "Python"))


def test_a_fault_is_told_even_if_the_log_cannot_be_written(monkeypatch, capsys):
    log_path().mkdir()
    fail_with(monkeypatch, KeyError("a"))
    assert starting.in_terminal() == 70
    assert "cannot be written" in capsys.readouterr().err


def test_a_fault_in_a_batch_is_logged():
    with Pool(0) as pool:
        ((_, error),) = pool.map(lambda number: 1 / number, [0])
    assert str(log_path()) in str(error) and "ZeroDivisionError" in logged()


def test_the_log_does_not_grow_without_end():
    for letter in "abc":
        log_entry(letter * 600_000)
    assert log_path().stat().st_size < 700_000 and "ccc" in logged()
    assert len(list(log_path().parent.iterdir())) == 2


WITHOUT_A_CONSOLE = """
import sys
from PySide6.QtWidgets import QMessageBox
from fujiedit.cli import starting

real = sys.stdout
sys.stdout = sys.stderr = None
QMessageBox.exec = lambda box: print(box.text(), file=real)
sys.exit(starting.without_terminal())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="the system's own box would wait for a click")
def test_without_a_console_a_failure_to_start_is_shown():
    command = [sys.executable, "-c", WITHOUT_A_CONSOLE, "lost.wav"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 1
    assert result.stdout.startswith("fujiedit could not start: lost.wav: there is no such file")
    assert "lost.wav" in logged()


def test_a_crash_leaves_its_place_in_the_log():
    code = "import os, fujiedit.log as log\nlog.log_crashes()\ndef doomed(): os.abort()\ndoomed()"
    subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)
    assert "doomed" in logged()


@pytest.mark.parametrize(
    ("platform", "is_piped", "names", "status"),
    [
        ("win32", True, [], 0),
        ("win32", True, ["a?"], 1),
        ("win32", False, [], 1),
        ("linux", True, [], 1),
    ],
)
def test_windows_calls_a_closed_pipe_invalid(
    monkeypatch, tmp_path, platform, is_piped, names, status
):
    fail_with(monkeypatch, OSError(errno.EINVAL, "Invalid argument", *names))
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe, (tmp_path / "out").open("w") as file:
        system = SimpleNamespace(platform=platform, stdout=pipe if is_piped else file, stderr=None)
        monkeypatch.setattr(main_module, "sys", system)
        assert main_module.main(["show", "a.PAC"]) == status
