"""What the editor's worker is asked to do. Nothing here imports Qt."""

import importlib
from pathlib import Path

from fujiedit.formats.measuring import measure_file
from fujiedit.model.commands import Parameters
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.workers.process import report_progress


def warm_up() -> None:
    """Import what the first real job will need, while the user is still looking."""
    for name in (
        "parselmouth",
        "fujiedit.praat.pitch",
        "fujiedit.extraction.search",
        "scipy.linalg",
    ):
        importlib.import_module(name)


def measure(path: Path, channel: int | None, settings: PitchSettings) -> F0Track:
    return measure_file(path, channel, settings, report_progress)


def refine(name: str, *arguments: object) -> Parameters | None:
    """Call a function of `extraction.refining`, which the window is thus spared from importing."""
    return getattr(importlib.import_module("fujiedit.extraction.refining"), name)(*arguments)
