import sys

from PySide6.QtGui import QDesktopServices

from fujiedit.gui.app import fault_reporter
from fujiedit.log import log_path


def test_a_fault_in_a_worker_is_shown_and_logged(user, window, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()))
    monkeypatch.setattr(sys, "excepthook", fault_reporter(window))
    message = user.will_click("Show the Log's Folder")
    window.jobs.submit("Dividing", divmod, 1, 0)
    user.wait_until(lambda: opened)
    assert str(log_path()) in message.text and opened == [log_path().parent.as_posix()]
    assert "ZeroDivisionError" in log_path().read_text(encoding="utf-8")


def test_a_library_that_does_not_load_is_named(user, window):
    message, error = user.will_click("OK"), ImportError("DLL load failed", name="matplotlib")
    fault_reporter(window)(ImportError, error, None)
    user.wait_until(lambda: message.text)
    assert "The library matplotlib cannot be loaded" in message.text


def test_a_fault_that_repeats_is_logged_once_and_help_finds_it(user, window):
    message = user.will_click("OK")
    user.choose("help.log")
    assert "No fault" in message.text
    message, report = user.will_click("OK"), fault_reporter(window)
    for _ in range(3):
        report(ValueError, ValueError("in painting"), None)
    user.wait_until(lambda: message.text)
    assert log_path().read_text(encoding="utf-8").count("in painting") == 1
    message = user.will_click("OK")
    user.choose("help.log")
    assert "send this file" in message.text
