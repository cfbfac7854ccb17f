"""`fujiedit [PATH...]`: the editor itself."""

import argparse
import ctypes
import os
import sys
from importlib.metadata import version

from fujiedit.cli.options import add_layout_options, add_read_options, layout_of, read_options
from fujiedit.cli.parsing import ManyPaths
from fujiedit.errors import FileError, FujieditError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        action=ManyPaths,
        metavar="PATH",
        help="recordings, F0 tracks, parameter files or a folder",
    )
    parser.add_argument("--example", action="store_true", help="open a labelled example recording")
    parser.add_argument("--version", action="version", version=f"fujiedit {version('fujiedit')}")
    add_layout_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    for path in arguments.paths:
        if not path.exists():
            raise FileError(path, "there is no such file, folder or subcommand")
    check_display()
    from fujiedit.gui import app

    return app.run(
        arguments.paths, read_options(arguments), layout_of(arguments), example=arguments.example
    )


def check_display() -> None:
    """Qt would abort the process, with advice that does not help."""
    if (
        sys.platform != "linux"
        or os.environ.get("QT_QPA_PLATFORM")
        or os.environ.get("WAYLAND_DISPLAY")
    ):
        return
    if not os.environ.get("DISPLAY"):
        raise FujieditError(
            "there is no display for the window; `fujiedit --help` lists what works without"
        )
    try:
        ctypes.CDLL("libxcb-cursor.so.0")
    except OSError as error:
        raise FujieditError("the window needs the system library libxcb-cursor0") from error
