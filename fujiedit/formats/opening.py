"""Open an utterance from any one of its files, along with the others."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fujiedit.errors import AmbiguousFileError, FileError, FujieditError
from fujiedit.formats import pac
from fujiedit.formats.audio import read_recording
from fujiedit.formats.companions import UtteranceFiles, companions, utterance_files
from fujiedit.formats.format import Contents, Kind, Source
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.project import Checksums, absolute, read_project
from fujiedit.formats.registry import PLAIN_SUFFIXES, format_of
from fujiedit.formats.stamps import Stamps, file_checksum, tiers_checksum
from fujiedit.model.commands import Parameters
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance, Version

__all__ = ["Opened", "UtteranceFiles", "open_utterance", "utterance_files", "with_f0"]

IMPORTED = "imported"


@dataclass(frozen=True)
class Opened:
    """An utterance, where it is saved, the stamps to save it with, and what to tell the user."""

    utterance: Utterance
    project_path: Path
    stamps: Stamps
    warnings: tuple[str, ...] = ()


def open_utterance(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Opened:
    """Open a file with its companions of the same stem. No samples are read, no F0 is measured.

    A broken companion gives a warning. One that can be read in several ways raises
    `AmbiguousFileError`, as the file itself does: open again with the option that it names.
    """
    return _Opening(Path(path), options).run()


def with_f0(utterance: Utterance, *, progress: Callable[[float], None] | None = None) -> Utterance:
    """Return the utterance with F0 measured from its recording, unless it has a track already."""
    if utterance.track is not None or utterance.recording_path is None:
        return utterance
    from fujiedit.praat.pitch import measure_f0

    recording = read_recording(utterance.recording_path, channel=utterance.channel)
    try:
        return replace(utterance, track=measure_f0(recording, progress=progress))
    except FujieditError as error:
        raise FileError(utterance.recording_path, str(error)) from error


class _Opening:
    """Gathers the utterance kind by kind. Of each kind, the file that was named comes first."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.named = Source(path, options)
        self.format = format_of(self.named)
        self.path, self.options = absolute(path), options
        extension = options.labels_ext
        self.labels_suffixes = ["." + extension.lstrip(".")] if extension else []
        self.files = companions(self.path, suffixes=self.labels_suffixes)
        self.project_path = self.path if self.format.holds == "project" else self.files.project_path
        self.utterance, self.checksums = Utterance(self.files.name), Checksums()
        self.has_project = False
        self.stamps: dict[Path, str] = {}
        self.warnings: list[str] = self.named.warnings

    def run(self) -> Opened:
        self._open_project()
        self._open_recording()
        self._open_track()
        self._open_parameters()
        self._open_labels()
        self._open_text()
        if self.format.holds == "text" and self.utterance.duration == 0:
            raise self.named.error("this is plain text, with no recording, F0 or labels beside it")
        stamps = Stamps(self.stamps, tiers_checksum(self.utterance.tiers))
        return Opened(self.utterance, self.project_path, stamps, tuple(self.warnings))

    def _open_project(self) -> None:
        path = self.project_path
        stamp = self.stamps[path] = file_checksum(path)
        if path != self.path and not stamp:
            return
        try:
            project = read_project(self.named if path == self.path else Source(path))
        except FileError as error:
            if path == self.path:
                raise
            self.warnings.append(f"{error}; the other files were opened without it")
            # Saving must ask before it replaces work that we could not read.
            self.stamps[path] = ""
            return
        self.utterance, self.checksums, self.has_project = (
            project.utterance,
            project.checksums,
            True,
        )

    def _open_recording(self) -> None:
        saved, linked = self.utterance, self.utterance.recording_path
        channel = self.options.channel or saved.channel
        is_there = linked is not None and os.path.isfile(linked)  # noqa: PTH113
        candidates = [linked] if linked and is_there else self.files.of_kind("recording")
        path, contents = self._first("recording", candidates)
        if linked and not is_there:
            outcome = f"{path.name} is used instead" if path else "the rest was opened without it"
            self._warn(self.project_path, f"its recording {linked} has moved or is gone; {outcome}")
        if path is None:
            return
        if saved.recording_duration and abs(saved.recording_duration - contents.duration) > 0.05:
            lengths = f"{contents.duration:.2f} s, not the {saved.recording_duration:.2f} s"
            self._warn(
                path, f"the recording lasts {lengths} that it did when the project was saved"
            )
        if channel != saved.channel and saved.track is not None and saved.track.settings:
            self._warn(self.project_path, "its F0 was measured before this channel was chosen")
        self._set(recording_path=path, recording_duration=contents.duration, channel=channel)

    def _open_track(self) -> None:
        saved = self.utterance.track
        path, contents = self._first("track", [] if saved else self._beside("track"))
        track = contents.track
        if path is None or track is None or (saved and _comes_from(saved, track)):
            return
        if saved:
            self._warn(path, "this F0 differs from that in the project, and takes its place")
            track = track.with_corrections_of(saved)
        duration = self.utterance.recording_duration
        # A list of voiced points may end long before the recording does.
        too_short = not track.voiced.all() and track.end < 0.8 * duration - 0.1
        if duration and (too_short or track.end > 1.05 * duration + 0.1):
            lengths = f"F0 ends at {track.end:.2f} s, and the recording at {duration:.2f} s"
            self._warn(path, f"{lengths}: is the frame step right?")
        self._set(track=track)

    def _open_parameters(self) -> None:
        pac_path = pac_path_of(self.files)
        stamp = self.stamps[pac_path] = file_checksum(pac_path)
        is_ours = stamp in self.checksums.written
        if self.format.holds == "parameters":
            if self.path != pac_path and stamp and not is_ours:
                self._import(pac_path, self._companion(pac_path, "parameters"), activate=False)
            if self.path != pac_path or not is_ours:
                self._import(self.path, self.format.read(self.named), activate=True)
        elif stamp and not is_ours:
            self._import(pac_path, self._companion(pac_path, "parameters"), activate=False)

    def _import(self, path: Path, contents: Contents | None, *, activate: bool) -> None:
        if contents is None or contents.parameters is None:
            return
        utterance, parameters = self.utterance, contents.parameters
        same = [
            v.name for v in utterance.versions if _as_in_pac(v.parameters) == _as_in_pac(parameters)
        ]
        if same:
            self._set(
                active=same[0] if activate and utterance.active not in same else utterance.active
            )
            return
        version = Version(utterance.unused_name(IMPORTED), parameters, f"read from {path.name}")
        self.utterance = utterance.with_version(version, activate=activate)
        if self.has_project and utterance.versions:
            self._warn(
                path, f"changed since the project was saved; it is the version '{version.name}'"
            )

    def _open_labels(self) -> None:
        linked, folders = self.utterance.labels_path, [self.files]
        recording = self.utterance.recording_path
        if recording and recording.parent != self.files.folder:
            folders.append(companions(recording, suffixes=self.labels_suffixes))
        if self.labels_suffixes:
            candidates = [p for files in folders for p in files.with_suffix(*self.labels_suffixes)]
            if not candidates and self.format.holds != "labels":
                self._warn(self.path, f"there is no {self.labels_suffixes[0]} file beside it")
        elif linked or self.utterance.tiers:
            candidates = []
        else:
            candidates = [path for files in folders for path in self._beside("labels", files)]
        wanted = self.path if self.format.holds == "labels" else next(iter(candidates), linked)
        if linked:
            stamp = self.stamps[linked] = file_checksum(linked)
            if wanted == linked and stamp == self.checksums.labels:
                return
            if wanted == linked and not stamp:
                self._warn(linked, "the label file is gone; the labels are those in the project")
                self.stamps[linked] = self.checksums.labels
                return
        candidates = candidates or ([linked] if linked else [])
        stamps = {path: file_checksum(path) for path in [*candidates, wanted] if path}
        path, contents = self._first("labels", candidates)
        if path is not None:
            self.stamps[path] = stamps[path]
            self._set(tiers=contents.tiers, labels_path=path)
        elif linked:
            # The tiers are still those of the file as it was.
            self.stamps[linked] = self.checksums.labels

    def _open_text(self) -> None:
        path, contents = self._first("text", self.files.with_suffix(".txt", ".lab"))
        if path is None:
            return
        if not self.utterance.text or path.stat().st_mtime > self.project_path.stat().st_mtime:
            self._set(text=contents.text)

    def _beside(self, kind: Kind, files: UtteranceFiles | None = None) -> list[Path]:
        files = files or self.files
        return files.of_kind(kind) + files.with_suffix(*PLAIN_SUFFIXES)

    def _first(self, kind: Kind, candidates: Iterable[Path]) -> tuple[Path | None, Contents]:
        """Return the named file if it is of this kind, else the first candidate that is."""
        if self.format.holds == kind:
            return self.path, self.format.read(self.named)
        for path in candidates:
            if path != self.path and (contents := self._companion(path, kind)):
                return path, contents
        return None, Contents()

    def _companion(self, path: Path, kind: Kind) -> Contents | None:
        source = Source(path, self.options, self.warnings)
        # Nothing is promised by a name such as NAME.txt, unless the user asked for it.
        is_promised = source.suffix not in PLAIN_SUFFIXES or source.suffix in self.labels_suffixes
        found = None
        try:
            found = format_of(source)
            if found.holds == kind:
                return found.read(source)
            if is_promised and "text" not in (kind, found.holds):
                self._warn(path, f"left out, as it is not what its name says but: {found.title}")
        except AmbiguousFileError:
            raise
        except FileError as error:
            if found or (is_promised and kind != "text"):
                self.warnings.append(f"{error}; the other files were opened without it")
        return None

    def _set(self, **changes: object) -> None:
        self.utterance = replace(self.utterance, **changes)  # type: ignore[arg-type]

    def _warn(self, path: Path, cause: str) -> None:
        self.warnings.append(f"{path}: {cause}")


def pac_path_of(files: UtteranceFiles) -> Path:
    """Return where an utterance's PAC file is, or would be."""
    return next(iter(files.with_suffix(".pac")), files.folder / f"{files.name}.PAC")


def _as_in_pac(parameters: Parameters) -> str:
    return pac.pac_text(replace(parameters, pac_header=()), name="", duration=0)


def _comes_from(saved: F0Track, track: F0Track) -> bool:
    """Say whether a file's track is the project's own measurement, or an export of it."""
    uncorrected = replace(saved, corrections=np.full(len(saved.times), np.nan))
    return any(np.allclose(t.f0_at(track.times), track.f0, rtol=1e-5) for t in (saved, uncorrected))
