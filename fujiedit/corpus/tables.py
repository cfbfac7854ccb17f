"""Tidy tables of a corpus: a row per command, label or utterance, or means by group.

Times are in seconds, F0 in Hz, and errors in semitones.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.collection.item_files import split_item_name
from fujiedit.collection.rules import COLUMN, keys_of
from fujiedit.corpus.groups import SPEAKER, STYLE, UNGROUPED, Grouping, Groups, semitones_from
from fujiedit.corpus.mean_contours import ContourOptions, contour_rows
from fujiedit.corpus.quantities import group_rows
from fujiedit.corpus.reading import Corpus, named_tiers
from fujiedit.corpus.selection import StudySelection
from fujiedit.corpus.table_rows import Row, command_rows, label_rows, utterance_rows
from fujiedit.corpus.tones import tone_rows
from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.rows import is_number, to_number
from fujiedit.formats.spreadsheet import write_csv
from fujiedit.model.labels import Tier
from fujiedit.model.utterance import Conditions, Utterance

_DECIMALS = 6


@dataclass(frozen=True)
class TableOptions:
    """`per` is one of `ROW_KINDS`, and `tiers` names those to use, or None for all.

    The `grouping` gives the rows of a table per group, tone or contour, and columns to any other.
    A `brief` table has only the columns that most studies need.
    """

    per: str = "command"
    all_versions: bool = False
    tiers: tuple[str, ...] | None = None
    grouping: Grouping = UNGROUPED
    contours: ContourOptions = field(default_factory=ContourOptions)
    brief: bool = False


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
        """The cells for a file, with truth spelt as in R and spreadsheets."""
        for row in self._padded():
            yield tuple(str(cell).upper() if isinstance(cell, bool) else cell for cell in row)

    def records(self) -> list[Row]:
        """Return each row as a dictionary with all columns."""
        return [dict(zip(self._columns, row, strict=True)) for row in self._padded()]

    def add(self, row: Mapping[str, object]) -> None:
        self._columns |= dict.fromkeys(row)
        self._rows.append(tuple(_cell(row.get(column)) for column in self._columns))

    def insert_column(self, name: str, cells: Iterable[object], *, after: str) -> None:
        header, pairs = self.header, zip(self._padded(), cells, strict=True)
        at = header.index(after) + 1
        self._rows = [(*row[:at], _cell(cell), *row[at:]) for row, cell in pairs]
        self._columns = dict.fromkeys([*header[:at], name, *header[at:]])

    def write(self, path: Path | str) -> None:
        """Write the table as CSV."""
        check_table_path(path)
        write_csv(path, self.header, self.rows)

    def _padded(self) -> Iterator[tuple[object, ...]]:
        return (row + (None,) * (len(self._columns) - len(row)) for row in self._rows)


def check_table_path(path: Path | str) -> None:
    """Refuse a name that a recording, a project or a label file may have."""
    if Path(path).suffix.lower() != ".csv":
        raise FileError(path, "a table's name must end in .csv")


def corpus_table(corpus: Corpus, options: TableOptions) -> Table:
    """Return one table of all utterances. Those that cannot be read are left in its `errors`."""
    if options.per not in ROW_KINDS:
        raise FujieditError(f"a row is per {', '.join(ROW_KINDS)}, and not per '{options.per}'")
    return (_listing if options.per in _ROWS else _means)(corpus, options)


def _means(corpus: Corpus, options: TableOptions) -> Table:
    if options.all_versions:
        raise FujieditError("means are taken of one version at a time")
    if options.per == "group":
        rows = group_rows(corpus, options.grouping)
    elif options.per == "tone":
        rows = tone_rows(corpus, options.grouping, options.tiers)
    else:
        contours = options.contours.over(options.tiers)
        rows = contour_rows(corpus, options.grouping, contours)
    table = Table()
    for group, row in rows:
        table.add(with_conditions({}, tuple(group.items()), row))
    return table


def _listing(corpus: Corpus, options: TableOptions) -> Table:
    table, rows_of = Table(), _ROWS[options.per]
    groups = Groups(corpus, options.grouping)
    described = _descriptions(corpus, options.grouping, groups)
    wanted = _BRIEF[options.per].split() if options.brief else None
    bases: dict[str, float] = {}
    # For each row, its utterance and the Fb of its version.
    sources: list[tuple[str, float]] = []
    for entry, utterance in corpus.chosen():
        with corpus.noting_errors(entry):
            tiers = named_tiers(utterance, options.tiers)
            if options.per == "label" or utterance.versions:
                utterance = corpus.measured(utterance)
            if utterance.result:
                bases[entry.name] = utterance.parameters.base_frequency
            known = [version.name for version in utterance.versions]
            first, conditions = described[entry.name]
            for name in known if known and options.all_versions else [utterance.active]:
                lead = first | _item_cells(entry, utterance)
                lead |= {"version": name if name in known else None, "status": utterance.status}
                chosen = replace(utterance, active=name)
                base = chosen.parameters.base_frequency if chosen.result else math.nan
                for row in rows_of(chosen, tiers, corpus.selection):
                    shown = {c: row[c] for c in wanted if c in row} if wanted else row
                    table.add(with_conditions(lead, conditions, shown))
                    sources.append((entry.name, base))
    if not table:
        advice = "run extract first" if options.per == "command" else ""
        raise corpus.nothing_found(f"{options.per}s", advice)
    if groups.speakers and options.per != "label" and "fb_st" not in table.header:
        own = groups.own_bases(bases)
        cells = (semitones_from(own.get(name), base) for name, base in sources)
        table.insert_column("fb_st", cells, after="fb")
    return table


def _descriptions(
    corpus: Corpus, grouping: Grouping, groups: Groups
) -> dict[str, tuple[Row, Conditions]]:
    """Return by name the first cells of each utterance's rows, and its further conditions."""
    rules = {SPEAKER: grouping.speakers, STYLE: grouping.styles}
    keys = {c: keys_of(corpus.entries, rule, corpus.options) for c, rule in rules.items() if rule}
    # A column that serves as the speaker or the style under that very name is given once.
    served = {name for name, rule in rules.items() if rule.removeprefix(COLUMN) == name}
    described = {}
    for at, entry in enumerate(corpus.entries):
        first: Row = {"utterance": entry.name, **{c: found[at] for c, found in keys.items()}}
        present = {column.casefold() for column in (*first, *dict(entry.conditions))}
        grouped = zip(groups.columns, groups.keys[entry.name], strict=True)
        conditions = [pair for pair in entry.conditions if pair[0] not in served]
        conditions += [pair for pair in grouped if pair[0].casefold() not in present]
        described[entry.name] = first, tuple(conditions)
    return described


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


def with_conditions(lead: Row, conditions: Conditions, row: Row) -> Row:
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


_ROWS: dict[str, Callable[[Utterance, Sequence[Tier], StudySelection], Iterator[Row]]] = {
    "command": command_rows,
    "label": label_rows,
    "utterance": utterance_rows,
}
# These have the same names whatever the tiers are, so that a mixed folder gives no more columns.
_BRIEF = {
    "command": "command onset offset duration amplitude fb certainty at_limit linked_to linked_text"
    " syllable tone t1_from_syllable t2_from_syllable_end t1_from_vowel t2_from_vowel_end"
    " t0_from_phrase",
    "label": "tier label start end f0_mean accents aa t1 t2 rise_aa aa_positive aa_negative phrases"
    " ap t0 accent_probability phrase_probability at_limit",
    "utterance": "speech_duration median_f0 fb fb_set alpha beta phrases accents phrases_per_s"
    " accents_per_s mean_ap mean_aa mean_accent_duration at_limit rmse note text",
}
ROW_KINDS = (*_ROWS, "group", "tone", "contour")


def _cell(value: object) -> object:
    if not isinstance(value, float):
        return value
    # Adding zero turns -0.0 into 0.0.
    return None if math.isnan(value) else round(float(value), _DECIMALS) + 0.0
