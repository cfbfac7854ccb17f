"""The file that holds a participant's answers, whether given in the window or on the web page."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from itertools import count
from pathlib import Path

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.rows import to_number
from fujiedit.formats.safe_write import encoded
from fujiedit.formats.spreadsheet import read_csv, write_csv
from fujiedit.listening.experiment import Experiment

FORMAT_VERSION = 2
LONGEST_NAME = 60
REPLY_PREFIX = "about_"


@dataclass(frozen=True)
class Answer:
    """A row of a results file. Practice trials have `block` 0.

    `answer` counts from 1 among the experiment's answers, and `buttons` lists those numbers in
    the order in which they were shown. `reaction_time` runs in seconds from the start of the
    trial's last sound, as first heard. `dropouts` counts gaps in the sound, where that is known.
    `replies` are those to the questions about the participant.
    """

    participant: str
    trial: int
    block: int
    sound1: str
    sound2: str
    sound3: str
    answer: int
    label: str
    correct: int | None
    reaction_time: float
    replays: int
    time: str
    checksum: str
    dropouts: int | None = None
    buttons: str = ""
    run_in: str = "window"
    replies: Mapping[str, str] = field(default_factory=dict)

    @property
    def sounds(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.sound1, self.sound2, self.sound3)))

    @property
    def is_practice(self) -> bool:
        return self.block == 0

    @property
    def button_order(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"[0-9]{1,2}", self.buttons)))


COLUMNS = [column.name for column in fields(Answer) if column.name != "replies"]
_VERSION_1_COLUMNS = COLUMNS[: COLUMNS.index("checksum") + 1]


def sound_code(name: str) -> str:
    """Return what the web page calls a sound, since it must not give away file names."""
    return f"sound-{hashlib.sha256(encoded(name)).hexdigest()[:12]}"


def code_key(code: str) -> str:
    """Return what all spellings of a participant's code share, such as `P1` and `p1`."""
    return " ".join(unicodedata.normalize("NFKC", code).casefold().split())


def in_order(name: str) -> str:
    """Return a key that sorts P2 before P10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name)


def results_path(experiment: Experiment, participant: str) -> Path:
    """Return the fullest file of a participant's answers, or a free name for a new one."""
    name = unicodedata.normalize("NFC", participant.strip())
    files = answer_files(experiment)
    if own := [path for path in files if code_key(_code_in(path)) == code_key(name)]:
        return max(own, key=lambda path: (len(read_answers(path)), -len(path.name)))
    is_device = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE)
    if is_device or not re.fullmatch(rf'\w[^<>:"/\\|?*\x00-\x1f]{{0,{LONGEST_NAME - 1}}}', name):
        raise FujieditError(
            f"'{participant}' cannot name a participant's file: start with a letter or digit, "
            f'use at most {LONGEST_NAME} characters, and none of < > : " / \\ | ? *'
        )
    taken = {code_key(path.stem) for path in files}
    stems = (f"{name} ({number})" if number else name for number in count())
    return experiment.results_folder / f"{next(s for s in stems if code_key(s) not in taken)}.csv"


def answer_files(experiment: Experiment) -> list[Path]:
    """Return the files in the results folder."""
    files = experiment.results_folder.glob("*.[cC][sS][vV]")
    return sorted((p for p in files if re.match(r"\w", p.name)), key=lambda p: in_order(p.stem))


def participants(experiment: Experiment) -> list[str]:
    """Return the codes of those who have begun the experiment."""
    return list({code_key(code): code for code in map(_code_in, answer_files(experiment))}.values())


def _code_in(path: Path) -> str:
    """Return the code in a file's first row, or the file's name if that cannot be read."""
    with suppress(FileError, OSError, IndexError):
        status = path.stat()
        return _first_code(path, status.st_mtime_ns, status.st_size) or path.stem
    return path.stem


@lru_cache(1000)
def _first_code(path: Path, *_stamp: int) -> str:
    """This is cached, as the window counts the participants at every key stroke."""
    return read_csv(path, ["participant"])[0][1]["participant"].strip()


def write_answers(path: Path, answers: Sequence[Answer]) -> None:
    """Write the whole file anew, which unlike appending cannot leave half a row behind."""
    asked = list(dict.fromkeys(name for answer in answers for name in answer.replies))
    rows = (
        [*(getattr(a, name) for name in COLUMNS), FORMAT_VERSION, *map(a.replies.get, asked)]
        for a in answers
    )
    write_csv(path, [*COLUMNS, "version", *(REPLY_PREFIX + name for name in asked)], rows)


def read_answers(path: Path, experiment: Experiment | None = None) -> list[Answer]:
    """Read one participant's file. The experiment turns the web page's codes into file names."""
    answers = [_answer(path, line, row) for line, row in read_csv(path, _VERSION_1_COLUMNS)]
    if experiment is None or all(answer.run_in == "window" for answer in answers):
        return answers
    names = {sound_code(name): name for name in experiment.sound_names}
    for index, answer in enumerate(answers):
        first, second, third = (*(names.get(code, code) for code in answer.sounds), "", "", "")[:3]
        answers[index] = replace(answer, sound1=first, sound2=second, sound3=third)
    return answers


def _answer(path: Path, line: int, row: dict[str, str]) -> Answer:
    if (version := row.get("version", "1")) not in ("1", str(FORMAT_VERSION)):
        cause = f"the format has version {version!r:.20}, and needs a newer fujiedit"
        raise FileError(path, cause, line)
    try:
        numbers = {
            **{name: int(row[name]) for name in ("trial", "block", "answer", "replays")},
            **{name: int(row[name]) if row.get(name) else None for name in ("correct", "dropouts")},
            "reaction_time": to_number(row["reaction_time"]),
        }
    except ValueError:
        raise FileError(path, "a cell that should hold a number does not", line) from None
    replies = {
        name.removeprefix(REPLY_PREFIX): text
        for name, text in row.items()
        if name.startswith(REPLY_PREFIX)
    }
    code = {"participant": row["participant"].strip() or path.stem}
    values = {name: row[name] for name in COLUMNS if name in row} | code | numbers
    return Answer(**values, replies=replies)  # type: ignore[arg-type]
