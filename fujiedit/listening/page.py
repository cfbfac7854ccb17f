"""Writing an experiment as one web page, which holds its sounds and needs no network."""

import base64
import io
import json
import secrets
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np

from fujiedit.errors import FileError
from fujiedit.formats.audio import audio_info, read_recording
from fujiedit.formats.safe_write import encoded, write_text
from fujiedit.formats.stamps import checksum
from fujiedit.listening.answers import (
    COLUMNS,
    FORMAT_VERSION,
    LONGEST_NAME,
    REPLY_PREFIX,
    sound_code,
)
from fujiedit.listening.checksums import Checksums
from fujiedit.listening.experiment import Experiment, refuse_to_replace_experiment
from fujiedit.listening.mixer import EDGE_SECONDS
from fujiedit.listening.trials import Trial, trial_identity
from fujiedit.paths import resource_folder

_PLACE = "<!-- The experiment, its sounds and the scripts -->"
_SCRIPTS = ("order.js", "sound.js", "record.js", "page.js")
_LARGEST_ATTACHMENT_MB = 18
_IDENTITY_FILE = ".page-id"


def check_page_path(path: Path) -> None:
    """Raise unless a browser would take a file of this name for a page."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise FileError(path, "a web page's name must end in .html")


def write_page(experiment: Experiment, path: Path | str) -> list[str]:
    """Write the page, and make the folder for the answers that come back. Return notes."""
    path, folder = Path(path), resource_folder() / "page"
    check_page_path(path)
    refuse_to_replace_experiment(experiment, path)
    # Without any "<", no text of the experimenter's can end the script that holds it.
    described = json.dumps(_described(experiment)).replace("<", "\\u003c")
    parts = [f'<script type="application/json" id="experiment">{described}</script>']
    for name in sorted(experiment.sound_names, key=sound_code):
        sound = base64.b64encode(_flac(experiment.sound_path(name))).decode()
        parts.append(f'<script type="audio/flac" data-sound="{sound_code(name)}">{sound}</script>')
    parts += [f"<script>\n{(folder / name).read_text('utf-8')}</script>" for name in _SCRIPTS]
    page = (folder / "page.html").read_text("utf-8").replace(_PLACE, "\n".join(parts))
    write_text(path, page)
    size = len(page) / 1e6
    too_large = f"the page has {size:.0f} MB, which may be too much for e-mail"
    return [too_large] if size > _LARGEST_ATTACHMENT_MB else []


def _flac(path: Path) -> bytes:
    """Return a sound as one channel of FLAC: in 16 bits if that loses nothing, else in 24."""
    import soundfile

    recording, output = read_recording(path), io.BytesIO()
    levels = np.rint(recording.samples * 2.0**23).clip(-(2**23), 2**23 - 1).astype(np.int32)
    depth = "PCM_24" if (levels % 256).any() else "PCM_16"
    # libsndfile takes the highest bits of each integer.
    soundfile.write(output, levels << 8, recording.rate, depth, format="FLAC")
    return output.getvalue()


def _described(experiment: Experiment) -> dict[str, object]:
    """Return all that the scripts need, which includes no file name and no stimulus value."""
    checksums = Checksums(experiment)
    identities: dict[object, int] = {}
    trials = [
        {
            "sounds": [sound_code(name) for name in sounds],
            "checksum": checksums.of(sounds),
            "identity": identities.setdefault(
                trial_identity(experiment, Trial(1, item, sounds)), len(identities)
            ),
        }
        for item in experiment.items
        for sounds in experiment.orders(item)
    ]
    questions = [
        {"column": REPLY_PREFIX + q.name, "text": q.text or q.name, "choices": q.choices}
        for q in experiment.questions
    ]
    return {
        "id": _identity(experiment),
        "design": asdict(experiment.design),
        "wording": asdict(experiment.wording),
        "instructions": experiment.instructions,
        "question": experiment.question,
        "answers": experiment.answer_labels,
        "keys": experiment.answer_keys,
        "button_orders": experiment.button_orders,
        "questions": questions,
        "trials": trials,
        "rate": max(audio_info(experiment.sound_path(n)).rate for n in experiment.sound_names),
        "edge_seconds": EDGE_SECONDS,
        "columns": [*COLUMNS, "version"],
        "version": FORMAT_VERSION,
        "longest_name": LONGEST_NAME,
    }


def _identity(experiment: Experiment) -> str:
    """Return the name under which browsers keep their answers, apart from any other experiment's.

    It is noted in the results folder, so that it outlasts edits and a move of the whole study.
    A copy, whose original is still there, gets a new one.
    """
    path, note = experiment.path.resolve(), experiment.results_folder / _IDENTITY_FILE
    identity = secrets.token_hex(8)
    with suppress(OSError, ValueError):
        noted, last_path = note.read_text("utf-8").rstrip("\n").split("\n", 1)
        if last_path == str(path):
            return noted
        if not Path(last_path).exists() or Path(last_path).samefile(path):
            identity = noted
    try:
        write_text(note, f"{identity}\n{path}\n")
    except FileError:
        return checksum(encoded(str(path)))[:16]
    return identity
