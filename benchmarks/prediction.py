"""Cross-validate the prediction on real corpora, and time training.

    python benchmarks/prediction.py DATA [--only NAME] [--folds N] [--fixed-fb] [--time]

DATA holds tracks/japanese and, under speech/, en-ljspeech, de-emodb and pt-falabrasil. They are
fitted anew by the default extractor with their labels, in a temporary folder.
"""

import argparse
import io
import shutil
import tempfile
import time
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from fujiedit.cli.main import main
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.prediction.evaluation import FLAT, MEAN, evaluate
from fujiedit.prediction.gathering import gather
from fujiedit.prediction.measures import F0MSE, OFFSET
from fujiedit.prediction.settings import METHOD_NAMES, CorpusSettings, TrainingSettings


@dataclass(frozen=True)
class Corpus:
    """How a corpus is fitted and read, what its folds keep together, and its targets."""

    parent: str = "speech"
    preset: str = "default"
    style: str = ""
    speaker: str = ""
    split: str = ""
    targets: str = "none"


CORPORA = {
    "japanese": Corpus(
        "tracks", "japanese", targets="default 70%; hirose 40%, and more than mean commands"
    ),
    "en-ljspeech": Corpus(targets="default 15%, and more than mean commands"),
    "de-emodb": Corpus(style="name:6", speaker="name:1-2", split="name:3-5"),
    "pt-falabrasil": Corpus(),
}


def run(*words: object) -> None:
    with redirect_stdout(io.StringIO()):
        if main([str(word) for word in words]):
            raise SystemExit(f"fujiedit {words[0]} failed")


def fit(source: Path, folder: Path, corpus: Corpus, *, fixed_fb: bool) -> None:
    folder.mkdir()
    for path in source.iterdir():
        shutil.copyfile(path, folder / path.name)
    base = ["--fb", "hirose"] if fixed_fb else []
    run("extract", folder, "--out", folder, "--preset", corpus.preset, *base)


def time_training(folder: Path, corpus: Corpus) -> None:
    model, voices = folder.parent / "model.json", ["--style", corpus.style]
    voices += ["--speaker", corpus.speaker]
    for method in METHOD_NAMES:
        started = time.perf_counter(), time.process_time()
        run("train", folder, "--out", model, "--method", method, *voices)
        wall, processor = time.perf_counter() - started[0], time.process_time() - started[1]
        print(
            f"train {method}: {wall:.1f} s, {processor:.1f} s of processor time (target: under"
            f" 30 s for 80 utterances); model {model.stat().st_size / 1e6:.2f} MB"
        )


def cross_validate(folder: Path, corpus: Corpus, folds: int, *, fixed_fb: bool) -> None:
    settings = CorpusSettings(style=corpus.style, speaker=corpus.speaker)
    gathered = gather(folder, settings, split=corpus.split)
    print(f"\n{folder.name}: {gathered.summary}")
    found = evaluate(gathered.examples, TrainingSettings(corpus=settings), folds=folds)
    print(*found.notes[:2], tsv_text(found.header, found.rows), sep="\n")
    errors = {name: column[F0MSE] for name, column in found.columns.items()}
    gains = (f"{name} {1 - errors[name] / errors[FLAT]:.1%}" for name in (*METHOD_NAMES, MEAN))
    print(f"below flat: {', '.join(gains)} (targets: {'none' if fixed_fb else corpus.targets})")
    offset = max(abs(column[OFFSET]) for column in found.columns.values())
    print(f"largest mean offset: {offset:.2f} st (target: at most 0.5)", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=CORPORA)
    parser.add_argument("--folds", type=int, default=5)
    parser.add_argument("--fixed-fb", action="store_true", help="extract with --fb hirose")
    parser.add_argument("--time", action="store_true", help="time training instead")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [arguments.only] if arguments.only else CORPORA:
            corpus, folder = CORPORA[name], Path(scratch) / name
            fit(arguments.data / corpus.parent / name, folder, corpus, fixed_fb=arguments.fixed_fb)
            if arguments.time:
                time_training(folder, corpus)
            else:
                cross_validate(folder, corpus, arguments.folds, fixed_fb=arguments.fixed_fb)
