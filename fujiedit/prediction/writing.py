"""From label files to PAC files. No recording, F0 or saved parameters are read on the way."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from fujiedit.errors import FileError, naming
from fujiedit.formats.companions import companions, split_name, utterance_files
from fujiedit.formats.exporting import replace_keeping_copy
from fujiedit.formats.opening import text_beside
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.pac import pac_text
from fujiedit.formats.reading import lacking, read_file
from fujiedit.formats.replacing import keeping_copy
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import opened_file
from fujiedit.model.utterance import PREDICTED_PAC_MARK, Utterance
from fujiedit.prediction.predicting import BY_RULE, Voice, predict
from fujiedit.prediction.training import Model


def label_files(inputs: Sequence[Path], options: ReadOptions = NO_OPTIONS) -> dict[Path, str]:
    """Return each label file with the name of its prediction, which keeps any subfolder."""
    found = {}
    for given in inputs:
        if not given.is_dir():
            found[given] = split_name(given.name)[0]
        elif labels := _labels_in(given, options.labels_ext):
            for path in labels:
                found[path] = (path.parent.relative_to(given) / split_name(path.name)[0]).as_posix()
        else:
            raise FileError(given, "there are no label files in this folder")
    counts = Counter(name.casefold() for name in found.values())
    for path, name in found.items():
        if counts[name.casefold()] > 1:
            raise FileError(path, f"another label file would also give {name}.PAC")
    return found


def read_labelled(path: Path, options: ReadOptions = NO_OPTIONS) -> tuple[Utterance, list[str]]:
    """Read a label file and the NAME.txt beside it, and no other file. Return warnings too."""
    read, files = read_file(path, options), companions(path)
    if not read.contents.tiers:
        raise lacking(path, read, "labels")
    text, doubts = text_beside(path, options)
    utterance = Utterance(files.name, tiers=read.contents.tiers, text=text, labels_path=path)
    return utterance, [*read.warnings, *doubts]


def write_prediction(
    model: Model,
    labels: Path,
    path: Path,
    voice: Voice = BY_RULE,
    options: ReadOptions = NO_OPTIONS,
    *,
    overwrite: bool = False,
) -> list[str]:
    """Write the PAC file for a label file, and return notes for the user.

    Only an earlier prediction is replaced, unless `overwrite` is set.
    """
    is_free = not path.exists() or _is_mere_prediction(path)
    if not (is_free or overwrite):
        raise FileError(path, "this is no prediction, so it stays; --overwrite would replace it")
    utterance, warnings = read_labelled(labels, options)
    with naming(labels):
        parameters, notes = predict(model, utterance, voice)
    text = pac_text(
        parameters, name=PREDICTED_PAC_MARK + utterance.name, duration=utterance.duration
    )
    if is_free:
        with keeping_copy(path, agreed=overwrite) as kept:
            write_text(path, text)
        warnings += kept
    else:
        warnings += replace_keeping_copy(path, text)
    return warnings + [f"{labels}: {note}" for note in notes]


def _labels_in(folder: Path, extension: str | None) -> list[Path]:
    if extension:
        suffix = "." + extension.lstrip(".").lower()
        return sorted(path for path in folder.rglob("[!.]*") if path.name.lower().endswith(suffix))
    return [path for files in utterance_files(folder) for path in files.of_kind("labels")[:1]]


def _is_mere_prediction(path: Path) -> bool:
    """One that has a project beside it has been opened and saved, and perhaps worked on."""
    with opened_file(path) as file:
        is_marked = file.read(len(PREDICTED_PAC_MARK)) == PREDICTED_PAC_MARK.encode()
    return is_marked and not companions(path).of_kind("project")
