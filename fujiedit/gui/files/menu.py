"""The File menu, with its ways to take labels or F0 from a file of another name."""

import re
import shutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from fujiedit.formats.agreement import Mismatch, f0_mismatch, labels_mismatch
from fujiedit.formats.audio import audio_info
from fujiedit.formats.exporting import EXPORTS, export
from fujiedit.formats.format import Export
from fujiedit.formats.opening import Opened
from fujiedit.formats.options import ASK, ReadOptions
from fujiedit.formats.reading import Read, lacking, read_file
from fujiedit.formats.registry import FORMATS, PLAIN_SUFFIXES
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.document import Selection
from fujiedit.gui.files import recording
from fujiedit.gui.files.controller import Files
from fujiedit.gui.workspace import Workspace
from fujiedit.paths import resource_folder, user_folder

_EXAMPLE = "austen-0890.flac"
_KINDS = {
    "recording": "Recordings",
    "track": "F0 tracks",
    "parameters": "Commands",
    "labels": "Labels",
}


def install(work: Workspace, files: Files) -> None:
    actions, bind, is_open = work.actions, work.actions.bind, work.needs.utterance
    bind("file.open", partial(_open, work, files))
    bind("file.open_folder", partial(_open_folder, work, files))
    bind("file.record", partial(recording.record, work, files))
    bind("file.example", lambda: files.open(example_path()))
    bind("file.add_labels", partial(_add_labels, work), is_open)
    bind("file.take_f0", partial(_take_f0, work), is_open)
    bind("file.link_recording", partial(_link_recording, work, files), is_open)
    bind("file.reload", files.reload, is_open)
    bind("file.save", files.save, is_open)
    bind("file.save_as", files.save_as, is_open)
    bind("file.close", files.close, is_open)
    actions.bind_list("File/Open Recent", partial(recent_actions, work, files))
    for kind in EXPORTS:
        name, hint = f"file.export.{kind.name}", f"Write a {kind.suffix} file"
        needs = is_open, partial(_need_contents, work, kind)
        action = Action(name, f"{kind.title}…", hint, partial(_export, work, files, kind), needs)
        actions.add("File/Export/Commands, F0 or Labels", action)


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


def recent_actions(work: Workspace, files: Files) -> Iterator[Action]:
    for path in work.recent:
        text = path.name or str(path)
        yield Action(text, text, f"Open {path}", partial(files.open_paths, [path]))


def _patterns(*holds: str) -> str:
    suffixes = [suffix for known in FORMATS if known.holds in holds for suffix in known.suffixes]
    suffixes += PLAIN_SUFFIXES if holds != ("recording",) else ()
    return " ".join(
        dict.fromkeys(f"*{form}" for s in suffixes for form in (s, s.lower(), s.upper()))
    )


def _open(work: Workspace, files: Files) -> None:
    kinds = [f"All that fujiedit opens ({_patterns('project', *_KINDS)})"]
    kinds += [f"{title} ({_patterns(holds)})" for holds, title in _KINDS.items()]
    paths = dialogs.files_to_open(
        work.dialog_parent, "Open", work.folder, ";;".join([*kinds, "All files (*)"])
    )
    files.open_paths(paths)


def _open_folder(work: Workspace, files: Files) -> None:
    if folder := dialogs.folder_to_open(work.dialog_parent, "Open Folder", work.folder):
        files.open_paths([folder])


def _choose(work: Workspace, title: str, holds: str) -> Path | None:
    kinds = f"{_KINDS[holds]} ({_patterns(holds)});;All files (*)"
    return dialogs.file_to_open(work.dialog_parent, title, work.folder, kinds)


def _link_recording(work: Workspace, files: Files) -> None:
    path, document = _choose(work, "Locate Recording", "recording"), work.document
    if path is None or document.project_path is None or files.stamps is None:
        return
    info, old = audio_info(path), document.utterance
    channel = old.channel if (old.channel or 0) <= info.channels else None
    utterance = replace(old, recording_path=path, recording_duration=info.duration, channel=channel)
    # The user vouches for this recording, so the project is to know it from now on.
    utterance = replace(utterance, recording_id="")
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


def _need_contents(work: Workspace, kind: Export) -> str | None:
    lacking = " or ".join(_KINDS[need].lower().replace("f0", "F0") for need in kind.needs)
    return None if kind.can_write(work.document.viewed) else f"There are no {lacking} to write."


def _export(work: Workspace, files: Files, kind: Export) -> None:
    utterance, stem = work.document.viewed, work.document.utterance.name
    if not work.document.shows_result and "parameters" in kind.needs:
        # The utterance's own name is for its result.
        stem += "-" + re.sub(r"\W+", "-", utterance.active)
    if kind.name == "pac":
        parameters = files.pac_refit.for_pac(utterance.parameters)
        if parameters is None:
            return
        utterance = utterance.with_parameters(parameters)
    suggestion = work.folder / f"{stem}{kind.suffix}"
    if suggestion == utterance.labels_path:
        suggestion = suggestion.with_stem(f"{utterance.name}-export")
    path = dialogs.file_to_write(
        work.dialog_parent, f"Export {kind.title}", suggestion, f"{kind.title} (*{kind.suffix})"
    )
    if path is not None:
        notes = export(utterance, path, format=kind.name)
        files.accept_own_change(path)
        work.notices.say("; ".join([f"Wrote {path.name}", *notes]) + ".")


def _add_labels(work: Workspace) -> None:
    if (path := _choose(work, "Add Labels", "labels")) is None:
        return
    if (read := dialogs.read_asking(work.dialog_parent, partial(read_file, path))) is None:
        return
    if not read.contents.tiers:
        raise lacking(path, read, "labels")
    utterance = work.document.utterance
    tiers = utterance.tiers + read.contents.tiers
    work.edits.apply("Add Labels", replace(utterance, tiers=tiers))
    _warn(work, path, read, labels_mismatch(read.contents, utterance))


def _take_f0(work: Workspace) -> None:
    """Replace the F0, letting the user choose wherever a table has more than one reading."""
    if (path := _choose(work, "Take F0", "track")) is None:
        return
    options = ReadOptions(f0_column=ASK, f0_unit=ASK)
    if (read := dialogs.read_asking(work.dialog_parent, partial(read_file, path), options)) is None:
        return
    utterance, track = work.document.utterance, read.contents.track
    if track is None:
        raise lacking(path, read, "F0 track")
    if utterance.track is not None:
        track = track.with_corrections_of(utterance.track)
    work.edits.apply("Take F0 from File", replace(utterance, track=track), selection=Selection())
    work.notices.say(f"F0 {track.provenance}.")
    _warn(work, path, read, f0_mismatch(read.contents, utterance, is_named=True, is_plain=True))


def _warn(work: Workspace, path: Path, read: Read, mismatch: Mismatch | None) -> None:
    warnings = [*read.warnings, *([f"{path}: {mismatch.cause}"] if mismatch else [])]
    work.notices.warn(warnings)
