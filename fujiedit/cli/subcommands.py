"""Every subcommand. To add one, write a module and name it in `SUBCOMMANDS` and in `load`.

A module is imported only when its subcommand runs, which keeps the launch quick.
"""

import argparse
from typing import Protocol

# Each name, and what `--help` says of it.
SUBCOMMANDS = {
    "extract": "fit commands to recordings, F0 tracks or folders",
    "align": "get words, syllables and phones from recordings and their texts",
    "contour": "print the model's contour every 10 ms",
    "resynth": "give a recording the model's F0",
    "show": "print what is read from a file",
    "convert": "write a file in another format",
    "compare": "compare two sets of commands",
    "mark": "label accents and breaks from commands",
    "table": "write commands, labels or utterances as CSV",
    "methods": "print how the fits were made, as a paragraph for a paper",
    "plot": "draw figures for print",
    "stimuli": "make a continuum of resynthesised sounds",
    "listen": "run a listening experiment",
    "train": "learn to predict commands from text",
    "predict": "predict commands from labels and text",
    "evaluate": "cross-validate the prediction",
}


class CommandModule(Protocol):
    """What the module of a subcommand offers. `run` may return an exit status."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, arguments: argparse.Namespace) -> int | None: ...


def load(name: str) -> CommandModule:
    """Return the module of a subcommand, or else that of the editor.

    The imports are spelt out so that mypy, import-linter and PyInstaller can follow them.
    """
    module: CommandModule
    match name:
        case "extract":
            from fujiedit.cli import extract as module
        case "align":
            from fujiedit.cli import align as module
        case "contour":
            from fujiedit.cli import contour as module
        case "resynth":
            from fujiedit.cli import resynth as module
        case "show":
            from fujiedit.cli import show as module
        case "convert":
            from fujiedit.cli import convert as module
        case "compare":
            from fujiedit.cli import compare as module
        case "mark":
            from fujiedit.cli import mark as module
        case "table":
            from fujiedit.cli import table as module
        case "methods":
            from fujiedit.cli import methods as module
        case "plot":
            from fujiedit.cli import plot as module
        case "stimuli":
            from fujiedit.cli import stimuli as module
        case "listen":
            from fujiedit.cli import listen as module
        case "train":
            from fujiedit.cli import train as module
        case "predict":
            from fujiedit.cli import predict as module
        case "evaluate":
            from fujiedit.cli import evaluate as module
        case _:
            from fujiedit.cli import window as module
    return module
