"""What the editor's worker is asked to do. Nothing here imports Qt."""

from pathlib import Path

from fujiedit.formats.measuring import measure_file
from fujiedit.model.item import Item
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.workers.process import report_progress


def warm_up() -> None:
    """Import what the first real job will need, while the user is still looking."""
    import scipy.linalg  # noqa: F401

    import fujiedit.extraction.refining
    import fujiedit.pitch.tracker  # noqa: F401


def measure(path: Path, channel: int | None, settings: PitchSettings, item: Item | None) -> F0Track:
    return measure_file(path, channel, settings, report_progress, item=item)
