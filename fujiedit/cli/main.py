"""Choose the subcommand, run it, and turn its errors into one line on stderr."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from fujiedit.errors import AmbiguousFileError, FujieditError

# Each is a module of this package with `add_arguments(parser)` and `run(arguments)`.
SUBCOMMANDS = {
    "extract": "fit commands to recordings, F0 tracks or folders",
    "contour": "print the model's contour every 10 ms",
    "resynth": "give a recording the model's F0",
    "show": "print what is read from a file",
    "convert": "write a file in another format",
    "compare": "compare two sets of commands",
    "mark": "label accents and breaks from commands",
    "table": "write commands, labels or utterances as CSV",
    "plot": "draw figures for print",
    "stimuli": "make a continuum of resynthesised sounds",
    "listen": "run a listening experiment",
    "train": "learn to predict commands from text",
    "predict": "predict commands from labels and text",
    "evaluate": "cross-validate the prediction",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    _print_any_script()
    if words and words[0] in SUBCOMMANDS:
        name = words.pop(0)
        parser = argparse.ArgumentParser(prog=f"fujiedit {name}", description=SUBCOMMANDS[name])
    else:
        name, parser = "window", _window_parser()
    module = importlib.import_module(f"fujiedit.cli.{name}")
    module.add_arguments(parser)
    try:
        status = module.run(parser.parse_args(words))
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (FujieditError, OSError) as error:
        report(error)
        return 1
    except KeyboardInterrupt:
        return 130
    return status or 0


def report(error: Exception) -> None:
    """Print an error as one line on stderr."""
    message = str(error)
    if isinstance(error, AmbiguousFileError):
        flag = "--" + error.option.replace("_", "-")
        choices = " or ".join(f"{flag} {value} ({what})" for value, what in error.choices)
        message = f"{message}; choose with {choices}"
    elif isinstance(error, OSError) and error.filename:
        message = f"{error.filename}: {error.strerror}"
    print("fujiedit:", " ".join(message.splitlines()), file=sys.stderr)


def _window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<10}{summary}" for name, summary in SUBCOMMANDS.items())
    return argparse.ArgumentParser(
        prog="fujiedit",
        description="An editor for the Fujisaki model of intonation.",
        epilog=f"subcommands, each with its own --help:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def _print_any_script() -> None:
    # Windows would pipe in a code page that lacks IPA and Chinese.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
