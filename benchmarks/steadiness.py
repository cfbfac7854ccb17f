"""Whether blind fits survive a change that nobody can hear, and whether certainty foretells that.

    python benchmarks/steadiness.py FOLDER [--method NAME] [--every N]

Each recording under FOLDER, or every Nth, is measured and fitted as it is, and again 15 ms later
and 1% faster. The halves are alternate files.
"""

import argparse
from pathlib import Path

import numpy as np
from labelled import paired
from measured import record
from threadpoolctl import threadpool_limits

from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import METHOD_NAMES, Settings
from fujiedit.formats.audio import read_recording
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance
from fujiedit.pitch.tracker import measure_f0

LATER, FASTER = 0.015, 1.01
PHRASE_TOLERANCE, ACCENT_TOLERANCE = 0.3, 0.1
SURE = 0.9


def compared(path, settings):
    """Count by kind: pairs, commands of both fits and of the first, sure ones, and survivors."""
    sound = read_recording(path)
    padded = np.pad(sound.samples, (round(LATER * sound.rate), 0))
    first, second = (
        extract(Utterance("", measure_f0(recording)), settings)
        for recording in (sound, Recording(padded, round(sound.rate * FASTER)))
    )
    rows = []
    for commands, times, again, tolerance in (
        (first.phrases, first.phrase_table[:, :1], second.phrase_table[:, :1], PHRASE_TOLERANCE),
        (first.accents, first.accent_table[:, :2], second.accent_table[:, :2], ACCENT_TOLERANCE),
    ):
        again = again * FASTER - LATER
        sure = times[[(command.certainty or 0) >= SURE for command in commands]]
        survivors = sum(paired([row], again, tolerance) for row in sure)
        both = len(times) + len(again)
        rows.append([paired(times, again, tolerance), both, len(times), len(sure), survivors])
    return rows


def figures(files):
    pairs, both, first, sure, survivors = np.transpose(files)
    phrase_f1, accent_f1 = 2 * pairs.sum(axis=1) / both.sum(axis=1)
    return {
        "Phrase F1": phrase_f1,
        "Accent F1": accent_f1,
        "Files with the same commands": (2 * pairs == both).all(axis=0).mean(),
        "Sure commands": sure.sum() / first.sum(),
        "Sure commands found again": survivors.sum() / max(sure.sum(), 1),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", default="search", choices=METHOD_NAMES)
    parser.add_argument("--every", type=int, default=1)
    arguments = parser.parse_args()
    paths = sorted(p for p in arguments.folder.rglob("*") if p.suffix in (".wav", ".flac"))
    if len(paths := paths[:: arguments.every]) < 2:
        parser.error(f"{arguments.folder} holds fewer than two recordings")
    files = [compared(path, Settings(method=arguments.method)) for path in paths]
    print(f"{len(files)} recordings")
    for name, value in figures(files).items():
        record("steadiness", {"Figure": name, f"`{arguments.method}`": f"{value:.2f}"})


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
