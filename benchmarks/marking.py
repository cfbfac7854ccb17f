"""SR and ACC of both sets of marking rules, on automatic fits that have not seen the labels.

    python benchmarks/marking.py FOLDER --reference TIER [--break-reference TIER] [--labels-ext .X]

The halves are the files taken alternately. They show how much a figure owes to chance.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from extraction import read_folder

from fujiedit.annotation.words import require_words
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.marking.marks import RULES, MarkingSettings, mark
from fujiedit.marking.scoring import Score, reference_accents, reference_breaks, score, score_breaks
from fujiedit.model.labels import require_tier


def print_row(kind, rules, scores):
    total, *halves = (sum(part, Score()) for part in (scores, scores[::2], scores[1::2]))
    counts = (total.reference, total.correct, total.deleted, total.inserted)
    rates = (f"{s.success_rate:.1f} / {s.accuracy:.1f}" for s in (total, *halves))
    print("|", " | ".join(map(str, (kind, f"`{rules}`", *counts, *rates))), "|")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--reference", required=True)
    parser.add_argument("--break-reference")
    parser.add_argument("--labels-ext")
    parser.add_argument("--method", default=Settings().method)
    arguments = parser.parse_args()
    fits = [
        (extract(replace(u, tiers=()), Settings(method=arguments.method)), u.tiers)
        for u, _ in read_folder(arguments.folder, arguments.labels_ext)
    ]
    print("| Marks | Rules | Ref | Corr | Del | Ins | SR / ACC (%) | One half | The other |")
    print("|" + "---|" * 9)
    for kind, name, read, count in (
        ("accents", arguments.reference, reference_accents, score),
        ("breaks", arguments.break_reference, reference_breaks, score_breaks),
    ):
        for rules in RULES if name else ():
            scores = []
            for parameters, tiers in fits:
                marks = mark(parameters, require_words(tiers), MarkingSettings(rules))
                right = read(require_tier(tiers, name), marks.words)
                scores.append(count(getattr(marks, kind), right))
            print_row(kind, rules, scores)
    print("\nTarget for the default accents: SR at least 77 with ACC at least 45.")


if __name__ == "__main__":
    main()
