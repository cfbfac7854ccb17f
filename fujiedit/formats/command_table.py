"""A table with a row per command, which unlike PAC also holds gamma and its convention."""

from collections.abc import Sequence
from dataclasses import replace

from fujiedit.formats import limits
from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.headed_table import HeadedTable, find_table
from fujiedit.formats.pac import from_commands, read_command
from fujiedit.formats.rows import Row, split_rows
from fujiedit.formats.spreadsheet import csv_file_text
from fujiedit.model.commands import Parameters
from fujiedit.model.utterance import Utterance

_HEADER = ("command", "onset", "offset", "amplitude", "alpha", "beta", "fb", "gamma", "convention")


def command_table(parameters: Parameters) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
    """Return the header and a row per command. Each row repeats what holds for the whole set."""
    common = (parameters.base_frequency, parameters.gamma, parameters.convention)
    rows: list[tuple[object, ...]] = [
        ("phrase", p.onset, None, p.magnitude, p.alpha, None, *common) for p in parameters.phrases
    ]
    rows += [
        ("accent", a.onset, a.offset, a.amplitude, None, a.beta, *common)
        for a in parameters.accents
    ]
    return _HEADER, rows


def _table(rows: Sequence[Row]) -> HeadedTable | None:
    return find_table(rows, lambda table: set(_HEADER) <= set(table.names))


def _read(source: Source) -> Contents:
    table = _table(split_rows(source.text_at_any_rate))
    if table is None or not table.rows:
        raise source.error("the table has no commands")
    commands, common = [], set()
    for row in table.rows:
        cell = {name: row.cell(table.names.index(name)) for name in _HEADER}
        kind, convention = cell["command"].lower(), cell["convention"].lower()
        if kind not in ("phrase", "accent"):
            raise source.error(f"a command is 'phrase' or 'accent', not {kind!r}", row.line)
        if convention not in ("pulse", "step"):
            raise source.error(f"the convention is 'pulse' or 'step', not {convention!r}", row.line)
        names = ("onset", "offset", "amplitude", "alpha" if kind == "phrase" else "beta")
        values = Row(row.line, [cell[name] for name in names])
        commands.append(read_command(source, values, is_phrase=kind == "phrase"))
        base = source.number(cell["fb"], "Fb", row.line, limits.BASE_FREQUENCIES)
        gamma = source.number(cell["gamma"], "gamma", row.line, limits.GAMMAS)
        common.add((base, gamma, convention))
        if len(common) > 1:
            raise source.error("Fb, gamma and convention must be the same in every row", row.line)
    parameters = replace(from_commands(base, commands), gamma=gamma)
    return Contents(replace(parameters, convention="step" if convention == "step" else "pulse"))


def _render(utterance: Utterance) -> tuple[str, list[str]]:
    return csv_file_text(*command_table(utterance.parameters)), []


FORMAT = Format(
    "table of commands",
    "parameters",
    (),
    lambda source: _table(source.head_rows) is not None,
    _read,
    (Export("commands-csv", "Commands as CSV", ".csv", ("parameters",), _render),),
)
