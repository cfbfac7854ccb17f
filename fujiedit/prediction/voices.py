"""An Fb for each speaker in each style. Text cannot tell how high a voice is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fujiedit.annotation.units import Script

# The key of a speaker or style that is not known, and the only key where there is just one.
ANY = ""
# A speaker's own way with a style counts as much as the general rule after this many utterances.
_DOUBT = 2.0
_HERTZ = (1.0, 5000.0)


@dataclass(frozen=True)
class Voices:
    """Frequencies in Hz, by speaker and then by style."""

    hertz: Mapping[str, Mapping[str, float]]

    def __post_init__(self) -> None:
        rows = self.hertz.values()
        if ANY not in self.hertz or any(ANY not in row for row in rows):
            raise ValueError("the Fb for any speaker and style is missing")
        if not all(_HERTZ[0] <= value <= _HERTZ[1] for row in rows for value in row.values()):
            raise ValueError("an Fb is out of range")

    @property
    def speakers(self) -> list[str]:
        return sorted(set(self.hertz) - {ANY})

    @property
    def styles(self) -> list[str]:
        return sorted(set(self.hertz[ANY]) - {ANY})

    def of(self, script: Script) -> float:
        return self.at(script.speaker, script.style)

    def at(self, speaker: str, style: str) -> float:
        by_style = self.hertz.get(speaker, self.hertz[ANY])
        return by_style.get(style, by_style[ANY])

    def towards(self, other: "Voices", share: float) -> "Voices":
        """Return frequencies that lie a share of the way to another's, on the log scale."""
        return Voices(
            {
                who: {
                    how: round(own * (other.at(who, how) / own) ** share, 2)
                    for how, own in by_style.items()
                }
                for who, by_style in self.hertz.items()
            }
        )


def fit_voices(scripts: Sequence[Script], log_levels: ArrayLike, *, exact: bool = False) -> Voices:
    """Fit a level in ln Hz for each script as the sum of a speaker's part and a style's.

    So a speaker gets an Fb even for a style that only others have used. With `exact`, each voice
    that occurs gets just the mean of its own levels.
    """
    levels = np.asarray(log_levels, dtype=np.float64)
    speakers, speaker = np.unique([script.speaker for script in scripts], return_inverse=True)
    styles, style = np.unique([script.style for script in scripts], return_inverse=True)
    design = np.hstack([np.eye(len(speakers))[speaker], np.eye(len(styles))[style]])
    parts = np.linalg.lstsq(design, levels - levels.mean())[0]
    table = levels.mean() + parts[: len(speakers), None] + parts[len(speakers) :]
    left, counts = np.zeros((2, *table.shape))
    np.add.at(left, (speaker, style), levels - table[speaker, style])
    np.add.at(counts, (speaker, style), 1)
    table += left / np.maximum(counts + (0 if exact else _DOUBT), 1)
    # A last row for any speaker and a last column for any style, as often as each was seen.
    table = np.vstack([table, np.average(table, axis=0, weights=counts.sum(axis=1))])
    table = np.column_stack([table, np.average(table, axis=1, weights=counts.sum(axis=0))])
    hertz = np.exp(table.clip(*np.log(_HERTZ))).round(2).tolist()
    return Voices(
        {
            name: dict(zip([*styles.tolist(), ANY], row, strict=True))
            for name, row in zip([*speakers.tolist(), ANY], hertz, strict=True)
        }
    )
