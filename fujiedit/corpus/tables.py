"""Tidy tables of a corpus: a row per command, per label or per utterance.

Times are in seconds, F0 in Hz, and errors in semitones.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

import numpy as np

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.annotation.links import is_boundary_rise
from fujiedit.annotation.pauses import is_pause
from fujiedit.collection.entry import Entry
from fujiedit.collection.item_files import split_item_name
from fujiedit.collection.rules import COLUMN, keys_of
from fujiedit.corpus.reading import Corpus, named_tiers
from fujiedit.corpus.review import summarise
from fujiedit.errors import FileError
from fujiedit.formats.rows import is_number, to_number
from fujiedit.formats.spreadsheet import write_csv
from fujiedit.model.commands import AccentCommand, Command, PhraseCommand
from fujiedit.model.contour import log_contour, rms_semitones
from fujiedit.model.doubts import faulty_commands
from fujiedit.model.editing import size_of
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Conditions, Utterance

Row = dict[str, object]

_DECIMALS = 6


@dataclass(frozen=True)
class TableOptions:
    """`per` is one of `ROW_KINDS`, and `tiers` names those to use, or None for all.

    `speakers` and `styles` are rules of `keys_of`, if there is to be a column for them.
    """

    per: str = "command"
    all_versions: bool = False
    speakers: str = ""
    tiers: tuple[str, ...] | None = None
    styles: str = ""


class Table:
    """Rows whose columns need not be the same, as utterances may have different tiers."""

    def __init__(self) -> None:
        self._columns: dict[str, None] = {}
        self._rows: list[tuple[object, ...]] = []

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def header(self) -> list[str]:
        return list(self._columns)

    @property
    def rows(self) -> Iterator[tuple[object, ...]]:
        return (row + (None,) * (len(self._columns) - len(row)) for row in self._rows)

    def add(self, row: Mapping[str, object]) -> None:
        self._columns |= dict.fromkeys(row)
        self._rows.append(tuple(_cell(row.get(column)) for column in self._columns))

    def write(self, path: Path | str) -> None:
        """Write the table as CSV."""
        check_table_path(path)
        write_csv(path, self.header, self.rows)


def check_table_path(path: Path | str) -> None:
    """Refuse a name that a recording, a project or a label file may have."""
    if Path(path).suffix.lower() != ".csv":
        raise FileError(path, "a table's name must end in .csv")


def corpus_table(corpus: Corpus, options: TableOptions) -> Table:
    """Return one table of all utterances. Those that cannot be read are left in its `errors`."""
    table, rows_of = Table(), _ROWS[options.per]
    described = _descriptions(corpus, options)
    # A column that serves as the speaker or the style under that very name is given once.
    served = {
        name
        for name, rule in (("speaker", options.speakers), ("style", options.styles))
        if rule.removeprefix(COLUMN) == name
    }
    for entry, utterance in corpus:
        with corpus.noting_errors(entry):
            tiers = named_tiers(utterance, options.tiers)
            if options.per == "label" or utterance.versions:
                utterance = corpus.measured(utterance)
            conditions = tuple(pair for pair in entry.conditions if pair[0] not in served)
            known = [version.name for version in utterance.versions]
            for name in known if known and options.all_versions else [utterance.active]:
                lead = described[entry.name] | _item_cells(entry, utterance)
                lead |= {"version": name if name in known else None, "status": utterance.status}
                for row in rows_of(replace(utterance, active=name), tiers):
                    table.add(_with_conditions(lead, conditions, row))
    if not table:
        hint = "; run extract first" if options.per == "command" else ""
        raise corpus.nothing_found(f"{options.per}s{hint}")
    return table


def _descriptions(corpus: Corpus, options: TableOptions) -> dict[str, Row]:
    """Return by name the first cells of each utterance's rows."""
    rows: dict[str, Row] = {entry.name: {"utterance": entry.name} for entry in corpus.entries}
    for column, rule in (("speaker", options.speakers), ("style", options.styles)):
        if rule:
            keys = keys_of(corpus.entries, rule, corpus.options)
            for entry, key in zip(corpus.entries, keys, strict=True):
                rows[entry.name][column] = key
    return rows


def _item_cells(entry: Entry, utterance: Utterance) -> Row:
    if (item := utterance.item) is None:
        return {}
    saved = None if entry.item else split_item_name(entry.path.name)
    recording = saved.recording if saved else entry.stem
    return {
        "recording": recording,
        "item": item.label,
        "item_start": item.start,
        "item_end": item.end,
    }


def _with_conditions(lead: Row, conditions: Conditions, row: Row) -> Row:
    """Put the metadata between. A column with one of our names gets `metadata_` before it."""
    cells: Row = {}
    for column, value in conditions:
        # As text, a number with a sign would be guarded against being taken for a formula.
        is_signed = value[:1] in "+-" and is_number(value)
        is_taken = column in row or column in lead
        cells[f"metadata_{column}" if is_taken else column] = (
            to_number(value) if is_signed else value
        )
    return lead | cells | row


def command_rows(utterance: Utterance, tiers: Sequence[Tier]) -> Iterator[Row]:
    """Yield a row per command in time order, with its label on each tier."""
    parameters = utterance.parameters
    odd, numbers = faulty_commands(parameters, utterance.track), Counter[str]()
    alignments = dict(zip(_distinct_names(tiers), map(LabelFinder, tiers), strict=True))
    for command in sorted(parameters.commands, key=lambda command: command.onset):
        accent = command if isinstance(command, AccentCommand) else None
        kind = "accent" if accent else "phrase"
        link = command.link
        numbers[kind] += 1
        row: Row = {
            "command": kind,
            "number": numbers[kind],
            "onset": command.onset,
            "offset": accent and accent.offset,
            "duration": accent and accent.duration,
            "amplitude": size_of(command),
            "alpha": command.alpha if isinstance(command, PhraseCommand) else None,
            "beta": accent and accent.beta,
            "fb": parameters.base_frequency,
            "locked": command.locked,
            "odd": odd.get(command),
            "certainty": command.certainty,
            "linked_to": link and link.kind,
            "linked_text": link and link.text,
            "linked_start": link and link.start,
            "linked_end": link and link.end,
        }
        for name, alignment in alignments.items():
            label = alignment.label_of(command)
            cells = {
                "label": label and label.text,
                "all": " ".join(under.text for under in alignment.labels_under(command)),
                "start": label and label.start,
                "end": label and label.end,
                **_relative_times(command, label),
            }
            row |= {f"{name}_{column}": value for column, value in cells.items()}
        yield row


def label_rows(utterance: Utterance, tiers: Sequence[Tier]) -> Iterator[Row]:
    """Yield a row per label that has a text, with its F0 and its largest command of each kind."""
    parameters = utterance.parameters
    for name, tier in zip(_distinct_names(tiers), tiers, strict=True):
        alignment = LabelFinder(tier)
        phrases = alignment.commands_by_label(parameters.phrases)
        accents = alignment.commands_by_label(parameters.accents)
        for number, label in enumerate((each for each in tier.labels if each.text.strip()), 1):
            rises = [command for command in accents.get(label, []) if is_boundary_rise(command)]
            proper = [command for command in accents.get(label, []) if command not in rises]
            phrase, accent, rise = (
                max(found, key=lambda c: abs(size_of(c)), default=None)
                for found in (phrases.get(label, []), proper, rises)
            )
            yield {
                "tier": name,
                "number": number,
                "label": label.text,
                "pause": is_pause(label.text),
                "start": label.start,
                "end": label.end,
                "duration": label.duration,
                **_f0_within(utterance, label),
                "accents": len(accents.get(label, [])) if utterance.result else None,
                "aa": accent and size_of(accent),
                "t1": accent and accent.onset,
                "t2": accent.offset if isinstance(accent, AccentCommand) else None,
                **_relative_times(accent, label),
                "phrases": len(phrases.get(label, [])) if utterance.result else None,
                "ap": phrase and size_of(phrase),
                "t0": phrase and phrase.onset,
                "t0_from_start": phrase and phrase.onset - label.start,
                "rise_aa": rise and size_of(rise),
            }


def utterance_rows(utterance: Utterance, tiers: Sequence[Tier] = ()) -> Iterator[Row]:
    """Yield the one row of an utterance. Rates are per second from first voiced frame to last."""
    parameters, summary, track = utterance.parameters, summarise(utterance), utterance.track
    voiced = track.voiced_times if track else np.empty(0)
    spoken = float(voiced[-1] - voiced[0]) if len(voiced) > 1 else math.nan
    version = utterance.result
    fit: Row = {
        "fb": parameters.base_frequency,
        "alpha": _mean([phrase.alpha for phrase in parameters.phrases]),
        "beta": _mean([accent.beta for accent in parameters.accents]),
        "gamma": parameters.gamma,
        "convention": parameters.convention,
        "phrases": summary.phrases,
        "accents": summary.accents,
        "phrases_per_s": summary.phrases / spoken,
        "accents_per_s": summary.accents / spoken,
        "mean_ap": _mean([phrase.magnitude for phrase in parameters.phrases]),
        "mean_aa": _mean([accent.amplitude for accent in parameters.accents]),
        "mean_accent_duration": _mean([accent.duration for accent in parameters.accents]),
        "rmse": summary.rmse,
        "suspicion": summary.suspicion,
        "suspect_for": "; ".join(summary.reasons),
        "origin": version and version.origin,
        "guided_by": version and "; ".join(version.guided_by),
    }
    yield {
        "duration": utterance.duration - utterance.start,
        "speech_duration": spoken,
        "median_f0": float(np.median(track.f0[track.voiced])) if track and len(voiced) else None,
        **(fit if version else dict.fromkeys(fit)),
        "note": utterance.note,
        "text": utterance.text,
    }


_ROWS: dict[str, Callable[[Utterance, Sequence[Tier]], Iterator[Row]]] = {
    "command": command_rows,
    "label": label_rows,
    "utterance": utterance_rows,
}
ROW_KINDS = tuple(_ROWS)


def _relative_times(command: Command | None, label: Label | None) -> Row:
    """The fractions are 0 at the label's start and 1 at its end."""
    onset = command.onset if command else math.nan
    offset = command.offset if isinstance(command, AccentCommand) else math.nan
    start, end = (label.start, label.end) if label else (math.nan, math.nan)
    return {
        "onset_from_start": onset - start,
        "offset_from_end": offset - end,
        "onset_fraction": (onset - start) / (end - start or math.nan),
        "offset_fraction": (offset - start) / (end - start or math.nan),
    }


def _f0_within(utterance: Utterance, label: Label) -> Row:
    """A point has the F0 at its time, and an interval that of its voiced frames."""
    track, times, f0 = utterance.track, np.empty(0), np.empty(0)
    if track is not None and label.duration:
        frames = slice(*track.voiced_times.searchsorted([label.start, label.end]))
        times, f0 = track.voiced_times[frames], np.exp(track.voiced_log_f0[frames])
    elif track is not None and (at_point := track.f0_at(np.array([label.start]))).any():
        times, f0 = np.array([label.start]), at_point
    cells: Row = dict.fromkeys(("f0_mean", "f0_min", "f0_max", "model_f0_mean", "rmse"))
    if len(f0):
        cells |= {"f0_mean": f0.mean(), "f0_min": f0.min(), "f0_max": f0.max()}
    if len(f0) and utterance.result:
        model = log_contour(utterance.parameters, times)
        cells |= {"model_f0_mean": np.exp(model).mean(), "rmse": rms_semitones(np.log(f0) - model)}
    return cells


def _distinct_names(tiers: Sequence[Tier]) -> list[str]:
    names: list[str] = []
    for tier in tiers:
        name, number = tier.name or "tier", 1
        while name in names:
            name = f"{tier.name or 'tier'}_{(number := number + 1)}"
        names.append(name)
    return names


def _mean(values: Sequence[float]) -> float | None:
    return fmean(values) if values else None


def _cell(value: object) -> object:
    if isinstance(value, bool):
        # As R and spreadsheets spell it.
        return "TRUE" if value else "FALSE"
    return round(float(value), _DECIMALS) if isinstance(value, float) else value
