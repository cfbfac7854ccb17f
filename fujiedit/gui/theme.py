"""Light and dark: one colour for each kind of thing, from Okabe and Ito's colour-blind-safe set."""

from dataclasses import dataclass

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import (
    QColor,
    QGuiApplication,
    QIcon,
    QImage,
    QPaintDevice,
    QPalette,
    QPen,
    QPixmap,
)

from fujiedit.paths import resource_folder

THEMES = ("system", "light", "dark")
_ICON_PIXELS = 96


@dataclass(frozen=True)
class Colours:
    paper: str
    ink: str
    faint: str
    rule: str
    model: str
    phrase: str
    accent: str
    base: str
    selection: str
    notice: str


LIGHT = Colours(
    paper="#ffffff",
    ink="#24282e",
    faint="#6b727c",
    rule="#d5d9de",
    model="#d55e00",
    phrase="#0072b2",
    accent="#00916a",
    base="#b9578d",
    selection="#56b4e9",
    notice="#b97f00",
)
DARK = Colours(
    paper="#1b1e22",
    ink="#e3e6ea",
    faint="#9aa2ad",
    rule="#3b4048",
    model="#ff8a3d",
    phrase="#56b4e9",
    accent="#2cc79c",
    base="#e092bd",
    selection="#56b4e9",
    notice="#f0d442",
)


def colours() -> Colours:
    """Return the colours that suit the application's palette."""
    window = QGuiApplication.palette().color(QPalette.ColorRole.Window)
    return DARK if window.lightness() < 128 else LIGHT


def tint(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(
    colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    """Return a pen whose width is in logical pixels, which a painter scales for its screen."""
    result = QPen(QColor(colour), width, style)
    result.setCapStyle(Qt.PenCapStyle.FlatCap)
    return result


def curve_pen(logical: QPen, widget: QPaintDevice) -> QPen:
    """Return a pen for pyqtgraph, whose width must be in the pixels of the widget's own screen."""
    result = QPen(logical)
    result.setWidthF(logical.widthF() * widget.devicePixelRatioF())
    result.setCosmetic(True)
    return result


def icon(name: str) -> QIcon:
    """Return one of the shipped icons, drawn in the theme's ink."""
    return QIcon(QPixmap.fromImage(icon_image(name, _ICON_PIXELS, colours().ink)))


def icon_image(name: str, pixels: int, ink: str = LIGHT.ink) -> QImage:
    source = (resource_folder() / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    source = source.replace("currentColor", ink)
    source = source.replace("<svg ", f'<svg width="{pixels}" height="{pixels}" ', 1)
    return QImage.fromData(QByteArray(source.encode()))


def apply_theme(name: str) -> None:
    """Follow the system, or force the light or the dark theme."""
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    QGuiApplication.styleHints().setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))
    QGuiApplication.setPalette(QPalette())
    wanted = {"light": LIGHT, "dark": DARK}.get(name)
    # Some Linux desktops ignore the request above.
    if wanted is not None and colours() is not wanted:
        QGuiApplication.setPalette(_palette(wanted))


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    button, window = ("#454a52", "#363a41") if theme is DARK else ("#efefef", "#efefef")
    palette = QPalette(QColor(button), QColor(window))
    for part in (role.WindowText, role.Text, role.ButtonText, role.ToolTipText):
        palette.setColor(part, QColor(theme.ink))
        palette.setColor(QPalette.ColorGroup.Disabled, part, tint(theme.faint, 0.7))
    for part, colour in (
        # Darker than the lanes, or an empty check box would be hard to see.
        (role.Base, "#101215" if theme is DARK else theme.paper),
        (role.AlternateBase, window),
        (role.ToolTipBase, window),
        (role.PlaceholderText, theme.faint),
        (role.Link, theme.phrase),
        (role.Highlight, LIGHT.phrase),
        (role.HighlightedText, LIGHT.paper),
    ):
        palette.setColor(part, QColor(colour))
    palette.setColor(QPalette.ColorGroup.Disabled, role.Highlight, QColor(theme.rule))
    return palette
