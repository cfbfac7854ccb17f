"""What is laid over a figure: versions of the utterance, and commands from other files."""

import os
from dataclasses import replace
from pathlib import Path

from fujiedit.corpus.figure_options import FigureOptions
from fujiedit.corpus.reading import require_version
from fujiedit.errors import FileError
from fujiedit.formats.companions import companions, split_name
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.reading import read_parameters
from fujiedit.model.origins import Origin
from fujiedit.model.utterance import PREDICTED, Utterance, Version


def with_overlays(
    utterance: Utterance,
    options: FigureOptions,
    reading: ReadOptions = NO_OPTIONS,
    *,
    among_many: bool = False,
) -> tuple[Utterance, FigureOptions]:
    """Make a version of each overlay that is a file of commands, or a folder with NAME.PAC.

    `among_many` utterances, a file goes only with the one of its name, and what an utterance
    lacks is passed over.
    """
    names = []
    for wanted in options.overlays:
        path = Path(wanted)
        if utterance.version(wanted):
            names.append(wanted)
        elif os.path.lexists(path) or path.suffix.lower() == ".pac":
            if file := _file_for(utterance, path, among_many):
                version = Version("", read_parameters(file, reading), Origin("read", file.name))
                name = utterance.unused_name(PREDICTED if version.is_prediction else path.name)
                utterance = utterance.with_alternative(replace(version, name=name))
                names.append(name)
            elif not among_many:
                raise FileError(path, f"there is no {utterance.name}.PAC in this folder")
        elif not among_many:
            require_version(utterance, wanted)
    return utterance, replace(options, overlays=tuple(names))


def _file_for(utterance: Utterance, path: Path, among_many: bool) -> Path | None:
    if not path.is_dir():
        return path if not among_many or split_name(path.name)[0] == utterance.name else None
    # A file that was named by itself is listed without the subfolder that it lies in.
    own = utterance.recording_path or utterance.labels_path
    folders = [utterance.subfolder, *([own.parent.name] if own and not among_many else [])]
    beside = (companions(path / folder / f"{utterance.name}.PAC") for folder in folders)
    found = (file for files in beside for file in files.with_suffix(".PAC"))
    return next(filter(Path.is_file, found), None)
