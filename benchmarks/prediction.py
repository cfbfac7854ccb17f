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

from measured import record

from fujiedit.cli.main import main
from fujiedit.formats.spreadsheet import tsv_text
from fujiedit.prediction.evaluation import FLAT, MEAN, evaluate
from fujiedit.prediction.gathering import gather
from fujiedit.prediction.measures import F0MSE, OFFSET
from fujiedit.prediction.settings import METHOD_NAMES, CorpusSettings, TrainingSettings


@dataclass(frozen=True)
class Corpus:
    """How a corpus is fitted and read, and what its folds keep together."""

    parent: str = "speech"
    preset: str = "default"
    style: str = ""
    speaker: str = ""
    split: str = ""


CORPORA = {
    "japanese": Corpus("tracks", "japanese"),
    "en-ljspeech": Corpus(),
    "de-emodb": Corpus(style="name:6", speaker="name:1-2", split="name:3-5"),
    "pt-falabrasil": Corpus(),
}
# The measures that a paper reports, on the corpus that is most like its own.
PAPERS = {
    "japanese": (
        "hirose",
        {
            "Phrase flag correct, inserted, deleted (%)": "{phrase flag correct (%):.1f},"
            " {phrase flag inserted (%):.1f}, {phrase flag deleted (%):.1f}",
            "RMSE of Ap and Aa": "{RMSE of Ap:.3f}, {RMSE of Aa:.3f}",
            "RMSE of T0, T1 and T2 (s)": "{RMSE of T0 (s):.3f}, {RMSE of T1 (s):.3f},"
            " {RMSE of T2 (s):.3f}",
            "F0MSE against the fit": f"{{{F0MSE} against the fit:.3f}}",
        },
    ),
    "en-ljspeech": (
        "teixeira",
        {
            "Phrase commands right, wrong and missed, within 1 s": "{phrases right at 1 s},"
            " {phrases wrong at 1 s}, {phrases missed at 1 s}",
            "Correlation of Ap and of T0": "{correlation of Ap:.2f}, {correlation of T0:.2f}",
        },
    ),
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
        started = time.process_time()
        run("train", folder, "--out", model, "--method", method, *voices)
        seconds, megabytes = time.process_time() - started, model.stat().st_size / 1e6
        print(f"train {method}: {seconds:.1f} s of CPU time; model {megabytes:.2f} MB")


def cross_validate(folder: Path, corpus: Corpus, folds: int, *, fixed_fb: bool) -> None:
    settings = CorpusSettings(style=corpus.style, speaker=corpus.speaker)
    gathered = gather(folder, settings, split=corpus.split)
    print(f"\n{folder.name}: {gathered.summary}")
    found = evaluate(gathered.examples, TrainingSettings(corpus=settings), folds=folds)
    print(*found.notes[:2], tsv_text(found.header, found.rows), sep="\n")
    errors = {name: column[F0MSE] for name, column in found.columns.items()}
    row = {"Corpus": folder.name + (", `--fb hirose`" if fixed_fb else "")}
    for name in (*METHOD_NAMES, MEAN):
        heading = "Mean commands" if name == MEAN else f"`{name}`"
        row[heading] = f"{errors[name]:.3f} ({1 - errors[name] / errors[FLAT]:.0%})"
    offset = max(abs(column[OFFSET]) for column in found.columns.values())
    record("prediction", {**row, "Flat": f"{errors[FLAT]:.3f}", "Offset (st)": f"{offset:.2f}"})
    if folder.name in PAPERS and not fixed_fb:
        method, measures = PAPERS[folder.name]
        for measure, cell in measures.items():
            cells = {f"`{m}`": cell.format_map(found.columns[m]) for m in (method, "default")}
            record(f"prediction-{method}", {"Measure": measure, **cells})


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
