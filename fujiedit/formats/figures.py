"""What every figure shares: a style for print, fonts for any script, and saving."""

import logging
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fujiedit.errors import FileError
from fujiedit.formats.safe_write import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURE_SUFFIXES = (".pdf", ".svg", ".png")
PRINT_DPI = 600
# In points.
FONT_SIZE = 8.0
_MOST_PIXELS = 200e6

# It comes with matplotlib, and has the IPA.
_MAIN_FONT = "DejaVu Sans"
# Tried before all other installed fonts: the usual ones of Windows, macOS and Linux.
_CHINESE_FONTS = ("Microsoft YaHei", "Arial Unicode MS", "PingFang SC", "Noto Sans CJK SC")
_JAPANESE_FONTS = ("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP")
_STYLE: dict[str, Any] = {
    "font.size": FONT_SIZE,
    "axes.titlesize": FONT_SIZE,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.0,
    "legend.frameon": False,
    # A label with dollar signs is not a formula.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fujiedit",
}
# Without a date, the same figure is the same file.
_NO_DATE: dict[str, dict[str, Any]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


@contextmanager
def figure_style(text: str = "") -> Iterator[list[str]]:
    """Set the style for making and saving a figure, with fonts for all of the user's `text`.

    Yields notes for the user, about characters that no installed font has.
    """
    from matplotlib import style

    # Its remarks on font weights and caches would fill the terminal.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    families, missing = _fonts_for(text)
    # Journals ask for Type 42, but matplotlib embeds PostScript outlines properly only as Type 3.
    embedding = 42 if all(_font(family)[1] for family in families) else 3
    fonts = {"font.family": [*families, "sans-serif"], "pdf.fonttype": embedding}
    with style.context(["default", _STYLE | fonts]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield [f"no installed font has {' '.join(sorted(missing)[:20])}"] if missing else []


def printable(text: str) -> str:
    """Return a label on one line, without the control characters that SVG does not allow."""
    kept = (" " if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)
    return " ".join("".join(kept).split())


def figure_suffix(path: Path | str) -> str:
    """Return the extension of a figure's file in lower case, or say that it is not a figure's."""
    suffix = Path(path).suffix.lower()
    if suffix not in FIGURE_SUFFIXES:
        raise FileError(path, "a figure's name must end in .pdf, .svg or .png")
    return suffix


def save_figure(figure: "Figure", path: Path | str, *, dpi: float = PRINT_DPI) -> None:
    """Write PDF, SVG or PNG, by the extension. Call it inside `figure_style`."""
    suffix = figure_suffix(path)
    if suffix == ".png" and figure.get_figwidth() * figure.get_figheight() * dpi**2 > _MOST_PIXELS:
        raise FileError(path, "the picture would be too large; lower its size or its resolution")
    with replacing(path) as temporary:
        figure.savefig(temporary, format=suffix[1:], dpi=dpi, metadata=_NO_DATE.get(suffix))


def check_pdf_path(path: Path | str) -> None:
    """Refuse the name of a file that cannot have pages."""
    if Path(path).suffix.lower() != ".pdf":
        raise FileError(path, "only PDF has pages, so the name must end in .pdf")


def pdf_page(figure: "Figure") -> bytes:
    """Return a figure as a PDF of one page. Call it inside `figure_style`."""
    from matplotlib import rc_context

    # Every page has its own fonts, and those of Type 3 are the quickest to make.
    with rc_context({"pdf.fonttype": 3}), BytesIO() as file:
        figure.savefig(file, format="pdf", metadata=_NO_DATE[".pdf"])
        return file.getvalue()


def join_pdfs(pages: Iterable[bytes], path: Path | str) -> None:
    """Write the results of `pdf_page` as one file."""
    from pypdf import PdfReader, PdfWriter

    writer = PdfWriter()
    for page in pages:
        writer.add_page(PdfReader(BytesIO(page)).pages[0])
    writer.compress_identical_objects()
    with replacing(path) as temporary:
        writer.write(temporary)


@contextmanager
def pdf_pages(path: Path | str) -> Iterator[Callable[["Figure"], None]]:
    """Yield a function that adds a figure as the next page of a PDF file."""
    check_pdf_path(path)
    pages: list[bytes] = []
    yield lambda figure: pages.append(pdf_page(figure))
    join_pdfs(pages, path)


def _fonts_for(text: str) -> tuple[list[str], set[str]]:
    """Return font families that between them have the text's characters, and what none has."""
    wanted = set(printable(text)) - _font(_MAIN_FONT)[0]
    families = [_MAIN_FONT]
    has_kana = any("\u3040" <= char <= "\u30ff" for char in wanted)
    candidates = _families(_JAPANESE_FONTS + _CHINESE_FONTS if has_kana else _CHINESE_FONTS)
    while wanted and (family := next(candidates, None)):
        if found := wanted & _font(family)[0]:
            families.append(family)
            wanted -= found
    return families, wanted


def _families(preferred: tuple[str, ...]) -> Iterator[str]:
    from matplotlib.font_manager import fontManager

    yield from (name for name in preferred if name in fontManager.get_font_names())
    _add_new_fonts()
    # A font of last resort has a box for every character.
    usable = {name for name in fontManager.get_font_names() if "resort" not in name.lower()}
    yield from sorted(usable, key=lambda name: (name not in preferred, "Sans" not in name, name))


@cache
def _add_new_fonts() -> None:
    """Add the fonts that were installed after matplotlib made its list, which it never renews."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    for path in set(findSystemFonts()) - {entry.fname for entry in fontManager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(path)


@cache
def _font(family: str) -> tuple[frozenset[str], bool]:
    """Return a font's characters, and whether it has TrueType outlines."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    try:
        font = get_font(findfont(FontProperties(family=[family]), fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):
        return frozenset(), False
    profile = font.get_sfnt_table("maxp")
    return frozenset(map(chr, font.get_charmap())), bool(profile and profile["version"][0])
