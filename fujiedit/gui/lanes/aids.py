"""The harmonics and the intensity: shown while F0 is mended, and otherwise only if asked for."""

from fujiedit.gui.lanes.context import LaneContext

HARMONICS, INTENSITY = "view.harmonics", "view.intensity"


def is_shown(context: LaneContext, aid: str) -> bool:
    return context.preferences.get(_preference(context, aid), context.mends_f0)


def toggle(context: LaneContext, aid: str) -> None:
    context.preferences.set(_preference(context, aid), not is_shown(context, aid))


def _preference(context: LaneContext, aid: str) -> str:
    return f"{aid}_when_mending" if context.mends_f0 else aid
