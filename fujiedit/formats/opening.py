"""Open an utterance from any one of its files: find the others, and then read them.

F0 that none of them holds is measured afterwards, by `measuring.with_f0`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fujiedit.annotation.links import relinked, with_labels
from fujiedit.annotation.roles import with_roles
from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats import pac
from fujiedit.formats.agreement import f0_mismatch, labels_mismatch
from fujiedit.formats.audio import is_mp3
from fujiedit.formats.companions import UtteranceFiles, companions
from fujiedit.formats.format import Contents, Kind, Source
from fujiedit.formats.identity import OwnFiles, find_own_files
from fujiedit.formats.labels.word_times import with_word_times
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.praat_stream import object_class
from fujiedit.formats.project import FileChecksums, Project, absolute, read_project
from fujiedit.formats.reading import read_file
from fujiedit.formats.registry import PLAIN_SUFFIXES, format_of
from fujiedit.formats.stamps import Stamps, file_checksum, recording_id, tiers_checksum
from fujiedit.formats.transcript import TEXT_SUFFIXES
from fujiedit.model.commands import Parameters
from fujiedit.model.label_doubts import without_doubts_tier
from fujiedit.model.origins import Origin
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance, Version

IMPORTED = "imported"


@dataclass(frozen=True)
class Opened:
    """An utterance, where it is saved, the stamps to save it with, and what to tell the user.

    Naming a parameter file makes its commands active. `saved_result` is what the project says.
    `other_work` says that the project at `project_path` has hand work on another recording, and was
    left out. `void_fit` is the one of the warnings that a new fit settles.
    """

    utterance: Utterance
    project_path: Path
    stamps: Stamps
    warnings: tuple[str, ...] = ()
    saved_result: str | None = None
    other_work: bool = False
    void_fit: str = ""


def open_utterance(
    path: Path | str,
    options: ReadOptions = NO_OPTIONS,
    *,
    partners: Sequence[str] = (),
    labels: Path | None = None,
    sound: Path | None = None,
) -> Opened:
    """Open a file with its companions of the same stem. F0 is not measured.

    A companion that is broken, or at odds with the recording, gives a warning. One that can be read
    in several ways raises `AmbiguousFileError`, as the file itself does: open again with the option
    that it names. `partners` are companions in other folders, and `labels` is a label file to take
    before any other. `sound` is the recording that is wanted, whichever the project names.
    """
    return _Opening(Path(path), options, partners, labels).run(sound)


def text_beside(
    path: Path, options: ReadOptions = NO_OPTIONS, partners: Sequence[str] = ()
) -> tuple[str, tuple[str, ...]]:
    """Return the text of the NAME.txt beside a file, or "", and warnings. Nothing else is read."""
    for beside in companions(path).with_partners(partners).with_suffix(".txt"):
        if beside.is_file() and not beside.samefile(path) and beside.stat().st_size > 2:
            read = read_file(beside, options)
            return read.contents.text, read.warnings
    return "", ()


class _Opening:
    """Gathers the utterance kind by kind. Of each kind, the file that was named comes first."""

    def __init__(
        self, path: Path, options: ReadOptions, partners: Sequence[str], labels: Path | None
    ) -> None:
        self.named = Source(path, options)
        self.format = format_of(self.named)
        self.path, self.options = absolute(path), options
        extension, self.chosen_labels = options.labels_ext, labels
        self.labels_suffixes = ["." + extension.lstrip(".")] if extension else []
        self.files = companions(self.path, suffixes=self.labels_suffixes).with_partners(partners)
        self.project_path = self.path if self.format.holds == "project" else self.files.project_path
        self.utterance, self.checksums = Utterance(self.files.name), FileChecksums()
        self.project: Project | None = None
        self.own = OwnFiles(Project(self.utterance))
        self.stamps: dict[Path, str] = {}
        self.warnings: list[str] = self.named.warnings

    def run(self, sound: Path | None) -> Opened:
        if self.format.holds == "other":
            self.format.read(self.named)
        self._open_project()
        recordings = self._find_own_files(sound)
        saved_result = self.utterance.active if self.utterance.versions else None
        self._warn_of_predicted_result()
        anchor = self._open_recording(recordings) or self.path
        self._open_track()
        self._open_parameters()
        self._open_labels()
        self._open_text()
        self._give_roles()
        if self.format.holds == "text" and self.utterance.duration == 0:
            raise self.named.error("this is plain text, with no recording, F0 or labels beside it")
        return Opened(
            self.utterance,
            self.project_path,
            Stamps(self.stamps, tiers_checksum(self.utterance.tiers), self.checksums, anchor),
            tuple(self.warnings),
            saved_result,
            self.own.state == "other work",
            f"{self.project_path}: {self.own.warning}" if self.own.state == "void fit" else "",
        )

    def _open_project(self) -> None:
        path = self.project_path
        stamp = self.stamps[path] = file_checksum(path)
        if path != self.path and not stamp:
            return
        try:
            self.project = read_project(self.named if path == self.path else Source(path))
        except FileError as error:
            if path == self.path:
                raise
            self.warnings.append(f"{error}; the other files were opened without it")
            # Saving must ask before it replaces work that we could not read.
            self.stamps[path] = ""

    def _find_own_files(self, sound: Path | None) -> Sequence[Path]:
        """Take from the project what belongs with the files as they are. Return the recordings."""
        if self.project is None:
            return self.files.of_kind("recording")
        wanted = self.path if self.format.holds == "recording" else sound
        self.own = own = find_own_files(self.project, self.files, wanted, self.options)
        self.utterance, self.checksums = own.project.utterance, own.project.checksums
        self.warnings += [f"{self.project_path}: {own.warning}"] if own.warning else []
        if own.state == "other work":
            self.project, self.stamps[self.project_path] = None, ""
        return own.recordings

    def _warn_of_predicted_result(self) -> None:
        # In projects of format 1, a prediction became the result as soon as it was tried.
        result, fit = self.utterance.result, self.utterance.own_fit
        if result and result.is_prediction and fit and self.utterance.status != "checked":
            self._warn(
                self.project_path,
                f"its result is the prediction '{result.name}', not the fit '{fit.name}'; choose"
                " the result under Fit ▸ Versions, or mark this one as checked",
            )

    def _open_recording(self, candidates: Sequence[Path]) -> Path | None:
        saved = self.utterance
        channel = self.options.channel or saved.channel
        path, contents = self._first("recording", candidates)
        if path is None:
            return None
        if channel is None and saved.track is None:
            channel = contents.channel
        if channel != saved.channel and saved.track is not None and saved.track.settings:
            if saved.track.corrected.any():
                self._warn(self.project_path, "its corrected F0 is kept, but is of another channel")
            else:
                self._set(track=None)
        if self.utterance.track is None and contents.track is not None:
            # A Manipulation holds pitch as well as sound.
            self._set(track=contents.track)
        self._set(recording_path=path, recording_duration=contents.duration, channel=channel)
        self._set(recording_id=recording_id(path) or "")
        self.named.recording_duration, self.named.recording_rate = contents.duration, contents.rate
        return path

    def _open_track(self) -> None:
        saved = self.utterance.track
        if self.format.holds != "track":
            for path in [] if saved else self._beside("track"):
                contents = self._companion(path, "track") if path != self.path else None
                if contents and self._agrees(path, contents):
                    self._set(track=contents.track)
                    return
            return
        contents = self.format.read(self.named)
        track = contents.track
        if track is None or (saved and _comes_from(saved, track)):
            return
        if saved:
            self._warn(self.path, "this F0 differs from that in the project, and takes its place")
            track = track.with_corrections_of(saved)
        self._agrees(self.path, contents)
        self._set(track=track)

    def _agrees(self, path: Path, contents: Contents) -> bool:
        """Compare F0 or labels with the recording, warn of a mismatch, and say if they may stay."""
        is_named = path == self.path or path.suffix.lower() in self.labels_suffixes
        is_plain = path.suffix.lower() in PLAIN_SUFFIXES
        if contents.track is None:
            mismatch = labels_mismatch(contents, self.utterance)
            is_left_out = mismatch and mismatch.is_grave and is_plain and not is_named
        else:
            mismatch = f0_mismatch(contents, self.utterance, is_named=is_named, is_plain=is_plain)
            is_left_out = mismatch and mismatch.is_grave and not is_named
        if mismatch:
            self._warn(path, f"left out: {mismatch.cause}" if is_left_out else mismatch.cause)
        return not is_left_out

    def _open_parameters(self) -> None:
        pac_path = self.files.pac_path
        stamp = self.stamps[pac_path] = file_checksum(pac_path)
        # What we wrote ourselves is in the project already, and more exactly.
        is_ours = stamp in self.checksums.written
        if stamp and not is_ours and self.path != pac_path:
            self._import(pac_path, self._companion(pac_path, "parameters"))
        if self.format.holds == "parameters" and not (is_ours and self.path == pac_path):
            self._import(self.path, self.format.read(self.named))

    def _import(self, path: Path, contents: Contents | None) -> None:
        if contents is None or contents.parameters is None:
            return
        utterance, parameters, is_named = self.utterance, contents.parameters, path == self.path
        same = [v.name for v in utterance.versions if _says_the_same(parameters, v.parameters)]
        if same:
            if is_named and utterance.active not in same:
                self._set(active=same[0])
            return
        name = utterance.unused_name(IMPORTED)
        version = Version(name, parameters, Origin("read", path.name))
        self.utterance = utterance.with_version(version, activate=is_named)
        if self.project and utterance.versions:
            self._warn(
                path, f"its commands are not in the project, and come in as version '{name}'"
            )

    def _open_labels(self) -> None:
        linked, candidates = self.utterance.labels_path, self._label_files()
        # Stamped before they are read, so that no change can slip in between.
        stamps = {path: file_checksum(path) for path in [*candidates, linked] if path}
        if linked:
            self.stamps[linked] = self.checksums.labels
            if not candidates or stamps[candidates[0]] == self.checksums.superseded:
                candidates = [linked]
            if not self.own.has_labels and linked != self.path:
                stamps[linked] = ""
            if candidates[0] == linked and not stamps[linked]:
                state = "is gone" if self.own.has_labels else "is now that of another utterance"
                self._warn(linked, f"the label file {state}; the labels are those in the project")
            if candidates[0] == linked and stamps[linked] in ("", self.checksums.labels):
                return
        for path in candidates:
            is_named = path == self.path
            if self.own.state == "other work" and stamps[path] in self.checksums.written:
                continue
            contents = self.format.read(self.named) if is_named else self._companion(path, "labels")
            if contents and self._agrees(path, contents):
                tiers, doubts = without_doubts_tier(contents.tiers)
                if not (is_named or self.labels_suffixes):
                    near = self._beside("labels") + self._beside("labels", companions(path))
                    others = (other for other in dict.fromkeys(near) if other != path)
                    path, tiers = with_word_times(self._source(path), tiers, others)
                self.stamps[path] = stamps.get(path) or file_checksum(path)
                self.utterance = with_labels(self.utterance, tiers)
                self._set(labels_path=path, label_doubts=doubts)
                self._warn_of_mp3_delay(path)
                return

    def _warn_of_mp3_delay(self, labels: Path) -> None:
        recording = self.utterance.recording_path
        if recording and object_class(Source(labels)) and recording.is_file() and is_mp3(recording):
            cause = f"if these labels were made on {recording.name} in Praat, they may lie"
            self._warn(
                labels,
                f"{cause} 37 to 66 ms late, as Praat starts an MP3 that much later; to be sure, "
                "save the sound from Praat as WAV and open that",
            )

    def _give_roles(self) -> None:
        if self.options.roles and self.utterance.tiers:
            tiers, problems = with_roles(self.utterance.tiers, self.options.roles)
            self.utterance = relinked(self.utterance, replace(self.utterance, tiers=tiers))
            for problem in problems:
                self._warn(self.utterance.labels_path or self.path, problem)

    def _label_files(self) -> list[Path]:
        """Return the label files to try, unless the project's own labels are to be used."""
        if self.format.holds == "labels":
            return [self.path]
        if self.chosen_labels:
            return [self.chosen_labels]
        if (self.utterance.labels_path or self.utterance.tiers) and not self.labels_suffixes:
            return []
        folders, recording = [self.files], self.utterance.recording_path
        if recording and recording.parent != self.files.folder:
            folders.append(companions(recording, suffixes=self.labels_suffixes))
        if not self.labels_suffixes:
            found = [path for files in folders for path in self._beside("labels", files)]
            return [path for path in found if path != self.path]
        found = [path for files in folders for path in files.with_suffix(*self.labels_suffixes)]
        linked = self.utterance.labels_path
        if not found and linked and linked.suffix.lower() == self.labels_suffixes[0].lower():
            return [linked]
        if not found:
            self._warn(self.path, f"there is no {self.labels_suffixes[0]} file beside it")
        return [path for path in found if path != self.path]

    def _open_text(self) -> None:
        path, contents = self._first("text", self.files.with_suffix(*TEXT_SUFFIXES))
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

    def _source(self, path: Path) -> Source:
        duration, rate = self.utterance.recording_duration, self.named.recording_rate
        return Source(path, self.options, self.warnings, duration, rate)

    def _companion(self, path: Path, kind: Kind) -> Contents | None:
        source = self._source(path)
        # Nothing is promised by a name such as NAME.txt, unless the user asked for it.
        is_promised = source.suffix not in PLAIN_SUFFIXES or source.suffix in self.labels_suffixes
        found = None
        try:
            found = format_of(source)
            if found.holds == kind:
                return found.read(source)
            if is_promised and "text" not in (kind, found.holds):
                self._warn(path, f"left out, as it is not what its name says but: {found.title}")
        except AmbiguousFileError as error:
            # F0 can be measured instead, which is safer than a guess at the answer.
            if error.option not in ("frame_step", "f0_unit") or not self.utterance.recording_path:
                raise
            self._warn(path, f"left out: {error.cause}; to use it, open that file itself")
        except FileError as error:
            if found or (is_promised and kind != "text"):
                self.warnings.append(f"{error}; the other files were opened without it")
        return None

    def _set(self, **changes: object) -> None:
        self.utterance = replace(self.utterance, **changes)  # type: ignore[arg-type]

    def _warn(self, path: Path, cause: str) -> None:
        self.warnings.append(f"{path}: {cause}")


def _says_the_same(read: Parameters, saved: Parameters) -> bool:
    """Say whether a file has nothing to add to a version, as far as its format can tell."""
    if not read.pac_lines:
        return read == saved
    bare = (replace(parameters, pac_lines=()) for parameters in (read, saved))
    return len({pac.pac_text(parameters, name="", duration=0) for parameters in bare}) == 1


def _comes_from(saved: F0Track, track: F0Track) -> bool:
    """Say whether a file's track is the project's own measurement, or an export of it."""
    uncorrected = replace(saved, corrections=np.full(len(saved.times), np.nan))
    return any(np.allclose(t.f0_at(track.times), track.f0, rtol=1e-5) for t in (saved, uncorrected))
