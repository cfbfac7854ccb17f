"""PAC, the parameter file of Mixdorff's tools. Other people's scripts read it by line number."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mode

import numpy as np

from fujiedit.errors import counted
from fujiedit.formats import limits
from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.rows import Row, is_number, to_number
from fujiedit.formats.safe_write import write_text
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import (
    DEFAULT_ALPHA,
    DEFAULT_BETA,
    DEFAULT_GAMMA,
    AccentCommand,
    Command,
    Parameters,
    PhraseCommand,
)
from fujiedit.model.contour import REACH, accent_component
from fujiedit.model.track import FRAME_STEP
from fujiedit.model.utterance import Utterance

# In semitones.
NOTABLE_SHIFT = 0.005

# Lines 7 to 13 hold a value each: frames, two counts, Fb, frame step, and two of unknown meaning.
_VALUES = slice(6, 13)
_HEADER_LINES = 20
_BLANK_LINES = re.compile(r"\n(?:[ \t;,]*\n){4}")
# The original extractor leaves a stray negative accent command in one file of eight. A tone
# language has them throughout.
_LEAST_NEGATIVE = 2
_NEGATIVE_SHARE = 0.3
_CLEARLY_NEGATIVE = -0.05


def write_pac(path: Path | str, parameters: Parameters, *, duration: float) -> None:
    """Write a PAC file for speech that lasts `duration` seconds."""
    write_text(path, pac_text(parameters, name=Path(path).stem, duration=duration))


def pac_text(parameters: Parameters, *, name: str, duration: float) -> str:
    """Return a PAC file. What was read from one, and has not been changed, stays as it was."""
    kept = parameters.pac_lines
    if kept:
        name, (frames, _, _, base, step, *unknown) = kept[0], kept[_VALUES]
    else:
        frames, base, step, unknown = str(frame_count(duration)), "0", str(FRAME_STEP), ["0.0", "0"]
    if float(base) != parameters.base_frequency:
        base = f"{parameters.base_frequency:.6f}"
    rows = list(kept[_HEADER_LINES:])
    if not kept or Counter(_kept_commands(kept)) != Counter(map(_unlocked, parameters.commands)):
        end = (float(frames) - 1) * float(step)
        table = [(p.onset, end, p.magnitude, p.alpha) for p in parameters.phrases]
        table += [(a.onset, a.offset, a.amplitude, a.beta) for a in parameters.accents]
        rows = [" ".join(f"{value:7.4f}" for value in row) for row in table]
    counts = (str(len(parameters.phrases)), str(len(parameters.accents)))
    lines = (*_header(name, (frames, *counts, base, step, *unknown)), *rows)
    return "".join(f"{line}\n" for line in lines)


def utterance_as_pac(utterance: Utterance) -> tuple[str, list[str]]:
    """Return the result as PAC, and a note if that moves the contour."""
    parameters, end = utterance.parameters, last_frame_time(utterance)
    notes = []
    if (shift := pac_shift(parameters)) >= NOTABLE_SHIFT:
        notes.append(
            f"PAC files mean gamma {DEFAULT_GAMMA} on the whole pulse, and these commands have "
            f"gamma {parameters.gamma:g} on each {parameters.convention}: read from the PAC file, "
            f"the contour moves by up to {shift:.2f} semitones"
        )
    return pac_text(parameters, name=utterance.name, duration=end), notes


def pac_shift(parameters: Parameters, refitted: Parameters | None = None) -> float:
    """Return how far, in semitones at most, the contour moves by being written as PAC.

    A PAC file has no place for gamma or its convention, and means 0.9 and `pulse`. `refitted` is
    a set with the same Fb and phrase commands that is to be written instead.
    """
    as_pac = replace(refitted or parameters, gamma=DEFAULT_GAMMA, convention="pulse")
    if as_pac == parameters or not parameters.accents:
        return 0.0
    onset, offset, _, beta = np.concatenate([parameters.accent_table, as_pac.accent_table]).T
    lags = np.linspace(0, REACH, 321)[:, None] / beta
    times = np.unique([onset + lags, offset + lags])
    moved = accent_component(as_pac, times) - accent_component(parameters, times)
    return SEMITONES_PER_LN * float(abs(moved).max())


def frame_count(duration: float) -> int:
    """Return the number of 10 ms frames from time 0 to `duration`, both included."""
    return int(max(duration, 0.0) / FRAME_STEP + 1e-6) + 1


def last_frame_time(utterance: Utterance) -> float:
    """Return where PAC and f0_ascii files end: with the track, unless the speech goes on."""
    track = utterance.track
    if track is None or track.end < utterance.duration - 5 * FRAME_STEP:
        return utterance.duration
    return round(track.end, 2)


def stated_duration(parameters: Parameters) -> float:
    """Return the time of the last frame by the PAC file that a set came from, or else 0."""
    if not parameters.pac_lines:
        return 0.0
    frames, _, _, _, step, _, _ = map(float, parameters.pac_lines[_VALUES])
    return max(frames - 1, 0) * step


def from_commands(base_frequency: float, commands: Sequence[Command]) -> Parameters:
    """Return a set whose alpha, beta and `signed` are those that its commands suggest."""
    parameters = Parameters(base_frequency).with_commands(commands)
    accents = parameters.accents
    negative = sum(accent.amplitude <= _CLEARLY_NEGATIVE for accent in accents)
    return replace(
        parameters,
        alpha=mode([phrase.alpha for phrase in parameters.phrases] or [DEFAULT_ALPHA]),
        beta=mode([accent.beta for accent in accents] or [DEFAULT_BETA]),
        signed=negative >= max(_LEAST_NEGATIVE, _NEGATIVE_SHARE * len(accents)),
    )


def read_command(source: Source, row: Row, *, is_phrase: bool) -> Command:
    """Return the command in the cells `T0 anything Ap alpha` or `T1 T2 Aa beta`."""
    names = ("T0", "", "Ap", "alpha") if is_phrase else ("T1", "T2", "Aa", "beta")
    ranges = (limits.TIMES, limits.TIMES, limits.AMPLITUDES, limits.RATES)
    values = [
        source.number(row.cell(column), name, row.line, ranges[column])
        for column, name in enumerate(names)
        if name
    ]
    if is_phrase:
        return PhraseCommand(values[0], values[1], values[2])
    return AccentCommand(values[0], values[1], values[2], values[3])


def checked_lines(lines: Sequence[str]) -> tuple[str, ...]:
    """Return `Parameters.pac_lines` as `pac_text` needs it, or raise `FileError`."""
    return _parse(Source(Path()), "\n".join(lines) + "\n").pac_lines


def _header(name: str, values: Sequence[str]) -> tuple[str, ...]:
    return (" ".join(name.splitlines()), *[""] * 5, *values, *[""] * 7)


def _unlocked(command: Command) -> Command:
    return replace(command, locked=False, pinned=False) if command.is_fixed else command


def _kept_commands(kept: Sequence[str]) -> list[Command]:
    rows = [[float(cell) for cell in line.split()] for line in kept[_HEADER_LINES:]]
    count = int(float(kept[_VALUES][1]))
    phrases: list[Command] = [PhraseCommand(t0, ap, alpha) for t0, _, ap, alpha in rows[:count]]
    return phrases + [AccentCommand(t1, t2, aa, beta) for t1, t2, aa, beta in rows[count:]]


def _cells(line: str) -> list[str]:
    cells = re.findall(r'[^\s;"]+', line.strip().rstrip(","))
    if "." in line and not all(map(is_number, cells)):
        return re.findall(r'[^\s;",]+', line)
    return cells


def _layout(text: str) -> tuple[list[Row], list[Row]] | None:
    """Return the header's seven values and the rows below, wherever blank lines have put them."""
    rows = [Row(i, cells) for i, line in enumerate(text.split("\n"), 1) if (cells := _cells(line))]
    alone = [len(row.cells) == 1 for row in rows]
    stops = [i for i in range(7, min(len(rows), 14) + 1) if all(alone[i - 7 : i])]
    if not stops:
        return None
    stop = next((i for i in stops if (rows[i - 7].line, rows[i - 1].line) == (7, 13)), stops[-1])
    return rows[stop - 7 : stop], rows[stop:]


def _recognises(source: Source) -> bool:
    layout = _layout(source.head_text)
    # A damaged header must not leave the rows below it to be read as a table of something else.
    if source.suffix == ".pac" and _BLANK_LINES.search(source.head_text[:600]):
        return True
    if layout is None:
        return False
    header, rows = layout
    frames, phrases, accents, base, step, _, _ = (row.cells[0] for row in header)
    if not all(map(is_number, (frames, phrases, accents, base, step))):
        return False
    whole = all(to_number(cell).is_integer() for cell in (frames, phrases, accents))
    return whole and 0 < to_number(step) < 1 and (not rows or len(rows[0].cells) > 1)


def _read(source: Source) -> Contents:
    # Line 1 is the only text, and not worth a question about its encoding.
    parameters = _parse(source, source.text_at_any_rate)
    return Contents(parameters=parameters, duration=stated_duration(parameters))


def _parse(source: Source, text: str) -> Parameters:
    layout = _layout(text)
    if layout is None:
        cause = "the PAC header is incomplete: lines 7 to 13 should hold one number each"
        raise source.error(cause, min(text.count("\n") + 1, 7))
    header, rows = layout
    base, phrases, accents = _read_header(source, header)
    if len(rows) != phrases + accents:
        cause = (
            f"the header counts {phrases} phrase and {counted(accents, 'accent command')}, "
            f"but the file has {counted(len(rows), 'row')}"
        )
        raise source.error(cause, header[1].line)
    for row in rows:
        if len(row.cells) != 4:
            raise source.error(f"a command has 4 numbers, not {len(row.cells)}", row.line)
        source.number(row.cells[1], "the second value", row.line)
    commands = [read_command(source, row, is_phrase=i < phrases) for i, row in enumerate(rows)]
    if rows and not text[-1].isspace() and _is_cut_off(rows[-1].cells):
        raise source.error("the file is cut off within its last number", rows[-1].line)
    name = text.partition("\n")[0].rstrip("\t;,") if header[0].line > 1 else ""
    values = [re.sub("^−", "-", row.cells[0].replace(",", ".")) for row in header]
    lines = [" ".join(_exactly(to_number(cell)) for cell in row.cells) for row in rows]
    # The rows are kept too, for their order and for the phrase rows' second column.
    return replace(from_commands(base, commands), pac_lines=(*_header(name, values), *lines))


def _read_header(source: Source, header: Sequence[Row]) -> tuple[float, int, int]:
    expected = (
        ("the number of frames", (0, 1e9)),
        ("the number of phrase commands", (0, 1e9)),
        ("the number of accent commands", (0, 1e9)),
        ("Fb", limits.BASE_FREQUENCIES),
        ("the frame step", (1e-6, 1)),
        ("this line", None),
        ("this line", None),
    )
    frames, phrases, accents, base, step, _, _ = (
        source.number(row.cells[0], what, row.line, allowed)
        for row, (what, allowed) in zip(header, expected, strict=True)
    )
    if not (phrases.is_integer() and accents.is_integer()):
        raise source.error("the numbers of commands should be whole", header[1].line)
    if (frames - 1) * step > limits.LONGEST_TIME:
        cause = f"{frames:.0f} frames are beyond the limit of {limits.LONGEST_HOURS} hours"
        raise source.error(cause, header[0].line)
    return base, int(phrases), int(accents)


def _is_cut_off(cells: Sequence[str]) -> bool:
    four_places = [bool(re.search(r"[.,]\d{4}$", cell)) for cell in cells]
    return four_places == [True, True, True, False] and to_number(cells[3]) != DEFAULT_BETA


def _exactly(value: float) -> str:
    usual = f"{value:7.4f}"
    return usual if float(usual) == value else repr(value)


FORMAT = Format(
    "PAC file",
    "parameters",
    (".PAC",),
    _recognises,
    _read,
    (Export("pac", "Commands as PAC", ".PAC", ("parameters",), utterance_as_pac),),
)
