"""A model as versioned JSON. Reading one runs no code from it, and needs no scikit-learn."""

from pathlib import Path

from fujiedit.errors import FileError
from fujiedit.formats.json_dataclasses import from_plain, to_plain
from fujiedit.formats.json_values import Node, json_text, parse_json
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import read_text
from fujiedit.prediction.settings import TrainingSettings
from fujiedit.prediction.training import METHODS, Model
from fujiedit.prediction.voices import ANY

FORMAT_NAME = "fujiedit prediction model"
FORMAT_VERSION = 2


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
    if (version := document.get("version")) not in (1, FORMAT_VERSION):
        cause = f"the model has format version {version!r:.20}, and this fujiedit reads"
        raise FileError(path, f"{cause} versions 1 to {FORMAT_VERSION}")
    try:
        root = Node(document, Path(path))
        if version == 1:
            _upgrade_version_1(root)
        settings = from_plain(TrainingSettings, root["settings"])
        return from_plain(Model, root, predictor=METHODS[settings.method])
    except FileError as error:
        raise FileError(path, f"the model is damaged: {error.cause}") from None


def _upgrade_version_1(root: Node) -> None:
    """Rewrite a document in place as version 2, with the values that make it predict as it did."""
    settings, predictor = root["settings"], root["predictor"]
    settings.mapping()["refit"] = False
    settings["navas"].mapping()["by_sentence_type"] = False
    method = settings["method"].text()
    if method == "navas":
        predictor["settings"].mapping()["by_sentence_type"] = False
        trees = {name: predictor[name].value for name in ("amplitude", "position", "duration")}
        predictor.mapping()["pulses"] = {ANY: trees}
    elif method == "teixeira":
        predictor["placing"].mapping()["expects_more"] = True
