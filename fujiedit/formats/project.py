"""NAME.fuji.json, our own file, which holds the whole of an utterance but its samples."""

import os
import re
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, field
from pathlib import Path
from typing import Any, get_args

from fujiedit.errors import FileError
from fujiedit.formats import limits, project_parts
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.json_values import Node, json_text, parse_json
from fujiedit.formats.project_parts import DECODER
from fujiedit.formats.text import rough_text
from fujiedit.model.doubts import Place
from fujiedit.model.item import Item
from fujiedit.model.reading import Statement
from fujiedit.model.utterance import AUTOMATIC, MINE, NO_RESULT, Status, Utterance

SUFFIX = ".fuji.json"
# A key that a version adds is optional, so older documents are read as they are.
FORMAT_VERSION = 3

_KEYS = (
    *("format", "version", "name", "status", "note", "text", "recording", "labels"),
    *("active", "versions", "tiers", "track", "checksums", "language", "label_doubts"),
    *("item", "former", "statements", "seen"),
)


@dataclass(frozen=True)
class FileChecksums:
    """What a project knows of the files beside it, by the SHA-256 of their bytes.

    `labels` is that of the label file that the tiers were read from or written to. `written` has
    those of the PAC and label files that we wrote ourselves. `superseded` is that of a label file
    which was left as it was, when its edited labels went into another.
    """

    labels: str = ""
    written: tuple[str, ...] = ()
    superseded: str = ""


@dataclass(frozen=True)
class Project:
    """What a project file holds."""

    utterance: Utterance
    checksums: FileChecksums = field(default_factory=FileChecksums)

    @property
    def has_own_labels(self) -> bool:
        """Whether its labels were edited or aligned here, and not just read."""
        return self.checksums.labels in self.checksums.written

    @property
    def holds_work(self) -> bool:
        """Whether it holds anything that another automatic fit would not bring back."""
        saved = self.utterance
        is_fit = not saved.result or saved.active == AUTOMATIC or saved.result.is_prediction
        return self.has_own_labels or not is_fit or not Utterance("").keeps_work_of(saved)


def project_stem(path: Path) -> str:
    """Return NAME of NAME.fuji.json."""
    return path.name[: -len(SUFFIX)] if path.name.lower().endswith(SUFFIX) else path.stem


def absolute(path: Path | str) -> Path:
    """Return the one spelling of a path that we compare by. A link to a file keeps its name."""
    return Path(os.path.realpath(Path(path).parent), Path(path).name)


def read_project(source: Source) -> Project:
    """Read a project by itself, with no look at the files that it names."""
    document = parse_json(source.text, source.path)
    return from_document(document, project_stem(source.path), absolute(source.path).parent)


def read_heading(path: Path) -> Utterance:
    """Return an utterance with at least a project's recording and item, reading little."""
    source = Source(path)
    head, found, _ = source.head.partition(b'\n  "labels": ')
    if found and b'\n  "item": ' in head:
        with suppress(FileError):
            document = parse_json(head.decode(errors="replace").rstrip("\r,") + "}", path)
            return from_document(document, project_stem(path), absolute(path).parent).utterance
    return read_project(source).utterance


def project_text(project: Project, path: Path) -> str:
    """Return the text of the project file at `path`, unless it could not be opened again."""
    document = to_document(project, absolute(path).parent)
    try:
        from_document(Node(document, path), "", path.parent)
    except FileError as error:
        raise FileError(path, f"cannot be saved: {error.cause}") from error
    if project.utterance.name == project_stem(path):
        # Files that are renamed together then stay one utterance, with the new name.
        del document["name"]
    text = json_text(document)
    if len(text) > limits.LARGEST_TEXT_MB * 10**6:
        raise FileError(path, f"cannot be saved: it is beyond {limits.LARGEST_TEXT_MB} MB")
    return text


def to_document(project: Project, folder: Path | None) -> dict[str, Any]:
    """Return a project as JSON values, with paths relative to `folder`, or else absolute."""
    utterance = project.utterance
    return {
        "format": "fujiedit",
        "version": FORMAT_VERSION,
        "name": utterance.name,
        "status": utterance.status,
        "note": utterance.note,
        "text": utterance.text,
        "language": utterance.language,
        "recording": {
            "path": _link(utterance.recording_path, folder),
            "duration": utterance.recording_duration,
            "channel": utterance.channel,
            "id": utterance.recording_id,
        },
        "item": utterance.item and asdict(utterance.item),
        "labels": _link(utterance.labels_path, folder),
        "active": None if utterance.active == NO_RESULT else utterance.active,
        "versions": [project_parts.version_values(version) for version in utterance.versions],
        "tiers": [project_parts.tier_values(tier) for tier in utterance.tiers],
        "label_doubts": project_parts.label_values(utterance.label_doubts),
        "statements": [astuple(statement) for statement in utterance.statements],
        "seen": [astuple(place) for place in utterance.seen],
        "track": None if utterance.track is None else project_parts.track_values(utterance.track),
        "former": utterance.former and project_parts.former_values(utterance.former),
        "checksums": asdict(project.checksums),
    }


def from_document(document: Node, name: str, folder: Path) -> Project:
    """Return the project in checked JSON values of any version up to ours."""
    document = _of_known_version(document).only(_KEYS)
    recording = document.get("recording", {}).only(("path", "duration", "channel", "id"))
    channel, track = recording.get("channel"), document.get("track")
    versions = tuple(map(project_parts.read_version, document.get("versions", []).items()))
    names = [version.name for version in versions]
    if len(set(names)) < len(names):
        raise document["versions"].error("has two of the same name")
    active = document.get("active", names[0] if names else MINE)
    utterance = Utterance(
        name=document.get("name", name).text(),
        track=None if track.value is None else project_parts.read_track(track),
        tiers=tuple(map(project_parts.read_tier, document.get("tiers", []).items())),
        versions=versions,
        active=_result_name(active, names),
        status=document.get("status", "new").choice(get_args(Status)),
        note=document.get("note", "").text(),
        text=document.get("text", "").text(),
        recording_path=_linked(recording.get("path"), folder),
        recording_duration=recording.get("duration", 0).number((0, limits.LONGEST_TIME)),
        recording_id=recording.get("id", "").text(),
        channel=None if channel.value is None else channel.whole(1),
        labels_path=_linked(document.get("labels"), folder),
        item=_item(document.get("item")),
        former=project_parts.read_former(document.get("former")),
        language=document.get("language", "").text(),
        label_doubts=project_parts.read_labels(document.get("label_doubts", [])),
        statements=DECODER.value(tuple[Statement, ...], document.get("statements", [])),
        seen=DECODER.value(tuple[Place, ...], document.get("seen", [])),
    )
    return Project(utterance, DECODER.record(FileChecksums, document.get("checksums", {})))


def _of_known_version(document: Node) -> Node:
    if not isinstance(document.value, dict) or document.get("format").value != "fujiedit":
        raise document.error("is not a fujiedit project")
    version = document["version"].whole(1)
    if version > FORMAT_VERSION:
        raise document.error(
            f"has format version {version}, and this fujiedit reads up to {FORMAT_VERSION}: "
            "install a newer fujiedit to open it"
        )
    return document


def _item(node: Node) -> Item | None:
    item: Item | None = DECODER.value(Item | None, node)
    if item and item.end <= item.start:
        raise node.error("does not end after it starts")
    return item


def _link(path: Path | None, folder: Path | None) -> str | None:
    if path is None:
        return None
    path = absolute(path)
    # On Windows no relative path leads to another drive.
    if folder is None or path.drive.lower() != folder.drive.lower():
        return path.as_posix()
    return Path(os.path.relpath(path, folder)).as_posix()


def _linked(node: Node, folder: Path) -> Path | None:
    if node.value is None:
        return None
    # Of the surrogates, only those that stand for undecodable bytes can be in a file's name.
    if not node.text() or re.search("[\0\ud800-\udc7f\udd00-\udfff]", node.text()):
        raise node.error("is not the path of a file")
    return Path(os.path.normpath(folder / node.text()))


def _result_name(active: Node, names: list[str]) -> str:
    if active.value is None:
        return NO_RESULT
    return active.choice(names) if names else active.text()


def _recognises(source: Source) -> bool:
    if not re.match(r'\s*\{\s*"', source.head_text):
        return False
    if source.path.name.lower().endswith(SUFFIX):
        return True
    return re.search(r'"format"\s*:\s*"fujiedit"', rough_text(source.data)) is not None


def _read(source: Source) -> Contents:
    utterance = read_project(source).utterance
    parameters = utterance.parameters if utterance.result else None
    return Contents(
        parameters, utterance.track, utterance.tiers, utterance.text, utterance.duration
    )


FORMAT = Format("fujiedit project", "project", (SUFFIX,), _recognises, _read)
