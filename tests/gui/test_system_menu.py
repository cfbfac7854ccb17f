import configparser
import plistlib
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QFileInfo
from PySide6.QtGui import QImage

from fujiedit.errors import FujieditError
from fujiedit.gui.help import system_menu


@pytest.fixture
def system(qapp, monkeypatch, tmp_path):
    """Stands in for `sys`. Its Python lies in an awkward folder, and prints its arguments."""
    if sys.platform == "win32":
        pytest.skip("the stand-in for Python is a POSIX script")
    python = tmp_path / "Zoë's 100% $HOME" / "python"
    python.parent.mkdir()
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    python.chmod(0o755)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setattr(system_menu, "sys", SimpleNamespace(platform="linux", executable=python))
    return system_menu.sys


def test_the_action_writes_a_desktop_entry(user, system, tmp_path):
    user.choose("help.system_menu")
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(tmp_path / "data/applications/fujiedit.desktop", encoding="utf-8")
    entry = parser["Desktop Entry"]
    assert entry["Exec"] == (
        rf'''"{tmp_path}/Zoë's 100%% \\$HOME/python" "-P" "-m" "fujiedit.cli.starting" %F'''
    )
    assert QImage(entry["Icon"]).width() == 256
    assert "fujiedit.desktop" in user.message


def test_the_launcher_for_macos_runs_the_editor(system):
    system.platform = "darwin"
    system_menu.add_to_system_menu()
    contents = system_menu.add_to_system_menu() / "Contents"
    properties = plistlib.loads((contents / "Info.plist").read_bytes())
    said = subprocess.check_output([contents / "MacOS" / properties["CFBundleExecutable"], "a b"])
    assert said.splitlines() == [b"-P", b"-m", b"fujiedit.cli.starting", b"a b"]
    assert QImage(contents / "Resources" / properties["CFBundleIconFile"]).width() == 512
    assert "public.data" in properties["CFBundleDocumentTypes"][0]["LSItemContentTypes"]


def test_the_launcher_does_not_overwrite_a_build(system, tmp_path):
    system.platform = "darwin"
    (tmp_path / "Applications" / "fujiedit.app").mkdir(parents=True)
    with pytest.raises(FujieditError, match="another copy"):
        system_menu.add_to_system_menu()


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has shortcuts")
def test_the_shortcut_for_windows_has_no_console(qapp, tmp_path, monkeypatch):
    programs = tmp_path / "Menü 声"
    monkeypatch.setattr(system_menu.QStandardPaths, "writableLocation", lambda _: str(programs))
    system_menu.add_to_system_menu()
    shortcut = system_menu.add_to_system_menu()
    assert list(programs.iterdir()) == [shortcut]
    assert Path(QFileInfo(shortcut).symLinkTarget()).name == "pythonw.exe"
    texts = ["-P -m fujiedit.cli.starting", "fujiedit.ico"]
    assert all(text.encode("utf-16-le") in shortcut.read_bytes() for text in texts)


def test_a_build_names_its_windowed_program(system):
    system.frozen, system.executable = True, "/opt/fujiedit/fujiedit.exe"
    assert system_menu.window_command() == [str(Path("/opt/fujiedit/fujiedit-window.exe"))]
