"""SR and ACC of both sets of marking rules, on automatic fits that have not seen the reference.

    python benchmarks/marking.py FOLDER... --reference TIER [--break-reference TIER]
        [--labels-ext .X] [--reference-ext .Y] [--blind]

The halves are each folder's files taken alternately. The default's weights come from the first.
"""

import argparse
from pathlib import Path

from extraction import read_folder

from fujiedit.annotation.words import require_words
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.formats.reading import read_tiers
from fujiedit.marking.marks import RULES, MarkingSettings, mark
from fujiedit.marking.scoring import Score, reference_accents, reference_breaks, score, score_breaks
from fujiedit.model.labels import require_tier


def print_row(names, scores):
    """`scores` pairs each file's half, 0 or 1, with its score."""
    parts = ([s for half, s in scores if half in halves] for halves in ((0, 1), (0,), (1,)))
    total, *halves = (sum(part, Score()) for part in parts)
    counts = (total.reference, total.correct, total.deleted, total.inserted)
    rates = (f"{s.success_rate:.1f} / {s.accuracy:.1f}" for s in (total, *halves))
    print("|", " | ".join(map(str, (*names, *counts, *rates))), "|")


def fits_in(folder, arguments):
    settings = Settings(method=arguments.method, **({"tier": ""} if arguments.blind else {}))
    for utterance, files in read_folder(folder, arguments.labels_ext):
        suffix = arguments.reference_ext
        references = read_tiers(files.path.with_suffix(suffix)) if suffix else utterance.tiers
        yield extract(utterance, settings), utterance, references


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--reference", required=True)
    parser.add_argument("--break-reference")
    parser.add_argument("--labels-ext")
    parser.add_argument("--reference-ext", help="of the file with the references, if another")
    parser.add_argument("--blind", action="store_true", help="fit without the words")
    parser.add_argument("--method", default=Settings().method)
    arguments = parser.parse_args()
    sets = {folder.name: list(fits_in(folder, arguments)) for folder in arguments.folders}
    print("| Set | Marks | Rules | Ref | Corr | Del | Ins | SR / ACC (%) | One half | The other |")
    print("|" + "---|" * 10)
    for kind, name, read, count in (
        ("accents", arguments.reference, reference_accents, score),
        ("breaks", arguments.break_reference, reference_breaks, score_breaks),
    ):
        for rules in RULES if name else ():
            together = []
            for set_name, fits in sets.items():
                scores = []
                for number, (parameters, utterance, references) in enumerate(fits):
                    words = require_words(utterance.tiers)
                    marks = mark(parameters, words, MarkingSettings(rules))
                    right = read(require_tier(references, name), marks.words)
                    scores.append((number % 2, count(getattr(marks, kind), right)))
                print_row((set_name, kind, f"`{rules}`"), scores)
                together += scores
            if len(sets) > 1:
                print_row(("together", kind, f"`{rules}`"), together)


if __name__ == "__main__":
    main()
