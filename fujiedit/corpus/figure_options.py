"""The choices for a figure. They are apart from the drawing, so that forms need no matplotlib."""

from dataclasses import dataclass, replace

from fujiedit.formats.figures import PRINT_DPI
from fujiedit.model.settings import setting

POINTS_PER_CM = 72 / 2.54
# Utterances on a page of a sheet.
PER_PAGE, MOST_PER_PAGE = 3, 4
# More kinds of dash cannot be told apart in print.
MOST_OVERLAYS = 3


@dataclass(frozen=True)
class FigureOptions:
    """`tiers` names those to show, or None for all.

    `overlays` names further versions to show, or files of commands, or folders of those.
    """

    width: float = setting(
        17.0, "Width", "A journal's page is about 17, a column 8.5", unit="cm", limits=(6, 100)
    )
    height: float | None = setting(None, "Height", unit="cm", limits=(4, 60))
    start: float | None = setting(None, "From", unit="s", limits=(-60, 20000))
    end: float | None = setting(None, "To", unit="s", limits=(-60, 20000))
    lowest_f0: float | None = setting(None, "Lowest F0", unit="Hz", limits=(10, 2000))
    highest_f0: float | None = setting(None, "Highest F0", unit="Hz", limits=(10, 4000))
    semitones: bool = setting(False, "F0 in semitones")
    waveform: bool = setting(True, "Waveform")
    components: bool = setting(True, "Phrase component and Fb")
    title: str = setting("", "Title")
    dpi: int = setting(PRINT_DPI, "Resolution of PNG", unit="dpi", limits=(50, 1200))
    tiers: tuple[str, ...] | None = None
    overlays: tuple[str, ...] = ()

    def for_pixels(self, pixels: int) -> "FigureOptions":
        """Return the options for a PNG file of about so many pixels across."""
        return replace(self, dpi=round(pixels / (self.width * POINTS_PER_CM / 72)))
