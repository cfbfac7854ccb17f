"""What the user may have to tell us about a file."""

from dataclasses import dataclass

# As `f0_column` or `f0_unit`: ask wherever there is a choice, even if one answer is usual.
ASK = ""


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file leaves open. `AmbiguousFileError.option` names one of these fields.

    `frame_step` is the seconds per row of an F0 file without times, and `time_unit` the seconds
    per unit of times that are not in seconds. `channel` counts from 1; None mixes all channels.
    `labels_ext` is the extension of the label file to open along with an utterance.

    A column of a table is given by its heading, or by its number from 1. `f0_unit` is one of
    `tracks.scales.UNITS`. `rows_of` is the file or speaker wanted from a table of several.
    `roles` pairs the names of tiers with the roles that the user gives them.
    """

    encoding: str | None = None
    frame_step: float | None = None
    channel: int | None = None
    labels_ext: str | None = None
    time_unit: float | None = None
    f0_column: str | None = None
    time_column: str | None = None
    label_column: str | None = None
    f0_unit: str | None = None
    rows_of: str | None = None
    roles: tuple[tuple[str, str], ...] = ()


NO_OPTIONS = ReadOptions()
