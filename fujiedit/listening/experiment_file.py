"""The short TOML file that describes an experiment."""

import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fujiedit.errors import FileError, FujieditError, naming
from fujiedit.formats.json_values import toml_value
from fujiedit.formats.safe_write import write_text
from fujiedit.formats.text import read_text
from fujiedit.listening.experiment import Design, Experiment, Question, Wording, check_experiment
from fujiedit.listening.manifest import Stimulus, manifests_in, read_manifest
from fujiedit.model.settings import described, updated

# Files of version 1 have no number. Nor need one that is written by hand.
FORMAT_VERSION = 3
_OTHER_KEYS = ("answers", "stimuli", "pairs", "participant_questions", "values", "version")


def read_experiment(path: Path | str, *, check: bool = True) -> Experiment:
    """Read an experiment file, and with `check` make sure that it can be run."""
    path = Path(path)
    try:
        table = tomllib.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise FileError(path, f"this is not an experiment in TOML: {error}") from None
    with naming(path):
        experiment = _from_table(path, table)
        if check:
            check_experiment(experiment)
    return experiment


def write_experiment(experiment: Experiment) -> None:
    """Write an experiment to its file, with every setting spelled out for editing by hand."""
    table: dict[str, object] = {"version": FORMAT_VERSION}
    for group in (experiment.design, experiment.wording):
        table |= {name: getattr(group, name) for name, _, _ in described(group)}
    table |= {"instructions": experiment.instructions, "question": experiment.question}
    table |= {"answers": experiment.answer_labels, "stimuli": experiment.stimuli}
    lines = [f"{name} = {toml_value(value, indent=2)}" for name, value in table.items()]
    lines += _list_lines("pairs", [toml_value(pair) for pair in experiment.pairs])
    lines += _list_lines("participant_questions", [_inline(vars(q)) for q in experiment.questions])
    values = [
        f"{toml_value(name)} = {_inline({'sentence': s.sentence, 'label': s.label, **s.values})}"
        for name, s in experiment.about.items()
        if s != Stimulus()
    ]
    lines += ["", "[values]", *values] if values else []
    write_text(experiment.path, "\n".join(lines) + "\n")


def listed_stimuli(path: Path) -> dict[Path, Stimulus]:
    """Return the sounds that a manifest lists, or that all the manifests of a folder do."""
    manifests = manifests_in(path) if path.is_dir() else [path]
    if not manifests:
        raise FileError(path, "there is no manifest of stimuli in this folder")
    return {m.parent / name: about for m in manifests for name, about in read_manifest(m).items()}


def _list_lines(name: str, items: Sequence[str]) -> list[str]:
    return [f"{name} = [", *(f"  {item}," for item in items), "]"] if items else []


def _inline(table: Mapping[str, object]) -> str:
    return "{" + ", ".join(f"{toml_value(k)} = {toml_value(v)}" for k, v in table.items()) + "}"


def _from_table(path: Path, table: dict[str, Any]) -> Experiment:
    if (version := table.get("version", 1)) not in (1, 2, FORMAT_VERSION):
        raise FujieditError(f"the format has version {version!r:.20}, and needs a newer fujiedit")
    design, wording = (
        {name: table[name] for name, _, _ in described(group) if name in table}
        for group in (Design, Wording)
    )
    known = [*(n for group in (Design, Wording) for n, _, _ in described(group)), *_OTHER_KEYS]
    if unknown := [name for name in table if name not in known]:
        raise FujieditError(f"there is no setting '{unknown[0]}'; there are {', '.join(known)}")
    given = table.get("stimuli", [])
    entries = _texts("stimuli", [given] if isinstance(given, str) and given else given)
    stimuli, kept = _stimuli(path.parent, entries, is_list=not isinstance(given, str))
    if version == 1 and "values" not in table and list(entries) == stimuli:
        # Version 1 paired a list of sounds from end to end, and answers to those pairs must count.
        design.setdefault("within_sentences", False)
    pairs = table.get("pairs", [])
    if not isinstance(pairs, list) or not all(_is_texts(p) and len(p) == 2 for p in pairs):
        raise FujieditError('pairs must be a list such as [["a.wav", "b.wav"], ["b.wav", "c.wav"]]')
    for name, own in _values(table.get("values", {})).items():
        kept[name] = own.overridden_by(kept.get(name, Stimulus()))
    return Experiment(
        path,
        tuple(stimuli),
        updated(Design(), design),
        updated(Wording(), wording),
        _texts("answers", table.get("answers", [])),
        tuple((first, second) for first, second in pairs),
        _questions(table.get("participant_questions", [])),
        kept,
    )


def _stimuli(
    folder: Path, entries: Sequence[str], *, is_list: bool
) -> tuple[list[str], dict[str, Stimulus]]:
    """Return the sounds' names, with those of manifests and folders, and what these say of them."""
    names, kept = [], {}
    for entry in entries:
        is_folder = bool(entry) and "\0" not in entry and (folder / entry).is_dir()
        if "\0" in entry or (is_list and not is_folder and not entry.lower().endswith(".csv")):
            names.append(entry)
            continue
        for sound, about in listed_stimuli(folder / entry).items():
            is_relative = sound.is_relative_to(folder) and not Path(entry).is_absolute()
            names.append((sound.relative_to(folder) if is_relative else sound).as_posix())
            kept[names[-1]] = about
    return names, kept


def _values(table: object) -> dict[str, Stimulus]:
    example = 'values must be a table with lines such as "a.wav" = {sentence = "a", Aa = 0.3}'
    if not isinstance(table, dict) or not all(isinstance(row, dict) for row in table.values()):
        raise FujieditError(example)
    found = {}
    for name, row in table.items():
        if not all(isinstance(value, str | int | float) for value in row.values()):
            raise FujieditError(example)
        values = {key: v if isinstance(v, str) else float(v) for key, v in row.items()}
        sentence, label = (str(row.get(key, "")) for key in ("sentence", "label"))
        values = {key: value for key, value in values.items() if key not in ("sentence", "label")}
        found[name] = Stimulus(sentence, label, values)
    return found


def _questions(rows: object) -> tuple[Question, ...]:
    if not isinstance(rows, list) or not all(map(_is_question, rows)):
        example = '[{name = "hand", text = "Which hand?", choices = ["left", "right"]}]'
        raise FujieditError(f"participant_questions must be a list such as {example}")
    return tuple(Question(r["name"], r.get("text", ""), tuple(r.get("choices", ()))) for r in rows)


def _is_question(row: object) -> bool:
    if not isinstance(row, dict) or not set(row) <= {"name", "text", "choices"}:
        return False
    return _is_texts([row.get("name"), row.get("text", "")]) and _is_texts(row.get("choices", []))


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _texts(name: str, value: Sequence[str]) -> tuple[str, ...]:
    if not _is_texts(value):
        raise FujieditError(f'{name} must be a list of texts in quotes, such as ["one", "two"]')
    return tuple(value)
