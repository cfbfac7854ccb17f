"""Writing a set of stimuli with its manifest, without harm to other sets or to experiments."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from fujiedit.errors import FileError, counted
from fujiedit.formats.replacing import remember_output, was_written_by_this_command
from fujiedit.formats.safe_write import check_file, keep_copy, write_bytes
from fujiedit.formats.stamps import checksum, file_checksum
from fujiedit.listening.answers import answer_files
from fujiedit.listening.experiment import Experiment
from fujiedit.listening.experiment_file import read_experiment
from fujiedit.listening.manifest import read_manifest

_ELSEWHERE = "write to another folder"


def write_set(
    manifest: Path,
    paths: Collection[Path],
    contents: Callable[[], Iterable[tuple[Path, bytes]]],
    *,
    overwrite: bool = False,
) -> list[str]:
    """Write the files of a set, among them its manifest. Return notes for the user.

    `contents` yields each of `paths` with its bytes, and may be called twice. Files that would
    change are kept as copies. That takes `overwrite`, unless the same command wrote them and no
    experiment uses them. A set that listeners have answered is never changed.
    """
    for path in paths:
        check_file(path)
    changing = []
    if any(path.exists() for path in paths):
        changing = [p for p, data in contents() if file_checksum(p) not in ("", checksum(data))]
    if changing:
        _check_replaceable(manifest, changing, overwrite=overwrite)
    for path in changing:
        keep_copy(path)
    for path, data in contents():
        write_bytes(path, data)
        remember_output(path)
    kept = f"kept a .bak copy of {counted(len(changing), 'earlier file')} in {manifest.parent}"
    return [kept] if changing else []


def _check_replaceable(manifest: Path, changing: list[Path], *, overwrite: bool) -> None:
    folder, touched = manifest.parent, set(changing)
    if manifest in touched:
        with suppress(FileError):
            touched |= {folder / name for name in read_manifest(manifest)}
    users = list(_experiments_using(folder, {path.resolve() for path in touched}))
    for experiment in users:
        if answer_files(experiment):
            cause = f"listeners have answered these stimuli in {experiment.path.name}"
            raise FileError(folder, f"{cause}, so they are never replaced; {_ELSEWHERE}")
    if overwrite or (not users and all(map(was_written_by_this_command, changing))):
        return
    whose = f"belongs to the experiment {users[0].path.name}" if users else "is from another run"
    raise FileError(
        changing[0], f"this file {whose}; {_ELSEWHERE}, or ask to replace it (--overwrite)"
    )


def _experiments_using(folder: Path, files: set[Path]) -> Iterator[Experiment]:
    """Look in the folder, the one above it, and the folders within either."""
    above = folder.resolve().parent
    for path in (*above.glob("*.toml"), *above.glob("*/*.toml"), *folder.glob("*/*.toml")):
        with suppress(FileError):
            experiment = read_experiment(path, check=False)
            if any(experiment.sound_path(n).resolve() in files for n in experiment.sound_names):
                yield experiment
