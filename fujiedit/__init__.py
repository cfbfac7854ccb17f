"""The Fujisaki model of intonation: fit it, edit it, hear it."""

import importlib
from typing import TYPE_CHECKING

from fujiedit import libraries

libraries.provide_cpp_runtime()

__all__ = [
    "AccentCommand",
    "F0Track",
    "FujieditError",
    "Parameters",
    "PhraseCommand",
    "Utterance",
    "align",
    "components",
    "contour",
    "extract",
    "load",
    "load_corpus",
    "mark",
    "methods",
    "plot",
    "resynthesize",
    "rmse",
    "save",
    "table",
]

if TYPE_CHECKING:
    from fujiedit.api import (
        align,
        extract,
        load,
        load_corpus,
        mark,
        methods,
        plot,
        resynthesize,
        save,
        table,
    )
    from fujiedit.errors import FujieditError
    from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
    from fujiedit.model.contour import components, contour, rmse
    from fujiedit.model.track import F0Track
    from fujiedit.model.utterance import Utterance
else:
    _HOMES = {
        "FujieditError": "errors",
        **dict.fromkeys(["AccentCommand", "Parameters", "PhraseCommand"], "model.commands"),
        **dict.fromkeys(["components", "contour", "rmse"], "model.contour"),
        "F0Track": "model.track",
        "Utterance": "model.utterance",
    }

    # Every worker process and subcommand imports this package, and most need little of it. Nor
    # could the programs report a library that failed to load here, before they have started.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'fujiedit' has no attribute '{name}'")
        return getattr(importlib.import_module(f"fujiedit.{_HOMES.get(name, 'api')}"), name)

    def __dir__() -> list[str]:
        """A notebook completes names from this."""
        return __all__
