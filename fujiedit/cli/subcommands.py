"""Every subcommand. To add one, write a module and give it a loader and a line here.

A module is imported only when its subcommand runs, which keeps the launch quick.
"""

import argparse
from collections.abc import Callable
from typing import NamedTuple, Protocol


class CommandModule(Protocol):
    """What the module of a subcommand offers. `run` may return an exit status."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, arguments: argparse.Namespace) -> int | None: ...


class Subcommand(NamedTuple):
    load: Callable[[], CommandModule]
    summary: str


def load_window() -> CommandModule:
    from fujiedit.cli import window

    return window


def _extract() -> CommandModule:
    from fujiedit.cli import extract

    return extract


def _align() -> CommandModule:
    from fujiedit.cli import align

    return align


def _contour() -> CommandModule:
    from fujiedit.cli import contour

    return contour


def _resynth() -> CommandModule:
    from fujiedit.cli import resynth

    return resynth


def _show() -> CommandModule:
    from fujiedit.cli import show

    return show


def _convert() -> CommandModule:
    from fujiedit.cli import convert

    return convert


def _compare() -> CommandModule:
    from fujiedit.cli import compare

    return compare


def _mark() -> CommandModule:
    from fujiedit.cli import mark

    return mark


def _table() -> CommandModule:
    from fujiedit.cli import table

    return table


def _methods() -> CommandModule:
    from fujiedit.cli import methods

    return methods


def _plot() -> CommandModule:
    from fujiedit.cli import plot

    return plot


def _stimuli() -> CommandModule:
    from fujiedit.cli import stimuli

    return stimuli


def _listen() -> CommandModule:
    from fujiedit.cli import listen

    return listen


def _train() -> CommandModule:
    from fujiedit.cli import train

    return train


def _predict() -> CommandModule:
    from fujiedit.cli import predict

    return predict


def _evaluate() -> CommandModule:
    from fujiedit.cli import evaluate

    return evaluate


SUBCOMMANDS = {
    "extract": Subcommand(_extract, "fit commands to recordings, F0 tracks or folders"),
    "align": Subcommand(_align, "get words, syllables and phones from recordings and their texts"),
    "contour": Subcommand(_contour, "print the model's contour every 10 ms"),
    "resynth": Subcommand(_resynth, "give a recording the model's F0"),
    "show": Subcommand(_show, "print what is read from a file"),
    "convert": Subcommand(_convert, "write a file in another format"),
    "compare": Subcommand(_compare, "compare two sets of commands"),
    "mark": Subcommand(_mark, "label accents and breaks from commands"),
    "table": Subcommand(_table, "write commands, labels or utterances as CSV"),
    "methods": Subcommand(_methods, "print how the fits were made, as a paragraph for a paper"),
    "plot": Subcommand(_plot, "draw figures for print"),
    "stimuli": Subcommand(_stimuli, "make a continuum of resynthesised sounds"),
    "listen": Subcommand(_listen, "run a listening experiment"),
    "train": Subcommand(_train, "learn to predict commands from text"),
    "predict": Subcommand(_predict, "predict commands from labels and text"),
    "evaluate": Subcommand(_evaluate, "cross-validate the prediction"),
}
