"""Align many recordings to their texts, on all cores, with a TextGrid for each."""

import os
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal, get_args

from fujiedit.alignment.tiers import describe_left_out, joined_tiers, tiers_in_the_way
from fujiedit.annotation.links import with_labels
from fujiedit.annotation.roles import SENTENCES, roles_of, tier_with
from fujiedit.annotation.words import word_tier
from fujiedit.collection.entry import Entry
from fujiedit.collection.opening import open_entry
from fujiedit.corpus.reading import with_file_name
from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.companions import companions
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.opening import Opened
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.project import absolute
from fujiedit.formats.reading import read_tiers
from fujiedit.formats.replacing import keeping_copy
from fujiedit.formats.saving import save_utterance
from fujiedit.formats.stamps import changed_files
from fujiedit.model.label_doubts import (
    aligned_names,
    describe_doubts,
    with_doubts_tier,
    without_doubts_tier,
)
from fujiedit.model.labels import Tier, require_tier
from fujiedit.model.utterance import Utterance
from fujiedit.workers.pool import Pool, core_count
from fujiedit.workers.process import uninterrupted

AlignState = Literal["aligned", "suspect", "kept", "without a text", "without sound", "failed"]


@dataclass(frozen=True)
class AlignOptions:
    """TextGrids go into the folder `out`, or else beside each recording.

    `segments` names a tier whose labels are the texts. Without it, a recording that has no text
    takes its tier of sentences. `overwrite` lets existing words, syllables and phones be replaced.
    """

    language: str
    out: Path | None = None
    segments: str | None = None
    reading: ReadOptions = NO_OPTIONS
    overwrite: bool = False


@dataclass(frozen=True)
class AlignOutcome:
    """What became of a recording, and the lines that the user should read about it."""

    entry: Entry
    state: AlignState
    notes: tuple[str, ...] = ()


def align_files(
    entries: Sequence[Entry],
    options: AlignOptions,
    *,
    jobs: int | None = None,
    isolate: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Generator[AlignOutcome, None, None]:
    """Align and save each recording, and yield its outcome as soon as it is known.

    `jobs` and `isolate` are those of `run_batch`. `progress` takes the fraction done.
    """
    from fujiedit.alignment.languages import language_code

    options = replace(options, language=language_code(options.language))
    jobs = jobs or core_count()
    report = progress or (lambda _: None)
    if not options.segments:
        jobs = min(jobs, len(entries))
    with Pool(jobs if isolate or jobs > 1 else 0) as pool:
        if options.segments:
            results = _by_segments(entries, options, pool, report)
        else:
            results = pool.map(partial(_align_file, options), entries)
        for done, (entry, result) in enumerate(results, 1):
            if isinstance(result, FujieditError):
                result = AlignOutcome(entry, "failed", (str(with_file_name(entry, result)),))
            report(done / len(entries))
            yield result


def tally_aligned(counts: Mapping[str, int]) -> str:
    """Say how many outcomes there were of each state."""
    words = {"suspect": "aligned but doubtful", "kept": "left with the labels they had"}
    states = [state for state in get_args(AlignState) if counts.get(state)]
    return ", ".join(f"{counts[s]} {words.get(s, s)}" for s in states) or "nothing done"


def _align_file(
    options: AlignOptions,
    entry: Entry,
    pool: Pool | None = None,
    progress: Callable[[float], None] | None = None,
) -> AlignOutcome | FujieditError:
    """A `pool` shares the intervals of a tier among its processes, and does the writing."""
    from fujiedit.alignment.aligning import align_segments, align_utterance

    file, language = _File(entry, options), options.language
    if outcome := file.passed_over():
        return outcome
    if file.segments:
        bare = replace(file.source, tiers=(require_tier(file.source.tiers, file.segments),))
        found = align_segments(
            bare, file.segments, language, pool=pool, progress=progress, left_out=file.left_out
        )
    else:
        bare = replace(file.source, tiers=())
        found = align_utterance(bare, bare.text, language, left_out=file.left_out)
    [(_, result)] = (pool or Pool(0)).map(file.save, [found])
    return result


def _by_segments(
    entries: Sequence[Entry], options: AlignOptions, pool: Pool, progress: Callable[[float], None]
) -> Iterator[tuple[Entry, AlignOutcome | FujieditError]]:
    """Take the recordings one by one, and share the segments of each among the processes."""
    for done, entry in enumerate(entries):

        def advance(fraction: float, done: int = done) -> None:
            progress((done + fraction) / len(entries))

        try:
            result = _align_file(options, entry, pool, advance)
        except FujieditError as error:
            result = error
        yield entry, result


class _File:
    """A recording, the TextGrid that it gets, and the tiers that are `present` in that place."""

    def __init__(self, entry: Entry, options: AlignOptions) -> None:
        self._entry, self._options = entry, options
        self._opened = opened = open_entry(entry, options.reading)
        self.source = opened.utterance
        self.left_out: list[str] = []
        sentences = None if self.source.text else tier_with(self.source.tiers, SENTENCES)
        self.segments = options.segments or (sentences.name if sentences else None)
        self._target = _target(entry, opened, options.out)
        folders = {os.path.realpath(path.parent) for path in (self._target, opened.project_path)}
        self._is_in_place = len(folders) == 1
        self._has_project = self._is_in_place and opened.project_path.exists()
        self._present = self.source.tiers if self._is_in_place else ()
        if not self._has_project:
            self._present = tuple(dict.fromkeys([*self._present, *_tiers_at(self._target)]))

    def passed_over(self) -> AlignOutcome | None:
        """Return the outcome of a recording that is not to be aligned, or else None."""
        entry, options, notes = self._entry, self._options, self._opened.warnings
        if self.source.recording_path is None:
            if entry.is_named or notes:
                raise FujieditError("; ".join(["there is no recording to align", *notes]))
            return AlignOutcome(entry, "without sound")
        if not self.segments and not self.source.text:
            notes += (f"{entry.path}: there is no text for it, such as {entry.stem}.txt",)
            return AlignOutcome(entry, "failed" if entry.is_named else "without a text", notes)
        has_words = not options.segments and word_tier(self._present, text=self.source.text)
        if not options.overwrite and (has_words or tiers_in_the_way(self._present)):
            return AlignOutcome(entry, "kept", notes)
        return None

    def save(self, found: Utterance) -> AlignOutcome:
        made = [tier for tier in found.tiers if tier.name in aligned_names(found.tiers)]
        tiers = joined_tiers(made, self._present)
        names = {tier.name for tier in (*tiers, *made)}
        tiers += [tier for tier in found.tiers if tier.name not in names]
        doubts = found.label_doubts
        utterance = replace(with_labels(self.source, tiers), label_doubts=doubts)
        with uninterrupted():
            said = self._write(replace(utterance, language=found.language))
        notes = (*self._opened.warnings, *(f"{self._target}: {note}" for note in said))
        if self.left_out:
            notes += (f"{self.source.recording_path}: {describe_left_out(self.left_out)}",)
        if self.segments and not self._options.segments:
            tiers = list(self.source.tiers)
            found_roles = zip(tiers, roles_of(tiers), strict=True)
            others = [t.name for t, role in found_roles if role == SENTENCES][1:]
            cause = f"'{self.segments}' was aligned, and not the further tier of sentences"
            notes += tuple(f"{self._entry.path}: {cause} '{name}'" for name in others)
        if not doubts:
            return AlignOutcome(self._entry, "aligned", notes)
        doubted = f"{self.source.recording_path}: {describe_doubts(doubts)}"
        return AlignOutcome(self._entry, "suspect", (*notes, doubted))

    def _write(self, utterance: Utterance) -> Sequence[str]:
        """Write the labels, and return notes. A project must learn of them, or it keeps its own."""
        opened = self._opened
        if self._has_project:
            path = opened.project_path
            return save_utterance(utterance, path, opened.stamps, unattended=True).notes
        if changed := changed_files(opened.stamps):
            raise FileError(changed[0], "this file was changed while it was being aligned")
        tiers = with_doubts_tier(utterance.tiers, utterance.label_doubts)
        with keeping_copy(self._target, unasked=True) as notes:
            write_textgrid(self._target, tiers, duration=utterance.duration)
        return notes


def _target(entry: Entry, opened: Opened, out: Path | None) -> Path:
    """Return the TextGrid to write. One that is there is found in any letter case."""
    beside = opened.project_path.with_name(f"{entry.stem}.TextGrid")
    wanted = absolute(out / f"{entry.name}.TextGrid") if out else beside
    return next(iter(companions(wanted).with_suffix(".TextGrid")), wanted)


def _tiers_at(path: Path) -> tuple[Tier, ...]:
    if not os.path.lexists(path):
        return ()
    try:
        return without_doubts_tier(read_tiers(path))[0]
    except FileError as error:
        cause = f"{error.cause}; as it may be someone's work, it was not replaced"
        raise FileError(path, cause, error.line) from error
