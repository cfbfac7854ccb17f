"""Resynthesis of the items of a long recording, each with its own commands."""

from dataclasses import replace
from pathlib import Path

from fujiedit.collection.opening import saved_in
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.replacing import keeping_copy
from fujiedit.listening.export import write_source
from fujiedit.listening.sources import named_source
from fujiedit.model.utterance import Utterance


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
