"""Putting fujiedit, with its icon, where the system lists programs, for this user alone."""

import os
import plistlib
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QStandardPaths
from PySide6.QtGui import QImageWriter

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.safe_write import replacing, write_bytes, write_text
from fujiedit.gui import theme
from fujiedit.gui.help.windows_shortcut import write_shortcut
from fujiedit.paths import user_folder

SUMMARY = "An editor for the Fujisaki model of intonation"
# What macOS must know of the program, whether that is a launcher made here or a whole build.
MAC_PROPERTIES = {
    "CFBundleName": "fujiedit",
    "CFBundleIdentifier": "org.fujiedit.fujiedit",
    "NSHighResolutionCapable": True,
    "NSMicrophoneUsageDescription": "fujiedit records speech when you ask it to.",
    # Offered under Open With for any file or folder, since F0 tracks have no usual extension.
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Recordings, F0 tracks and parameter files",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Alternate",
            "LSItemContentTypes": ["public.data", "public.folder"],
        }
    ],
}


def add_to_system_menu() -> Path:
    """Make the entry, or renew it, and return where it is."""
    make = {"win32": _start_menu_shortcut, "darwin": _mac_launcher}.get(sys.platform)
    return (make or _desktop_entry)(window_command())


def window_command() -> list[str]:
    """Return the words that open this very installation's editor, without a console."""
    program = Path(sys.executable)
    if getattr(sys, "frozen", False):
        return [str(program.with_stem("fujiedit-window"))]
    if sys.platform == "win32":
        program = program.with_name("pythonw.exe")
    # With -P, files in the working folder cannot be taken for modules.
    return [str(program), "-P", "-m", "fujiedit.cli.starting"]


def icon_file(kind: str) -> bytes:
    """Return the program's icon as the contents of a `png`, `ico` or `icns` file."""
    buffer = QBuffer()
    writer = QImageWriter(buffer, kind.encode())
    # 256 pixels is the most that an icon of Windows can have.
    if not writer.write(theme.icon_image("fujiedit", 512 if kind == "icns" else 256)):
        raise FujieditError(f"the icon cannot be made: {writer.errorString()}")
    return bytes(buffer.data().data())


def _desktop_entry(command: Sequence[str]) -> Path:
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    path = data / "applications" / "fujiedit.desktop"
    fields = {
        "Type": "Application",
        "Name": "fujiedit",
        "Comment": SUMMARY,
        "Exec": " ".join([*map(_exec_argument, command), "%F"]),
        "Icon": str(_stored_icon("png")),
        "Terminal": "false",
        "Categories": "Science;",
        "Keywords": "phonetics;prosody;pitch;F0;",
        "StartupWMClass": "fujiedit",
    }
    lines = [f"{key}={value}".replace("\\", "\\\\") for key, value in fields.items()]
    write_text(path, "\n".join(["[Desktop Entry]", *lines, ""]))
    return path


def _exec_argument(word: str) -> str:
    """Quote a word by the rules of the Desktop Entry Specification, which are not a shell's."""
    escaped = "".join(f"\\{letter}" if letter in '"`$\\' else letter for letter in word)
    return '"' + escaped.replace("%", "%%") + '"'


def _start_menu_shortcut(command: Sequence[str]) -> Path:
    programs = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
    path = Path(programs) / "fujiedit.lnk"
    with replacing(path) as temporary:
        write_shortcut(temporary, command, _stored_icon("ico"))
    return path


def _mac_launcher(command: Sequence[str]) -> Path:
    if getattr(sys, "frozen", False):
        raise FujieditError("drag fujiedit.app into the Applications folder, in the Finder")
    path = Path.home() / "Applications" / "fujiedit.app"
    script = path / "Contents" / "MacOS" / "launch"
    if path.exists() and not script.exists():
        raise FileError(path, "another copy of fujiedit is there; move that away first")
    properties = MAC_PROPERTIES | {
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": script.name,
        "CFBundleIconFile": "fujiedit.icns",
        # A script has no architecture of its own, and macOS would start it under Rosetta.
        "LSArchitecturePriority": ["arm64", "x86_64"],
    }
    icon = icon_file("icns")
    write_text(script, f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
    script.chmod(0o755)
    write_bytes(path / "Contents" / "Resources" / "fujiedit.icns", icon)
    write_bytes(path / "Contents" / "Info.plist", plistlib.dumps(properties))
    return path


def _stored_icon(kind: str) -> Path:
    path = user_folder().absolute() / f"fujiedit.{kind}"
    write_bytes(path, icon_file(kind))
    return path
