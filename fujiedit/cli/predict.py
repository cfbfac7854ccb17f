"""fujiedit predict: commands for label files or texts, from those alone."""

import argparse
from pathlib import Path

from fujiedit.cli.messages import print_warnings, report
from fujiedit.cli.options import add_layout_options, add_read_options, find_entries, read_options
from fujiedit.cli.outputs import check_out_folder
from fujiedit.cli.parsing import ManyPaths, number
from fujiedit.errors import FileError, FujieditError
from fujiedit.prediction.model_file import load_model
from fujiedit.prediction.predicting import Voice
from fujiedit.prediction.writing import label_file, write_prediction


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="written by `fujiedit train`")
    parser.add_argument(
        "labels",
        nargs="+",
        action=ManyPaths,
        metavar="LABELS",
        help="label files, with any punctuated NAME.txt; bare texts; or folders",
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="for NAME.PAC")
    parser.add_argument(
        "--language", default="", metavar="CODE", help="of bare texts, as for align"
    )
    for kind in ("style", "speaker"):
        parser.add_argument(
            f"--as-{kind}", metavar="NAME", help=f"one of the model's (default: by its --{kind})"
        )
    parser.add_argument("--fb", type=number, metavar="HZ", help="move the contour to this Fb")
    parser.add_argument(
        "--overwrite", action="store_true", help="also replace PAC files that are not predictions"
    )
    add_layout_options(parser)
    add_read_options(parser)


def run(arguments: argparse.Namespace) -> int:
    check_out_folder(arguments.out)
    model, options = load_model(arguments.model), read_options(arguments)
    voice = Voice(arguments.as_style, arguments.as_speaker, arguments.fb)
    voice.check(model)
    inputs = [path for given in arguments.labels for path in _texts_or_itself(given)]
    entries = find_entries(arguments, inputs, leave_out=arguments.out)
    files = {entry: labels for entry in entries if (labels := label_file(entry, options))}
    if arguments.language or not files:
        texts = {e: path for e in entries for path in e.files().with_suffix(".txt")[:1]}
        files = texts | files
    if not files:
        raise FileError(arguments.labels[0], "there are no label files or texts in this folder")
    failed = 0
    for entry, labels in files.items():
        try:
            path = arguments.out / f"{entry.name}.PAC"
            print_warnings(
                write_prediction(
                    model,
                    entry,
                    labels,
                    path,
                    voice,
                    options,
                    overwrite=arguments.overwrite,
                    language=arguments.language,
                )
            )
        except FujieditError as error:
            report(error)
            failed += 1
    print(f"predicted {len(files) - failed} of {len(files)}")
    return 1 if failed else 0


def _texts_or_itself(path: Path) -> list[Path]:
    """A text alone is no utterance to the other subcommands, so a folder of them lists nothing."""
    files = sorted(path.glob("[!.]*")) if path.is_dir() else []
    return files if files and all(file.suffix.lower() == ".txt" for file in files) else [path]
