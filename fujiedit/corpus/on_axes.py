"""An utterance on the axes of a script or a notebook."""

from collections.abc import Iterable
from dataclasses import replace

from matplotlib.axes import Axes

from fujiedit.annotation.words import word_tier
from fujiedit.corpus.drawing import UtteranceDrawing
from fujiedit.corpus.figure_options import FigureOptions
from fujiedit.corpus.overlays import with_overlays
from fujiedit.errors import FujieditError
from fujiedit.model.utterance import Utterance

# In inches, and the shares of F0, phrase commands and accent commands in the height.
_SIZE, _SHARES = (9.0, 4.5), (4, 1, 1)


def plot_on_axes(
    utterance: Utterance, axes: Axes | Iterable[Axes] | None, options: FigureOptions
) -> list[Axes]:
    """Draw on one to three axes, or on those of a new figure, and return them."""
    utterance, options = with_overlays(utterance, options)
    if options.tiers is None:
        words = word_tier(utterance.tiers, text=utterance.text)
        utterance = replace(utterance, tiers=(words,) if words else utterance.tiers[:1])
    drawing = UtteranceDrawing(utterance, None, options, options.title)
    if axes is None:
        from matplotlib import pyplot

        shares = _SHARES if utterance.result or options.overlays else _SHARES[:1]
        axes = pyplot.subplots(len(shares), sharex=True, figsize=_SIZE, height_ratios=shares)[1]
    lanes = list(axes) if isinstance(axes, Iterable) else [axes]
    if not 1 <= len(lanes) <= len(_SHARES) or not all(isinstance(lane, Axes) for lane in lanes):
        raise FujieditError("give one, two or three matplotlib axes")
    drawing.draw_on(lanes)
    return lanes
