"""One utterance of a batch: whether it needs a fit, what that fit may replace, and saving it.

A fit's origin holds a `BatchRecord`. A later run that would write the same origin has nothing to
do, so the state of a batch lives in its results alone.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Literal

from fujiedit.annotation.links import with_labels
from fujiedit.collection.entry import Entry
from fujiedit.collection.opening import open_entry, saved_in
from fujiedit.corpus.base_policy import SpeakerBase
from fujiedit.errors import FileError, FujieditError
from fujiedit.extraction.autofuji.method import WORDS_AS_GROUPS, WORDS_AS_GROUPS_WARNING
from fujiedit.extraction.base_frequency import unsuitable_base
from fujiedit.extraction.origins import fit_origin, keeping_other_fit
from fujiedit.extraction.running import last_result
from fujiedit.extraction.settings import ALL_TIERS, Settings
from fujiedit.formats.companions import companions, split_name
from fujiedit.formats.format import Source
from fujiedit.formats.measuring import PitchRange, measure_file, obstacle_to_range
from fujiedit.formats.opening import Opened, open_utterance
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.project import SUFFIX, absolute, read_heading, read_project
from fujiedit.formats.reading import read_track
from fujiedit.formats.registry import PLAIN_SUFFIXES, SUFFIX_KINDS
from fujiedit.formats.replacing import keeping_copy, remember_output
from fujiedit.formats.saving import save_utterance
from fujiedit.formats.stamps import Stamps, checksum, file_checksum, recording_id, tiers_checksum
from fujiedit.formats.text import file_state
from fujiedit.model.f0_mending import describe_missed, missed_speech
from fujiedit.model.origins import BatchRecord, Origin, TrackOrigin, this_release
from fujiedit.model.settings import updated
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.model.utterance import AUTOMATIC, Utterance
from fujiedit.workers.process import uninterrupted

State = Literal["fitted", "refitted", "up to date", "kept", "without F0", "failed"]

_CHECKSUM_DIGITS = 8


@dataclass(frozen=True)
class FitOptions:
    """How each utterance is read and fitted.

    Results go into the folder `out`, or else beside each input. `overwrite` lets them take the
    place of hand work, and `redo` of fits that are up to date, whose F0 it measures again. With
    `guide_by_only_tier`, labels that have just one tier guide the fit, unless the settings name a
    tier.
    """

    settings: Settings = Settings()  # noqa: RUF009 (frozen)
    out: Path | None = None
    to_stage: str | None = None
    reading: ReadOptions = NO_OPTIONS
    guide_by_only_tier: bool = False
    overwrite: bool = False
    redo: bool = False
    pitch_range: PitchRange = PitchRange()  # noqa: RUF009 (frozen)


@dataclass(frozen=True)
class Outcome:
    """What became of an utterance. `reason` says what was kept, and `error` why it failed.

    `f0_origin` says where the F0 of a new fit came from.
    """

    entry: Entry
    state: State
    reason: str = ""
    warnings: tuple[str, ...] = ()
    error: FileError | None = None
    f0_origin: TrackOrigin | None = None


@dataclass(frozen=True)
class FitRequest:
    """The functions of this module take one, so that a pool can run them."""

    entry: Entry
    options: FitOptions
    held: SpeakerBase | None = None


def fit(request: FitRequest) -> Outcome:
    """Fit and save one utterance, unless that would repeat a fit or replace hand work."""
    work = _Work(request)
    if not work.has_f0 and not request.entry.is_named and not work.warnings:
        return Outcome(request.entry, "without F0")
    if work.is_up_to_date() and not request.options.redo:
        return Outcome(request.entry, "up to date", warnings=tuple(work.warnings))
    if not request.options.overwrite:
        work.refuse_to_replace_namesake()
        if reason := work.hand_work():
            return Outcome(request.entry, "kept", reason, tuple(work.warnings))
    track = work.fit_and_save()
    is_refit = work.earlier is not None and (work.earlier.utterance.result or work.earlier.void_fit)
    state: State = "refitted" if is_refit else "fitted"
    return Outcome(request.entry, state, warnings=tuple(work.warnings), f0_origin=track.origin)


def track_of(options: FitOptions, entry: Entry) -> F0Track:
    """Return the F0 that `fit` would work from."""
    return _Work(FitRequest(entry, options)).track()


def fitted(
    utterance: Utterance, options: FitOptions, held: SpeakerBase | None = None
) -> tuple[Utterance, list[str]]:
    """Return an utterance with an automatic fit as its result, and what to warn of."""
    settings = held.applied_to(options.settings) if held else options.settings
    result = last_result(utterance, settings, to_stage=options.to_stage)
    found, track = replace(result.parameters, pac_lines=()), utterance.track
    assert track is not None
    notes = [WORDS_AS_GROUPS_WARNING] if WORDS_AS_GROUPS in result.guided_by else []
    if missed := missed_speech(track):
        notes.append(f"{describe_missed(missed)}; check the pitch range")
    if settings.base_frequency is not None:
        notes.append(unsuitable_base(found.base_frequency, track, signed=found.signed))
    utterance = keeping_other_fit(utterance, settings.method)
    utterance = utterance.with_extraction(found, _origin_of(options, held), result.guided_by)
    return utterance, list(filter(None, notes))


def _origin_of(options: FitOptions, held: SpeakerBase | None) -> Origin:
    settings = held.applied_to(options.settings) if held else options.settings
    origin = fit_origin(settings, to_stage=options.to_stage)
    return held.noted_in(origin) if held else origin


class _Work:
    """`source` is the input, and `earlier` what stands where the result goes. They may be one."""

    def __init__(self, request: FitRequest) -> None:
        self._entry, self._options = entry, options = request.entry, request.options
        self._files, self._held = entry.files(), request.held
        self.source = source = open_entry(entry, options.reading)
        self.warnings = [warning for warning in source.warnings if warning != source.void_fit]
        self._project_path = source.project_path
        if options.out is not None:
            wanted = absolute(options.out / f"{entry.name}{SUFFIX}")
            if wanted.parent != source.project_path.parent:
                if entry.item:
                    wanted = saved_in(options.out, entry, options.reading).own_path
                self._project_path = companions(wanted).project_path
        self._is_in_place = self._project_path == source.project_path
        self._pac_path = companions(self._project_path).pac_path
        results = (self._project_path, self._pac_path) if options.overwrite else ()
        self._stamps_at_start = {path: file_checksum(path) for path in results}
        self.earlier = source if self._is_in_place else self._open_earlier()
        self.utterance = self._merged()
        self.has_f0 = bool(source.utterance.track or source.utterance.recording_path)
        settings, tiers = options.settings, self.utterance.tiers
        if options.guide_by_only_tier and settings.tier == ALL_TIERS and len(tiers) == 1:
            self._options = replace(options, settings=replace(settings, tier=tiers[0].name))
        self._range = options.pitch_range
        named = entry.path if entry.is_named else None
        if self._range and (obstacle := obstacle_to_range(source.utterance, named)):
            self.warnings += [f"{entry.path}: {obstacle}"] if self.has_f0 else []
            self._range = PitchRange()
        self._own_input = self._input = self._input_checksum()
        if not self._is_in_place and (project := source.stamps.files[source.project_path]):
            self._input = _short_checksum(self._input, project)

    def is_up_to_date(self) -> bool:
        earlier = self.earlier.utterance if self.earlier else None
        version = earlier and earlier.version(AUTOMATIC)
        if not earlier or not version or earlier.active != AUTOMATIC or earlier.track is None:
            return False
        if not self._is_in_place:
            # The project is to name the recording where it is now.
            linked = read_heading(self._project_path).recording_path
            if linked != self.utterance.recording_path:
                return False
        if not self._range.holds_for(earlier.track):
            return False
        return version.made == self._origin(earlier.track) and self._is_pac_ours

    def hand_work(self) -> str:
        """Say what a fit would replace that is not an automatic fit of ours."""
        if self.earlier is None:
            return ""
        earlier = self.earlier.utterance
        if self.earlier.other_work:
            return f"{self._project_path.name} holds work on another recording"
        if earlier.has_hand_work:
            return earlier.status if earlier.status in ("checked", "flagged") else "edited by hand"
        if os.path.lexists(self._pac_path) and not self._is_pac_ours:
            return f"{self._pac_path.name} was written or changed elsewhere"
        if earlier.result and earlier.active != AUTOMATIC and not earlier.result.is_prediction:
            return f"its version '{earlier.active}' is not an automatic fit"
        return ""

    def refuse_to_replace_namesake(self) -> None:
        """Two folders may have recordings of one name, whose fits would go to one place."""
        ours = self.utterance.recording_path
        if self._is_in_place or not ours or not os.path.lexists(self._project_path):
            return
        theirs = read_heading(self._project_path).recording_path
        is_elsewhere = theirs and theirs.parent != ours.parent and theirs.is_file()
        if theirs and is_elsewhere and recording_id(theirs) != recording_id(ours):
            cause = f"{self._project_path} holds the fit of {theirs}; choose another folder"
            raise FileError(ours, cause)

    def track(self) -> F0Track:
        """Return the earlier track if the input is as it was. Its corrections stay in any case."""
        earlier = self.earlier.utterance if self.earlier else Utterance("")
        source = self.source.utterance
        track, last = source.track, earlier if earlier.track else source
        if earlier.track is not None and _recorded_input(earlier) == self._input:
            if self._needs_measuring(earlier):
                return self._measured(earlier).with_corrections_of(earlier.track)
            if self._range.holds_for(earlier.track):
                return earlier.track
        is_stale = _recorded_input(source) not in (None, self._own_input)
        is_stale = is_stale or self._needs_measuring(source)
        if track is None or is_stale or not self._range.holds_for(track):
            track = self._track_anew(last)
        for other in (source.track, earlier.track):
            track = track.with_corrections_of(other) if other else track
        return track

    def fit_and_save(self) -> F0Track:
        """Fit and save, and return the F0 that was fitted."""
        utterance = replace(self.utterance, track=(track := self.track()))
        # Locked commands come from whoever worked on them.
        has_own_locks = self._is_in_place or utterance.has_hand_work
        start = utterance if has_own_locks else replace(self.source.utterance, track=track)
        start = replace(start, tiers=utterance.tiers, label_doubts=utterance.label_doubts)
        start = replace(start, statements=utterance.statements)
        done, notes = fitted(start, self._options, self._held)
        self.warnings += [f"{self._entry.path}: {note}" for note in notes]
        assert done.result is not None
        utterance = keeping_other_fit(utterance, self._options.settings.method)
        utterance = utterance.with_extraction(
            done.parameters, self._origin(track), done.result.guided_by
        )
        known = {self._project_path: "", self._pac_path: ""}
        for opened in filter(None, (self.earlier, self.source)):
            known |= opened.stamps.files
        if self._options.overwrite:
            # What could not be read may go too, but not what has been saved since.
            known |= {p: stamp for p, stamp in self._stamps_at_start.items() if not known[p]}
        stamps = Stamps(known, tiers_checksum(utterance.tiers))
        with uninterrupted(), self._keeping_namesake() as kept:
            saved = save_utterance(utterance, self._project_path, stamps, unattended=True)
        self.warnings += [f"{self._project_path}: {note}" for note in (*saved.notes, *kept)]
        for kind in ("recording", "track"):
            files = sorted(self._files.of_kind(kind), key=lambda path: path != self._entry.path)
            self.warnings += [
                f"{f}: not fitted, as {files[0].name} has its name" for f in files[1:]
            ]
        return track

    @contextmanager
    def _keeping_namesake(self) -> Iterator[list[str]]:
        """Keep a copy of a fit that may be of another F0 file with the same name.

        A project names its recording, but not its F0 file, so that goes into the user's record.
        """
        earlier = self.earlier.utterance if self.earlier else None
        path, source = self._project_path, self._entry.path
        if self._is_in_place or all(u.recording_path for u in (self.utterance, earlier) if u):
            yield []
        elif self._options.overwrite or (earlier and _recorded_input(earlier) == self._input):
            yield []
            remember_output(path, source)
        else:
            with keeping_copy(path, unasked=True, source=source) as kept:
                yield kept

    def _open_earlier(self) -> Opened | None:
        reading, entry = self._options.reading, self._entry
        for path in filter(os.path.lexists, (self._project_path, self._pac_path)):
            try:
                if entry.item:
                    earlier = open_entry(replace(entry, project=self._project_path), reading)
                else:
                    sound = self.source.utterance.recording_path
                    earlier = open_utterance(path, replace(reading, labels_ext=None), sound=sound)
                self.warnings += earlier.warnings if earlier.other_work else ()
                return earlier
            except FileError as error:
                if not self._options.overwrite:
                    cause = f"{error.cause}; as it may be someone's work, it was not replaced"
                    raise FileError(path, cause, error.line) from error
        return None

    def _merged(self) -> Utterance:
        """Return the input with the earlier result's versions, review state and edited labels."""
        source = self.source.utterance
        if self._is_in_place:
            return source
        earlier = self.earlier.utterance if self.earlier else Utterance("")
        has_own_labels = earlier.labels_path and earlier.labels_path.parent == self._pac_path.parent
        labelled = earlier if has_own_labels else source
        merged = replace(
            source,
            name=self._entry.name.rpartition("/")[2],
            versions=earlier.versions,
            active=earlier.active,
            status=earlier.status,
            note=earlier.note,
            former=earlier.former,
            statements=earlier.statements or source.statements,
            seen=earlier.seen or source.seen,
            tiers=earlier.tiers,
            labels_path=labelled.labels_path,
            label_doubts=labelled.label_doubts,
        )
        return with_labels(merged, labelled.tiers)

    def _track_files(self) -> list[Path]:
        """Return the files that may hold F0, first the one that was named."""
        files, path = self._files, self._entry.path
        named = [path] if SUFFIX_KINDS.get(split_name(path.name)[1], "track") == "track" else []
        return list(
            dict.fromkeys(named + files.of_kind("track") + files.with_suffix(*PLAIN_SUFFIXES))
        )

    def _needs_measuring(self, saved: Utterance) -> bool:
        """Say whether saved F0 is to be measured again, though the recording is as it was."""
        track, recording = saved.track, self.source.utterance.recording_path
        if track is None or track.settings is None or not (recording and recording.is_file()):
            return False
        made = _fit_made(saved)
        is_outdated = made.batch is not None and made.release != this_release()
        # Whoever corrected a track has judged the rest of it too.
        return self._options.redo or (is_outdated and not track.corrected.any())

    def _track_anew(self, last: Utterance) -> F0Track:
        source = self.source.utterance
        if source.track is not None and source.track.settings is None and not self._range:
            # Other files of its name may have been passed over, as at odds with the recording.
            paths = [*self._track_files(), *filter(None, [source.recording_path])]
            own = [path for path in paths if path.name == source.track.origin.file]
            for path in own or self._track_files():
                with suppress(FileError):
                    track = read_track(path, self._options.reading)
                    return track.between(source.start, source.duration) if source.item else track
            return source.track
        if source.recording_path is None or not source.recording_path.is_file():
            if source.track is not None:
                return source.track
            # What opening said of a broken or missing companion is the real cause.
            raise FujieditError("; ".join(["there is no recording or F0 to fit", *self.warnings]))
        return self._measured(last)

    def _measured(self, last: Utterance) -> F0Track:
        """Measure with the last settings, and with the limits of this run in place of theirs."""
        source, old = self.source.utterance, last.track
        assert source.recording_path is not None
        if self._options.redo and old and old.settings:
            # The options of an earlier run lapse. What was set by hand stays.
            lapsed = dict.fromkeys(_limits_from_options(last))
            old = replace(old, settings=updated(old.settings, lapsed))
        settings = self._range.settings_for(old)
        return measure_file(source.recording_path, source.channel, settings, item=source.item)

    def _input_checksum(self) -> str:
        source, reading = self.source.utterance, self._options.reading
        paths = [source.recording_path, *self._track_files()]
        checksum_of = _shared_checksum if source.item else file_checksum
        contents = [checksum_of(path) for path in paths if path]
        contents += [f"{source.start} {source.duration}"] if source.item else []
        times = reading.frame_step, reading.time_unit
        choices = reading.f0_column, reading.time_column, reading.f0_unit, reading.rows_of
        return _short_checksum(contents, source.channel, *times, *(choices if any(choices) else ()))

    def _origin(self, track: F0Track) -> Origin:
        corrections = [f"{f0:.1f}" for f0 in track.corrections], track.settings
        tiers = self.utterance.tiers
        roles = [(tier.name, tier.role) for tier in tiers if tier.role]
        labels = tiers_checksum(tiers), self.utterance.text, *roles, *self.utterance.statements
        edits = _short_checksum(corrections, labels)
        record = BatchRecord(self._input, edits, *self._given_limits(track))
        return replace(_origin_of(self._options, self._held), batch=record)

    def _given_limits(self, track: F0Track) -> tuple[float | None, float | None]:
        """Return the floor and ceiling of a track that this run or an earlier one has given."""
        kept = _limits_from_options(replace(self.utterance, track=track))
        used = track.settings or PitchSettings()
        return (
            self._range.floor or (used.floor if "floor" in kept else None),
            self._range.ceiling or (used.ceiling if "ceiling" in kept else None),
        )

    @cached_property
    def _is_pac_ours(self) -> bool:
        try:
            written = read_project(Source(self._project_path)).checksums.written
        except FileError:
            return False
        return file_checksum(self._pac_path) in written


def _fit_made(utterance: Utterance) -> Origin:
    version = utterance.version(AUTOMATIC)
    return version.made if version else Origin()


def _recorded_input(utterance: Utterance) -> str | None:
    record = _fit_made(utterance).batch
    return record.input if record else None


def _limits_from_options(utterance: Utterance) -> list[str]:
    """Name the limits of the pitch range that a batch gave, and that nobody has changed since."""
    record = _fit_made(utterance).batch
    settings = utterance.track.settings if utterance.track else None
    if record is None or settings is None:
        return []
    kept = {"floor": record.floor == settings.floor, "ceiling": record.ceiling == settings.ceiling}
    return [name for name, is_kept in kept.items() if is_kept]


def _shared_checksum(path: Path) -> str:
    """Return the checksum of a file that many items share, without reading it for each."""
    return _checksum_in_state(path, file_state(path))


@lru_cache(maxsize=8)
def _checksum_in_state(path: Path, state: object) -> str:
    return file_checksum(path)


def _short_checksum(*values: object) -> str:
    return checksum(ascii(values).encode())[:_CHECKSUM_DIGITS]
