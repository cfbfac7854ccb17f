"""Sounds from a whole corpus: stimuli of each utterance in several versions, or each item once."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from fujiedit.collection.opening import saved_in
from fujiedit.corpus.reading import Corpus, require_version
from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.audio import write_wav
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.replacing import keeping_copy
from fujiedit.listening.export import write_source
from fujiedit.listening.manifest import ManifestRow, Stimulus, manifest_bytes, manifest_path
from fujiedit.listening.mixer import faded
from fujiedit.listening.sources import (
    SOURCE_TITLES,
    PlaybackSource,
    Renderer,
    gain_against_clipping,
    named_source,
    sample_span,
)
from fujiedit.listening.stimulus_set import write_set
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance

RESULT = "result"
# What every utterance can give besides its own versions.
OTHER_SOURCES = ("original", "measured", RESULT, "phrases", "flat", "hum")
_NEED_NO_COMMANDS = ("original", "measured", "flat")
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]')


def write_version_stimuli(
    corpus: Corpus,
    versions: Sequence[str],
    folder: Path,
    *,
    name: str = "versions",
    overwrite: bool = False,
) -> tuple[Path, int]:
    """Write UTTERANCE_VERSION.wav for each, and a manifest. Return that, and how many sounds.

    An utterance that lacks one of the versions is left out, so that all are heard on the same
    sentences. `write_set` says when files are replaced.
    """
    if len({_file_part(version).casefold() for version in versions}) < max(len(versions), 2):
        raise FujieditError("name at least two versions, each of them once")
    if _file_part(name) != name:
        raise FujieditError(f"'{name}' cannot be part of a file's name")
    if any(entry.path.parent.resolve() == folder.resolve() for entry in corpus.entries):
        raise FileError(folder, "the utterances are in this folder; give the stimuli their own")
    manifest = manifest_path(folder, name, of_versions=True)
    rows: list[ManifestRow] = []
    with TemporaryDirectory() as scratch:
        for entry, utterance in corpus:
            with corpus.noting_errors(entry):
                rows += _render(entry.name, utterance, versions, Path(scratch), corpus)
        if not rows:
            raise corpus.nothing_found("utterance with these versions")

        def contents() -> Iterator[tuple[Path, bytes]]:
            for row in rows:
                yield folder / row.file, Path(scratch, row.file).read_bytes()
            yield manifest, manifest_bytes(rows)

        paths = [*(folder / row.file for row in rows), manifest]
        corpus.warnings += write_set(manifest, paths, contents, overwrite=overwrite)
    return manifest, len(rows)


def _render(
    sentence: str,
    utterance: Utterance,
    versions: Sequence[str],
    scratch: Path,
    corpus: Corpus,
) -> list[ManifestRow]:
    """Write one utterance's sounds, all turned down alike if any of them would clip."""
    files = [_file_part(f"{sentence}_{version}.wav") for version in versions]
    if any((scratch / file).exists() for file in files):
        raise FujieditError(f"another utterance's stimuli already have the name {files[0]}")
    if utterance.recording_path is None:
        raise FujieditError("there is no recording to resynthesise")
    utterance = with_f0(utterance)
    sources = [_source(utterance, version) for version in versions]
    recording = recording_of(utterance)
    start, end, rate = utterance.start, utterance.duration, recording.rate
    renderer = Renderer(recording, utterance.track, recording.duration)
    span = sample_span(start, end, recording.duration, rate, recording.start)
    sounds = [faded(renderer.render(source, *span), rate) for source in sources]
    gain = min(map(gain_against_clipping, sounds))
    rows = []
    for place, (version, source) in enumerate(zip(versions, sources, strict=True)):
        write_wav(scratch / files[place], Recording(gain * sounds[place], rate))
        about = Stimulus(sentence, version, {"step": place + 1, "version": version})
        rows.append(ManifestRow(files[place], "", about, round(20 * math.log10(gain), 2)))
        twin = versions[sources.index(source)]
        same = f"'{version}' is the same as '{twin}'" if twin != version else None
        notes = filter(None, (source.range_note(utterance.track, start, end), same))
        corpus.warnings += [f"{sentence}: {note}" for note in notes]
    return rows


def _source(utterance: Utterance, name: str) -> PlaybackSource:
    if utterance.version(name) or name not in (RESULT, *SOURCE_TITLES):
        return PlaybackSource("resynthesis", require_version(utterance, name).parameters)
    if utterance.result is None and name not in _NEED_NO_COMMANDS:
        raise FujieditError("there are no commands yet")
    return named_source("model" if name == RESULT else name, utterance.parameters, utterance.track)


def _file_part(text: str) -> str:
    return _NOT_IN_A_FILE_NAME.sub("-", text)


def write_item_sounds(corpus: Corpus, fits: Path, out: Path, *, source: str = "model") -> None:
    """Write NAME.wav into the folder `out` for each item that has a fit in the folder `fits`."""
    corpus = replace(
        corpus, entries=[saved_in(fits, e, corpus.options) if e.item else e for e in corpus.entries]
    )
    is_empty = True
    for entry, utterance in corpus.fitted():
        with corpus.noting_errors(entry):
            path = out / f"{entry.name}.wav"
            corpus.warnings += [f"{path}: {note}" for note in _write(path, utterance, source)]
            is_empty = False
    if is_empty:
        raise corpus.nothing_found(f"fit of an item in {fits}", "run extract with --segments first")


def _write(path: Path, utterance: Utterance, source_name: str) -> list[str]:
    if utterance.recording_path is None:
        raise FujieditError("there is no recording to resynthesise")
    utterance = with_f0(utterance)
    source = named_source(source_name, utterance.parameters, utterance.track)
    with keeping_copy(path) as copies:
        notes = write_source(path, source, utterance, recording_of(utterance))
    return notes + copies
