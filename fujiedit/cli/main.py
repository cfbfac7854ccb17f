"""Choose the subcommand, run it, and turn its errors into one line on stderr."""

import argparse
import difflib
import errno
import io
import os
import stat
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress

from fujiedit.cli.messages import print_warnings, report
from fujiedit.cli.parsing import Parser, UsageError
from fujiedit.cli.subcommands import SUBCOMMANDS, load
from fujiedit.errors import FujieditError
from fujiedit.formats.replacing import running_command
from fujiedit.libraries import as_library_error


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    try:
        return run_words(sys.argv[1:] if argv is None else argv)
    except (FujieditError, OSError) as error:
        if _is_closed_pipe(error):
            # The reader, such as `head`, has had enough.
            _drop_unwritten_output()
            return 0
        report(as_library_error(error) or error)
        _drop_unwritten_output()
        return 2 if isinstance(error, UsageError) else 1
    except MemoryError:
        print_warnings(["there is not enough memory; close other programs, or cut the recording"])
        return 1
    except KeyboardInterrupt:
        return 130


def run_words(argv: Sequence[str]) -> int:
    """Run the subcommand that the words name, or else the editor. Errors are the caller's."""
    words = list(argv)
    _print_any_script()
    if words and words[0] in SUBCOMMANDS:
        name = words.pop(0)
        parser = Parser(prog=f"fujiedit {name}", description=SUBCOMMANDS[name])
    else:
        name, parser = "window", _window_parser()
    module = load(name)
    module.add_arguments(parser)
    with nullcontext() if name == "window" else running_command([name, *words]):
        status = module.run(_parsed(parser, words))
    sys.stdout.flush()
    return status or 0


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports a closed pipe as an invalid argument, as it does a file's bad name."""
    if isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename:
        with suppress(OSError):
            return sys.platform == "win32" and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def _parsed(parser: Parser, words: Sequence[str]) -> argparse.Namespace:
    # A mistyped subcommand would be taken for a file to open, and its options for mistakes.
    if parser.prog == "fujiedit" and words and not os.path.lexists(words[0]):
        for meant in difflib.get_close_matches(words[0].lower(), SUBCOMMANDS, 1, 0.75):
            if words[0].isalpha():
                raise UsageError(f"{words[0]}: there is no such file or subcommand; is it {meant}?")
    return parser.read(words)


def _drop_unwritten_output() -> None:
    """Python would try again on exit, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _window_parser() -> Parser:
    listing = "\n".join(f"  {name:<10}{summary}" for name, summary in SUBCOMMANDS.items())
    return Parser(
        prog="fujiedit",
        usage="fujiedit [PATH ...] [options]\n       fujiedit SUBCOMMAND ...",
        description="An editor for the Fujisaki model of intonation.\n\n"
        f"subcommands, each with its own --help:\n{listing}",
    )


def _print_any_script() -> None:
    # Windows would pipe in a code page that lacks IPA and Chinese.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
