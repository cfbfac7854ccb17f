"""The File menu."""

import re
import shutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence

from fujiedit.formats.audio import audio_info
from fujiedit.formats.exporting import EXPORTS, export
from fujiedit.formats.format import Export
from fujiedit.formats.opening import Opened
from fujiedit.formats.registry import FORMATS, PLAIN_SUFFIXES
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.files import other_files, recording
from fujiedit.gui.window import MainWindow
from fujiedit.paths import resource_folder, user_folder

_EXAMPLE = "austen-0890.flac"
_KINDS = {
    "recording": "Recordings",
    "track": "F0 tracks",
    "parameters": "Commands",
    "labels": "Labels",
}


def install(window: MainWindow) -> None:
    files, table, standard = window.files, window.action_table, QKeySequence.StandardKey
    is_open = [window.needs.utterance]
    table.add(
        "File",
        Action(
            "file.open",
            "Open…",
            "Open a recording, F0 track, PAC file or project, with the files of the same name",
            partial(_open, window),
            [standard.Open],
            icon="open",
            short_text="Open",
        ),
        Action(
            "file.open_folder",
            "Open Folder…",
            "List all utterances in a folder, to fit or check them in turn",
            partial(_open_folder, window),
            ["Ctrl+Shift+O"],
        ),
        Action(
            "file.record",
            "Record…",
            "Record a new utterance from the microphone",
            partial(recording.record, window),
            ["Ctrl+Shift+R"],
        ),
        Action(
            "file.example",
            "Open the Example",
            "Open a labelled English recording that comes with fujiedit",
            lambda: files.open(example_path()),
        ),
    )
    table.add_changing("File/Open Recent", partial(recent_actions, window))
    table.add(
        "File",
        Action(
            "file.add_labels",
            "Add Labels from File…",
            "Add the tiers of a label file that has another name",
            partial(_add_labels, window),
            [],
            is_open,
        ),
        Action(
            "file.take_f0",
            "Take F0 from File…",
            "Use the F0 of another file, or of another column of a table",
            partial(_take_f0, window),
            [],
            is_open,
        ),
        Action(
            "file.link_recording",
            "Locate Recording…",
            "Choose this utterance's recording, if it has moved or has another name",
            partial(_link_recording, window),
            [],
            is_open,
        ),
        Action(
            "file.reload", "Reload", "Read this utterance's files again", files.reload, [], is_open
        ),
    )
    table.add(
        "File",
        Action(
            "file.save",
            "Save",
            "Save NAME.fuji.json and NAME.PAC beside the recording",
            files.save,
            [standard.Save],
            is_open,
            icon="save",
        ),
        Action(
            "file.save_as",
            "Save As…",
            "Save in another folder or under another name",
            files.save_as,
            [standard.SaveAs, "Ctrl+Shift+S"],
            is_open,
        ),
    )
    table.add(
        "File/Export",
        *(
            Action(
                f"file.export.{kind.name}",
                f"{kind.title}…",
                f"Write a {kind.suffix} file",
                partial(_export, window, kind),
                [],
                [*is_open, partial(_need_contents, window, kind)],
            )
            for kind in EXPORTS
        ),
    )
    window.add_tools("file.open", "file.save")


def example_path() -> Path:
    """Return the example recording. It is a copy, so that work on it can be saved."""
    folder = user_folder() / "examples"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in (resource_folder() / "examples").iterdir():
            if not (folder / source.name).exists():
                shutil.copyfile(source, folder / source.name)
    except OSError:
        return resource_folder() / "examples" / _EXAMPLE
    return folder / _EXAMPLE


def recent_actions(window: MainWindow) -> Iterator[Action]:
    for path in window.files.recent:
        yield Action(
            f"file.recent.{path}",
            path.name or str(path),
            f"Open {path}",
            partial(window.files.open_paths, [path]),
        )


def _patterns(*holds: str) -> str:
    suffixes = [suffix for known in FORMATS if known.holds in holds for suffix in known.suffixes]
    suffixes += PLAIN_SUFFIXES if holds != ("recording",) else ()
    return " ".join(
        dict.fromkeys(f"*{form}" for s in suffixes for form in (s, s.lower(), s.upper()))
    )


def _open(window: MainWindow) -> None:
    kinds = [f"All that fujiedit opens ({_patterns('project', *_KINDS)})"]
    kinds += [f"{title} ({_patterns(holds)})" for holds, title in _KINDS.items()]
    paths = dialogs.files_to_open(
        window, "Open", window.files.folder, ";;".join([*kinds, "All files (*)"])
    )
    window.files.open_paths(paths)


def _open_folder(window: MainWindow) -> None:
    if folder := dialogs.folder_to_open(window, "Open Folder", window.files.folder):
        window.files.open_paths([folder])


def _choose(window: MainWindow, title: str, holds: str) -> Path | None:
    kinds = f"{_KINDS[holds]} ({_patterns(holds)});;All files (*)"
    return dialogs.file_to_open(window, title, window.files.folder, kinds)


def _add_labels(window: MainWindow) -> None:
    if path := _choose(window, "Add Labels", "labels"):
        other_files.add_labels(window, path)


def _take_f0(window: MainWindow) -> None:
    if path := _choose(window, "Take F0", "track"):
        other_files.take_f0(window, path)


def _link_recording(window: MainWindow) -> None:
    path, document, files = (
        _choose(window, "Locate Recording", "recording"),
        window.document,
        window.files,
    )
    if path is None or document.project_path is None or files.stamps is None:
        return
    info, old = audio_info(path), document.utterance
    channel = old.channel if (old.channel or 0) <= info.channels else None
    utterance = replace(old, recording_path=path, recording_duration=info.duration, channel=channel)
    warnings = []
    if old.track is not None and abs(old.duration - info.duration) > 0.1:
        warnings.append(
            f"{path} lasts {info.duration:.2f} s, but the F0 is for {old.duration:.2f} s"
        )
    files.show(
        Opened(utterance, document.project_path, files.stamps, tuple(warnings)),
        modified=True,
        ask=False,
    )


def _need_contents(window: MainWindow, kind: Export) -> str | None:
    lacking = " or ".join(_KINDS[need].lower().replace("f0", "F0") for need in kind.needs)
    return None if kind.can_write(window.document.viewed) else f"There are no {lacking} to write."


def _export(window: MainWindow, kind: Export) -> None:
    utterance, stem = window.document.viewed, window.document.utterance.name
    if not window.document.shows_result and "parameters" in kind.needs:
        # The utterance's own name is for its result.
        stem += "-" + re.sub(r"\W+", "-", utterance.active)
    if kind.name == "pac":
        parameters = window.files.pac_refit.for_pac(utterance.parameters)
        if parameters is None:
            return
        utterance = utterance.with_parameters(parameters)
    suggestion = window.files.folder / f"{stem}{kind.suffix}"
    if suggestion == utterance.labels_path:
        suggestion = suggestion.with_stem(f"{utterance.name}-export")
    path = dialogs.file_to_write(
        window, f"Export {kind.title}", suggestion, f"{kind.title} (*{kind.suffix})"
    )
    if path is not None:
        notes = export(utterance, path, format=kind.name)
        window.files.accept_own_change(path)
        window.say("; ".join([f"Wrote {path.name}", *notes]) + ".")
