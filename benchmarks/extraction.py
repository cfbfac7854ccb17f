"""All extraction methods side by side on a folder of recordings or F0 tracks, as a table.

    python benchmarks/extraction.py FOLDER [--preset NAME] [--labels-ext .EXT] [--long]

Only autofuji is given the labels, since it cannot do without. NAME.truth, the true commands as a
PAC file, adds F1 figures. Speed is CPU time on one core, from F0 that is already measured.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from measured import record
from threadpoolctl import threadpool_limits

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.words import word_tier
from fujiedit.collection.listing import collect
from fujiedit.corpus.comparison import agreement, compare
from fujiedit.errors import FujieditError
from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.presets import load_preset
from fujiedit.extraction.running import extract
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.reading import read_parameters
from fujiedit.model.contour import rmse
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.model.utterance import Utterance

LONG_SECONDS = 600


def read_folder(folder, labels_ext):
    """Yield each utterance with its F0 and no commands, and the files that it came from."""
    for files in (entry.files() for entry in collect([folder]).entries):
        utterance = with_f0(
            open_utterance(files.path, ReadOptions(labels_ext=labels_ext)).utterance
        )
        if utterance.track is not None:
            yield replace(utterance, versions=()), files


def timed_fit(utterance, settings):
    """Return the parameters and the CPU time, or None if the method cannot do this utterance."""
    if settings.method != "autofuji":
        utterance = replace(utterance, tiers=())
    elif len(utterance.tiers) == 1:
        settings = replace(settings, tier=utterance.tiers[0].name)
    started = time.process_time()
    try:
        return extract(utterance, settings), time.process_time() - started
    except FujieditError:
        return None


def figures(utterances, truths, settings):
    timed_fit(utterances[0], settings)  # imports are no part of the speed
    fits = [(u, *fit) for u in utterances if (fit := timed_fit(u, settings))]
    if not fits:
        return None
    speech = sum(np.ptp(u.track.voiced_times) for u, _, _ in fits)
    row = {
        "RMSE (st)": f"{np.median([rmse(found, u.track) for u, found, _ in fits]):.2f}",
        "Accents/s": f"{sum(len(found.accents) for _, found, _ in fits) / speech:.2f}",
        "Phrases/s": f"{sum(len(found.phrases) for _, found, _ in fits) / speech:.2f}",
        "Odd files": f"{sum(bool(odd_commands(found)) for _, found, _ in fits)} of {len(fits)}",
    }
    comparisons = [compare(truths[id(u)], found) for u, found, _ in fits if id(u) in truths]
    for kind in ("accent", "phrase") if comparisons else ():
        row[f"{kind.title()} F1"] = f"{agreement(comparisons)[f'{kind}_f1']:.2f}"
    row["× real time"] = f"{sum(u.duration for u, _, _ in fits) / sum(f[2] for f in fits):.0f}"
    return row


def joined(utterances):
    """Return the utterances end to end, again and again, for ten minutes."""
    f0, words = [], []
    while len(f0) * FRAME_STEP < LONG_SECONDS:
        for utterance in utterances:
            if (start := len(f0) * FRAME_STEP) < LONG_SECONDS:
                f0 += utterance.track.f0_at(np.arange(0, utterance.duration, FRAME_STEP)).tolist()
                said = spoken(word_tier(utterance.tiers) or Tier("", ()))
                texts = ["word"] * (len(said) - 1) + ["word."]
                for word, text in zip(said, texts, strict=False):
                    words.append(Label(start + word.start, start + word.end, text))
    track = F0Track.from_frames(np.arange(len(f0)) * FRAME_STEP, f0)
    return Utterance("long", track, (Tier("words", tuple(words)),))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--preset", default="default")
    parser.add_argument("--labels-ext")
    parser.add_argument("--long", action="store_true", help="also time one ten-minute track")
    arguments = parser.parse_args()
    read = list(read_folder(arguments.folder, arguments.labels_ext))
    if not read:
        parser.error(f"{arguments.folder} holds no recordings or F0 tracks")
    utterances = [utterance for utterance, _ in read]
    paths = {id(u): files.folder / f"{files.name}.truth" for u, files in read}
    truths = {key: read_parameters(path) for key, path in paths.items() if path.exists()}
    for method in METHODS:
        settings = replace(load_preset(arguments.preset), method=method)
        if row := figures(utterances, truths, settings):
            if arguments.long and (fit := timed_fit(long := joined(utterances), settings)):
                row["On 10 minutes"] = f"{long.duration / fit[1]:.0f}"
            record(f"methods-{arguments.folder.name}", {"Method": f"`{method}`", **row})


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
