"""Fitting the text of labels into the room that a figure has for it. Lengths are in points."""

from itertools import pairwise
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from fujiedit.formats.figures import FONT_SIZE
from fujiedit.model.labels import Label, Tier

_SMALLEST_TYPE = 5.0


def with_room(tier: Tier, start: float, end: float) -> list[tuple[Label, float]]:
    """Return the labels in view, each as the span that its text may fill, and its best place."""
    labels = [label for label in tier.labels if label.text.strip()]
    if not tier.is_points:
        cut = (Label(max(each.start, start), min(each.end, end), each.text) for each in labels)
        return [(label, (label.start + label.end) / 2) for label in cut if label.duration > 0]
    labels = [label for label in labels if start <= label.start <= end]
    edges = [start, *((left.start + right.start) / 2 for left, right in pairwise(labels)), end]
    spans = zip(pairwise(edges), labels, strict=False)
    return [(Label(*span, label.text), label.start) for span, label in spans]


def fitted(text: str, width: float, height: float) -> dict[str, Any] | None:
    """Return how a text fits a box: upright, in smaller type, on its side, or cut short."""
    if width < _SMALLEST_TYPE / 4:
        return None
    per_point = text_width(text, 1.0) or 1.0
    upright = min(FONT_SIZE - 1, width / per_point)
    sideways = min(_SMALLEST_TYPE + 0.5, height / per_point, width / 0.8)
    if upright >= _SMALLEST_TYPE or sideways >= _SMALLEST_TYPE:
        size, rotation = (upright, 0) if upright >= _SMALLEST_TYPE else (sideways, 90)
        return {"s": text, "fontsize": size, "rotation": rotation}
    rotation = 90 if height > width >= 0.8 * _SMALLEST_TYPE else 0
    short = shortened(text, _SMALLEST_TYPE, height if rotation else width)
    return {"s": short, "fontsize": _SMALLEST_TYPE, "rotation": rotation} if short else None


def shortened(text: str, size: float, width: float) -> str:
    if text_width(text, size) <= width:
        return text
    length = min(len(text), int(len(text) * width / text_width(text, size)) + 1)
    cuts = (f"{text[:kept]}…" for kept in range(length, 0, -1))
    return next((cut for cut in cuts if text_width(cut, size) <= width), "")


def text_width(text: str, size: float) -> float:
    font = FontProperties(size=FONT_SIZE)
    return text_to_path.get_text_width_height_descent(text, font, False)[0] * size / FONT_SIZE
