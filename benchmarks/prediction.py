"""Cross-validate the prediction on real corpora, and time training.

    python benchmarks/prediction.py SPEECH [--only NAME] [--folds N]

SPEECH holds the folders en-ljspeech, de-emodb and pt-falabrasil. They are fitted anew by the
default extractor, in a temporary folder.
"""

import argparse
import io
import shutil
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path

from fujiedit.cli.main import main
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.prediction.evaluation import FLAT, FOLDS, MEAN, evaluate
from fujiedit.prediction.gathering import gather
from fujiedit.prediction.measures import F0MSE
from fujiedit.prediction.settings import METHOD_NAMES, CorpusSettings, TrainingSettings

# How each corpus is read, and what its folds keep together.
CORPORA = {
    "en-ljspeech": (CorpusSettings(), ""),
    "de-emodb": (CorpusSettings(style="name:6", speaker="name:1-2"), "name:3-5"),
    "pt-falabrasil": (CorpusSettings(), ""),
}


def run(*words: object) -> None:
    with redirect_stdout(io.StringIO()):
        if main([str(word) for word in words]):
            raise SystemExit(f"fujiedit {words[0]} failed")


def measure(source: Path, scratch: Path, folds: int) -> None:
    settings, split = CORPORA[source.name]
    folder, model = scratch / source.name, scratch / "model.json"
    folder.mkdir()
    for path in source.iterdir():
        shutil.copyfile(path, folder / path.name)
    run("extract", folder, "--out", folder, "--jobs", 1)
    gathered = gather(folder, settings, split=split)
    print(f"\n{source.name}: {gathered.summary}")
    for method in METHOD_NAMES:
        started = time.perf_counter(), time.process_time()
        voices = "--style", settings.style, "--speaker", settings.speaker
        run("train", folder, "--out", model, "--method", method, *voices)
        wall, processor = time.perf_counter() - started[0], time.process_time() - started[1]
        run("predict", model, folder, "--out", scratch / "predicted")
        print(
            f"train {method}: {wall:.1f} s, {processor:.1f} s of processor time (target: under"
            f" 30 s for 80 utterances); model {model.stat().st_size / 1e6:.2f} MB"
        )
    found = evaluate(gathered.examples, TrainingSettings(corpus=settings), folds=folds)
    print(*found.notes[:2], tsv_text(found.header, found.rows), sep="\n")
    ours, flat, mean = (found.columns[name][F0MSE] for name in ("default", FLAT, MEAN))
    print(
        f"default: {1 - ours / flat:.1%} below flat and {1 - ours / mean:.1%} below mean commands"
        " (target for en-ljspeech: at least 15%, and above 0%)",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speech", type=Path)
    parser.add_argument("--only", choices=CORPORA)
    parser.add_argument("--folds", type=int, default=FOLDS)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [arguments.only] if arguments.only else CORPORA:
            measure(arguments.speech / name, Path(scratch), arguments.folds)
