"""Align many recordings to their texts, on all cores, with a TextGrid for each."""

import os
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal, get_args

from fujiedit.alignment.tiers import tiers_in_the_way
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
from fujiedit.model.label_doubts import (
    ALIGNED_TIERS,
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

    `segments` names a tier whose labels are the texts. `overwrite` lets existing words, syllables
    and phones be replaced.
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
    jobs = min(jobs or core_count(), len(entries))
    with Pool(jobs if isolate or jobs > 1 else 0) as pool:
        results = pool.map(partial(_align_file, options), entries)
        for done, (entry, result) in enumerate(results, 1):
            if isinstance(result, FujieditError):
                result = AlignOutcome(entry, "failed", (str(with_file_name(entry, result)),))
            if progress:
                progress(done / len(entries))
            yield result


def tally_aligned(counts: Mapping[str, int]) -> str:
    """Say how many outcomes there were of each state."""
    words = {"suspect": "aligned but suspect", "kept": "left with the labels they had"}
    states = [state for state in get_args(AlignState) if counts.get(state)]
    return ", ".join(f"{counts[s]} {words.get(s, s)}" for s in states) or "nothing done"


def _align_file(options: AlignOptions, entry: Entry) -> AlignOutcome:
    from fujiedit.alignment.aligning import align_segments, align_utterance

    opened = open_entry(entry, options.reading)
    source, notes = opened.utterance, list(opened.warnings)
    if source.recording_path is None:
        if entry.is_named or notes:
            raise FujieditError("; ".join(["there is no recording to align", *notes]))
        return AlignOutcome(entry, "without sound")
    if not options.segments and not source.text:
        notes.append(f"{entry.path}: there is no text for it, such as {entry.stem}.txt")
        return AlignOutcome(entry, "failed" if entry.is_named else "without a text", tuple(notes))

    target = _target(entry, opened, options.out)
    is_in_place = os.path.realpath(target.parent) == os.path.realpath(opened.project_path.parent)
    present = source.tiers if is_in_place else _tiers_at(target)
    has_words = not options.segments and word_tier(present, text=source.text)
    if not options.overwrite and (has_words or tiers_in_the_way(present)):
        return AlignOutcome(entry, "kept", tuple(notes))

    language = options.language
    if options.segments:
        segments = require_tier(source.tiers, options.segments)
        alone = replace(source, tiers=(segments,))
        found = align_segments(alone, segments.name, language)
    else:
        found = align_utterance(replace(source, tiers=()), source.text, language)
    others = [tier for tier in present if tier.name.casefold() not in ALIGNED_TIERS]
    names = {tier.name for tier in others}
    tiers = (*(tier for tier in found.tiers if tier.name not in names), *others)
    with uninterrupted():
        notes += _write(replace(found, tiers=tiers), opened if is_in_place else None, target)
    if found.label_doubts:
        notes.append(f"{source.recording_path}: {describe_doubts(found.label_doubts)}")
    return AlignOutcome(entry, "suspect" if found.label_doubts else "aligned", tuple(notes))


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


def _write(utterance: Utterance, opened: Opened | None, target: Path) -> list[str]:
    """Write the labels, and return notes. A project must learn of them, or it keeps its own."""
    if opened and opened.project_path.exists():
        notes = list(save_utterance(utterance, opened.project_path, opened.stamps).notes)
    else:
        tiers = with_doubts_tier(utterance.tiers, utterance.label_doubts)
        with keeping_copy(target, agreed=False) as notes:
            write_textgrid(target, tiers, duration=utterance.duration)
    return [f"{target}: {note}" for note in notes]
