"""SR and ACC of both sets of marking rules, on automatic fits that have not seen the reference.

python benchmarks/marking.py FOLDER... --reference TIER [--break-reference TIER]
    [--labels-ext .X] [--reference-ext .Y] [--blind]
"""

import argparse
from pathlib import Path

from extraction import read_folder
from measured import record

from fujiedit.annotation.words import require_words
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.formats.reading import read_tiers
from fujiedit.marking.marks import RULES, MarkingSettings, mark
from fujiedit.marking.scoring import Score, reference_accents, reference_breaks, score, score_breaks
from fujiedit.model.labels import require_tier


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
    fits = [each for folder in arguments.folders for each in fits_in(folder, arguments)]
    for kind, name, read, count in (
        ("accents", arguments.reference, reference_accents, score),
        ("breaks", arguments.break_reference, reference_breaks, score_breaks),
    ):
        for rules in RULES if name else ():
            total = Score()
            for parameters, utterance, references in fits:
                marks = mark(parameters, require_words(utterance.tiers), MarkingSettings(rules))
                total += count(
                    getattr(marks, kind), read(require_tier(references, name), marks.words)
                )
            rates = f"{total.success_rate:.0f} / {total.accuracy:.0f}"
            record(
                "marking-rules", {"Marks": kind, "Reference": total.reference, f"`{rules}`": rates}
            )


if __name__ == "__main__":
    main()
