"""The calls that `import fujiedit` offers. Each runs the same code as the window."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fujiedit.collection.listing import open_file
from fujiedit.errors import FileError
from fujiedit.extraction import running
from fujiedit.extraction.presets import load_preset, with_changes
from fujiedit.formats import exporting, project
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.measuring import PitchRange, with_pitch_range
from fujiedit.formats.opening import with_f0
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.saving import save_utterance
from fujiedit.listening.export import write_source
from fujiedit.listening.sources import named_source
from fujiedit.model.utterance import Utterance


def load(
    path: Path | str,
    *,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    **options: Any,
) -> Utterance:
    """Open a file with the others of its name, and measure F0 if none of them holds it.

    With `pitch_floor` or `pitch_ceiling` in Hz, F0 is measured within them, even if a project holds
    it already; its corrections stay.

    The options settle what a file leaves open: `encoding`, `frame_step` and `time_unit` in
    seconds, `channel` from 1, `labels_ext`, and for tables `f0_column`, `time_column`,
    `label_column`, `f0_unit` and `rows_of`.
    """
    pitch_range = PitchRange(pitch_floor, pitch_ceiling)
    opened = open_file(path, ReadOptions(**options))
    utterance, notes = with_pitch_range(opened.utterance, pitch_range, Path(path))
    _warn([*opened.warnings, *notes])
    return with_f0(utterance)


def extract(
    utterance: Utterance,
    *,
    preset: Path | str = "default",
    to_stage: str | None = None,
    **settings: Any,
) -> Utterance:
    """Return the utterance with an automatic fit as its result.

    `settings` change the preset's, as in `method="mixdorff"` or `detail=0.7`. A method's own
    thresholds go in a dictionary under its name. Labels guide the fit, unless `tier=""`.
    """
    chosen = with_changes(load_preset(preset), settings)
    result = running.last_result(utterance, chosen, to_stage=to_stage)
    origin = running.describe_run(chosen, to_stage=to_stage)
    return utterance.with_extraction(result.parameters, origin, result.guided_by)


def save(utterance: Utterance, path: Path | str) -> None:
    """Write NAME.fuji.json with NAME.PAC beside it, or the one format that the extension names."""
    if Path(path).name.lower().endswith(project.SUFFIX):
        _warn(save_utterance(utterance, path).notes)
    else:
        _warn(exporting.export(utterance, path))


def resynthesize(utterance: Utterance, path: Path | str) -> None:
    """Write the recording with the result's F0 as a WAV file, by PSOLA."""
    if utterance.recording_path is None:
        raise FileError(path, f"cannot be written: {utterance.name} has no recording")
    utterance = with_f0(utterance)
    recording = recording_of(utterance)
    source = named_source("model", utterance.parameters, utterance.track)
    _warn(write_source(path, source, utterance, recording))


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
