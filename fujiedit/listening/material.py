"""What resynthesis starts from: a recording, its corrected F0, and commands."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.agreement import has_f0_of
from fujiedit.formats.companions import companions, split_name
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.format import Source
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.pac import stated_duration
from fujiedit.formats.project import read_project
from fujiedit.formats.reading import read_file, read_parameters, read_track
from fujiedit.listening.transplant import transplanted
from fujiedit.model.commands import Parameters
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

# In seconds. Lossy codings pad a recording, and an F0 track may end before it does.
_SAME_DURATION = 0.1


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
    commands: Parameters | None = None,
) -> Material:
    """Read a recording and a parameter file, and find the recording's F0.

    F0 comes from the first there is of: the file `f0` (measured anew if that is a recording); the
    project that `parameters` belongs to, if it is of this recording; a project or F0 file beside
    the recording; the recording's project beside `parameters`; a measurement. If that project is
    an item's, so is the material. Commands of another reading are carried over. `commands` take
    the place of the file's result.
    """
    audio, parameters = Path(audio), Path(parameters)
    commands = commands or read_parameters(parameters, options)
    if read_file(audio, options).format.holds != "recording":
        raise FileError(audio, "this is not a recording")
    opened = open_utterance(audio, options)
    utterance, projects = opened.utterance, [parameters, companions(parameters).project_path]
    if utterance.track is None:
        projects.append(companions(parameters.with_name(audio.name)).project_path)
    saved = _saved_with(projects, audio)
    if saved and options.channel in (None, saved.channel):
        if f0 is None:
            utterance = replace(utterance, track=saved.track, channel=saved.channel)
        utterance = replace(
            utterance, tiers=utterance.tiers or saved.tiers, text=utterance.text or saved.text
        )
        if saved.result:
            utterance = utterance.with_version(saved.result)
        if saved.item and f0 is None:
            utterance = replace(saved, recording_path=utterance.recording_path)
    if f0 is not None:
        is_sound = read_file(f0, options).format.holds == "recording"
        measured = replace(utterance, track=None, recording_path=f0)
        track = with_f0(measured).track if is_sound else read_track(f0, options)
        utterance = replace(utterance, track=track)
    utterance = with_f0(utterance)
    if utterance.track is None or not utterance.track.voiced.any():
        raise FileError(f0 or audio, "there is no voiced frame, so there is no F0 to change")
    recording = recording_of(replace(utterance, recording_path=audio))
    found = transplanted(
        commands, other_reading(parameters, commands, utterance, options), utterance
    )
    return Material(
        utterance, recording, utterance.track, found.commands, opened.warnings + found.notes
    )


def other_reading(
    path: Path, commands: Parameters, own: Utterance, options: ReadOptions = NO_OPTIONS
) -> Utterance | None:
    """Return the utterance that a file's commands belong to, unless that seems to be `own`."""
    source = Utterance(split_name(path.name)[0])
    with suppress(FileError):
        source = open_utterance(path, replace(options, channel=None)).utterance
    if source.recording_id and source.recording_id == own.recording_id:
        return source if source.item and own.item and source.item != own.item else None
    if source.tiers and own.tiers and source.tiers != own.tiers:
        return source
    is_bare = not (source.recording_duration or source.track)
    duration = stated_duration(commands) if is_bare else source.duration
    if duration and abs(duration - own.duration) > _SAME_DURATION:
        return source
    if source.track and own.recording_path:
        return source if has_f0_of(own.recording_path, own.channel, source.track) is False else None
    return None


def _saved_with(projects: Iterable[Path], audio: Path) -> Utterance | None:
    """Return the first of these files that is a project with this recording's F0."""
    for path in projects:
        with suppress(FileError):
            saved = read_project(Source(path)).utterance
            if saved.track is not None and (linked := saved.recording_path):
                is_same = linked.samefile(audio) if linked.exists() else linked.name == audio.name
                if is_same:
                    return saved
    return None
