"""Repairs per 100 words, of the search and of the published methods.

    python benchmarks/by_word.py YARDSTICK FOLDER... [--measure-only FOLDER]... [--run NAME]...

The folders are those of scripts/learn_weights.py. YARDSTICK is the scoring script that comes with
them and uses none of our code. In every run but `shipped`, a folder is fitted with weights that
were learnt from the other folders. Nothing is learnt from a --measure-only folder.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from measured import record
from threadpoolctl import threadpool_limits

from fujiedit.annotation.pauses import spoken
from fujiedit.corpus.selection import EVERYTHING
from fujiedit.corpus.table_rows import command_rows
from fujiedit.corpus.tables import Table
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import METHOD_NAMES, Settings
from fujiedit.formats.pac import write_pac
from fujiedit.marking.marks import mark
from fujiedit.marking.scoring import Score, score
from fujiedit.model.labels import Tier

sys.path.insert(0, str(Path(__file__).parents[1] / "scripts"))
import learn_weights

RUNS = {
    "words": Settings(),
    "shipped": Settings(),
    "told": Settings(tier="accents"),
    "blind": Settings(tier=""),
    **{name: Settings(method=name) for name in METHOD_NAMES[1:]},
}
TITLES = {
    "words": "Auto PAC",
    "shipped": "With the shipped weights",
    "told": "Told the accents",
    "blind": "Without words",
}
COUNTS = {
    "repairs": "Repairs",
    "missed_accents": "Missed accents",
    "stray_accents": "Stray accents",
    "missed_phrases": "Missed phrases",
    "stray_phrases": "Stray phrases",
    "misfits": "Misfits",
}
COLUMNS = {
    "median_rmse_st": "RMSE (st)",
    "doubt_auc": "AUC",
    "sure_share": "Sure",
    "sure_right": "Sure and right",
}


def with_accents(each):
    words = zip(spoken(each.utterance.tiers[0]), each.accented, strict=True)
    texts = {1: "accented", 0: "plain"}
    labels = tuple(replace(word, text=texts.get(yes, "unknown")) for word, yes in words)
    return replace(each.utterance, tiers=(*each.utterance.tiers, Tier("accents", labels)))


def fit_folder(folder, settings, out):
    """Write the fits and their table. Return the score of their marks, and the CPU seconds."""
    out.mkdir()
    table, marked, seconds = Table(), Score(), 0.0
    for each in folder:
        utterance = with_accents(each) if settings.named_tier else each.utterance
        started = time.process_time()
        fit = extract(utterance, settings)
        seconds += time.process_time() - started
        write_pac(out / f"{utterance.name}.PAC", fit, duration=utterance.duration)
        for row in command_rows(utterance.with_parameters(fit), (), EVERYTHING):
            table.add({"utterance": utterance.name, **row})
        pairs = zip(mark(fit, utterance.tiers[0]).accents, each.accented, strict=True)
        known = [(min(level, 1), int(truth)) for level, truth in pairs if truth in (0, 1)]
        marked += score(*zip(*known, strict=True))
    table.write(out / "table.csv")
    return marked, seconds


def report(name, folders, weights, yardstick):
    marks, seconds = {}, 0.0
    with tempfile.TemporaryDirectory() as out:
        for path, folder in folders.items():
            with learn_weights.using({} if name == "shipped" else weights.get(path, {})):
                marks[path.name], spent = fit_folder(folder, RUNS[name], Path(out, path.name))
            seconds += spent
        command = [sys.executable, "-B", yardstick, out, *folders]
        lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    figures = {row: json.loads(rest) for row, rest in (x.split(" ", 1) for x in lines.splitlines())}
    speech = sum(each.utterance.duration for folder in folders.values() for each in folder)
    print(f"\n{name}, {speech / seconds:.0f} times real time")
    for row, values in figures.items():
        cells = {title: f"{values[key]:.2f}" for key, title in COLUMNS.items() if key in values}
        cells |= {title: f"{values[key]:.1f}" for key, title in COUNTS.items()}
        cells = {title: cells.get(title, "") for title in (*COUNTS.values(), *COLUMNS.values())}
        if row == "mean":
            record("by-word-runs", {"Fit": TITLES.get(name, f"`{name}`"), **cells})
        elif name == "words":
            record("by-word", {"Set": row, **cells})
        else:
            print(row, cells)
    for row, found in marks.items() if name in ("words", "shipped") else ():
        rates = f"{found.success_rate:.0f} / {found.accuracy:.0f}"
        record("marks", {"Set": row, "Accents": found.reference, TITLES[name]: rates})


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("yardstick", type=Path)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--measure-only", type=Path, action="append", default=[])
    parser.add_argument("--run", action="append", choices=RUNS)
    arguments = parser.parse_args()
    paths, runs = [*arguments.folders, *arguments.measure_only], arguments.run or list(RUNS)
    folders = {path: learn_weights.read_folder(path) for path in paths}
    weights = {
        path: learn_weights.learn([folders[other] for other in arguments.folders if other != path])
        for path in (paths if {"words", "told", "blind"} & set(runs) else ())
    }
    for name in runs:
        report(name, folders, weights, arguments.yardstick)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
