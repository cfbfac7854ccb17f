"""What the subcommands for whole folders share: options, a progress bar, and the final report."""

import argparse
import sys
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from fujiedit.cli.main import report
from fujiedit.cli.options import print_warnings, read_options
from fujiedit.corpus.entries import find_entries
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError
from fujiedit.model.names import NAME_RULES


class ProgressBar:
    """Shows on a terminal only. Elsewhere it costs nothing, not even an import."""

    def __init__(self, files: int) -> None:
        self._bar: Any = None
        if files > 1 and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(total=files, unit="file", leave=False, dynamic_ncols=True)

    def show(self, fraction: float, title: str = "") -> None:
        if self._bar is None:
            return
        if title != self._bar.desc:
            self._bar.set_description_str(title, refresh=False)
            self._bar.reset()
        self._bar.update(round(fraction * self._bar.total) - self._bar.n)

    def hidden(self) -> AbstractContextManager[object]:
        """Take the bar away while a line is printed."""
        return nullcontext() if self._bar is None else self._bar.external_write_mode()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def number(text: str) -> float:
    """Read a number with a decimal point or comma."""
    return float(text.replace(",", "."))


def assigned(assignment: str) -> dict[str, Any]:
    """Return NAME=VALUE or GROUP.NAME=VALUE as a change of settings."""
    name, _, value = assignment.partition("=")
    # Text need not be in quotes, which shells make awkward.
    for spelling in (value, f"'{value}'"):
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(f"{name} = {spelling}")
    raise FujieditError(f"--set takes NAME=VALUE, not '{assignment}'")


def add_speaker_option(group: Any, purpose: str) -> None:
    group.add_argument(
        "--speaker",
        metavar="RULE",
        help=f"{purpose}: the file's 'folder'; one for 'all'; {NAME_RULES}; or what a regular"
        " expression finds in the name",
    )


def add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="+", type=Path, metavar="INPUT", help="any file of an utterance, or folders"
    )
    parser.add_argument(
        "--version",
        metavar="NAME",
        help="of the commands, or .EXT of a file beside each utterance (default: the active one)",
    )


@contextmanager
def reading_corpus(
    arguments: argparse.Namespace, inputs: Sequence[Path], version: str | None
) -> Iterator[Corpus]:
    """Yield the inputs' utterances, with a progress bar. At the end, say what went wrong."""
    entries = find_entries(inputs)
    bar = ProgressBar(len(entries))
    corpus = Corpus(entries, read_options(arguments), version, bar.show)
    try:
        yield corpus
    finally:
        bar.close()
        print_warnings(dict.fromkeys(corpus.warnings))
        for error in corpus.errors:
            report(error)
