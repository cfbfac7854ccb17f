"""What the editor's worker is asked to do. Nothing here imports Qt."""

import importlib
from pathlib import Path

from fujiedit.errors import naming
from fujiedit.formats.audio import read_recording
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
    from fujiedit.praat.pitch import measure_f0

    recording = read_recording(path, channel=channel)
    with naming(path):
        return measure_f0(recording, settings, progress=report_progress)


def refine(name: str, *arguments: object) -> Parameters | None:
    """Call a function of `extraction.refining`, which the window is thus spared from importing."""
    return getattr(importlib.import_module("fujiedit.extraction.refining"), name)(*arguments)
