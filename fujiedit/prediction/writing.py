"""From label files or texts to PAC files. No F0 or saved parameters are read on the way."""

from dataclasses import replace
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import labels_suffix
from fujiedit.collection.opening import listed, part_of
from fujiedit.errors import FileError, FujieditError, naming
from fujiedit.formats.companions import companions, kind_of_suffix
from fujiedit.formats.exporting import replace_keeping_copy
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.opening import text_beside
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.pac import pac_text
from fujiedit.formats.reading import lacking, read_file
from fujiedit.formats.replacing import keeping_copy
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import opened_file
from fujiedit.model.label_doubts import describe_doubts
from fujiedit.model.utterance import PREDICTED_PAC_MARK, Utterance
from fujiedit.prediction.alphabets import arpabet_vowels
from fujiedit.prediction.predicting import BY_RULE, Voice, predict
from fujiedit.prediction.training import Model


def label_file(entry: Entry, options: ReadOptions = NO_OPTIONS) -> Path | None:
    """Return the file that holds an entry's labels, if there is one."""
    files, suffix = entry.files(), labels_suffix(options)
    is_sound = kind_of_suffix(entry.path.suffix.lower()) == "recording"
    if entry.labels or (entry.is_named and not entry.item and not is_sound):
        return entry.labels or entry.path
    asked = (files.folder / name for name in files.file_names if name.lower().endswith(suffix))
    return next(asked if suffix else iter(files.of_kind("labels")), None)


def read_labelled(
    entry: Entry, path: Path, options: ReadOptions = NO_OPTIONS, language: str = ""
) -> tuple[Utterance, list[str]]:
    """Read an entry's label file and its NAME.txt, or label a bare text. Return warnings too."""
    read = read_file(path, options)
    if not read.contents.tiers and read.contents.text and not entry.item:
        with naming(path):
            utterance, notes = _labelled_text(entry, read.contents.text, language)
        return utterance, [*read.warnings, *(f"{path}: {note}" for note in notes)]
    if not read.contents.tiers:
        raise lacking(path, read, "labels")
    text, doubts = text_beside(entry.path, options, entry.partners)
    utterance = Utterance(entry.stem, tiers=read.contents.tiers, text=text, labels_path=path)
    if entry.item:
        utterance = part_of(utterance, entry.item, entry.name.rpartition("/")[2])
        utterance = replace(utterance, labels_path=path)
    return listed(utterance, entry), [*read.warnings, *doubts]


def write_prediction(
    model: Model,
    entry: Entry,
    labels: Path,
    path: Path,
    voice: Voice = BY_RULE,
    options: ReadOptions = NO_OPTIONS,
    *,
    overwrite: bool = False,
    language: str = "",
) -> list[str]:
    """Write the PAC file for an entry's label file, and return notes for the user.

    Only an earlier prediction is replaced, unless `overwrite` is set. The labels that are made
    for a bare text, in its `language`, are written beside the PAC file.
    """
    is_free = not path.exists() or _is_mere_prediction(path)
    if not (is_free or overwrite):
        raise FileError(path, "this is no prediction, so it stays; --overwrite would replace it")
    utterance, warnings = read_labelled(
        entry, labels, options, language or ("en" if arpabet_vowels(model) else "")
    )
    with naming(labels):
        parameters, notes = predict(model, utterance, voice)
    text = pac_text(
        parameters, name=PREDICTED_PAC_MARK + utterance.name, duration=utterance.duration
    )
    if is_free:
        with keeping_copy(path, unasked=not overwrite) as kept:
            write_text(path, text)
        warnings += kept
    else:
        warnings += replace_keeping_copy(path, text)
    if utterance.language:
        with keeping_copy(path.with_suffix(".TextGrid"), unasked=not overwrite) as kept:
            write_textgrid(
                path.with_suffix(".TextGrid"), utterance.tiers, duration=utterance.duration
            )
        warnings += kept
    return warnings + [f"{labels}: {note}" for note in notes]


def _labelled_text(entry: Entry, text: str, language: str) -> tuple[Utterance, list[str]]:
    from fujiedit.alignment.aligning import align_utterance
    from fujiedit.alignment.typical_timing import typical_tiers

    if not language:
        raise FujieditError("this is a text without labels; say its language, as in --language en")
    recording = next(iter(entry.files().of_kind("recording")), None)
    utterance = listed(Utterance(entry.stem, text=text, recording_path=recording), entry)
    if recording is None:
        labelled = replace(utterance, tiers=tuple(typical_tiers(text, language)), language=language)
        return labelled, ["there is no recording, so the phones have typical durations"]
    aligned = align_utterance(utterance, text, language)
    return aligned, [describe_doubts(aligned.label_doubts)] if aligned.label_doubts else []


def _is_mere_prediction(path: Path) -> bool:
    """One that has a project beside it has been opened and saved, and perhaps worked on."""
    with opened_file(path) as file:
        is_marked = file.read(len(PREDICTED_PAC_MARK)) == PREDICTED_PAC_MARK.encode()
    return is_marked and not companions(path).of_kind("project")
