"""A model as versioned JSON. Reading one runs no code from it, and needs no scikit-learn."""

from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.json_dataclasses import from_plain, to_plain
from fujiedit.formats.json_values import Node, json_text, parse_json
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import read_text
from fujiedit.prediction.settings import TrainingSettings
from fujiedit.prediction.training import METHODS, Model

FORMAT_NAME = "fujiedit prediction model"
FORMAT_VERSION = 1


def check_model_path(path: Path | str) -> None:
    """Refuse to let a model replace a file of any other kind."""
    path = Path(path)
    if path.is_dir():
        raise FileError(path, "this is a folder; name a file for the model, such as model.json")
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            if FORMAT_NAME.encode() not in file.read(200):
                raise FileError(path, "this file is not a model, so it is not replaced by one")


def save_model(model: Model, path: Path | str) -> None:
    """Write a model. Only an earlier model is ever replaced."""
    check_model_path(path)
    write_text(
        path, json_text({"format": FORMAT_NAME, "version": FORMAT_VERSION} | to_plain(model))
    )


def load_model(path: Path | str) -> Model:
    """Read a model, checking every value."""
    text = read_text(path, encoding="utf-8")
    document = parse_json(text, Path(path)).value if text.lstrip().startswith(("{", "[")) else None
    if not isinstance(document, dict) or document.get("format") != FORMAT_NAME:
        raise FileError(path, "this is not a prediction model; `fujiedit train` makes one")
    if (version := document.get("version")) != FORMAT_VERSION:
        cause = f"the model has format version {version!r:.20}, and this fujiedit reads"
        raise FileError(path, f"{cause} version {FORMAT_VERSION}")
    try:
        root = Node(document, Path(path))
        settings = from_plain(TrainingSettings, root["settings"])
        return from_plain(Model, root, predictor=METHODS[settings.method])
    except FileError as error:
        raise FileError(path, f"the model is damaged: {error.cause}") from None
