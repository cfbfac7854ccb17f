"""Every method's commands against people's labels, by the times of the commands.

    python benchmarks/labelled.py FOLDER [--preset NAME] [--labels-ext .EXT] [--method NAME]...

FOLDER holds F0 tracks. Without --labels-ext the fits are blind. Each row of NAME.key, where there
is one, is a kind and two times: `phrase` where a phrase starts, `boundary` where a phrase command
is allowed but not required, and `high` for the high morae of a Japanese accent phrase. The keys
are only scored against. docs/measured.md defines the figures.
"""

import argparse
import time
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from measured import record
from threadpoolctl import threadpool_limits

from fujiedit.errors import FujieditError
from fujiedit.extraction.presets import load_preset
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import METHOD_NAMES
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ReadOptions
from fujiedit.model.contour import rmse
from fujiedit.model.doubts import resting_on_little_f0

# In seconds: the T0 that belong to a phrase and to an optional boundary, from their starts.
PHRASE_WINDOW, BOUNDARY_WINDOW = (-0.6, 0.1), (-0.25, 0.1)
MORA_MARGIN, ACCENT_TOLERANCE = 0.03, 0.1
BURIED, LATE = 0.15, 0.5


def paired(expected, found, tolerance):
    """Count the rows that can be paired in order, if their times differ little on average."""
    count, unused = 0, 0
    for row in expected:
        close = np.flatnonzero(abs(found[unused:] - row).mean(axis=1) <= tolerance)
        if len(close):
            count, unused = count + 1, unused + close[0] + 1
    return count


def read_key(path):
    rows = defaultdict(list)
    for kind, start, end in map(str.split, path.read_text().splitlines()):
        rows[kind].append((float(start), float(end)))
    return {kind: np.reshape(rows[kind], (-1, 2)) for kind in ("phrase", "boundary", "high")}


def detections(fit, key):
    """Return the numbers of paired, labelled and found commands, by kind."""
    onsets = fit.phrase_table[:, :1]

    def near(kind, window):
        lags = onsets - key[kind][:, 0]
        return ((lags > window[0]) & (lags < window[1])).any(axis=1)

    onsets = onsets[near("phrase", PHRASE_WINDOW) | ~near("boundary", BOUNDARY_WINDOW)]
    ideal = key["phrase"][:, :1] + np.mean(PHRASE_WINDOW)
    found = {"Phrase": (paired(ideal, onsets, np.ptp(PHRASE_WINDOW) / 2), len(ideal), len(onsets))}
    if len(key["high"]):
        ideal, edges = np.add(key["high"], (-MORA_MARGIN, MORA_MARGIN)), fit.accent_table[:, :2]
        found["Accent"] = paired(ideal, edges, ACCENT_TOLERANCE), len(ideal), len(edges)
    return found


def has_blemish(fit, track):
    first, last = track.voiced_times[[0, -1]]
    return bool(resting_on_little_f0(fit.accents, track)) or any(
        phrase.onset > max(first, last - LATE)
        or any(a.onset < phrase.onset < a.offset - BURIED for a in fit.accents)
        for phrase in fit.phrases
    )


def figures(fitted):
    counts, totals = Counter(), defaultdict(lambda: np.zeros(3))
    for path, track, fit in fitted:
        is_clean = not has_blemish(fit, track)
        counts["Unblemished"] += is_clean
        if (key := path.with_suffix(".key")).exists():
            found = detections(fit, read_key(key))
            counts["All right"] += is_clean and all(min(n) == max(n) for n in found.values())
            for kind, numbers in found.items():
                totals[kind] += numbers
    speech = sum(np.ptp(track.voiced_times) for _, track, _ in fitted)
    return {
        **{f"{kind} F1": 2 * n[0] / (n[1] + n[2]) for kind, n in sorted(totals.items())},
        **{name: count / len(fitted) for name, count in sorted(counts.items())},
        "RMSE (st)": np.median([rmse(fit, track) for _, track, fit in fitted]),
        "Accents/s": sum(len(fit.accents) for *_, fit in fitted) / speech,
    }


def report(paths, utterances, settings, table):
    try:
        extract(utterances[0], settings)  # imports are no part of the speed
        started = time.process_time()
        fits = [extract(utterance, settings) for utterance in utterances]
    except FujieditError as error:
        print(f"{settings.method}: {error}")
        return
    speed = sum(u.duration for u in utterances) / (time.process_time() - started)
    fitted = list(zip(paths, (u.track for u in utterances), fits, strict=True))
    cells = {name: f"{value:.2f}" for name, value in figures(fitted).items()}
    labels = ", with labels" if utterances[0].tiers else ""
    record(table, {"Method": f"`{settings.method}`{labels}", **cells})
    print(f"  {speed:.0f} times real time")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--preset", default="default")
    parser.add_argument("--labels-ext")
    parser.add_argument("--method", action="append", choices=METHOD_NAMES)
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.glob("*.f0_ascii"))
    if len(paths) < 2:
        parser.error(f"{arguments.folder} holds fewer than two .f0_ascii tracks")
    options = ReadOptions(labels_ext=arguments.labels_ext)
    utterances = [replace(open_utterance(p, options).utterance, versions=()) for p in paths]
    if not arguments.labels_ext:
        utterances = [replace(utterance, tiers=()) for utterance in utterances]
    for method in arguments.method or METHOD_NAMES:
        settings = replace(load_preset(arguments.preset), method=method)
        report(paths, utterances, settings, f"labelled-{arguments.folder.name}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
