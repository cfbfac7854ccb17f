"""What resynthesis starts from: a recording, its corrected F0, and commands."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.companions import companions
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.format import Source
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.project import read_project
from fujiedit.formats.reading import read_file, read_parameters, read_track
from fujiedit.model.commands import Parameters
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance


@dataclass(frozen=True)
class Material:
    utterance: Utterance
    recording: Recording
    track: F0Track
    parameters: Parameters
    warnings: tuple[str, ...]


def open_material(
    audio: Path | str,
    parameters: Path | str,
    options: ReadOptions = NO_OPTIONS,
    *,
    f0: Path | None = None,
) -> Material:
    """Read a recording and a parameter file, and find the recording's F0.

    F0 comes from the first there is of: the file `f0` (measured anew if that is a recording); the
    project that `parameters` belongs to, if it is of this recording; a project or F0 file beside
    the recording; a measurement. If that project is an item's, so is the material.
    """
    audio, commands = Path(audio), read_parameters(parameters, options)
    if read_file(audio, options).format.holds != "recording":
        raise FileError(audio, "this is not a recording")
    opened = open_utterance(audio, options)
    utterance = opened.utterance
    if f0 is not None:
        is_sound = read_file(f0, options).format.holds == "recording"
        measured = replace(utterance, track=None, recording_path=f0)
        track = with_f0(measured).track if is_sound else read_track(f0, options)
        utterance = replace(utterance, track=track)
    elif (saved := _saved_with(Path(parameters), audio)) and options.channel in (
        None,
        saved.channel,
    ):
        utterance = replace(utterance, track=saved.track, channel=saved.channel)
        if saved.item:
            utterance = replace(saved, recording_path=utterance.recording_path)
    utterance = with_f0(utterance)
    if utterance.track is None or not utterance.track.voiced.any():
        raise FileError(f0 or audio, "there is no voiced frame, so there is no F0 to change")
    recording = recording_of(replace(utterance, recording_path=audio))
    return Material(utterance, recording, utterance.track, commands, opened.warnings)


def _saved_with(parameters: Path, audio: Path) -> Utterance | None:
    """Return the project that a parameter file is or lies beside, if it has this recording's F0."""
    for path in (parameters, companions(parameters).project_path):
        with suppress(FileError):
            saved = read_project(Source(path)).utterance
            linked = saved.recording_path
            if saved.track is None or linked is None:
                return None
            is_same = linked.samefile(audio) if linked.exists() else linked.name == audio.name
            return saved if is_same else None
    return None
